"""Shifts, their breaks, and their hours on particular days. Clock times are minutes after local midnight."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import combinations, pairwise, product

from planner.domain.checks import check_code, check_date, check_known, check_range, check_unique
from planner.domain.errors import Problem, refuse
from planner.wording import say

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
DAY_MINUTES = 24 * 60
_WEEK_MINUTES = 7 * DAY_MINUTES


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


@dataclass(frozen=True)
class Span:
    """From `start` to `end` on the clock. An end before the start falls on the next day."""

    start: int
    end: int

    def __str__(self) -> str:
        return f"{clock(self.start)}–{clock(self.end)}"

    @property
    def minutes(self) -> int:
        return self.end - self.start + (DAY_MINUTES if self.end < self.start else 0)

    def _span_problems(self) -> Iterator[Problem]:
        yield from check_range("start", self.start, 0, DAY_MINUTES - 1)
        yield from check_range("end", self.end, 0, DAY_MINUTES)
        if self.start == self.end:
            yield Problem("end", say("starts and ends at {time}", time=clock(self.start)))


@dataclass(frozen=True)
class Break(Span):
    def __post_init__(self) -> None:
        refuse(self._span_problems())


def check_times(start: int | None, end: int | None) -> Iterator[Problem]:
    """Of the optional times of an absence or a downtime."""
    yield from check_range("start", start or 0, 0, DAY_MINUTES - 1)
    yield from check_range("end", end or 0, 0, DAY_MINUTES)
    if start is not None and start == end:
        yield Problem("end", say("starts and ends at {time}", time=clock(start)))


@dataclass(frozen=True, kw_only=True)
class Hours:
    """A shift's other hours on some weekdays or on some dates, or that it is `off` then.

    With `breaks` of None it keeps those of the usual breaks that fit.
    """

    weekdays: tuple[str, ...] = ()
    dates: tuple[date, ...] = ()
    start: int | None = None
    end: int | None = None
    breaks: tuple[Break, ...] | None = None
    off: bool = False

    def __post_init__(self) -> None:
        refuse(self._problems())
        if self.start is not None and self.end is not None:
            Shift(self.start, self.end, code="hours", breaks=self.breaks or ())

    def _problems(self) -> Iterator[Problem]:
        if bool(self.weekdays) == bool(self.dates):
            yield Problem("dates", say("give either weekdays or dates"))
        yield from check_known("weekdays", "weekday", self.weekdays, WEEKDAYS)
        for day in self.dates:
            yield from check_date("dates", day)
        if self.off and (self.start, self.end, self.breaks or None) != (None, None, None):
            yield Problem("off", say("a shift that is off has no start, end or breaks"))
        for name in ("start", "end"):
            if not self.off and getattr(self, name) is None:
                yield Problem(name, say("is required, unless the shift is off"))

    def instead_of(self, usual: "Shift") -> "Shift | None":
        if self.start is None or self.end is None:
            return None
        bare = Shift(self.start, self.end, code=usual.code)
        fitting = tuple(b for b in usual.breaks if bare.offset(b) + b.minutes <= bare.minutes)
        if sum(pause.minutes for pause in fitting) == bare.minutes:
            fitting = ()
        return replace(bare, breaks=fitting if self.breaks is None else self.breaks)


@dataclass(frozen=True, kw_only=True)
class Shift(Span):
    """A shift belongs to the date, and so to the weekday, on which it starts."""

    code: str
    weekdays: tuple[str, ...] = WEEKDAYS[:5]
    breaks: tuple[Break, ...] = ()
    hours: tuple[Hours, ...] = ()

    def __post_init__(self) -> None:
        refuse(
            [
                *check_code("code", self.code),
                *self._span_problems(),
                *check_known("weekdays", "weekday", self.weekdays, WEEKDAYS),
                *check_unique("weekdays", "weekday", self.weekdays),
                *check_unique("hours", "weekday", (day for entry in self.hours for day in entry.weekdays)),
                *check_unique("hours", "date", (str(day) for entry in self.hours for day in entry.dates)),
            ]
        )
        refuse(self._break_problems())

    @cached_property
    def hours_by_day(self) -> dict[date | str, Hours]:
        """By date, and by weekday."""
        days = ((day, entry) for entry in self.hours for day in entry.dates or entry.weekdays)
        return dict(days)

    def on_weekday(self, weekday: str) -> "Shift | None":
        if entry := self.hours_by_day.get(weekday):
            return entry.instead_of(self)
        return self if weekday in self.weekdays else None

    def on(self, day: date, closed: bool, weekday: str | None = None) -> "Shift | None":
        """With its hours of that date, which may count as another `weekday`.

        Only a dated entry opens a date that is `closed`.
        """
        weekly = self.on_weekday(weekday or WEEKDAYS[day.weekday()])
        if entry := self.hours_by_day.get(day):
            return entry.instead_of(weekly or self)
        return None if closed else weekly

    def offset(self, pause: Break) -> int:
        """The minutes on the clock from the start of the shift to the start of a break."""
        return (pause.start - self.start) % DAY_MINUTES

    def _break_problems(self) -> Iterator[Problem]:
        for pause in self.breaks:
            if self.offset(pause) + pause.minutes > self.minutes:
                yield Problem(
                    "breaks", say("break {pause} lies outside its shift {hours}", pause=pause, hours=self)
                )
        for first, second in pairwise(sorted(self.breaks, key=self.offset)):
            if self.offset(first) + first.minutes > self.offset(second):
                yield Problem(
                    "breaks", say("breaks {first} and {second} overlap", first=first, second=second)
                )
        if sum(pause.minutes for pause in self.breaks) == self.minutes:
            yield Problem("breaks", say("the breaks leave no working time"))


def check_overlaps(shifts: Sequence[Shift]) -> Iterator[Problem]:
    """Of the usual hours, for a caller that wants no overlap. A plant may have them."""
    for first, second in combinations(shifts, 2):
        for one, other in product(first.weekdays, second.weekdays):
            days_apart = WEEKDAYS.index(other) - WEEKDAYS.index(one)
            lead = (days_apart * DAY_MINUTES + second.start - first.start) % _WEEK_MINUTES
            if lead < first.minutes or _WEEK_MINUTES - lead < second.minutes:
                yield Problem(
                    "shifts",
                    say(
                        "shifts {first!r} ({first_hours}) and {second!r} ({second_hours}) overlap",
                        first=first.code,
                        first_hours=f"{one} {first}",
                        second=second.code,
                        second_hours=f"{other} {second}",
                    ),
                )
                break
