"""The remedies that work for a short cell. A button applies one, and has the day planned again."""

import json
from datetime import date

from flask import request
from werkzeug import Response

from planner.domain import limits
from planner.domain.cell import Overtime
from planner.domain.checks import check_name
from planner.domain.errors import InputError, refuse
from planner.domain.shifts import DAY_MINUTES
from planner.request_context import actor, db, runtime
from planner.services.jobs.queue import queue_plan
from planner.services.plans.planning import PlanChoices
from planner.services.plant.dated_entries import set_overtime
from planner.services.plant.reads import master_data_on
from planner.services.plant.shift_edits import ShiftEdit, edit_shifts
from planner.services.plant.value_edits import Lesson, teach
from planner.services.scenarios.remedies.trials import find_remedies
from planner.web.forms import required, whole
from planner.web.guard import needs
from planner.web.links import url
from planner.web.pages import go, page
from planner.web.replanning import changed
from planner.web.section import Section
from planner.web.views.days.day import show
from planner.wording import joined, say

section = Section("remedies", __name__, url_prefix="/day/<board_date:day>/remedy")


@section.get("")
@needs("planner")
def find(day: date) -> Response:
    with runtime().solving():
        remedies = find_remedies(db(), day, required("cell"), runtime().settings)
    return page("day/remedies.html", day=day, plant=master_data_on(db(), day), remedies=remedies)


@section.form("/overtime", "planner", show)
def overtime(day: date) -> Response:
    """The minutes are the total, so that a second click adds nothing."""
    if (minutes := whole("minutes", 1, DAY_MINUTES)) is None:
        raise InputError.at("minutes", say("is required"))
    extra = Overtime(required("cell"), day, required("shift"), minutes)
    return changed(day, set_overtime(db(), actor(), extra))


@section.form("/call-in", "planner", show)
def call_in(day: date) -> Response:
    people = request.form.getlist("operator") or [required("operator")]
    refuse(problem for code in people for problem in check_name("operator", code))
    edits = [ShiftEdit(code, day, None, required("shift")) for code in people]
    return changed(day, edit_shifts(db(), actor(), edits))


@section.form("/training", "admin", show)
def train(day: date) -> Response:
    """With `days`, for the advice of the cross-training page."""
    lessons = [lesson for value in request.form.getlist("lessons") for lesson in _lessons(value)]
    if not lessons:
        raise InputError.at("", say("Choose a training to record."))
    days = whole("days", 1, limits.DAYS_PER_REQUEST) or 1
    outcome = teach(db(), actor(), lessons)
    if days == 1:
        return changed(day, outcome)
    job = queue_plan(db(), actor(), day, days, PlanChoices(runtime().settings.time_limit_s))
    then = url("horizon.show", date=day, days=days)
    return go(
        url("jobs.show", job_id=job.id, then=then), joined(" ", outcome.changes.text), undo=outcome.undo
    )


def _lessons(value: str) -> list[Lesson]:
    """As `wording.lesson_value` writes them."""
    try:
        rows = [[str(code) for code in row] for row in json.loads(value)]
        refuse(problem for row in rows for code in row for problem in check_name("lessons", code))
        return [
            Lesson(who, cell, (first, *more), date.fromisoformat(day))
            for day, who, cell, first, *more in rows
        ]
    except (ValueError, TypeError, RecursionError):
        raise InputError.at("lessons", say("is not a training that the page offered")) from None
