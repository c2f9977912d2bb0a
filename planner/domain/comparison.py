"""What differs between two plans."""

from dataclasses import dataclass
from datetime import date, datetime

from planner.domain.plan import Reason


@dataclass(frozen=True)
class Stint:
    """An operator's unbroken time on one route. `parts` are those of a trip through two cells."""

    cell: str
    shift: str
    start: datetime
    end: datetime
    stations: tuple[str, ...]
    parts: int = 1


@dataclass(frozen=True)
class PersonChange:
    """No stints means spare, absent or not at work. `absent` is for the later plan."""

    operator: str
    name: str
    before: tuple[Stint, ...]
    after: tuple[Stint, ...]
    absent: bool
    text: str


@dataclass(frozen=True)
class CrewSize:
    shift: str
    start: datetime
    end: datetime
    operators: int
    cycle_ms: int


@dataclass(frozen=True)
class CellFigures:
    demand: int
    capacity: int
    shortfall: int
    reason: Reason | None
    crews: tuple[CrewSize, ...]
    target: int = 0
    stock: int = 0
    backlog: int = 0


@dataclass(frozen=True)
class CellChange:
    """A side is None where that plan does not have the cell."""

    cell: str
    name: str
    before: CellFigures | None
    after: CellFigures | None
    text: str


@dataclass(frozen=True)
class Totals:
    date: date
    demand: int
    operators: int
    shortfall: int
    weighted_shortfall: int
    transfers: int
    spare: int


@dataclass(frozen=True)
class Comparison:
    """`people` work in other cells or at other times; the `rerouted` only walk other stations."""

    before: Totals
    after: Totals
    people: tuple[PersonChange, ...]
    rerouted: tuple[PersonChange, ...]
    cells: tuple[CellChange, ...]

    @property
    def same(self) -> bool:
        return self.before == self.after and not (self.people or self.rerouted or self.cells)
