"""Giving people other shifts on single dates, so that the week comes out as it was typed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from planner.domain.checks import check_known
from planner.domain.errors import Problem, refuse
from planner.domain.plant import Plant
from planner.domain.rostering import shifts_worked, with_shifts
from planner.services.plant.changes import Outcome, edit_dates, refuse_overwriting
from planner.store.database import Database
from planner.wording import say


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
        stored = shifts_worked(plant, {one.date for one in edits})
        refuse_overwriting(
            (_place(plant, one), shift or say("a day off"))
            for one in edits
            if (shift := stored[one.operator, one.date]) not in (one.was, one.now)
        )
        return with_shifts(plant, {(one.operator, one.date): one.now for one in edits}, as_in=plant)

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
