"""A time away from one moment to another, as entries whose times hold on each of their dates."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from planner.domain.calendar import Stretch, WorkedShift
from planner.domain.shifts import DAY_MINUTES

_DAY = timedelta(days=1)

Hours = tuple[int, int] | None
"""When an operator or a cell starts and ends on a date, in minutes after that date's midnight."""


class When(NamedTuple):
    first: date
    last: date
    start: int | None = None
    end: int | None = None


def hours_of(shifts: Iterable[WorkedShift | Stretch | None], day: date) -> Hours:
    moments = [moment for shift in shifts if shift for moment in (shift.start, shift.end)]
    minutes = [(at.date() - day).days * DAY_MINUTES + at.hour * 60 + at.minute for at in moments]
    return (min(minutes), max(minutes)) if minutes else None


def throughout(when: When, work: Callable[[date], Hours]) -> Iterator[When]:
    """Up to three entries, from `start` on the first day of the calendar until `end` on the last.

    The small hours belong to the date on which their night shift started. With no time, all of that date's
    work is meant.
    """
    first, last, start, end = when
    if start is not None and (night := work(first - _DAY)) and start + DAY_MINUTES < night[1]:
        first, start = first - _DAY, start + DAY_MINUTES
    if end is not None and (not end or ((night := work(last - _DAY)) and end + DAY_MINUTES <= night[1])):
        last, end = last - _DAY, end + DAY_MINUTES
    since, until = start and start % DAY_MINUTES, end and end - DAY_MINUTES * (end > DAY_MINUTES)
    if first == last and (start is None or end is None or end - start < DAY_MINUTES):
        yield When(first, last, since, until)
        return
    if start is not None and (own := work(first)) and start > own[0]:
        yield from [When(first, first, since)] * (start < own[1])
        first += _DAY
    tail = []
    if end is not None and (own := work(last)) and end < own[1]:
        tail = [When(last, last, None, until)] * (end > own[0])
        last -= _DAY
    yield from [When(first, last)] * (first <= last) + tail
