"""What a cell is to keep as safety stock, and how much of that a stock holds."""

from fractions import Fraction
from math import ceil, floor

from planner.domain import limits
from planner.domain.cell import Cell
from planner.domain.plant import Plant
from planner.domain.stock import Lot, serve, share, total, units


def safety_of(plant: Plant, cell: Cell) -> Lot:
    """In the cell's units, and within its `max_stock`."""
    wanted: dict[str | None, Fraction] = {
        product.code: Fraction(ceil(product.safety_stock * use.per_unit))
        for product in plant.products_with_safety_stock
        for use in product.cells
        if use.cell == cell.code
    }
    left = limits.QUANTITY**2 if cell.max_stock is None else cell.max_stock
    if units(wanted) > left:
        wanted = {product: Fraction(floor(count)) for product, count in share(wanted, left).items()}
    return total(wanted, {None: Fraction(min(cell.safety_stock, left - units(wanted)))})


def below_safety(safety: Lot, stock: Lot) -> tuple[Lot, int]:
    """What the products lack of their own safety stock, and the units that the cell lacks of its own."""
    own: Lot = {product: count for product, count in safety.items() if product}
    beyond, lacking = serve(stock, own)
    return lacking, max(0, units(safety) - units(own) - units(beyond))


def safety_held(safety: Lot, stock: Lot) -> int:
    lacking, more = below_safety(safety, stock) if safety else ({}, 0)
    return units(safety) - units(lacking) - more
