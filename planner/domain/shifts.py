"""The weekly pattern of shifts and breaks. Clock times are minutes after local midnight."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product

from planner.domain.checks import check_code, check_known, check_range, check_unique
from planner.domain.errors import Problem, refuse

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
            yield Problem("end", f"starts and ends at {clock(self.start)}")


@dataclass(frozen=True)
class Break(Span):
    def __post_init__(self) -> None:
        refuse(self._span_problems())


@dataclass(frozen=True, kw_only=True)
class Shift(Span):
    """A shift belongs to the date, and so to the weekday, on which it starts."""

    code: str
    weekdays: tuple[str, ...] = WEEKDAYS[:5]
    breaks: tuple[Break, ...] = ()

    def __post_init__(self) -> None:
        refuse(
            [
                *check_code("code", self.code),
                *self._span_problems(),
                *check_known("weekdays", "weekday", self.weekdays, WEEKDAYS),
                *check_unique("weekdays", "weekday", self.weekdays),
            ]
        )
        refuse(self._break_problems())

    def offset(self, pause: Break) -> int:
        """The minutes on the clock from the start of the shift to the start of a break."""
        return (pause.start - self.start) % DAY_MINUTES

    def _break_problems(self) -> Iterator[Problem]:
        for pause in self.breaks:
            if self.offset(pause) + pause.minutes > self.minutes:
                yield Problem("breaks", f"break {pause} lies outside its shift {self}")
        for first, second in pairwise(sorted(self.breaks, key=self.offset)):
            if self.offset(first) + first.minutes > self.offset(second):
                yield Problem("breaks", f"breaks {first} and {second} overlap")
        if sum(pause.minutes for pause in self.breaks) == self.minutes:
            yield Problem("breaks", "the breaks leave no working time")


def check_overlaps(shifts: Sequence[Shift]) -> Iterator[Problem]:
    for first, second in combinations(shifts, 2):
        for one, other in product(first.weekdays, second.weekdays):
            days_apart = WEEKDAYS.index(other) - WEEKDAYS.index(one)
            lead = (days_apart * DAY_MINUTES + second.start - first.start) % _WEEK_MINUTES
            if lead < first.minutes or _WEEK_MINUTES - lead < second.minutes:
                yield Problem(
                    "shifts",
                    f"shifts {first.code!r} ({one} {first}) and {second.code!r} ({other} {second}) overlap",
                )
                break
