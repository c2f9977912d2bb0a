"""Taking back what the notice on a page has just told of."""

from flask import request
from werkzeug import Response

from planner.request_context import actor, db
from planner.schemas.undo import load_undo
from planner.services import undoing
from planner.web.forms import date_field, flag
from planner.web.links import local, url
from planner.web.pages import go
from planner.web.replanning import replan_if_stale
from planner.web.section import Section
from planner.wording import joined, say

section = Section("undo", __name__)


@section.form("/undo", "planner")
def undo() -> Response:
    told = undoing.undo(db(), actor(), load_undo(request.form.get("undo", "")))
    if flag("date"):
        replan_if_stale(date_field("date"))
    return go(local(request.form.get("then")) or url("start.home"), joined(" ", (say("Undone."), *told)))
