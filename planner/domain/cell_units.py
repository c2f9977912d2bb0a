"""Stock and backlog in a cell's own units, and in numbers of products."""

from fractions import Fraction
from math import ceil, floor

from planner.domain.plant import Plant
from planner.domain.stock import Lot, Position, Unmade, in_whole_units


def in_products(plant: Plant, cell: str, position: Position) -> Position:
    """A cell's units as numbers of products, which stay the same whatever becomes of `per_unit`."""
    stock, backlog = (_scaled(plant, cell, lot, -1) for lot in (position.stock, position.backlog))
    return Position(stock, backlog, _scaled_unmade(plant, cell, position.unmade, -1))


def _scaled_unmade(plant: Plant, cell: str, unmade: Unmade | None, power: int) -> Unmade | None:
    return unmade and unmade._replace(lot=_scaled(plant, cell, unmade.lot, power))


def opening_in(plant: Plant, cell: str, products: Position, before: Plant) -> Position:
    """What the plant of a date `before` closed with, in the cell's units. Only a cell that carries over owes.

    Stock of no product in particular can only be of one, where the cell makes no other.
    """
    if (own := plant.cell_by_code.get(cell)) is None:
        return Position()
    stock = dict(_scaled(plant, cell, products.stock, 1))
    if (
        None in stock
        and len(made := _made_in(before, cell)) == 1
        and made.keys() == (now := _made_in(plant, cell)).keys()
    ):
        stock[None] *= sum(now.values(), Fraction(0)) / sum(made.values(), Fraction(0))
    owed = _scaled(plant, cell, products.backlog, 1) if own.carry_over else {}
    unmade = _scaled_unmade(plant, cell, products.unmade, 1)
    return Position(in_whole_units(stock, floor), in_whole_units(owed, ceil), unmade)


def _scaled(plant: Plant, cell: str, lot: Lot, power: int) -> Lot:
    """By a power of each product's `per_unit`, and less the products that the cell does not make."""
    scaled: dict[str | None, Fraction] = {None: lot[None]} if None in lot else {}
    for product in filter(None, map(plant.product_by_code.get, filter(None, lot))):
        for use in (use for use in product.cells if use.cell == cell):
            scaled[product.code] = lot[product.code] * Fraction(use.per_unit) ** power
    return scaled


def cycles_of(plant: Plant, cell: str, products: Lot) -> Fraction:
    return sum(_scaled(plant, cell, products, 1).values(), Fraction(0))


def _made_in(plant: Plant, cell: str) -> dict[str, Fraction]:
    return {
        one.code: Fraction(use.per_unit) for one in plant.products for use in one.cells if use.cell == cell
    }


def in_units_of(now: Plant, then: Plant, cell: str, lot: Lot) -> Lot:
    """A lot of the plant `then`, in the whole units of the cell as it is `now`."""
    return in_whole_units(_scaled(now, cell, _scaled(then, cell, lot, -1), 1), ceil)
