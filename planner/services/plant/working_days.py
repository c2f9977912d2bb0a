"""The working day and the shift at or beside a moment, and a stretch of time on the clock."""

from datetime import date, datetime, timedelta
from typing import Protocol

from planner.domain import limits
from planner.domain.calendar import WorkedShift
from planner.domain.plant import Plant

_DAY = timedelta(days=1)


class _Timed(Protocol):
    @property
    def start(self) -> datetime: ...
    @property
    def end(self) -> datetime: ...


def span(timed: _Timed) -> str:
    return f"{timed.start:%H:%M}–{timed.end:%H:%M}"


def next_working_day(plant: Plant, now: datetime) -> date:
    """Today until its last shift ends, and then the next date that has a shift."""
    today = now.astimezone(plant.zone).date()
    found = _first_unfinished(plant, today, now, None)
    return found[0] if found else today


def current_shift(plant: Plant, now: datetime, code: str | None = None) -> tuple[date, WorkedShift] | None:
    """The shift at work, or else the next, with its date. Yesterday's night shift may still be at work."""
    return _first_unfinished(plant, now.astimezone(plant.zone).date() - _DAY, now, code)


def working_day_beside(plant: Plant, day: date, step: int) -> date | None:
    """The nearest working day after this one, or with a step of −1, before it."""
    dates = (day + step * offset * _DAY for offset in range(1, limits.DAYS_PER_REQUEST))
    return next((d for d in dates if limits.FIRST_DATE <= d <= limits.LAST_DATE and plant.shifts_on(d)), None)


def _first_unfinished(
    plant: Plant, first: date, now: datetime, code: str | None
) -> tuple[date, WorkedShift] | None:
    for day in (first + offset * _DAY for offset in range(limits.DAYS_PER_REQUEST)):
        for shift in plant.shifts_on(day):
            if shift.end > now and code in (None, shift.code):
                return day, shift
    return None
