"""Shifts laid on real dates, in real elapsed time."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import Protocol
from zoneinfo import ZoneInfo

from planner.domain import limits
from planner.domain.checks import check_date, check_range
from planner.domain.errors import refuse
from planner.domain.shifts import DAY_MINUTES, Shift, Span

_MS = timedelta(milliseconds=1)
_MINUTE = timedelta(minutes=1)
# A night may run this long into overtime.
_AFTER_WORK = timedelta(hours=2)


@dataclass(frozen=True)
class Stretch:
    """Time with no break in it."""

    start: datetime
    end: datetime

    @property
    def net_ms(self) -> int:
        return (self.end - self.start) // _MS

    def within(self, other: "Stretch") -> "Stretch | None":
        start, end = max(self.start, other.start), min(self.end, other.end)
        return Stretch(start, end) if start < end else None


def without(stretches: Iterable[Stretch], gaps: Iterable[Stretch]) -> list[Stretch]:
    left = list(stretches)
    for gap in (gap for gap in gaps if gap.start < gap.end):
        sides = (
            (Stretch(s.start, min(s.end, gap.start)), Stretch(max(s.start, gap.end), s.end)) for s in left
        )
        left = [side for both in sides for side in both if side.start < side.end]
    return left


@dataclass(frozen=True)
class WorkedShift:
    """A shift on one date. Breaks are the gaps between its stretches.

    Every datetime has the plant's offset at that instant as a fixed zone, so that subtracting
    and comparing them counts a clock change.
    """

    code: str
    start: datetime
    end: datetime
    stretches: tuple[Stretch, ...]

    @property
    def net_ms(self) -> int:
        return sum(stretch.net_ms for stretch in self.stretches)


def local(moment: datetime, zone: ZoneInfo) -> datetime:
    """The same instant, with the offset that the zone has then."""
    return moment.astimezone(timezone(moment.astimezone(zone).utcoffset() or timedelta()))


def instant(day: date, minutes: int, zone: ZoneInfo) -> datetime:
    """When the clocks first show this many minutes after the date's midnight, or jump past them."""
    wall = datetime.combine(day, time()) + minutes * _MINUTE
    while wall.replace(tzinfo=zone).astimezone(UTC).astimezone(zone).replace(tzinfo=None) != wall:
        wall += _MINUTE
    return local(wall.replace(tzinfo=zone).astimezone(UTC), zone)


def worked_shift(shift: Shift, day: date, zone: ZoneInfo) -> WorkedShift:
    """A clock change lengthens or shortens the shift; each break keeps its length."""
    start = instant(day, shift.start, zone)
    end = instant(day, shift.start + shift.minutes, zone)
    stretches = []
    resumed = start
    for pause in sorted(shift.breaks, key=shift.offset):
        stopped = min(max(instant(day, shift.start + shift.offset(pause), zone), resumed), end)
        stretches.append(Stretch(resumed, stopped))
        resumed = local(min(stopped + pause.minutes * _MINUTE, end), zone)
    stretches.append(Stretch(resumed, end))
    return WorkedShift(shift.code, start, end, tuple(s for s in stretches if s.net_ms > 0))


def moment_near(day: date, minutes: int, work: Stretch | None, zone: ZoneInfo) -> datetime:
    """A time of a plan's date. It is on the next morning if the date's `work` is still going on then."""
    return instant(day, minutes + _night(day, minutes, work, zone), zone)


def _night(day: date, minutes: int, work: Stretch | None, zone: ZoneInfo) -> int:
    """The minutes to add to a time that is on the next morning, or else 0."""
    same, later = instant(day, minutes, zone), instant(day, minutes + DAY_MINUTES, zone)
    return DAY_MINUTES if work and same < work.start and later < work.end + _AFTER_WORK else 0


class _Timed(Protocol):
    @property
    def start(self) -> int | None: ...
    @property
    def end(self) -> int | None: ...


def laid_on(times: _Timed, day: date, work: Stretch | None, zone: ZoneInfo) -> Stretch:
    """The times of an absence or a downtime, on one of its dates. One left out is beyond all its `work`."""
    if times.start is None or times.end is None:
        start = instant(day, 0, zone) if times.start is None else moment_near(day, times.start, work, zone)
        if times.end is None:
            return Stretch(start, instant(day, 3 * DAY_MINUTES, zone))
        # An end at the very time at which a round-the-clock day starts is that day's end.
        return Stretch(start, instant(day, times.end + _night(day, times.end - 1, work, zone), zone))
    minutes = Span(times.start, times.end).minutes
    same, later = (
        Stretch(instant(day, start, zone), instant(day, start + minutes, zone))
        for start in (times.start, times.start + DAY_MINUTES)
    )
    overnight = work and same.end <= work.start and later.start < work.end + _AFTER_WORK
    return later if overnight else same


def horizon(first: date, days: int) -> list[date]:
    """`days` dates in a row, within the limit of one request."""
    refuse([*check_date("date", first), *check_range("days", days, 1, limits.DAYS_PER_REQUEST)])
    dates = [first + timedelta(days=offset) for offset in range(days)]
    refuse(check_date("days", dates[-1]))
    return dates
