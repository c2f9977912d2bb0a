"""A plan: one date, the whole plant. It holds all that is needed to read it after the plant has changed."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from planner.domain.balance import Route
from planner.domain.cell import Overtime
from planner.domain.line import Line
from planner.domain.pins import Pin
from planner.domain.stock import ProductFlow
from planner.domain.working_time import LimitBreach

Reason = Literal["bottleneck", "max_operators", "staff", "skills", "closed", "pinned", "material"]
REASONS: tuple[Reason, ...] = get_args(Reason)
_AS_DUE = -1

Mix = tuple[tuple[str | None, Fraction], ...]
"""Each product with its share of the units. None is demand given by cell, and empty is only that."""


@dataclass(frozen=True)
class Sharing:
    """The operator also works in the neighbouring `cell`. Each trip through both makes `parts` cycles here.

    They count where they are `at_home`. `walk_ms` is one way between the two cells.
    """

    cell: str
    parts: int
    trip_ms: int
    walk_ms: int
    at_home: bool


@dataclass(frozen=True)
class Assignment:
    """A route and who walks it: None in a plant without operators."""

    operator: str | None
    route: Route
    name: str = ""
    shift: str | None = None
    """The operator's own shift, where another one holds the cell."""
    sharing: Sharing | None = None

    def wait_ms(self, cycle_ms: int) -> int:
        """In each round. Someone who also works next door spends the rest of the cycle there."""
        return 0 if self.sharing else self.route.wait_ms(cycle_ms)


@dataclass(frozen=True)
class Run:
    """A stretch of a shift in which a cell keeps the same crew. `net_ms` leaves out the breaks."""

    shift: str
    start: datetime
    end: datetime
    net_ms: int
    cycle_ms: int
    assignments: tuple[Assignment, ...]
    standard: bool = True
    """False where the crew's skills call for other routes than the ladder's."""
    setup_ms: int = 0
    """The start of `net_ms` that goes on setting up, in which nothing is made."""
    mix: Mix = ()
    usual_cycle_ms: int | None = None
    """Where a machine that is down makes the cycle longer, what it would otherwise be."""

    def no_faster_than(self, floor_ms: int) -> "Run":
        """With the least cycle that the machines allow, whatever they allowed before."""
        usual_ms = self.usual_cycle_ms or self.cycle_ms
        return replace(
            self, cycle_ms=max(usual_ms, floor_ms), usual_cycle_ms=usual_ms if floor_ms > usual_ms else None
        )

    @property
    def sharer(self) -> Assignment | None:
        """Of the one person whose route goes through another cell too."""
        return next((one for one in self.assignments if one.sharing), None)

    @property
    def own_operators(self) -> int:
        """Less someone who counts in the other cell of their route."""
        return sum(not one.sharing or one.sharing.at_home for one in self.assignments)

    @property
    def operators(self) -> int:
        return len(self.assignments)


class SkillGap(NamedTuple):
    """The stations that an operator would have to learn."""

    operator: str
    stations: tuple[str, ...]


class Holdup(NamedTuple):
    """Why a cell makes too little on a date for those that it feeds. It may lack so many `people`."""

    cell: str
    date: date
    reason: Reason
    people: int


class Lack(NamedTuple):
    """So many `units` of a component are missing, which its `cell` would have had to make by a date.

    The `cause` may lie further upstream. It is None where the stock says all that is known.
    """

    product: str
    cell: str
    units: int
    made_by: date
    cause: Holdup | None = None


@dataclass(frozen=True)
class Explanation:
    """Why a cell has its crew, and what would close its shortfall. `text` says it in sentences.

    `cause` is the one sentence on why it is short. `holdup` is why the cells that it feeds get too little.
    """

    text: tuple[str, ...] = ()
    capacity_with_one_fewer: int | None = None
    headroom: int = 0
    finishes_at: datetime | None = None
    overtime_minutes: int | None = None
    bottleneck_station: str | None = None
    missing_skills: tuple[str, ...] = ()
    cause: str | None = None
    skill_gaps: tuple[SkillGap, ...] = ()
    missing_components: tuple[Lack, ...] = ()
    holdup: Holdup | None = None


@dataclass(frozen=True)
class CellPlan:
    """`line` has the times that were planned with, weighted for the day's mix.

    `demand` is what falls due, and `target` what the crews are for. `made` is what they make of that.
    `stock` and `backlog` are at the end of the date. `tied_short` is what shifts lack of their own demand.
    """

    cell: str
    name: str
    line: Line
    demand: int
    takt_ms: Fraction | None
    capacity: int
    shortfall: int
    reason: Reason | None
    runs: tuple[Run, ...]
    forecast_missing: bool = False
    explanation: Explanation = Explanation()
    warnings: tuple[str, ...] = ()
    target: int = _AS_DUE
    made: int = _AS_DUE
    tied_short: int = 0
    opening_stock: int = 0
    opening_backlog: int = 0
    stock: int = 0
    backlog: int = 0
    products: tuple[ProductFlow, ...] = ()

    def __post_init__(self) -> None:
        for name, usual in (("target", self.demand), ("made", self.demand - self.shortfall)):
            if getattr(self, name) == _AS_DUE:
                object.__setattr__(self, name, usual)

    @property
    def own_reason(self) -> Reason | None:
        """Why it makes too little, for its customers or else for the cells that it feeds."""
        holdup = self.explanation.holdup
        return self.reason or (holdup.reason if holdup and holdup.cell == self.cell else None)


@dataclass(frozen=True)
class SharedCell:
    """Up to `parts` wait at each of the route's hand-overs."""

    cell: str
    route: Route
    parts: int


@dataclass(frozen=True)
class SharedRoute:
    """One person's route through two cells, their home first."""

    operator: str | None
    name: str
    shift: str
    start: datetime
    end: datetime
    trip_ms: int
    walk_ms: int
    cells: tuple[SharedCell, SharedCell]


@dataclass(frozen=True)
class Transfer:
    """An operator of `shift` goes to another cell. `at` is when they set off."""

    operator: str | None
    from_cell: str
    to_cell: str
    shift: str
    at: datetime
    minutes: Decimal


@dataclass(frozen=True)
class PartShift:
    """An operator who works in one cell, and starts after their shift does or stops before it ends."""

    operator: str | None
    cell: str
    shift: str
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Idle:
    """An operator of the day's roster who has no route."""

    operator: str
    shift: str
    home: str
    name: str = ""


@dataclass(frozen=True)
class ShiftStaffing:
    """`needed` adds to those at work the fewest people who would close what people can close.

    `available` is None in a plant without operators.
    """

    shift: str
    start: datetime
    end: datetime
    working: int
    needed: int
    available: int | None


@dataclass(frozen=True)
class Plan:
    """`operators` counts the people at work. `optimal` is true only where every objective is proven."""

    date: date
    operators: int
    weighted_shortfall: int
    optimal: bool
    cells: tuple[CellPlan, ...]
    shifts: tuple[ShiftStaffing, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    spare: tuple[Idle, ...] = ()
    absent: tuple[Idle, ...] = ()
    forecast_missing: bool = False
    people_saved: int = 0
    people_changed: int | None = None
    operators_bound: int | None = None
    warnings: tuple[str, ...] = ()
    pins_set_aside: tuple[Pin, ...] = ()
    part_shifts: tuple[PartShift, ...] = ()
    replanned_from: datetime | None = None
    """Up to this moment it is the plan that was published, less those who turned out to be away."""
    overtime: tuple[Overtime, ...] = ()
    """The entries that it was made with."""
    breaches: tuple[LimitBreach, ...] = ()
    """Of the limits on working time. With any, it is published only if that is allowed."""

    @property
    def shortfall(self) -> int:
        return sum(cell.shortfall for cell in self.cells)

    @property
    def people_proven(self) -> bool:
        """Whether the shortfall and the people are proven, if not every objective after them."""
        at_the_bounds = not self.weighted_shortfall and self.operators_bound == self.operators
        doubted = self._warns("levelling_gap") or self.solver_died
        return self.optimal or ((self._warns("stalled") or at_the_bounds) and not doubted)

    @property
    def solver_died(self) -> bool:
        """While it or its targets were made."""
        return self._warns("solver_died") or self._warns("solver_died_levelling")

    def _warns(self, code: str) -> bool:
        return any(getattr(warning, "code", None) == code for warning in self.warnings)

    @cached_property
    def shared_routes(self) -> tuple[SharedRoute, ...]:
        """As the runs have them. One lasts for as long as its person, routes and trip stay the same."""
        shared = {cell.cell: [run for run in cell.runs if run.sharer] for cell in self.cells}
        found: list[SharedRoute] = []
        for home, runs in shared.items():
            for run, own in ((one, one.sharer) for one in runs):
                if not (own and own.sharing and own.sharing.at_home):
                    continue
                beside = (
                    r.sharer for r in shared[own.sharing.cell] if r.start < run.end and run.start < r.end
                )
                if not ((guest := next(beside, None)) and guest.sharing):
                    continue
                cells = (
                    SharedCell(home, own.route, own.sharing.parts),
                    SharedCell(own.sharing.cell, guest.route, guest.sharing.parts),
                )
                times = run.start, run.end, own.sharing.trip_ms, own.sharing.walk_ms
                route = SharedRoute(own.operator, own.name, run.shift, *times, cells)
                if found and replace(found[-1], start=run.start, end=run.end) == route:
                    route = replace(route, start=found.pop().start)
                found.append(route)
        return tuple(found)
