"""What the floor reports: the units made, and the stock on hand."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from planner.domain import limits
from planner.domain.checks import check_date, check_range
from planner.domain.demand import ItemKind
from planner.domain.errors import refuse
from planner.domain.shifts import DAY_MINUTES

Doubt = Literal["before_work", "too_many", "falls", "after_reset"]
DOUBTS: tuple[Doubt, ...] = ("before_work", "too_many", "falls", "after_reset")

Day = date
"""For a class that has a field of that name."""


@dataclass(frozen=True)
class Actual:
    """The cell's good units of a plan date up to `time`, or of all of it. Maybe of one `product` only.

    A stored count with a `doubt` counts for nothing. One that is `confirmed` is never doubted. `scrap` is
    the bad units up to the same time, where they were counted.
    """

    date: date
    cell: str
    made: int
    product: str | None = None
    time: int | None = None
    confirmed: bool = False
    doubt: Doubt | None = field(default=None, compare=False)
    scrap: int | None = None

    def __post_init__(self) -> None:
        refuse(
            [
                *check_date("date", self.date),
                *check_range("made", self.made, 0, limits.QUANTITY),
                *check_range("scrap", self.scrap or 0, 0, limits.QUANTITY),
                *check_range("time", self.time or 0, 0, DAY_MINUTES),
            ]
        )


@dataclass(frozen=True)
class StockCount:
    """At the start of a date: all of a cell's stock, or a product's in each of its cells."""

    date: date
    kind: ItemKind
    item: str
    stock: int

    def __post_init__(self) -> None:
        refuse([*check_date("date", self.date), *check_range("stock", self.stock, 0, limits.QUANTITY)])


@dataclass(frozen=True)
class DeliveredUnits:
    """Units of an item that are known to have left the plant on a date.

    They are part of the date's demand, unless they are `early`. Where the books do not have them, they came
    from what the plans made up to `worked_until`, or from what was counted up to `counted_until`.
    """

    date: date
    kind: ItemKind
    item: str
    quantity: Decimal
    early: bool
    worked_until: Day | None = None
    counted_until: Day | None = None


StockEntry = StockCount | DeliveredUnits
"""In a list, a count allows for the early deliveries of its date that come before it."""
