"""The outlook: people needed against people available, and the training that would help most."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from planner.domain.levelling import Figures
from planner.domain.plan import Reason, ShiftStaffing

Method = Literal["move_at_breaks", "shared_routes", "caravans"]
# What the advice supposes where a plant has given no figure of its own.
ADVISED_WALK_MS, ADVISED_BATCH, ADVISED_CARAVAN = 4_000, 5, 2


@dataclass(frozen=True)
class ShortCell:
    cell: str
    shortfall: int
    reason: Reason | None


@dataclass(frozen=True)
class DayOutlook:
    date: date
    shifts: tuple[ShiftStaffing, ...]
    shortfall: int
    weighted_shortfall: int
    short_cells: tuple[ShortCell, ...]
    forecast_missing: bool
    optimal: bool


@dataclass(frozen=True)
class Training:
    """Teach an operator `stations` of a cell. What it removes is on top of the trainings before it."""

    operator: str
    name: str
    cell: str
    stations: tuple[str, ...]
    shortfall_removed: int
    weighted_shortfall_removed: int
    dates: tuple[date, ...]


@dataclass(frozen=True)
class Saving:
    """The horizon with every cell building at least so many `days` ahead. With 0, the plant as it is."""

    days: int
    shortfall: int
    figures: Figures


@dataclass(frozen=True)
class MethodSaving:
    """With the method on wherever it is not. Unless it is `proven`, the true saving may differ.

    People saved can be fewer than none, where they close a shortfall.
    """

    method: Method
    peak_operators_saved: int
    operator_shifts_saved: int
    shortfall_removed: int
    proven: bool


@dataclass(frozen=True)
class Copy:
    """One more of each of these stations takes the cell's least cycle to `new_cycle_ms`."""

    cell: str
    stations: tuple[str, ...]
    cycle_ms: int
    new_cycle_ms: int
    shortfall_removed: int
    dates: tuple[date, ...]


@dataclass(frozen=True)
class Outlook:
    """`complete` is false where the time limit cut a plan or the search for trainings short."""

    days: tuple[DayOutlook, ...]
    trainings: tuple[Training, ...]
    complete: bool
    building_ahead: tuple[Saving, ...] = ()
    methods: tuple[MethodSaving, ...] = ()
    copies: tuple[Copy, ...] = ()

    @property
    def shortfall(self) -> int:
        return sum(day.shortfall for day in self.days)
