"""The list of absences, and what a new one would do."""

from datetime import UTC, date, datetime

from werkzeug import Response

from planner.domain.comparison import CellChange
from planner.domain.roster import Absence
from planner.domain.working_days import date_at_work
from planner.request_context import actor, db, runtime
from planner.services.plant.away_and_down import entries_for, mark
from planner.services.plant.dated_entries import absence_of, remove_absence
from planner.services.plant.differences import times_of
from planner.services.plant.reads import entries_between, get_plant, master_data_on
from planner.services.scenarios.scenario import Scenario
from planner.services.scenarios.what_if import WhatIf, what_if
from planner.web.forms import absence_reason, asked_window, date_field, flag, required, since, text, times
from planner.web.links import url
from planner.web.pages import go, page
from planner.web.scenario import MOST_DAYS
from planner.web.section import Section
from planner.wording import joined, say

section = Section("absences", __name__, url_prefix="/people/absences")
_ROWS = 100


@section.get("")
def show(tried: Absence | None = None, answer: WhatIf | None = None) -> Response:
    plant, past = get_plant(db(), ()), flag("past")
    today = date_at_work(plant, datetime.now(UTC))
    listed = [away for away in entries_between(db(), "absences") if (away.last < today) == past]
    listed.sort(key=lambda away: (away.first, away.operator), reverse=past)
    return page(
        "absences.html",
        plant=plant,
        people=plant.items_to_come("operators"),
        past=past,
        listed=asked_window(_ROWS).of_list(listed),
        tried=tried,
        answer=answer,
        hit=_cells_hit(answer) if answer else (),
    )


def _cells_hit(answer: WhatIf) -> list[tuple[date, CellChange]]:
    return [
        (day.date, cell)
        for day in answer.days
        for cell in day.comparison.cells
        if cell.before and cell.after and cell.after.shortfall > cell.before.shortfall
    ]


@section.form("/what-if", "planner", show)
def weigh() -> Response:
    """Of a long absence, only the start is planned."""
    absence = _posted()
    days = min((absence.last - absence.first).days + 1, MOST_DAYS)
    entries = entries_for(get_plant(db(), [absence.first, absence.last]), absence, since(), flag("daily"))
    scenario = Scenario(entries[0].first, days=days, absences=entries)
    with runtime().solving():
        answer = what_if(db(), scenario, runtime().settings.time_limit_s)
    return show(absence, answer)


@section.form("", "planner", show)
def add() -> Response:
    told = mark(db(), actor(), _posted(), since(), daily=flag("daily"))
    return go(url("absences.show"), told.text, told.outcome.changes.warnings, told.outcome.undo)


@section.form("/remove", "planner", show)
def remove() -> Response:
    absence = _posted()
    outcome = remove_absence(db(), actor(), absence)
    name = master_data_on(db(), absence.last).name_of(absence.operator)
    done = say(
        "{name} is present from {first:date} to {last:date}",
        name=name,
        first=absence.first,
        last=absence.last,
    )
    told = joined(", ", filter(None, (done, times_of(absence)))) + "."
    return go(url("absences.show"), told, outcome.changes.warnings, outcome.undo)


def _posted() -> Absence:
    first, last = (date_field(name) if text(name) else None for name in ("from", "to"))
    return absence_of(db(), required("operator"), first, last, *times(), absence_reason())
