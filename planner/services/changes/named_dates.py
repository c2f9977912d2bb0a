"""The planned dates that a change of the plant names. They are looked at even when they are past."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta

from planner.domain import limits
from planner.domain.cell import Downtime, Overtime
from planner.domain.plant import Plant
from planner.domain.roster import Absence, ShiftChange
from planner.store.fingerprints import StoredPlant

DATED = ("absences", "shift_changes", "downtime", "overtime")
"""The lists that bear only on the dates that they name, and on a neighbour that a night reaches into."""
_DAY = timedelta(days=1)


def named_dates(before: StoredPlant, after: StoredPlant, planned: Collection[date]) -> set[date]:
    entries = set(_entries(before.plant)) ^ set(_entries(after.plant))
    spans = {(first, last) for first, last, _ in entries} | set(_employment(before.plant, after.plant))
    near = [d for d in planned if any(first - _DAY <= d <= last + _DAY for first, last in spans)]
    named = {day for day in near if any(first <= day <= last for first, last in spans)}
    return {day for day in near if day in named or before.timeline(day) != after.timeline(day)}


def _entries(plant: Plant) -> Iterator[tuple[date, date, object]]:
    ranges: tuple[Absence | Downtime, ...] = (*plant.absences, *plant.downtime)
    singles: tuple[ShiftChange | Overtime, ...] = (*plant.shift_changes, *plant.overtime)
    yield from ((entry.first, entry.last, entry) for entry in ranges)
    yield from ((entry.date, entry.date, entry) for entry in singles)
    yield from ((day, day, "closed") for day in plant.closed_dates)
    for shift in plant.shifts:
        for hours in shift.hours:
            yield from ((day, day, (shift.code, hours.start, hours.end, hours.breaks)) for day in hours.dates)


def _employment(before: Plant, after: Plant) -> Iterator[tuple[date, date]]:
    """The dates of a hire, and those that a new first or last date adds or takes away."""
    for person in after.operators:
        first, last = person.first or limits.FIRST_DATE, person.last or limits.LAST_DATE
        if (known := before.operator_by_code.get(person.code)) is None:
            yield from [(first, last)] * bool(person.first)
        elif (known.first, known.last) != (person.first, person.last):
            firsts = sorted((first, known.first or limits.FIRST_DATE))
            lasts = sorted((last, known.last or limits.LAST_DATE))
            yield from ((firsts[0], firsts[1] - _DAY), (lasts[0] + _DAY, lasts[1]))
