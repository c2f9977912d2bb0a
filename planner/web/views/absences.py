"""The list of absences."""

from datetime import UTC, datetime

from werkzeug import Response

from planner.domain.roster import Absence
from planner.domain.working_days import date_at_work
from planner.request_context import actor, db
from planner.services.plant.dated_entries import absence_of, add_absence, remove_absence
from planner.services.plant.differences import times_of
from planner.services.plant.reads import get_plant
from planner.web.forms import asked_window, date_field, flag, required, text, times
from planner.web.links import url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.wording import joined, say

section = Section("absences", __name__, url_prefix="/people/absences")
_ROWS = 100


@section.get("")
def show() -> Response:
    plant, past = get_plant(db()), flag("past")
    today = date_at_work(plant, datetime.now(UTC))
    listed = [away for away in plant.absences if (away.last < today) == past]
    listed.sort(key=lambda away: (away.first, away.operator), reverse=past)
    return page("absences.html", plant=plant, past=past, listed=asked_window(_ROWS).of_list(listed))


@section.form("", "planner", show)
def add() -> Response:
    absence = _posted()
    add_absence(db(), actor(), absence)
    return _back(absence, say("{name} is absent from {first:date} to {last:date}", **_facts(absence)))


@section.form("/remove", "planner", show)
def remove() -> Response:
    absence = _posted()
    remove_absence(db(), actor(), absence)
    return _back(absence, say("{name} is present from {first:date} to {last:date}", **_facts(absence)))


def _facts(absence: Absence) -> dict[str, object]:
    name = get_plant(db(), ()).name_of(absence.operator)
    return {"name": name, "first": absence.first, "last": absence.last}


def _back(absence: Absence, done: str) -> Response:
    return go(url("absences.show"), joined(", ", filter(None, (done, times_of(absence)))) + ".")


def _posted() -> Absence:
    first, last = (date_field(name) if text(name) else None for name in ("from", "to"))
    return absence_of(db(), required("operator"), first, last, *times())
