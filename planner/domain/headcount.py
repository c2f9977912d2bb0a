"""The headcount plan: the people that demand needs against those employed, by week or by month."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any, Literal, NamedTuple, get_args

from planner.domain.counts import Day
from planner.wording import say_count

By = Literal["week", "month"]
PERIODS: tuple[By, ...] = get_args(By)


class Heads(NamedTuple):
    """`needed` and `available` are people at work on an average working date, over all its shifts.

    `needed` and `peak` are None without a forecast, and `employed` and `available` without a roster.
    `employed` are those of the period's last date. `beyond_capacity` is the units that no crew could make.
    """

    needed: float | None
    peak: int | None
    employed: int | None
    leavers: int
    on_leave: float
    available: float | None
    beyond_capacity: int

    @property
    def lacking(self) -> float | None:
        """Less than none where people are left over."""
        return None if self.needed is None or self.available is None else self.needed - self.available


@dataclass(frozen=True)
class HeadcountPeriod:
    first: date
    last: date
    plant: Heads
    cells: Mapping[str, Heads]


class Advice(NamedTuple):
    """So many more people must be ready for a cell by a date. A hire is needed `until` then, or for good."""

    action: Literal["hire", "train"]
    date: date
    cell: str
    people: int
    until: Day | None = None

    @property
    def text(self) -> str:
        facts: dict[str, Any] = {"count": self.people, "cell": self.cell, "day": self.date}
        if self.action == "train":
            return say_count(
                "By {day:date}, train {count:n} person for cell {cell}. Other cells have people to spare.",
                "By {day:date}, train {count:n} people for cell {cell}. Other cells have people to spare.",
                **facts,
            )
        if self.until:
            return say_count(
                "From {day:date} to {until:date}, cell {cell} needs {count:n} more person. A temp may do.",
                "From {day:date} to {until:date}, cell {cell} needs {count:n} more people. Temps may do.",
                until=self.until,
                **facts,
            )
        return say_count(
            "By {day:date}, hire {count:n} person for cell {cell}.",
            "By {day:date}, hire {count:n} people for cell {cell}.",
            **facts,
        )


@dataclass(frozen=True)
class HeadcountPlan:
    """`absence_rate` is the share of the people not on leave who are taken to be absent."""

    by: By
    absence_rate: float
    periods: Sequence[HeadcountPeriod]
    advice: Sequence[Advice]
    warnings: Sequence[str] = ()


def periods_of(dates: Sequence[date], by: By) -> list[list[date]]:
    def period(day: date) -> tuple[int, int]:
        return day.isocalendar()[:2] if by == "week" else (day.year, day.month)

    return [list(own) for _, own in groupby(dates, period)]
