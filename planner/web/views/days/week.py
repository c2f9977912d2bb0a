"""The week: people by day, with their shifts to edit and the drafts to publish."""

from datetime import date, timedelta

from flask import request
from werkzeug import Response

from planner.domain import limits
from planner.domain.calendar import horizon
from planner.domain.checks import check_date, check_known, check_name
from planner.domain.errors import InputError, refuse
from planner.request_context import actor, db, runtime
from planner.services.jobs.queue import queue_plan
from planner.services.plans.planning import PlanChoices
from planner.services.plans.publishing import publish_dates
from planner.services.plant.reads import get_plant
from planner.services.plant.shift_edits import ShiftEdit, edit_shifts
from planner.services.reports.week import read_week
from planner.web.forms import Edit, choice, date_field, each, edits, flag, text, whole
from planner.web.links import url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.web.views.start import asked_date
from planner.web.week_hours import breach_notes, worked_in
from planner.wording import say, say_count

section = Section("week", __name__, url_prefix="/week")
_WEEK = timedelta(weeks=1)
_REVISION = "revision:"
# The most people that each size of type fits on one sheet.
_ON_A_SHEET = {36: "few", 50: "some", 68: "many", 90: "most"}


def _asked_dates() -> list[date]:
    """From the Monday of the date's week."""
    day = asked_date(get_plant(db(), ()))
    monday = max(day - timedelta(days=day.weekday()), limits.FIRST_DATE)
    return horizon(monday, min(7, (limits.LAST_DATE - monday).days + 1))


def _address(view: str = "week.show", **changes: object) -> str:
    kept = {"date": _asked_dates()[0], "plans": text("plans") or None, "home": text("home") or None}
    return url(view, **kept | changes)


@section.get("")
def show() -> Response:
    which, home = choice("plans", ("latest", "published"), "latest"), text("home")
    week = read_week(db(), _asked_dates(), which)
    refuse(
        check_known("home", "cell", [home] if home else [], week.plant.items_to_come("cells") | week.cells)
    )
    people = [one for one in week.people if home in ("", one.home)]
    beside = (week.dates[0] + step * _WEEK for step in (-1, 1))
    return page(
        "week.html",
        week=week,
        which=which,
        home=home,
        people=people,
        worked={one.operator: worked_in(week, one.operator) for one in people},
        notes=breach_notes(week, {one.operator for one in people}),
        shifts={day: [shift.code for shift in week.shifts[day]] for day in week.dates},
        density=next((size for most, size in _ON_A_SHEET.items() if len(people) <= most), None),
        most_on_a_sheet=max(_ON_A_SHEET),
        beside=[None if any(check_date("date", day)) else day for day in beside],
        address=_address,
    )


def _named_date(name: str, written: str) -> date:
    try:
        day = date.fromisoformat(written)
    except ValueError:
        raise InputError.at(name[:100], say("is not a field of the week")) from None
    refuse(check_date("date", day))
    return day


def _shift_edit(edit: Edit) -> ShiftEdit:
    day, _, operator = edit.name.partition(":")
    was, now = (next(iter(values), None) for values in (edit.was, edit.now))
    refuse([*check_name("operator", operator), *check_name("shift", now or "")])
    return ShiftEdit(operator, _named_date(edit.name, day), was, now)


@section.form("", "planner", show)
def save() -> Response:
    changes = each(edits(), _shift_edit)
    warnings = edit_shifts(db(), actor(), changes).changes.warnings if changes else ()
    told = say_count("{count:n} shift is changed.", "{count:n} shifts are changed.", count=len(changes))
    return go(_address(), told, warnings)


@section.form("/plan", "planner", show)
def plan() -> Response:
    """From the date at work: the past is not planned again."""
    first = max(date_field("first"), (dates := _asked_dates())[0])
    days = max((dates[-1] - first).days + 1, 1)
    job = queue_plan(db(), actor(), first, days, PlanChoices(runtime().settings.time_limit_s))
    return go(url("jobs.show", job_id=job.id, then=_address()))


@section.form("/publish", "planner", show)
def publish() -> Response:
    """The form names the revisions that were on the screen."""
    seen = {
        _named_date(name, name.removeprefix(_REVISION)): whole(name, 1, 10**9) or 0
        for name in request.form
        if name.startswith(_REVISION)
    }
    if not seen:
        raise InputError.at("", say("There is no draft to publish."))
    done = publish_dates(db(), actor(), sorted(seen), seen=seen, allow_breach=flag("allow_breach"))
    return go(
        _address(), say_count("{count:n} day is published.", "{count:n} days are published.", count=len(done))
    )
