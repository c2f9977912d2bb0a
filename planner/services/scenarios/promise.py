"""Promising: a quantity is tried as a new firm order against the stored input. It stores nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from sqlalchemy import Connection

from planner.domain import limits
from planner.domain.calendar import horizon
from planner.domain.demand import (
    QUANTITY_STEP,
    Demand,
    ForecastRow,
    ItemKind,
    Terms,
    cell_uses,
    check_row,
    demand_on,
)
from planner.domain.errors import ConflictError, InputError, refuse
from planner.domain.orders.book import ZERO, BookRow, demand_rows
from planner.domain.orders.netting import OrderedUnits, left_of
from planner.domain.orders.promise import Part, Promise
from planner.domain.plan import Plan
from planner.domain.progress import Progress, silent
from planner.domain.targets import with_counts
from planner.domain.working_days import date_at_work
from planner.services.plans.day_input import StoredDay, StoredHorizon, horizon_of, read_days, read_horizon
from planner.services.plans.staleness import current_levelling
from planner.services.queries import in_snapshot
from planner.services.settings import Settings
from planner.store.database import Database
from planner.store.forecasts import forecast_dates, netted_on, netting_input
from planner.store.horizon.levellings import levelled_between
from planner.store.plants import StoredPlant, require_plant
from planner.store.tables.columns import now
from planner.wording import say

if TYPE_CHECKING:
    from planner.staffing.budget import Budget
    from planner.staffing.levelling.promising import Promising
    from planner.staffing.problem.parts import DayInput

_DAY = timedelta(days=1)
_LONGEST = timedelta(days=limits.DAYS_PER_REQUEST - 1)
_BEYOND_THE_DEMAND = timedelta(weeks=2)


def promise(
    db: Database,
    kind: ItemKind,
    item: str,
    quantity: Decimal,
    day: date,
    customer: str = "",
    *,
    time_limit_s: float,
    progress: Progress = silent,
) -> Promise:
    """The order uses up the forecast as any other would, and its `customer`'s own first.

    Later dates are tried up to two weeks beyond the horizon, and as many more as the cells may build ahead.
    """
    from planner.staffing.budget import Budget, OutOfTimeError

    asked = _Asked(
        kind,
        item,
        quantity.quantize(QUANTITY_STEP) if 0 <= quantity <= limits.QUANTITY else quantity,
        day,
        customer,
    )
    budget = Budget.of(time_limit_s)
    with db.read() as connection:
        stored = require_plant(connection, [day])
        _check(stored, asked)
        horizon_days = Settings.from_environment().horizon_days
        levelled = read_horizon(connection, [day], horizon_days).dates
        near = _read(connection, asked, levelled[-1])
        demand_until = max(forecast_dates(connection, stored.present), default=stored.present - _DAY)
    try:
        answer = _answer(near, asked, budget, progress)
        if answer.earliest is None:
            ahead = max(stored.tables.on(day).cell_by_code[code].build_ahead_days for code in near.cells)
            end = min(
                levelled[-1] + _BEYOND_THE_DEMAND + timedelta(days=2 * ahead),
                stored.present + _LONGEST,
                limits.LAST_DATE,
            )
            answer = _further(in_snapshot(_read)(db, asked, end), asked, answer, budget, progress)
    except OutOfTimeError:
        raise ConflictError.at(
            "time_limit", say("ran out before any answer was found; allow more time")
        ) from None
    return replace(answer, demand_until=demand_until)


class _Asked(NamedTuple):
    kind: ItemKind
    item: str
    quantity: Decimal
    due: date
    customer: str


def _check(stored: StoredPlant, asked: _Asked) -> None:
    refuse(check_row(stored.plant, ForecastRow(asked.due, asked.kind, asked.item, asked.quantity)))
    if not asked.quantity:
        raise InputError.at("quantity", say("must be more than 0"))
    if asked.due < date_at_work(stored.tables, now()):
        raise InputError.at(
            "date", say("{day:date} has gone by; ask for today or a later date", day=asked.due)
        )
    if asked.due > stored.present + _LONGEST:
        raise InputError.at("date", say("is more than a year ahead"))


@dataclass(frozen=True)
class _Input:
    """`rows` are by date and netted, and `forecasts` and `ordered` are what they were netted from."""

    given: StoredHorizon
    days: Sequence[StoredDay]
    rows: Mapping[date, Sequence[BookRow]]
    forecasts: Sequence[BookRow]
    ordered: Sequence[OrderedUnits]
    cells: Mapping[str, Fraction]
    short: Mapping[tuple[str, date], int]


def _read(connection: Connection, asked: _Asked, last: date) -> _Input:
    """From the first date that has not finished, since any of them may build ahead."""
    present = require_plant(connection, ()).present
    last = min(max(last, present), present + _LONGEST)
    given = horizon_of(connection, horizon(present, (last - present).days + 1))
    days = read_days(connection, given.dates, levelled=False)
    uses = cell_uses(given.plant.on(max(asked.due, present)), asked.kind, asked.item)
    cells = {use.cell: Fraction(use.per_unit) for use in uses}
    forecasts, ordered = netting_input(connection, present, [(asked.kind, asked.item)])
    rows = {day: netted_on(connection, day) for day in given.dates}
    return _Input(given, days, rows, forecasts, ordered, cells, _stored_shortfalls(connection, given, days))


def _stored_shortfalls(
    connection: Connection, given: StoredHorizon, days: Sequence[StoredDay]
) -> dict[tuple[str, date], int]:
    """As far as the stored levelling, or else the stored plans, answer the present input."""
    if not given.links_dates:
        plans = (day.plans.current.plan for day in days if day.plans.current)
        return {(one.cell, plan.date): one.shortfall for plan in plans for one in plan.cells}
    stored = [row.date for row in levelled_between(connection, given.dates[0], given.dates[-1])]
    rows = (
        current_levelling(connection, horizon(stored[0], (stored[-1] - stored[0]).days + 1)) if stored else []
    )
    return {(cell, row.date): flow.shortfall for row in rows for cell, flow in row.flows.items()}


def _promising(stored: _Input, asked: _Asked, budget: "Budget", progress: Progress) -> "Promising":
    from planner.staffing.day import plan_input
    from planner.staffing.levelling.horizon import Horizon
    from planner.staffing.levelling.promising import Promising, Tried

    given, plant = stored.given, stored.given.plant
    terms = Terms(asked.customer, firm=True)
    planned: dict[date, list[tuple[Demand, Plan]]] = defaultdict(list)
    known: dict[object, tuple[DayInput, dict[tuple[str, date], int]]] = {}

    def of_date(
        day: StoredDay, changed: tuple[BookRow, ...]
    ) -> tuple["DayInput", dict[tuple[str, date], int]]:
        on = day.plans.day
        if (on, changed) not in known:
            rows = list(
                ({row.id: row for row in stored.rows[on]} | {row.id: row for row in changed}).values()
            )
            demand = with_counts(demand_on(plant, on, demand_rows(rows)), day.counted)
            forecast = demand_on(plant, on, demand_rows(row for row in rows if not row.terms.is_order)).cells
            own = replace(day.for_solver(balanced=False), demand=demand)
            known[on, changed] = own, {(cell, on): one.units for cell, one in forecast.items()}
        return known[on, changed]

    def with_orders(parts: Sequence[Part]) -> Tried:
        more = [
            OrderedUnits(one.date, asked.kind, asked.item, asked.customer, True, one.quantity)
            for one in parts
        ]
        left = left_of(plant, stored.forecasts, [*stored.ordered, *more]) if parts else {}
        each = []
        for day in stored.days:
            on = day.plans.day
            less = (
                row._replace(netted=left[row.id])
                for row in stored.rows[on]
                if left.get(row.id, row.demand) < row.demand
            )
            new = (
                BookRow(on, asked.kind, asked.item, one.quantity, None, terms, on)
                for one in parts
                if one.date == on
            )
            each.append(of_date(day, (*less, *new)))

        def plan(tried: "DayInput") -> Plan:
            own = planned[tried.demand.date]
            if not any(demand == tried.demand for demand, _ in own):
                limit_s = max(1, budget.left / len(each))
                own.append(
                    (tried.demand, plan_input(plant, tried, time_limit_s=limit_s, shortfall_only=True))
                )
            return next(plan for demand, plan in own if demand == tried.demand)

        days = [own for own, _ in each]
        rules = given.frozen_until, given.lapsed
        dated = Horizon(plant, days, given.opening, given.counts, given.made, plan, progress, *rules)
        return Tried(dated, {key: units for _, forecast in each for key, units in forecast.items()})

    first = Part(max(asked.due, given.dates[0]), asked.quantity)
    return Promising(with_orders, stored.cells, first, stored.short, budget)


def _answer(stored: _Input, asked: _Asked, budget: "Budget", progress: Progress) -> Promise:
    search, dates = _promising(stored, asked, budget, progress), stored.given.dates
    by_date = search.most(Part(asked.due, asked.quantity)) if asked.due in search.dates else ZERO
    draws = search.draws_on_safety([Part(asked.due, by_date)] if by_date else [])
    answer = Promise(*asked[:4], by_date, asked.due, (), draws, False, dates[-1], search.proven)
    return answer if by_date == asked.quantity else _earliest(search, answer, asked.due)


def _earliest(search: "Promising", answer: Promise, after: date) -> Promise:
    later = (Part(day, answer.quantity) for day in search.dates if day > after)
    found = next(filter(search.fits, later), None)
    draws = search.draws_on_safety([found] if found else [])
    return replace(
        answer,
        earliest=found.date if found else None,
        safety_on_earliest=draws,
        searched_until=max([after, *search.dates]),
        proven=answer.proven and search.proven,
    )


def _further(stored: _Input, asked: _Asked, answer: Promise, budget: "Budget", progress: Progress) -> Promise:
    """Beyond the horizon, and failing that in parts."""
    search = _promising(stored, asked, budget, progress)
    if (answer := _earliest(search, answer, answer.searched_until)).earliest:
        return answer
    parts, left = [Part(asked.due, answer.by_date)] if answer.by_date else [], asked.quantity - answer.by_date
    for day in search.dates_for_parts(asked.due, asked.quantity):
        if left and not budget.spent and (some := search.most(Part(day, left), parts)):
            parts, left = [*parts, Part(day, some)], left - some
    return answer if left else replace(answer, parts=parts, safety_on_earliest=search.draws_on_safety(parts))
