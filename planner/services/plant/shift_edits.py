"""Giving people other shifts on single dates, so that the week comes out as it was typed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from planner.domain.checks import check_known
from planner.domain.errors import Problem, refuse
from planner.domain.plant import Plant
from planner.domain.presence import roster_on
from planner.domain.roster import ShiftChange
from planner.services.plant.changes import Outcome, edit_dates, refuse_overwriting
from planner.store.database import Database
from planner.wording import say

_Roster = dict[tuple[str, date], str | None]


@dataclass(frozen=True)
class ShiftEdit:
    """`was` is the shift that its author saw. None is a day off."""

    operator: str
    date: date
    was: str | None
    now: str | None


def edit_shifts(db: Database, actor: str, edits: Sequence[ShiftEdit]) -> Outcome:
    """All or none. Going back to the usual shift removes the shift change, and nobody else's shift moves."""

    def edit(plant: Plant) -> Plant:
        refuse(problem for one in edits for problem in _problems(plant, one))
        dates = sorted({one.date for one in edits})
        stored = _roster(plant, dates)
        refuse_overwriting(
            (_place(plant, one), shift or say("a day off"))
            for one in edits
            if (shift := stored[one.operator, one.date]) not in (one.was, one.now)
        )
        asked = {(one.operator, one.date): one.now for one in edits}
        return _rostered(_changed(plant, asked, {}), stored | asked, dates)

    return edit_dates(db, actor, "change shift", [one.date for one in edits], edit)


def _problems(plant: Plant, edit: ShiftEdit) -> Iterator[Problem]:
    plant = plant.on(edit.date)
    yield from check_known("operator", "operator", [edit.operator], plant.operator_by_code)
    if (person := plant.operator_by_code.get(edit.operator)) and not person.employed_on(edit.date):
        yield Problem(_place(plant, edit), say("this person is not employed on that date"))
    elif edit.now not in (None, *(shift.code for shift in plant.shifts_on(edit.date))):
        yield Problem(_place(plant, edit), say("shift {shift!r} does not work on that date", shift=edit.now))


def _place(plant: Plant, edit: ShiftEdit) -> str:
    return say("{person} on {day:date}", person=plant.name_of(edit.operator), day=edit.date)


def _roster(plant: Plant, dates: Iterable[date]) -> _Roster:
    due = {day: roster_on(plant, day) for day in dates}
    return {
        (one.code, day): shifts[one.code].code if one.code in shifts else None
        for day, shifts in due.items()
        for one in plant.on(day).operators
    }


def _rostered(plant: Plant, wanted: _Roster, dates: Sequence[date]) -> Plant:
    """Naming one person for an extra shift sends home those who counted unnamed, so they are named too."""
    found = _roster(plant, dates)
    wrong = {key: shift for key, shift in wanted.items() if found[key] != shift}
    return _rostered(_changed(plant, wrong, wrong), wanted, dates) if wrong else plant


def _changed(plant: Plant, removed: _Roster, added: _Roster) -> Plant:
    kept = (one for one in plant.shift_changes if (one.operator, one.date) not in removed)
    return replace(plant, shift_changes=(*kept, *(ShiftChange(*key, shift) for key, shift in added.items())))
