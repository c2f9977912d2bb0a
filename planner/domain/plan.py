"""A plan: one date, the whole plant. It holds all that is needed to read it after the plant has changed."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from planner.domain.balance import Route
from planner.domain.line import Line
from planner.domain.pins import Pin
from planner.domain.stock import ProductFlow

Reason = Literal["bottleneck", "max_operators", "staff", "skills", "closed", "pinned"]
REASONS: tuple[Reason, ...] = ("bottleneck", "max_operators", "staff", "skills", "closed", "pinned")
_AS_DUE = -1


@dataclass(frozen=True)
class Assignment:
    """A route and who walks it: None in a plant without operators."""

    operator: str | None
    route: Route
    name: str = ""
    shift: str | None = None
    """The operator's own shift, where another one holds the cell."""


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

    @property
    def operators(self) -> int:
        return len(self.assignments)


@dataclass(frozen=True)
class Explanation:
    """Why a cell has its crew, and what would close its shortfall. `text` says it in sentences.

    `cause` is the one sentence on why it is short.
    """

    text: tuple[str, ...] = ()
    capacity_with_one_fewer: int | None = None
    headroom: int = 0
    finishes_at: datetime | None = None
    overtime_minutes: int | None = None
    bottleneck_station: str | None = None
    missing_skills: tuple[str, ...] = ()
    cause: str | None = None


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

    @property
    def shortfall(self) -> int:
        return sum(cell.shortfall for cell in self.cells)
