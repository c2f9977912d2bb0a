"""Re-layout: first a proposal, then the explicit act that moves the machines."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from planner.balancing.ladder import ladders
from planner.domain import limits
from planner.domain.balance import Ladders
from planner.domain.cell import Cell
from planner.domain.demand import Demand, demand_on, mixed_line
from planner.domain.errors import ConflictError, InputError
from planner.domain.line import has_graph
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.update import PlantUpdate, apply_updates
from planner.services.day_input import require_plant
from planner.services.inputs import Outcome
from planner.services.plant import edit_plant, item_of
from planner.store.database import Database
from planner.store.forecasts import forecast_dates, rows_on
from planner.store.ladders import load_ladders


@dataclass(frozen=True)
class Search:
    """`weighted` counts each headcount as often as the stored forecast uses it. `hold` stays in place."""

    weighted: bool = False
    hold: Sequence[str] = ()
    seconds: float | None = None
    seed: int = 0


@dataclass(frozen=True)
class Move:
    """Places are numbered from 1."""

    station: str
    from_place: int
    to_place: int


@dataclass(frozen=True)
class Need:
    """What the cell takes over the forecast, with whole shifts and enough people."""

    operator_shifts: int
    shortfall: int
    headcounts: Counter[int]


@dataclass(frozen=True)
class Proposal:
    cell: str
    old: Ladders
    new: Ladders
    forecast_days: int
    old_need: Need
    new_need: Need
    notes: tuple[str, ...]

    @property
    def moves(self) -> list[Move]:
        old = {code: place for place, code in enumerate(self.old.line.order, 1)}
        return [
            Move(code, old[code], place)
            for place, code in enumerate(self.new.line.order, 1)
            if old[code] != place
        ]

    @property
    def operator_shifts_saved(self) -> int:
        return self.old_need.operator_shifts - self.new_need.operator_shifts


def propose_layout(db: Database, code: str, search: Search, progress: Progress = silent) -> Proposal:
    """The best order found, weighed on the forecast from today on. Nothing is stored."""
    from planner.balancing.orders import best_order

    with db.read() as connection:
        plant = require_plant(connection).plant
        cell: Cell = item_of(plant, "cells", code)
        old = load_ladders(connection, [cell])[code]
        dates = forecast_dates(connection, plant.today())[: limits.DAYS_PER_REQUEST]
        demands = _own_demands(code, [demand_on(plant, day, rows_on(connection, day)) for day in dates])
    old_need = _need(plant, cell, demands, progress)
    if search.weighted and not old_need.headcounts:
        raise InputError.at("weighted", f"cell {code} has no demand from today on to take the weights from")
    order = best_order(
        cell.line,
        max_operators=cell.max_operators,
        weights=old_need.headcounts if search.weighted else None,
        hold=search.hold,
        start=cell.order,
        seconds=search.seconds,
        seed=search.seed,
        progress=progress,
    )
    moved = _with_order(cell, order)
    new_need = old_need if moved == cell else _need(plant, moved, demands, progress)
    new = old if moved == cell else ladders(moved.line, cell.max_operators)
    return Proposal(code, old, new, len(demands), old_need, new_need, _notes(cell, moved, old_need, new_need))


def apply_layout(
    db: Database, actor: str, code: str, order: Sequence[str], expected: Sequence[str] | None = None
) -> Outcome:
    """Store a new order. With `expected`, only if the cell still stands as the proposal found it."""

    def edit(plant: Plant) -> Plant:
        cell = item_of(plant, "cells", code)
        if expected is not None and cell.order not in (tuple(expected), tuple(order)):
            raise ConflictError.at(
                "order", f"cell {code} has been re-laid since the proposal; make a new one"
            )
        return apply_updates(plant, PlantUpdate(cells=(_with_order(cell, order),)))

    return edit_plant(db, actor, "re-layout", edit)


def _with_order(cell: Cell, order: Sequence[str]) -> Cell:
    from planner.balancing.orders import reordered

    placed = {station.code: station for station in reordered(cell.line, order).stations}
    return replace(
        cell, order=tuple(order), stations=tuple(placed[station.code] for station in cell.stations)
    )


def _own_demands(code: str, demands: list[Demand]) -> dict[date, Demand]:
    own = ((demand.date, demand.cells[code]) for demand in demands if code in demand.cells)
    return {day: Demand(day, {code: part}) for day, part in own if part.units}


def _need(plant: Plant, cell: Cell, demands: dict[date, Demand], progress: Progress) -> Need:
    from planner.staffing.day import plan_day

    uses = ((product, [use for use in product.cells if use.cell == cell.code]) for product in plant.products)
    products = tuple(replace(product, cells=tuple(own)) for product, own in uses if own)
    alone = Plant(plant.timezone, plant.shifts, (cell,), plant.closed_dates, products=products)
    balanced = cache(lambda line: ladders(line, cell.max_operators))
    plans = []
    for done, demand in enumerate(demands.values()):
        progress("Weighing the order on the forecast", done, len(demands))
        line = mixed_line(alone, cell, demand.cells[cell.code])
        plans.append(plan_day(alone, demand, ladders={cell.code: balanced(line)}))
    headcounts = Counter(run.operators for plan in plans for run in plan.cells[0].runs)
    return Need(sum(plan.operators for plan in plans), sum(plan.shortfall for plan in plans), headcounts)


def _notes(cell: Cell, moved: Cell, old: Need, new: Need) -> tuple[str, ...]:
    if not has_graph(cell.stations):
        return ("No station names a predecessor, so the stations are a chain and have one order only.",)
    if moved == cell:
        return ("No better order was found: no station needs to move.",)
    if (new.shortfall, new.operator_shifts) > (old.shortfall, old.operator_shifts):
        return ("The new order is better on average, but worse for the stored forecast.",)
    return ()
