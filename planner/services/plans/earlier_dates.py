"""A plan counts on what was levelled for the dates before it, which their own plans may not make."""

import json
from collections.abc import Sequence
from datetime import date, timedelta

from sqlalchemy import Connection

from planner.domain.ledger import Ledger
from planner.domain.plan import Plan
from planner.domain.stock import Position, units
from planner.services.horizon.past import opening_on
from planner.services.plans.staleness import call_scheduler, refresh
from planner.services.plant.reads import require_plant
from planner.services.plant.working_days import is_over
from planner.services.queries import in_snapshot
from planner.store.database import Database
from planner.store.forecasts import RowFilter
from planner.store.horizon.levellings import LevelledDate, levelled_between, levelled_on, set_overtaken
from planner.store.horizon.stock_counts import find_stock_counts
from planner.store.horizon.summaries import outputs_between
from planner.store.paging import EVERYTHING
from planner.store.plans import StoredPlan, find_plan, page_of_dates, published_revisions
from planner.store.tables.columns import now
from planner.wording import say

_DAY = timedelta(days=1)


def dates_to_plan_first(connection: Connection, stored: StoredPlan) -> list[date]:
    """The earlier dates, not yet over, that must be planned and published for this plan's opening stock."""
    day = stored.revision.date
    if stored.revision.stale or not (earlier := _levelled_before(connection, day)):
        return []
    behind = _behind(connection, earlier)
    lacking = _lacking(connection, stored.plan) if behind else set()
    found = {own for own, cells in behind.items() if cells & lacking}
    if stored.revision.state == "published":
        # A draft gives the floor nothing to make.
        stocked = {one.cell for one in stored.plan.cells if one.opening_stock}
        published = {one.date for one in published_revisions(connection, earlier[0].date, day)}
        for row in reversed(earlier):
            flows = {cell: flow for cell, flow in row.flows.items() if cell in stocked and flow.stock}
            stocked = set(flows)
            if row.date not in published and any(flow.target for flow in flows.values()):
                found.add(row.date)
    return [own for own in sorted(found) if not _is_over(connection, own)]


get_dates_to_plan_first = in_snapshot(dates_to_plan_first)


def plan_first_field(db: Database, stored: StoredPlan) -> dict[str, list[str]]:
    """For JSON, which leaves it out where there are none."""
    earlier = get_dates_to_plan_first(db, stored)
    return {"plan_first": [day.isoformat() for day in earlier]} if earlier else {}


def as_json(db: Database, stored: StoredPlan) -> str:
    more, text = plan_first_field(db, stored), stored.as_json()
    return f"{json.dumps(more)[:-1]}, {text[1:]}" if more else text


def plan_first_warning(day: date, earlier: Sequence[date]) -> str:
    return say(
        "{day:date} counts on units that no published plan makes. Plan and publish {dates:and} as well.",
        day=day,
        dates=[say("{day:date}", day=one) for one in earlier],
    )


def notice_lost_stock(db: Database) -> None:
    """Time passing stores nothing, so the scheduler and whoever shows or publishes a plan look for this."""
    with db.read() as connection:
        if not _let_down(connection):
            return
    with db.write() as connection:
        for day, revision in _let_down(connection).items():
            set_overtaken(connection, day, revision)
            refresh(connection, day)
            call_scheduler(connection)


def _let_down(connection: Connection) -> dict[date, int]:
    """The latest revisions whose opening stock was to be made on a date that has gone by without it."""
    # A date is over by the end of the next, in any time zone.
    rows, found = levelled_between(connection, now().date() - 2 * _DAY), {}
    for last in {row.horizon: row for row in rows}.values():
        together = _levelled_before(connection, last.date)
        gone = [row for row in together if row.date <= now().date() + _DAY and _is_over(connection, row.date)]
        if not (cells := {cell for own in _behind(connection, gone).values() for cell in own}):
            continue
        for day in (row.date for row in rows if row.horizon == last.horizon and row.date > gone[-1].date):
            latest = None if _is_over(connection, day) else find_plan(connection, day)
            if latest and not latest.revision.stale and cells & _lacking(connection, latest.plan):
                found[day] = latest.revision.revision
    return found


def _levelled_before(connection: Connection, day: date) -> list[LevelledDate]:
    if (own := levelled_on(connection, day)) is None:
        return []
    rows = levelled_between(connection, own.whole.first, day - _DAY)
    return [row for row in rows if row.horizon == own.horizon]


def _behind(connection: Connection, rows: Sequence[LevelledDate]) -> dict[date, set[str]]:
    """By date, the cells whose standing plan is stale and below the target, or that build ahead with none."""
    if not rows:
        return {}
    first, last = rows[0].date, rows[-1].date
    latest = page_of_dates(connection, first, last, EVERYTHING).items
    stale = {one.date: one.stale for one in (*latest, *published_revisions(connection, first, last))}
    found = {}
    for row in (row for row in rows if stale.get(row.date, True)):
        own = outputs_between(connection, row.date, row.date).get(row.date, {})
        if cells := {
            cell
            for cell, flow in row.flows.items()
            if (own[cell].made < flow.target if cell in own else flow.target and flow.stock)
        }:
            found[row.date] = cells
    return found


def _lacking(connection: Connection, plan: Plan) -> set[str]:
    """The cells that open with less stock, or owe more, if the earlier dates go as their plans stand."""
    plant, day = require_plant(connection, [plan.date]).plant, plan.date
    positions, counts = opening_on(connection, day), find_stock_counts(connection, RowFilter(day, day))
    found = set()
    for one in (one for one in plan.cells if one.cell in plant.cell_by_code):
        ledger = Ledger(plant, plant.cell_by_code[one.cell], {}, counts)
        there = ledger.open(day, positions.get(one.cell, Position())).opening
        if units(there.stock) - units(there.backlog) < one.opening_stock - one.opening_backlog:
            found.add(one.cell)
    return found


def _is_over(connection: Connection, day: date) -> bool:
    return is_over(require_plant(connection, [day]).plant, day, now())
