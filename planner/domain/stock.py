"""Stock and backlog: what a cell really has to make on a date, and what it is left with.

All is in the cell's own units. Totals are whole numbers, and the products' shares of them exact fractions.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import NamedTuple

Lot = Mapping[str | None, Fraction]
"""Units by product. None is of no product in particular, and serves for any."""


def units(lot: Lot) -> int:
    return int(next(iter(lot.values())) if len(lot) == 1 else sum(lot.values()))


def total(*lots: Lot, less: Lot | None = None) -> Lot:
    sums: dict[str | None, Fraction] = {}
    for lot in lots:
        for product, count in lot.items():
            sums[product] = sums[product] + count if product in sums else count
    for product, count in (less or {}).items():
        sums[product] = sums[product] - count if product in sums else -count
    return {product: count for product, count in sums.items() if count}


def share(lot: Lot, count: int | Fraction) -> Lot:
    """So many units, pro rata."""
    if not (whole := sum(lot.values())):
        return {None: Fraction(count)} if count else {}
    return {product: part * count / whole for product, part in lot.items() if count}


def first_of(queue: Iterable[Lot], count: int) -> Lot:
    """Lots are made in their order, and pro rata within one. What is beyond them all is of no product."""
    taken = []
    for lot in queue:
        taken.append(share(lot, part := min(count, units(lot))))
        count -= part
    return total(*taken, share({}, count))


def serve(stock: Lot, wanted: Lot) -> tuple[Lot, Lot]:
    """What is left of each once the stock has served whole units of what is wanted."""
    if not (stock and wanted):
        return total(stock), total(wanted)
    own: Lot = {
        product: min(count, stock.get(product, Fraction(0))) for product, count in wanted.items() if product
    }
    rest = total(wanted, less=own)
    loose = min(stock.get(None, Fraction(0)), sum(rest.values(), Fraction(0)))
    used, served = total(own, {None: loose}), total(own, share(rest, loose))
    whole = units(used)
    return total(stock, less=share(used, whole)), total(wanted, less=share(served, whole))


class Unmade(NamedTuple):
    """Units that were delivered though the books did not have them.

    They come off what the plans leave over up to `worked_until`, and counts up to `counted_until`.
    """

    lot: Lot
    worked_until: date
    counted_until: date


@dataclass(frozen=True)
class Position:
    """What a cell has, and what it owes, between two dates."""

    stock: Lot = field(default_factory=dict)
    backlog: Lot = field(default_factory=dict)
    unmade: Unmade | None = None


@dataclass(frozen=True)
class ProductFlow:
    """opening + made = delivered + closing.

    `drawn` is the part of the delivered that other cells use, and `assumed` what they use beyond the books.
    `starved` is what stays short for want of components.
    """

    product: str | None
    opening: Fraction
    made: Fraction
    delivered: Fraction
    closing: Fraction
    drawn: Fraction = Fraction(0)
    assumed: Fraction = Fraction(0)
    starved: Fraction = Fraction(0)


@dataclass(frozen=True)
class Closing:
    position: Position
    shortfall: int
    flows: tuple[ProductFlow, ...]


@dataclass(frozen=True)
class Books:
    """A cell's date, before anything is made. `due` is None without a forecast."""

    due: int | None
    opening: Position
    left: Position
    """The stock that the date does not use, and the backlog that waits because the cell does not work."""
    tied: Lot
    needs: tuple[Lot, ...]
    """What must be made beside the demand that is `tied` to a shift: the backlog, and then the date's own."""
    ahead: tuple[Lot, ...] = ()
    """What is made next, in order of due date."""
    safety: Lot = field(default_factory=dict)
    """The safety stock to keep: each product's, and under None the cell's own."""

    @property
    def needed(self) -> int:
        return sum(map(units, (self.tied, *self.needs)))

    def mix(self, target: int) -> Lot:
        return first_of((self.tied, *self.needs, *self.ahead), target)

    def close(self, made: int | Lot, carry_over: bool, tied_short: int = 0) -> Closing:
        """`made` is a number of units made in order, or a count by product."""
        if isinstance(made, int):
            tied = min(made, units(self.tied) - tied_short)
            made = total(share(self.tied, tied), first_of((*self.needs, *self.ahead), made - tied))
        owed = share(self.tied, tied_short)
        spare, unmet = _serve_in_turn(made, (total(self.tied, less=owed), *self.needs))
        stock, unmet = total(self.left.stock, spare), total(owed, unmet)
        products = dict.fromkeys([*self.opening.stock, *made])
        amounts = ([Fraction(lot.get(p, 0)) for lot in (self.opening.stock, made, stock)] for p in products)
        flows = (
            ProductFlow(p, was, new, was + new - now, now)
            for p, (was, new, now) in zip(products, amounts, strict=True)
        )
        backlog = total(self.left.backlog, unmet) if carry_over else {}
        return Closing(Position(stock, backlog), units(unmet), tuple(flows))


def _serve_in_turn(stock: Lot, lots: Sequence[Lot]) -> tuple[Lot, Lot]:
    unmet = []
    for lot in lots:
        stock, left = serve(stock, lot)
        unmet.append(left)
    return stock, total(*unmet)


def in_whole_units(lot: Lot, rounded: Callable[[Fraction], int]) -> Lot:
    """The same shares of a whole number of units."""
    return share(lot, rounded(sum(lot.values(), Fraction(0))))
