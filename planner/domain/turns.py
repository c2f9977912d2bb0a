"""Whose turn it has been to be spare, to be lent or to stay on, for sharing those out fairly."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple, Self

from planner.domain.plan import Plan

LOOK_BACK = timedelta(weeks=4)


@dataclass(frozen=True)
class Turns:
    """One date's. `routes` has each operator's last cell and stations.

    `overtime` has the minutes for which each stayed on after their own shift.
    """

    date: date
    spare: frozenset[str]
    lent: frozenset[str]
    routes: Mapping[str, tuple[str, tuple[str, ...]]]
    overtime: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, plan: Plan) -> Self:
        runs = sorted(
            ((cell.cell, run) for cell in plan.cells for run in cell.runs), key=lambda pair: pair[1].start
        )
        ends = {one.shift: one.end for one in plan.shifts}
        late = (
            (one.operator, (run.end - ends.get(one.shift or run.shift, run.end)) // timedelta(minutes=1))
            for _, run in runs
            for one in run.assignments
        )
        return cls(
            plan.date,
            frozenset(idle.operator for idle in plan.spare) if runs else frozenset(),
            frozenset(one.operator for one in plan.transfers if one.operator),
            {
                one.operator: (cell, one.route.stations)
                for cell, run in runs
                for one in run.assignments
                if one.operator
            },
            {code: minutes for code, minutes in late if code and minutes > 0},
        )


class Tally(NamedTuple):
    """By operator, the days on which they were spare and lent, where they last worked, and their overtime."""

    spare: Counter[str]
    lent: Counter[str]
    routes: dict[str, tuple[str, tuple[str, ...]]]
    overtime: Counter[str] = Counter()  # noqa: RUF012


def tally(history: Iterable[Turns], day: date) -> Tally:
    """Over the four weeks before the date."""
    counts = Tally(Counter(), Counter(), {}, Counter())
    for turns in sorted(
        (one for one in history if day - LOOK_BACK <= one.date < day), key=lambda one: one.date
    ):
        counts.spare.update(turns.spare)
        counts.lent.update(turns.lent)
        counts.routes.update(turns.routes)
        counts.overtime.update(turns.overtime)
    return counts
