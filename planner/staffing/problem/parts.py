"""A day's staffing problem, as plain data that imports no solver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from planner.domain.balance import Ladders
from planner.domain.calendar import WorkedShift
from planner.domain.demand import Demand
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.roster import Operator
from planner.staffing.problem.tours import Places, Tour
from planner.staffing.problem.workload import Workload


@dataclass(frozen=True)
class DayInput:
    """What a date's plan is made from, beside the plant. `ladders` are by cell, for the day's mix."""

    demand: Demand
    ladders: Mapping[str, Ladders] | None = None
    pins: Sequence[Pin] = ()
    published: Plan | None = None
    replan_from: datetime | None = None


class Period(NamedTuple):
    """The time for which every crew stands still: a shift, or with moves at breaks a stretch of one."""

    start: datetime
    end: datetime
    net_ms: int


class Slot(NamedTuple):
    cell: str
    shift: str
    period: int


@dataclass(frozen=True, eq=False)
class Group:
    """Interchangeable operators. A plant without a roster has one group a cell and shift, with no `people`.

    `skills` is a mask of stations for each cell in which they can work today. `published` is where the
    published plan has them, and None when there is none. A `committed` group must all work.
    """

    home: str
    shift: str
    size: int
    people: tuple[Operator, ...]
    skills: Mapping[str, int]
    tours: tuple[Tour, ...]
    published: Places | None = None
    committed: bool = False


Allocation = dict[tuple[Group, Tour], int]
"""How many people of each group take each tour. The others are spare."""


@dataclass(frozen=True, eq=False)
class Part:
    """Cells that share no operator with the rest of the plant, and so are solved on their own.

    `published_heads` is for replanning without a roster, where only headcounts can change.
    In the slots of `fixed_heads`, which are whole shifts of a cell, the only question is who goes there.
    """

    workloads: Mapping[str, Workload]
    groups: tuple[Group, ...]
    periods: Mapping[str, tuple[Period, ...]]
    pins: tuple[Pin, ...] = ()
    published_heads: Mapping[Slot, int] | None = None
    fixed_heads: Mapping[Slot, int] = field(default_factory=dict)

    @cached_property
    def slots(self) -> dict[str, tuple[Slot, ...]]:
        return {
            code: tuple(
                Slot(code, shift.code, period)
                for shift in load.shifts
                for period in range(len(self.periods[shift.code]))
            )
            for code, load in self.workloads.items()
        }

    @cached_property
    def reaching(self) -> dict[tuple[str, str], list[Group]]:
        """By cell and shift, the groups that can work there."""
        found: dict[tuple[str, str], list[Group]] = {
            (code, shift.code): [] for code, load in self.workloads.items() for shift in load.shifts
        }
        for group in self.groups:
            for cell in group.skills:
                found[cell, group.shift].append(group)
        return found

    @cached_property
    def partly_skilled(self) -> frozenset[str]:
        """The cells for which it matters who comes, and not only how many."""
        return frozenset(
            cell
            for group in self.groups
            for cell, skill in group.skills.items()
            if skill != self.workloads[cell].every_station
        )

    @cached_property
    def least_shortfall(self) -> int:
        return sum(load.cell.priority * load.least_shortfall for load in self.workloads.values())

    @property
    def has_breaks(self) -> bool:
        return any(len(self.periods[group.shift]) > 1 for group in self.groups)

    def skills_on_hand(self, cell: str, shift: str) -> dict[int, int]:
        """How many people with each skill can come."""
        counts: dict[int, int] = {}
        for group in self.reaching[cell, shift]:
            counts[group.skills[cell]] = counts.get(group.skills[cell], 0) + group.size
        return counts


@dataclass(frozen=True, eq=False)
class Day:
    """`workloads` has every cell; the parts have those that run. `void_pins` cannot hold, and say why."""

    plant: Plant
    demand: Demand
    shifts: tuple[WorkedShift, ...]
    periods: Mapping[str, tuple[Period, ...]]
    workloads: Mapping[str, Workload]
    present: tuple[Operator, ...]
    parts: tuple[Part, ...]
    void_pins: Mapping[Pin, str] = field(default_factory=dict)
