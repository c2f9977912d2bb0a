"""Giving people other shifts on single dates, so that nobody else's shift moves."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

from planner.domain.plant import Plant
from planner.domain.presence import roster_on
from planner.domain.roster import ShiftChange

Shifts = Mapping[tuple[str, date], str | None]
"""By operator and date. None is a day off."""


def shifts_worked(plant: Plant, dates: Iterable[date]) -> dict[tuple[str, date], str | None]:
    due = {day: roster_on(plant, day) for day in dates}
    return {
        (one.code, day): shifts[one.code].code if one.code in shifts else None
        for day, shifts in due.items()
        for one in plant.on(day).operators
    }


def with_shifts(plant: Plant, asked: Shifts, as_in: Plant, *, by_name: bool = False) -> Plant:
    """Everyone else works `as_in` that plant. Going back to the usual shift removes the shift change.

    `by_name` each gets a shift change all the same, so that a shift that is opened brings in nobody else.
    """
    dates = sorted({day for _, day in asked})
    wanted = {**shifts_worked(as_in, dates), **asked}
    plant = _changed(plant, asked, asked if by_name else {})
    # Naming one person for an extra shift sends home those who counted unnamed, so they are named too.
    while True:
        found = shifts_worked(plant, dates)
        if not (wrong := {key: shift for key, shift in wanted.items() if found[key] != shift}):
            return plant
        plant = _changed(plant, wrong, wrong)


def _changed(plant: Plant, removed: Shifts, added: Shifts) -> Plant:
    kept = (one for one in plant.shift_changes if (one.operator, one.date) not in removed)
    return replace(plant, shift_changes=(*kept, *(ShiftChange(*key, shift) for key, shift in added.items())))
