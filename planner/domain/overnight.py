"""An end before the start means the next day. Where nobody works past midnight, it is a slip."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from planner.domain import limits
from planner.domain.calendar import horizon, instant
from planner.domain.cell import Downtime
from planner.domain.errors import Problem
from planner.domain.plant import Plant
from planner.domain.roster import Absence
from planner.domain.running import spells, working_day
from planner.domain.shifts import Hours, Shift, clock
from planner.wording import say


def check_overnight(plant: Plant, entries: Iterable[Absence | Downtime]) -> Iterator[Problem]:
    for entry in filter(_wraps, entries):
        shifts = (shift for day in (entry.first, entry.last) for shift in plant.on(day).shifts)
        if any(_wraps(shift) or any(map(_wraps, shift.hours)) for shift in shifts):
            continue
        start, end = entry.start or 0, entry.end or 0
        if _overtime_past_midnight(plant, entry.first, entry.last):
            continue
        if isinstance(entry, Absence):
            place = f"absences[{entry.operator}, {entry.first}].end"
        elif _after_work(plant, entry, start):
            continue
        else:
            place = f"downtime[{entry.cell}, {entry.first}].end"
        cause = say(
            "{end} is before the start, {start}, and no work runs past midnight; "
            "swap the times, or make one entry for each date",
            start=clock(start),
            end=clock(end),
        )
        yield Problem(place, cause)


def _wraps(timed: Shift | Hours | Absence | Downtime) -> bool:
    """An end of 00:00 is midnight itself."""
    return 0 < (timed.end or 0) < (timed.start or 0)


def _overtime_past_midnight(plant: Plant, first: date, last: date) -> bool:
    return any(
        spell.end > instant(extra.date + timedelta(days=1), 0, plant.zone)
        for extra in plant.overtime
        if first <= extra.date <= last and (cell := plant.on(extra.date).cell_by_code.get(extra.cell))
        for spell in spells(plant, cell, extra.date, downtime=False)
    )


def _after_work(plant: Plant, stop: Downtime, start: int) -> bool:
    cell, days = plant.on(stop.last).cell_by_code.get(stop.cell), (stop.last - stop.first).days + 1
    return all(
        work.end <= instant(day, start, plant.zone)
        for day in horizon(stop.first, min(days, limits.DAYS_PER_REQUEST))
        if cell and (work := working_day(plant, cell, day))
    )
