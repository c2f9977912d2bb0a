"""A horizon's dates planned one after another, each from the stock that the one before really leaves."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cache, cached_property
from itertools import accumulate, islice, pairwise
from math import floor

from planner.balancing.ladder import ladders
from planner.domain.balance import Ladders
from planner.domain.components.feeding import FedBooks
from planner.domain.components.past import PastDate
from planner.domain.counts import DeliveredUnits, StockCount, StockEntry
from planner.domain.demand import CellDemand, Demand, cell_uses, mixed_line
from planner.domain.errors import InputError
from planner.domain.ledger import Ledger
from planner.domain.plan import CellPlan, Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.domain.running import spells
from planner.domain.safety_stock import safety_held
from planner.domain.stock import Lot, Position, serve, units
from planner.domain.turns import Turns
from planner.staffing.checker.stock import Allowances
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.components.chain import Chain
from planner.staffing.levelling.components.fed_date import FedDate
from planner.staffing.levelling.components.requirements import Requirements
from planner.staffing.levelling.rolled import Aim, Key, Rolled, figures_of, published_targets
from planner.staffing.problem.parts import DayInput
from planner.wording import say

Planner = Callable[[DayInput], Plan]
Teller = Callable[[Demand, Plan], None]
"""Is given a date's targets and their plan."""


class Horizon:
    def __init__(
        self,
        plant: Plant,
        days: Sequence[DayInput],
        opening: Mapping[str, Position],
        counts: Sequence[StockEntry],
        made: Mapping[date, Mapping[str, int | Lot]],
        plan: Planner,
        progress: Progress,
        frozen_until: date = date.max,
        lapsed: Collection[Key] = (),
        earlier: Mapping[date, PastDate] = {},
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
        frozen = (day.published for day in days if day.published and day.demand.date <= frozen_until)
        self.published = published_targets(plant, frozen)
        self.lapsed = lapsed
        self._standing = {key: target for key, target in self.published.items() if key not in lapsed}
        over = [day for day in made if made[day]]
        over += [one.date - timedelta(days=1) for one in counts if isinstance(one, StockCount)]
        over += [
            one.date
            for one in counts
            if isinstance(one, DeliveredUnits) and one.early and one.worked_until == one.date
        ]
        self.settled = sum(day <= max(over) for day in self.dates) if over else 0
        """So many dates lie before the last count, and are no longer levelled."""
        self._balanced = cache(ladders)
        self._known: dict[date, list[tuple[DayInput, Plan]]] = {day: [] for day in self.dates}
        self.requirements = Requirements(plant, self.dates, self.ledgers, self._most, earlier)
        if self.requirements.ledgers:
            self.requirements.assume(opening)

    def _most(self, code: str, day: date) -> int:
        """What the cell's largest crew makes on a date, of the date's own mix."""
        plant, given = self.plant.on(day), self.days[self.dates.index(day)]
        due, cell = given.demand.cells.get(code, CellDemand(0)), plant.cell_by_code[code]
        ladder = (self.with_demand(given, {code: due}).ladders or {})[code].own[: cell.max_operators]
        net_ms = sum(spell.net_ms for spell in spells(plant, cell, day))
        return floor(net_ms * cell.efficiency / ladder[-1].cycle_ms)

    def can_better(self, plain: Rolled) -> bool:
        """By building ahead, by choosing which backlog to work off, or by sending people upstream."""
        ledgers, dates = self.ledgers.values(), self.dates[self.settled :]
        owed = plain.figures.weighted_shortfall and any(
            one.cell_on(d).carry_over for one in ledgers for d in dates
        )
        linked = self.requirements.ledgers.values()
        fed = linked and (
            plain.figures.weighted_shortfall
            or any(one.cell_on(d).build_ahead_days for one in linked for d in dates)
        )
        return bool(
            dates
            and (owed or fed or self.published or any(one.most_stock(d) for one in ledgers for d in dates))
        )

    @property
    def splits_people(self) -> bool:
        """By moves at breaks or shared routes, of which the search for targets knows nothing."""
        plants = map(self.plant.on, self.dates)
        return any(plant.move_at_breaks or any(plant.shared_links.values()) for plant in plants)

    @property
    def is_slow(self) -> bool:
        """Whether its dates take long to plan in full, and are likely to build ahead."""
        dates = self.dates[self.settled :]
        working = sum(one.works(day) for one in self.ledgers.values() for day in dates)
        return (
            working >= EFFORT.cell_dates_that_take_long
            and not self.requirements.ledgers
            and self.splits_people
            and any(one.most_stock(day) for one in self.ledgers.values() for day in dates)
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
        counts = (one for one in self._counts if isinstance(one, StockCount))
        reset = {
            (use.cell, one.date)
            for one in counts
            for use in cell_uses(self.plant.on(one.date), one.kind, one.item)
        }
        reset |= {(cell, day + timedelta(days=1)) for day, cells in self._made.items() for cell in cells}
        # What earlier dates delivered without having it may come off the first date's output.
        reset |= {
            (cell, self.dates[0] + timedelta(days=1)) for cell, own in self._opening.items() if own.unmade
        }
        return Allowances(
            reset, self._standing, [one for one in self._counts if isinstance(one, DeliveredUnits)]
        )

    @cached_property
    def safety_aims(self) -> dict[Key, int]:
        """The safety stock with which each cell is to end a date.

        People on a roster are paid anyway, so they refill it at once. Without a roster it is refilled evenly
        from the second working day to the last, and the first gets nobody for it.
        """
        aims = {}
        for code, ledger in self.ledgers.items():
            dates = [day for day in self.dates if ledger.works(day) and ledger.safety(day)]
            start = ledger.open(self.dates[0], self._opening.get(code, Position())) if dates else None
            held = safety_held(ledger.safety(dates[0]), start.opening.stock) if start else 0
            for index, day in enumerate(dates):
                whole = units(ledger.safety(day))
                at_once = self.plant.on(day).operators or day == dates[-1] or held >= whole
                aims[code, day] = whole if at_once else held + (whole - held) * index // (len(dates) - 1)
        return aims

    def _below_safety(
        self, day: date, closed: Mapping[str, Position], cells: Mapping[str, CellDemand]
    ) -> int:
        """What waits out a lead time is no safety stock."""
        waiting = {
            c: one.books.feeding.waiting for c, one in cells.items() if isinstance(one.books, FedBooks)
        }
        return sum(
            max(
                0,
                aim
                - safety_held(
                    self.ledgers[code].safety(day), serve(position.stock, waiting.get(code, {}))[0]
                ),
            )
            for code, position in closed.items()
            if (aim := self.safety_aims.get((code, day)))
        )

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

    def roll(
        self,
        aims: Mapping[Key, Aim],
        task: str,
        count: int | None = None,
        *,
        rough: Planner | None = None,
        tell: Teller | None = None,
    ) -> Rolled:
        """Each cell makes what it needs, and enough more to end the date with the stock that it aims for.

        With a `count`, only the first so many dates are planned. A `rough` planner takes the dates that have
        not been planned in full. `tell` is given each date at once.
        """
        positions = {code: self._opening.get(code, Position()) for code in self.ledgers}
        history = self.days[0].history
        demands, plans, starts, below = [], [], [], 0
        chain = Chain(
            self.requirements, {key: aim.products for key, aim in aims.items() if aim.products is not None}
        )
        for index, (day, given) in islice(enumerate(zip(self.dates, self.days, strict=True)), count):
            self._progress(task, index, len(self.days))
            there = self.plant.on(day).cell_by_code
            own = ((code, aims[code, day].capacity) for code in there if (code, day) in aims)
            crews = {code: capacity for code, capacity in own if capacity is not None}
            fed = chain.date(given, positions, crews)
            cells, plan = self._settled(replace(given, history=history), positions, aims, fed, rough)
            if tell:
                tell(Demand(day, cells), plan)
            demands.append(Demand(day, cells))
            plans.append(plan)
            starts.append(positions)
            closed = {
                one.cell: self._closed(one, day, positions[one.cell], cells.get(one.cell))
                for one in plan.cells
                if one.cell not in self.requirements.ledgers
            }
            closed |= chain.close(fed, plan, self._made.get(day, {})) if fed else {}
            below += self._below_safety(day, closed, cells)
            positions = {
                code: ledger.carried_into(day + timedelta(days=1), closed.get(code, Position()))
                for code, ledger in self.ledgers.items()
            }
            history = (*(turns for turns in history if turns.date != day), Turns.of(plan))
        return Rolled(
            tuple(demands),
            tuple(plans),
            (*starts, positions),
            figures_of(self.plant, plans, self.published),
            below,
            chain.history,
            chain.could,
        )

    def _settled(
        self,
        given: DayInput,
        positions: Mapping[str, Position],
        aims: Mapping[Key, Aim],
        fed: FedDate | None,
        rough: Planner | None,
    ) -> tuple[dict[str, CellDemand], Plan]:
        """A date's targets and its plan, once no cell has to be held back any further."""
        index, there = self.dates.index(given.demand.date), self.plant.on(given.demand.date).cell_by_code
        apart = [code for code in there if code not in self.requirements.ledgers]
        wanted = {code: self._demand(code, index, positions[code], aims) for code in apart}
        while True:
            every = {**wanted, **(fed.demands if fed else {})}
            cells = {code: demand for code in there if (demand := every.get(code))}
            plan = self._planned(self.with_demand(given, cells), rough)
            pairs = [
                (one, aims[one.cell, plan.date].made) for one in plan.cells if (one.cell, plan.date) in aims
            ]
            missing = {one.cell for one, aim in pairs if one.made < min(aim, one.target)}
            others_miss = not missing.isdisjoint(apart)
            if fed and fed.falls_back(plan, others_miss):
                continue
            own = [pair for pair in pairs if missing and pair[0].cell in wanted]
            wanted |= (held := self._held_back(plan.date, own, cells, positions))
            if not ((fed and fed.lower(plan, others_miss, bool(held))) or held):
                return cells, plan

    def _demand(
        self, code: str, index: int, position: Position, aims: Mapping[Key, Aim]
    ) -> CellDemand | None:
        """None without a forecast or a stock. A cell that keeps no books has its forecast as it is."""
        day, ledger, due = self.dates[index], self.ledgers[code], self.days[index].demand.cells.get(code)
        books = ledger.open(day, position)
        most = max(
            books.needed + ledger.room(day, books),
            self.kept(code, day, books.needed, units(books.left.stock)),
        )
        aim = aims.get((code, day), Aim(0, 0))
        target = books.needed + max(0, aim.stock - units(books.left.stock))
        if aim.as_published:
            target = max(target, self.published.get((code, day), 0))
        if index < self.settled:
            target = self.published.get((code, day), 0)
        later = (
            {one: aims[code, one].made for one in self.dates[index + 1 :] if (code, one) in aims}
            if books.safety
            else {}
        )
        demand = ledger.demand(day, position, min(target, most) if ledger.works(day) else 0, later)
        if books.opening == Position() and not ledger.keeps_books(day):
            return due
        if due is None and books.opening == Position() and not demand.units:
            return None
        return replace(demand, counted=due.counted if due else None)

    def _held_back(
        self,
        day: date,
        aims: Iterable[tuple[CellPlan, int]],
        cells: Mapping[str, CellDemand],
        positions: Mapping[str, Position],
    ) -> dict[str, CellDemand]:
        """On a short date the day planner sees only that date, and may put people where they help less.

        The cells that it has favoured then get a target below their need.
        """
        held = {}
        for one, aim in aims:
            books = self.ledgers[one.cell].open(day, positions[one.cell])
            if one.made > (target := max(aim, units(books.tied))) and target < one.target <= books.needed:
                held[one.cell] = replace(cells[one.cell], units=target, books=replace(books, ahead=()))
        return held

    def kept(self, code: str, day: date, needed: int, stock: int) -> int:
        """A published target stands though its orders shrink, as far as `max_stock` allows."""
        target, most = self._standing.get((code, day), 0), self.ledgers[code].cell_on(day).max_stock
        return target if most is None else min(target, needed + max(0, most - stock))

    def _planned(self, given: DayInput, rough: Planner | None) -> Plan:
        """A date is planned once for each demand, unless the dates before it bear on whose turn it is."""
        known = self._known[given.demand.date]
        turns_count = self.plant.on(given.demand.date).operators and not given.published and not rough
        for other, plan in known:
            if other.demand == given.demand and not (
                turns_count and list(other.history) != list(given.history)
            ):
                return plan
        if rough:
            return rough(given)
        known.append((given, self._plan(given)))
        return known[-1][1]

    def _closed(
        self, planned: CellPlan, day: date, position: Position, demand: CellDemand | None
    ) -> Position:
        ledger, counted = self.ledgers[planned.cell], self._made.get(day, {}).get(planned.cell)
        if counted is not None:
            return ledger.after(position, day, day + timedelta(days=1), {day: counted})
        books = (demand and demand.books) or ledger.open(day, position)
        closing = books.close(planned.made, ledger.cell_on(day).carry_over, planned.tied_short).position
        return ledger.after_deliveries(day, position, closing, counted=False)
