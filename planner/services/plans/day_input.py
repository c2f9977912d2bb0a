"""The input of each date, from one snapshot of the database: its plant, its demand and its opening stock.

Planning, what-if and the outlook all take it from here.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import islice, pairwise, takewhile
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection

from planner.balancing.ladder import ladders
from planner.domain import limits
from planner.domain.balance import Ladders
from planner.domain.calendar import horizon
from planner.domain.components.lead_times import LeadTimes, linked_cells
from planner.domain.components.past import PastDate
from planner.domain.counts import StockCount, StockEntry
from planner.domain.demand import CellDemand, Counted, Demand, demand_on, mixed_line
from planner.domain.line import Line
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.domain.running import spells
from planner.domain.safety_stock import safety_of
from planner.domain.stock import Lot, Position
from planner.domain.targets import aimed, targets_of, with_counts
from planner.domain.turns import LOOK_BACK, Turns
from planner.domain.worked_plan import Published, worked_to
from planner.domain.working_days import frozen_until
from planner.services.plans.records import component_history, counted_output, opening_on
from planner.services.plans.staleness import DatePlans, read_date_plans
from planner.store.fingerprints import combined_with, fingerprint, from_other_dates, pins_on, targets_digest
from planner.store.forecasts import forecast_dates, rows_on
from planner.store.horizon.actuals import ActualFilter, counted_by, latest_actuals, timed_counts
from planner.store.horizon.levellings import levelled_on
from planner.store.horizon.overtime import timesheet_before
from planner.store.horizon.stock_counts import stock_entries
from planner.store.horizon.summaries import turns_between
from planner.store.ladders import find_ladders
from planner.store.orders.lapsed_targets import lapsed_between
from planner.store.plans import planned_fingerprints, plans_leading_to
from planner.store.plants import StoredPlant, require_plant
from planner.store.tables.columns import now

if TYPE_CHECKING:
    from planner.staffing.analyses.whole_horizon import WholeHorizon
    from planner.staffing.problem.parts import DayInput

_LONGEST = timedelta(days=limits.DAYS_PER_REQUEST - 1)
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class StoredDay:
    """All that a date's plan depends on.

    `demand` has the targets, and what was `counted` by the moment of a replan. `found` holds the ladders that
    were stored, for a cell's own times or for the day's mix. `history` is of the people's turns.
    `published` are the plans that the floor has been given, where there is a past to keep.
    """

    stored: StoredPlant = field(repr=False)
    plans: DatePlans
    moment: datetime | None
    demand: Demand
    pins: tuple[Pin, ...]
    counted: Mapping[str, Counted]
    own_fingerprint: str
    fingerprint: str
    lines: Mapping[str, Line] = field(repr=False)
    found: Mapping[str, Ladders] = field(repr=False)
    input_digest: str
    published: Sequence[Published] = field(repr=False)
    history: Sequence[Turns] = field(default=(), repr=False)

    @property
    def plant(self) -> Plant:
        return self.stored.tables.on(self.demand.date)

    @cached_property
    def worked_to(self) -> Plan | None:
        """What a new plan keeps of the past, and changes as little as it can."""
        if self.moment and self.published:
            return worked_to(self.published, self.input_digest, self.moment)
        return self.plans.published.plan if self.plans.published else None

    def fingerprint_for(self, demand: Demand) -> str:
        """With the targets of this demand in the place of its own."""
        return combined_with(
            self.own_fingerprint, targets_digest(self.stored, demand.date, targets_of(demand))
        )

    @cached_property
    def new_ladders(self) -> dict[str, Ladders]:
        """Those that have not been balanced before."""
        cells = self.plant.cell_by_code
        return {
            code: ladders(line, cells[code].max_operators)
            for code, line in self.lines.items()
            if code not in self.found
        }

    @property
    def ladders(self) -> dict[str, Ladders]:
        return {**self.found, **self.new_ladders}

    def for_solver(self, *, balanced: bool = True) -> "DayInput":
        """Unless it is `balanced`, it has only the stored ladders."""
        from planner.staffing.problem.parts import DayInput

        steps = self.ladders if balanced else self.found
        return DayInput(self.demand, steps, self.pins, self.worked_to, self.moment, self.history)

    def solve(self, time_limit_s: float, progress: Progress) -> Plan:
        from planner.staffing.day import plan_input

        return plan_input(self.plant, self.for_solver(), time_limit_s=time_limit_s, progress=progress)


def read_day(connection: Connection, day: date, plans: DatePlans | None = None) -> StoredDay:
    """With its stored targets. `plans` are the date's, for a caller that has read them."""
    plans = plans or read_date_plans(connection, day)
    given = _read_day(
        connection, require_plant(connection, [day]), plans, plans.solve_from, {}, levelled=True
    )
    return replace(given, history=history_before(connection, given.plant, day))


def read_days(
    connection: Connection,
    dates: Sequence[date],
    asked: Mapping[date, int | None] = {},
    *,
    levelled: bool = True,
) -> list[StoredDay]:
    """Dates in order. Unless they are `levelled`, each has its forecast as its demand.

    `asked` has the time on the clock from which a date is to be replanned.
    """
    stored = require_plant(connection, dates)
    # The dates share each cell's own ladders, of which a copy for every date would fill the memory.
    shared: dict[int, Ladders] = {}
    each = (read_date_plans(connection, day, asked.get(day)) for day in dates)
    return [_read_day(connection, stored, plans, plans.moment, shared, levelled) for plans in each]


def _read_day(
    connection: Connection,
    stored: StoredPlant,
    plans: DatePlans,
    moment: datetime | None,
    shared: dict[int, Ladders],
    levelled: bool,
) -> StoredDay:
    day, plant = plans.day, stored.tables.on(plans.day)
    rows, pins = rows_on(connection, day), pins_on(connection, plant, day)
    row = levelled_on(connection, day) if levelled else None
    counted = counted_by(connection, plant, day, moment)
    dues = demand_on(plant, day, rows)
    # A feeder has no forecast of its own to carry its count.
    if linked := sorted(linked_cells(plant) & counted.keys()):
        counts, cells = timed_counts(connection, plant, day, moment), dict(dues.cells)
        for code in linked:
            cells[code] = replace(cells.get(code, CellDemand(0)), counted_by_product=counts[code].by_product)
        dues = Demand(day, cells)
    demand = with_counts(aimed(plant, dues, row.targets if row else {}), counted)
    lines = {cell.code: mixed_line(plant, cell, demand.cells.get(cell.code)) for cell in plant.cells}
    plain = {cell.code: id(cell) for cell in plant.cells if lines[cell.code] == cell.line}
    found = {code: shared[own] for code, own in plain.items() if own in shared}
    found |= find_ladders(connection, (cell for cell in plant.cells if cell.code not in found), lines)
    shared |= {own: found[code] for code, own in plain.items() if code in found}
    own = combined_with(
        digest := fingerprint(stored, day, rows, pins), from_other_dates(connection, stored, day)
    )
    whole = combined_with(own, row.digest if row else "")
    earlier = plans_leading_to(connection, plans.published) if moment and plans.published else ()
    published = [Published(one.plan, one.input_digest) for one in earlier]
    return StoredDay(
        stored, plans, moment, demand, pins, counted, own, whole, lines, found, digest, published
    )


def history_before(connection: Connection, plant: Plant, day: date) -> list[Turns]:
    """The overtime that counts towards the date's limits is as its fingerprint has it."""
    if not plant.on(day).operators:
        return []
    history = {one.date: one for one in turns_between(connection, day - LOOK_BACK, day - _DAY)}
    for earlier, minutes in timesheet_before(connection, day).overtime.items():
        known = history.get(earlier, Turns(earlier, frozenset(), frozenset(), {}))
        history[earlier] = replace(known, overtime=minutes)
    return list(history.values())


@dataclass(frozen=True)
class StoredHorizon:
    """Dates in a row, and the stock that links them. `made` has the counts of those that are over.

    Published targets are kept up to `frozen_until`. Those that have `lapsed` keep no stock beyond the window.
    """

    plant: Plant
    dates: Sequence[date]
    opening: Mapping[str, Position]
    counts: Sequence[StockEntry]
    made: Mapping[date, Mapping[str, int | Lot]]
    frozen_until: date
    lapsed: Collection[tuple[str, date]]
    earlier: Mapping[date, PastDate]
    """The stock of components on the dates before the first."""

    @property
    def books(self) -> dict[str, Any]:
        """As `level` takes them."""
        return {name: value for name, value in vars(self).items() if name not in ("plant", "dates")}

    @property
    def links_dates(self) -> bool:
        """Otherwise each date's target is its forecast, and there is nothing to level."""
        plants = {id(plant): plant for plant in map(self.plant.on, self.dates)}.values()
        keeps_books = any(
            cell.build_ahead_days or cell.carry_over or safety_of(plant, cell)
            for plant in plants
            for cell in plant.cells
        )
        counted = any(isinstance(one, StockCount) for one in self.counts)
        feeds = any(plant.levels for plant in plants)
        return keeps_books or feeds or counted or bool(self.opening or self.made)


def whole_horizon(connection: Connection, asked: Sequence[date], horizon_days: int) -> "WholeHorizon | None":
    """For trials on these dates. None in a plant without components."""
    from planner.staffing.analyses.whole_horizon import WholeHorizon

    plant = require_plant(connection, asked).tables
    if not any(plant.on(day).levels for day in asked):
        return None
    given = read_horizon(connection, asked, horizon_days)
    days = [day.for_solver(balanced=False) for day in read_days(connection, given.dates, levelled=False)]
    return WholeHorizon(given.plant, days, given.books)


def read_horizon(connection: Connection, asked: Sequence[date], horizon_days: int) -> StoredHorizon:
    """The one that planning these dates looks over."""
    return horizon_of(connection, _horizon_dates(connection, asked, horizon_days))


def horizon_of(connection: Connection, dates: Sequence[date]) -> StoredHorizon:
    counted = sorted(
        {count.date for count, _ in latest_actuals(connection, ActualFilter(dates[0], dates[-1]))}
    )
    plant = require_plant(connection, dates).tables
    frozen = frozen_until(plant, now())
    return StoredHorizon(
        plant,
        dates,
        opening_on(connection, dates[0]),
        stock_entries(connection, dates[0], dates[-1]),
        {day: own for day in counted if (own := counted_output(connection, day))},
        frozen or date.max,
        () if frozen else lapsed_between(connection, dates[0], dates[-1]),
        component_history(connection, dates[0]),
    )


def _horizon_dates(connection: Connection, asked: Sequence[date], horizon_days: int) -> list[date]:
    """What lies more than a year from the first date asked for is left to a horizon of its own."""
    present, plant = (stored := require_plant(connection, ())).present, stored.tables
    since = min(present, asked[0])
    forecast, planned = forecast_dates(connection, since), planned_fingerprints(connection, since)
    earliest = max(present, max(day for day in asked if day <= asked[0] + _LONGEST) - _LONGEST)
    start, stop = _between_gaps(plant, sorted({*asked, *forecast, *planned}), asked[0], horizon_days)
    if start > date.min and any(one.backlog for one in opening_on(connection, start).values()):
        # The empty dates before it are needed to work that off.
        start = date.min
    first = min([asked[0], *(day for day in (*forecast, *planned) if day >= earliest)])
    first = max(first, start)
    ends = [*asked, *planned, *(day for day in forecast if (day - first).days < horizon_days)]
    ends = [day for day in ends if first <= day <= stop]
    if any(one.levels for one in map(plant.on, (first, max(ends), date.max))):
        # Components are made before their parents, so the horizon reaches by their lead times both ways.
        lead_times, end = LeadTimes(plant), max(ends)
        ends += takewhile(lambda day: lead_times.start_for(day) <= end, (d for d in forecast if d > end))
        first = min(first, max(earliest, min(map(lead_times.start_for, {first, *ends}))))
    if (levelled := levelled_on(connection, first)) and levelled.whole.last <= stop:
        ends.append(levelled.whole.last)
    return horizon(first, (max(day for day in ends if day <= first + _LONGEST) - first).days + 1)


def _between_gaps(plant: Plant, eventful: Sequence[date], day: date, horizon_days: int) -> tuple[date, date]:
    """The first and the last date that a horizon round this one may have.

    It does not cross a stretch with no forecast and no plan that is too long for anything to be made across.
    """
    start = date.min
    for before, after in pairwise(eventful):
        if (after - before).days <= 2 * horizon_days:
            continue
        then = plant.on(after)
        reach = max((cell.build_ahead_days for cell in then.cells), default=0) + sum(
            max((use.lead_days for use in product.components), default=0) for product in then.products
        )
        back = (after - n * _DAY for n in range(1, (after - before).days - horizon_days))
        working = (one for one in back if all(_works(plant.on(one), cell.code, one) for cell in then.cells))
        if (made_from := next(islice(working, reach, None), None)) is None:
            continue
        if day < after:
            return start, before + horizon_days * _DAY
        start = made_from
    return start, date.max


def _works(plant: Plant, code: str, day: date) -> bool:
    """A cell that is not there holds nothing up."""
    cell = plant.cell_by_code.get(code)
    return bool(plant.shifts_on(day)) and (
        cell is None or cell.retired_on(day) or bool(spells(plant, cell, day))
    )
