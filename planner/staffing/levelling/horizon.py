"""A horizon's dates planned one after another, each from the stock that the one before really leaves."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache, cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from planner.balancing.ladder import ladders
from planner.domain.balance import Ladders
from planner.domain.counts import StockCount
from planner.domain.demand import CellDemand, Demand, mixed_line
from planner.domain.errors import InputError
from planner.domain.ledger import Ledger
from planner.domain.levelling import Figures
from planner.domain.plan import CellPlan, Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.domain.running import spells
from planner.domain.stock import Lot, Position, units
from planner.domain.turns import Turns
from planner.staffing.checker.stock import Allowances
from planner.staffing.problem.parts import DayInput
from planner.wording import say

Key = tuple[str, date]
"""A cell on a date."""


class Aim(NamedTuple):
    """What levelling has a cell make on a date, and the stock with which it has it end."""

    made: int
    stock: int


@dataclass(frozen=True)
class Rolled:
    """`positions` are those at the start of each date."""

    demands: tuple[Demand, ...]
    plans: tuple[Plan, ...]
    positions: tuple[Mapping[str, Position], ...]
    figures: Figures

    @property
    def if_unmet(self) -> dict[Key, Aim]:
        """What it really makes and keeps, if some date aimed to build further ahead than its crews could."""
        cells = {(one.cell, plan.date): one for plan in self.plans for one in plan.cells}
        unmet = any(one.made < one.target and not one.shortfall for one in cells.values())
        return {key: Aim(one.made, one.stock) for key, one in cells.items()} if unmet else {}


class Horizon:
    def __init__(
        self,
        plant: Plant,
        days: Sequence[DayInput],
        opening: Mapping[str, Position],
        counts: Sequence[StockCount],
        made: Mapping[date, Mapping[str, int | Lot]],
        plan: Callable[[DayInput], Plan],
        progress: Progress,
    ) -> None:
        self.plant, self.days, self.dates = plant, days, [day.demand.date for day in days]
        if not days or any(b - a != timedelta(days=1) for a, b in pairwise(self.dates)):
            raise InputError.at("days", say("must be one or more dates in a row"))
        self._opening = opening
        self._counts = counts
        self._made = made
        self._plan = plan
        self._progress = progress
        every = {cell.code: cell for day in self.dates for cell in plant.on(day).cells}
        self.ledgers = {
            cell.code: Ledger(
                plant,
                cell,
                {d.demand.date: d.demand.cells[cell.code] for d in days if cell.code in d.demand.cells},
                counts,
            )
            for cell in every.values()
        }
        self.published = published_targets(plant, (day.published for day in days if day.published))
        over = [*(day for day in made if made[day]), *(count.date - timedelta(days=1) for count in counts)]
        self.settled = sum(day <= max(over) for day in self.dates) if over else 0
        """So many dates lie before the last count, and are no longer levelled."""
        self._balanced = cache(ladders)
        self._known: dict[date, list[tuple[Demand, Plan]]] = {day: [] for day in self.dates}

    def can_better(self, plain: Rolled) -> bool:
        """By building ahead, or by choosing which backlog to work off."""
        ledgers, dates = self.ledgers.values(), self.dates[self.settled :]
        owed = plain.figures.weighted_shortfall and any(
            one.cell_on(d).carry_over for one in ledgers for d in dates
        )
        return bool(
            dates and (owed or self.published or any(one.most_stock(d) for one in ledgers for d in dates))
        )

    def evenly(self) -> dict[Key, Aim]:
        """The stock that lets each cell keep to the lowest daily rate that is never behind."""
        aims = {}
        for code, ledger in self.ledgers.items():
            dues = [day.demand.cells.get(code, CellDemand(0)).units for day in self.days]
            works = list(map(ledger.works, self.dates))
            rate = max(
                -(-due // max(1, days)) for due, days in zip(accumulate(dues), accumulate(works), strict=True)
            )
            stock = 0
            for day, due, worked in reversed(list(zip(self.dates, dues, works, strict=True))):
                aims[code, day], stock = Aim(0, stock), max(0, stock + due - rate * worked)
        return aims

    @cached_property
    def allowances(self) -> Allowances:
        reset = {(count.item, count.date) for count in self._counts if count.kind == "cell"}
        for count in (count for count in self._counts if count.kind == "product"):
            if product := self.plant.on(count.date).product_by_code.get(count.item):
                reset |= {(use.cell, count.date) for use in product.cells}
        reset |= {(cell, day + timedelta(days=1)) for day, cells in self._made.items() for cell in cells}
        return Allowances(reset, self.published)

    def with_demand(self, given: DayInput, cells: Mapping[str, CellDemand]) -> DayInput:
        """With the ladders of its mix."""
        steps: dict[str, Ladders] = {}
        plant = self.plant.on(given.demand.date)
        for cell in (cell for cell in plant.cells if cell.code in cells):
            line = mixed_line(plant, cell, cells[cell.code])
            stored = (given.ladders or {}).get(cell.code)
            steps[cell.code] = (
                stored if stored and stored.line == line else self._balanced(line, cell.max_operators)
            )
        return replace(given, demand=Demand(given.demand.date, cells), ladders=steps)

    def roll(self, aims: Mapping[Key, Aim], task: str) -> Rolled:
        """Each cell makes what it needs, and enough more to end the date with the stock that it aims for."""
        positions = {code: self._opening.get(code, Position()) for code in self.ledgers}
        history = self.days[0].history
        demands, plans, starts = [], [], []
        for index, (day, given) in enumerate(zip(self.dates, self.days, strict=True)):
            self._progress(task, index, len(self.days))
            there = self.plant.on(day).cell_by_code
            wanted = {code: self._demand(code, index, positions[code], aims) for code in there}
            cells = {code: demand for code, demand in wanted.items() if demand}
            while True:
                plan = self._planned(replace(self.with_demand(given, cells), history=history))
                if not (held := self._held_back(plan, cells, positions, aims)):
                    break
                cells = cells | held
            demands.append(Demand(day, cells))
            plans.append(plan)
            starts.append(positions)
            closed = {
                one.cell: self._closed(one, day, positions[one.cell], cells.get(one.cell))
                for one in plan.cells
            }
            positions = {
                code: ledger.carried_into(day + timedelta(days=1), closed.get(code, Position()))
                for code, ledger in self.ledgers.items()
            }
            history = (*(turns for turns in history if turns.date != day), Turns.of(plan))
        return Rolled(
            tuple(demands), tuple(plans), tuple(starts), figures_of(self.plant, plans, self.published)
        )

    def _demand(
        self, code: str, index: int, position: Position, aims: Mapping[Key, Aim]
    ) -> CellDemand | None:
        """None without a forecast or a stock. A cell that keeps no books has its forecast as it is."""
        day, ledger, due = self.dates[index], self.ledgers[code], self.days[index].demand.cells.get(code)
        books, cell = ledger.open(day, position), ledger.cell_on(day)
        most = max(
            books.needed + ledger.room(day, books),
            self.kept(code, day, books.needed, units(books.left.stock)),
        )
        target = books.needed + max(0, aims.get((code, day), Aim(0, 0)).stock - units(books.left.stock))
        if index < self.settled:
            target = self.published.get((code, day), 0)
        demand = ledger.demand(day, position, min(target, most) if ledger.works(day) else 0)
        if books.opening == Position() and not (cell.build_ahead_days or cell.carry_over):
            return due
        if due is None and books.opening == Position() and not demand.units:
            return None
        return replace(demand, counted=due.counted if due else None)

    def _held_back(
        self,
        plan: Plan,
        cells: Mapping[str, CellDemand],
        positions: Mapping[str, Position],
        aims: Mapping[Key, Aim],
    ) -> dict[str, CellDemand]:
        """On a short date the day planner sees only that date, and may put people where they help less.

        The cells that it has favoured then get a target below their need.
        """
        pairs = [(one, aims[one.cell, plan.date].made) for one in plan.cells if (one.cell, plan.date) in aims]
        held = {}
        for one, aim in pairs if any(one.made < min(aim, one.target) for one, aim in pairs) else ():
            books = self.ledgers[one.cell].open(plan.date, positions[one.cell])
            if one.made > (target := max(aim, units(books.tied))) and target < one.target <= books.needed:
                held[one.cell] = replace(cells[one.cell], units=target, books=replace(books, ahead=()))
        return held

    def kept(self, code: str, day: date, needed: int, stock: int) -> int:
        """A published target stands though its orders shrink, as far as `max_stock` allows."""
        target, most = self.published.get((code, day), 0), self.ledgers[code].cell_on(day).max_stock
        return target if most is None else min(target, needed + max(0, most - stock))

    def _planned(self, given: DayInput) -> Plan:
        """A date is planned once for each demand, unless the dates before it bear on whose turn it is."""
        known = self._known[given.demand.date]
        if not any(demand == given.demand for demand, _ in known) or (
            given.history and self.plant.on(given.demand.date).operators and not given.published
        ):
            known.insert(0, (given.demand, self._plan(given)))
        return next(plan for demand, plan in known if demand == given.demand)

    def _closed(
        self, planned: CellPlan, day: date, position: Position, demand: CellDemand | None
    ) -> Position:
        ledger, counted = self.ledgers[planned.cell], self._made.get(day, {}).get(planned.cell)
        if counted is not None:
            return ledger.after(position, day, day + timedelta(days=1), {day: counted})
        books = (demand and demand.books) or ledger.open(day, position)
        return books.close(planned.made, ledger.cell_on(day).carry_over, planned.tied_short).position


def published_targets(plant: Plant, published: Iterable[Plan]) -> dict[Key, int]:
    """Of the cells that build ahead. Any other has no target to choose."""
    return {
        (one.cell, plan.date): one.target
        for plan in published
        for one in plan.cells
        if (cell := plant.on(plan.date).cell_by_code.get(one.cell)) and cell.build_ahead_days
    }


def figures_of(plant: Plant, plans: Sequence[Plan], published: Mapping[Key, int]) -> Figures:
    targets = {(one.cell, plan.date): one.target for plan in plans for one in plan.cells}
    sizes: dict[str, list[int]] = defaultdict(list)
    for plan in plans:
        then = plant.on(plan.date)
        for one in (
            one for one in plan.cells if one.runs or spells(then, then.cell_by_code[one.cell], plan.date)
        ):
            peaks = {run.shift: run.operators for run in sorted(one.runs, key=lambda run: run.operators)}
            sizes[one.cell].append(sum(peaks.values()))
    return Figures(
        sum(plan.weighted_shortfall for plan in plans),
        sum(abs(targets[key] - target) for key, target in published.items()),
        max(plan.operators for plan in plans),
        sum(plan.operators for plan in plans),
        sum(a != b for own in sizes.values() for a, b in pairwise(own)),
        sum(one.stock for plan in plans for one in plan.cells),
    )
