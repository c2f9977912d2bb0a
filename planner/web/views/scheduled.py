"""The changes of the plant that are still to come."""

from werkzeug import Response

from planner.request_context import actor, db
from planner.services.plant.edits import withdraw_change
from planner.web.editing.catalogue import TABS
from planner.web.forms import asked_window
from planner.web.links import ID, url
from planner.web.pages import go, page
from planner.web.scheduled import scheduled_values
from planner.web.section import Section
from planner.wording import say

section = Section("scheduled", __name__, url_prefix="/plant/scheduled")
_ROWS = 100


@section.get("")
def index(**_: int) -> Response:
    return page("scheduled.html", tabs=TABS, listed=asked_window(_ROWS).of_list(scheduled_values()))


@section.form(f"/<{ID}:change_id>/withdraw", "planner", index)
def withdraw(change_id: int) -> Response:
    outcome = withdraw_change(db(), actor(), change_id)
    return go(url("scheduled.index"), say("The change is withdrawn."), outcome.changes.warnings)
