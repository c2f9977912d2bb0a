"""What a supervisor decides on the page of a day."""

from datetime import date

from werkzeug import Response

from planner.domain import limits
from planner.domain.errors import InputError
from planner.domain.pins import PIN_KINDS, Pin
from planner.domain.roster import Absence
from planner.request_context import actor, db, runtime
from planner.services.jobs.queue import queue_plan
from planner.services.plans import pins, publishing
from planner.services.plans.planning import PlanChoices
from planner.services.plant import dated_entries as absences
from planner.services.plant.differences import times_of
from planner.services.plant.reads import master_data_on
from planner.web.forms import choice, date_field, flag, required, text, time_field, times, whole
from planner.web.links import ID, url
from planner.web.pages import go
from planner.web.section import Section
from planner.web.views.days.day import asked_revision, show
from planner.wording import say

section = Section("decisions", __name__, url_prefix="/day/<board_date:day>")


def _back(day: date, notice: str) -> Response:
    return go(url("day.show", day=day), notice)


def _name(day: date, operator: str) -> str:
    return master_data_on(db(), day).name_of(operator)


@section.form("/plan", "planner", show)
def plan(day: date) -> Response:
    """With `days`, the horizon from this date, which is then where the job leads."""
    days = whole("days", 1, limits.DAYS_PER_REQUEST) or 1
    choices = PlanChoices(
        runtime().settings.time_limit_s, again=flag("again"), replan_from=time_field("from")
    )
    job = queue_plan(db(), actor(), day, days, choices)
    then = url("horizon.show", date=day, days=days) if flag("to_horizon") else url("day.show", day=day)
    return go(url("jobs.show", job_id=job.id, then=then))


@section.form("/publish", "planner", show)
def publish(day: date) -> Response:
    """The form names the revision that was on the screen, so that no newer one is published unseen."""
    if (revision := asked_revision()) is None:
        raise InputError.at("revision", say("is required"))
    publishing.publish(db(), actor(), day, revision, allow_stale=flag("allow_stale"))
    return _back(day, say("Revision {number} is published.", number=revision))


@section.form("/absent", "planner", show)
def absent(day: date) -> Response:
    absence = Absence(required("operator"), day, date_field("to", day), *times())
    absences.add_absence(db(), actor(), absence)
    person = _name(day, absence.operator)
    if during := times_of(absence):
        return _back(day, say("{person} is marked absent {times}.", person=person, times=during))
    return _back(day, say("{person} is marked absent.", person=person))


@section.form("/present", "planner", show)
def present(day: date) -> Response:
    back = Absence(required("operator"), day, day, *times())
    absences.remove_absence(db(), actor(), back)
    person = _name(day, back.operator)
    if during := times_of(back):
        return _back(day, say("{person} is present {times}.", person=person, times=during))
    return _back(day, say("{person} is present on this day.", person=person))


@section.form("/transfer", "planner", show)
def transfer(day: date) -> Response:
    accept = choice("decision", ("accept", "reject")) == "accept"
    stored = pins.decide_transfer(
        db(), actor(), day, required("operator"), accept=accept, to_cell=text("to") or None
    )
    return _back(day, say("Pinned: {pin}.", pin=stored.pin.told(master_data_on(db(), day))))


@section.form("/pins", "planner", show)
def pin(day: date) -> Response:
    wanted = Pin(
        day,
        choice("kind", PIN_KINDS),
        required("cell"),
        operator=text("operator") or None,
        from_cell=text("from_cell") or None,
        operators=whole("operators", 0, limits.OPERATORS_PER_CELL),
        shift=text("shift") or None,
    )
    pins.add_pin(db(), actor(), wanted)
    return _back(day, say("Pinned: {pin}.", pin=wanted.told(master_data_on(db(), day))))


@section.form(f"/pins/<{ID}:pin_id>/remove", "planner", show)
def unpin(day: date, pin_id: int) -> Response:
    removed = pins.remove_pin(db(), actor(), pin_id)
    return _back(day, say("Pin removed: {pin}.", pin=removed.told(master_data_on(db(), day))))
