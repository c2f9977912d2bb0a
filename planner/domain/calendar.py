"""Shifts laid on real dates, in real elapsed time."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

from planner.domain import limits
from planner.domain.checks import check_date, check_range
from planner.domain.errors import refuse
from planner.domain.shifts import Shift

_MS = timedelta(milliseconds=1)
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Stretch:
    """Work with no break in it."""

    start: datetime
    end: datetime

    @property
    def net_ms(self) -> int:
        return (self.end - self.start) // _MS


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


def horizon(first: date, days: int) -> list[date]:
    """`days` dates in a row, within the limit of one request."""
    refuse([*check_date("date", first), *check_range("days", days, 1, limits.DAYS_PER_REQUEST)])
    dates = [first + timedelta(days=offset) for offset in range(days)]
    refuse(check_date("days", dates[-1]))
    return dates
