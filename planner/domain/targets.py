"""What a levelling leaves for each date: enough to turn the date's forecast into its targets again."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import NamedTuple

from planner.domain.components.feeding import FedBooks, Feeding, fed_demand
from planner.domain.demand import CellDemand, Counted, Demand
from planner.domain.ledger import Ledger
from planner.domain.levelling import Figures
from planner.domain.plan import CellPlan, Plan
from planner.domain.plant import Plant
from planner.domain.stock import Lot, Position, share, units


class Target(NamedTuple):
    """A cell starts from `opening`, and makes `extra` units beyond its needs, of the lots `ahead`.

    They are fewer than none where it is held back in favour of another cell. A cell that is linked to
    others by components has its `feeding` instead.
    """

    opening: Position
    extra: int
    ahead: tuple[Lot, ...]
    feeding: Feeding | None = None


class Flow(NamedTuple):
    """A cell's date in units. `due` is None without a forecast."""

    due: int | None
    target: int
    stock: int
    backlog: int
    shortfall: int


@dataclass(frozen=True)
class LevelledHorizon:
    """`changed_units` of demand have been taken in since the search for targets, which `day_by_day` is from.

    `conditions` is a digest of all its input but the demand, and `mixes` of the demand but for its amounts.
    """

    first: date
    last: date
    levelled_at: datetime
    figures: Figures
    day_by_day: Figures
    bounds: Figures | None
    below_safety: int = 0
    solver_died: bool = False
    changed_units: int = 0
    conditions: str = ""
    mixes: str = ""
    unfinished: bool = False
    """It is then of one date's early draft."""

    @property
    def may_be_less_short(self) -> bool:
        return self.solver_died or self.unfinished or self.figures.may_be_less_short(self.bounds)


def targets_of(demand: Demand) -> dict[str, Target]:
    """Of the cells that keep books."""
    return {
        code: Target(one.books.opening, 0, (), one.books.feeding)
        if isinstance(one.books, FedBooks)
        else Target(one.books.opening, one.units - one.books.needed, one.books.ahead)
        for code, one in demand.cells.items()
        if one.books
    }


def flows_of(plan: Plan) -> dict[str, Flow]:
    return {
        c.cell: Flow(None if c.forecast_missing else c.demand, c.target, c.stock, c.backlog, c.shortfall)
        for c in plan.cells
    }


def shows_stock(cell: CellPlan) -> bool:
    """Whether its demand alone would not explain its crews."""
    return cell.target != cell.demand or any(
        (cell.opening_stock, cell.opening_backlog, cell.stock, cell.backlog)
    )


def aimed(plant: Plant, dues: Demand, targets: Mapping[str, Target]) -> Demand:
    """Where the forecast is no longer the one that was levelled, a cell still builds as much ahead."""
    day, cells, plant = dues.date, dict(dues.cells), plant.on(dues.date)
    for cell in (cell for cell in plant.cells if cell.code in targets):
        (opening, extra, ahead, feeding), due = targets[cell.code], dues.cells.get(cell.code)
        ledger = Ledger(plant, cell, {day: due} if due else {})
        if feeding:
            feeding = replace(feeding, making=_known(plant, cell.code, feeding.making))
            cells[cell.code] = fed_demand(ledger, day, still_made(plant, cell.code, opening), feeding)
            continue
        books = ledger.open(day, still_made(plant, cell.code, opening))
        books = replace(books, ahead=tuple(_known(plant, cell.code, lot) for lot in ahead))
        target = max(books.needed + extra * ledger.works(day), units(books.tied))
        mix = books.mix(max(target, books.needed))
        cells[cell.code] = CellDemand(target, due.by_shift if due else {}, mix, books)
    return Demand(day, cells)


def with_counts(demand: Demand, counts: Mapping[str, Counted]) -> Demand:
    """With nothing due, a count stands only up to the target. The rest is stock once the date is over."""
    cells = dict(demand.cells)
    for code in counts.keys() & cells.keys():
        one, count = cells[code], counts[code]
        if one.books and one.books.due is None:
            count = count._replace(made=min(count.made, one.units))
        cells[code] = replace(one, counted=count)
    return Demand(demand.date, cells)


def still_made(plant: Plant, cell: str, position: Position) -> Position:
    """Less the products that the cell no longer makes."""
    return Position(_known(plant, cell, position.stock), _known(plant, cell, position.backlog))


def _known(plant: Plant, cell: str, lot: Lot) -> Lot:
    def is_made(code: str) -> bool:
        product = plant.product_by_code.get(code)
        return product is not None and any(use.cell == cell for use in product.cells)

    kept = {product: count for product, count in lot.items() if product is None or is_made(product)}
    return lot if len(kept) == len(lot) else share(kept, units(kept))
