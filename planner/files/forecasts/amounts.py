"""What a forecast file says before it is laid on the calendar."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from planner.domain import limits
from planner.domain.checks import check_range
from planner.domain.demand import ItemKind, Terms
from planner.domain.plant import Plant
from planner.files.grid import Value
from planner.files.values.codes import Codes
from planner.files.values.numbers import parse_number, without_count
from planner.files.values.periods import Period
from planner.files.values.words import DASHES

Item = tuple[ItemKind, str]
Amounts = dict[tuple[Period, Item, str | None, Terms], Decimal]
"""The quantity of each period, item and shift, on each of its terms."""


@dataclass(frozen=True)
class Catalogue:
    """The codes that a forecast may name. `plant` is None while the plant's own files are faulty."""

    cells: Codes
    products: Codes
    shifts: Codes
    plant: Plant | None

    def of(self, kind: ItemKind) -> Codes:
        return self.cells if kind == "cell" else self.products

    def knows(self, code: str) -> bool:
        return code in self.cells or code in self.products

    def parser(self, kind: ItemKind) -> Callable[[Value], Item]:
        codes = self.of(kind)
        return lambda value: (kind, codes.parse(value))


def checked_quantity(quantity: Decimal) -> Decimal:
    if not 0 <= quantity <= limits.QUANTITY:
        raise ValueError(next(check_range("", quantity, 0, limits.QUANTITY)).cause)
    return abs(quantity)


def parse_quantity(value: Value, mark: str) -> Decimal:
    """A dash is how accounting formats show zero."""
    if isinstance(value, str) and len(value) < 9 and value.isascii() and value.isdigit():
        return Decimal(value)
    if value in DASHES:
        return Decimal(0)
    return checked_quantity(parse_number(without_count(value) if isinstance(value, str) else value, mark))
