"""A plan counts on what was levelled for the dates before it, which their own plans may not make."""

from collections.abc import Hashable, Sequence
from datetime import date, timedelta
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine

from planner.domain.ledger import Ledger
from planner.domain.plan import Plan
from planner.domain.stock import Position, units
from planner.domain.working_days import first_unfinished
from planner.services.plans.records import opening_on
from planner.store.changes import newest_change
from planner.store.horizon.levellings import LevelledDate, LevelledState, levelled_between, levelled_states
from planner.store.horizon.stock_counts import stock_entries
from planner.store.horizon.summaries import outputs_between
from planner.store.plans import StoredPlan, find_plan
from planner.store.plants import require_plant, require_plant_on
from planner.store.tables.columns import now
from planner.wording import say

_DAY = timedelta(days=1)
# An MES polls its plans. The answers hold until the next change, and no longer than the minute.
_answers: WeakKeyDictionary[Engine, tuple[Hashable, dict[Hashable, list[date]]]] = WeakKeyDictionary()


def dates_to_plan_first(connection: Connection, stored: StoredPlan) -> list[date]:
    """The earlier dates, not yet over, that must be planned and published for this plan's opening stock."""
    day, is_published = stored.revision.date, stored.revision.state == "published"
    states = [] if stored.revision.stale else levelled_states(connection, now().date() - 2 * _DAY, day)
    if not (doubtful := [one for one in states if not one.current or (is_published and not one.published)]):
        return []
    stamp = newest_change(connection), now().replace(second=0, microsecond=0)
    kept, answers = _answers.get(connection.engine, (None, {}))
    if kept != stamp:
        _answers[connection.engine] = stamp, (answers := {})
    if (key := (stored.revision, *states)) not in answers:
        answers[key] = _needed_among(connection, stored, doubtful)
    return answers[key]


def _needed_among(
    connection: Connection, stored: StoredPlan, doubtful: Sequence[LevelledState]
) -> list[date]:
    day, plant = stored.revision.date, require_plant(connection, ()).tables
    if not (doubtful := [one for one in doubtful if one.date >= first_unfinished(plant, now())]):
        return []
    earlier = levelled_between(connection, doubtful[0].date, day - _DAY)
    outdated = {one.date for one in doubtful if not one.current}
    drafts = {one.date for one in doubtful if not one.published}
    behind = _behind(connection, [row for row in earlier if row.date in outdated])
    lacking = _lacking(connection, stored.plan) if behind else set()
    found = {own for own, cells in behind.items() if cells & lacking}
    if stored.revision.state == "published":
        # A draft gives the floor nothing to make.
        stocked = {one.cell for one in stored.plan.cells if one.opening_stock}
        for row in reversed(earlier):
            flows = {cell: flow for cell, flow in row.flows.items() if cell in stocked and flow.stock}
            stocked = set(flows)
            if row.date in drafts and any(flow.target for flow in flows.values()):
                found.add(row.date)
    return sorted(found)


def plan_first_warning(day: date, earlier: Sequence[date]) -> str:
    return say(
        "{day:date} counts on units that no published plan makes. Plan and publish {dates:and} as well.",
        day=day,
        dates=[say("{day:date}", day=one) for one in earlier],
    )


def plans_without_their_stock(connection: Connection, first: date, last: date) -> dict[date, int]:
    """The latest revisions whose opening stock was to be made on these dates, which went by without it."""
    if not (coming := levelled_between(connection, last + _DAY)):
        return {}
    rows = levelled_between(connection, max(first, coming[0].whole.first), last)
    gone = [row for row in rows if not _is_current(connection, row.date)]
    cells = {cell for own in _behind(connection, gone).values() for cell in own}
    later = (find_plan(connection, row.date) for row in coming if cells)
    return {
        one.revision.date: one.revision.revision
        for one in later
        if one and not one.revision.stale and cells & _lacking(connection, one.plan)
    }


def _is_current(connection: Connection, day: date) -> bool:
    standing = find_plan(connection, day, "published") or find_plan(connection, day)
    return standing is not None and not standing.revision.stale


def _behind(connection: Connection, rows: Sequence[LevelledDate]) -> dict[date, set[str]]:
    """By date, the cells whose outdated plan is below the target, or that build ahead with no plan."""
    found = {}
    for row in rows:
        own = outputs_between(connection, row.date, row.date).get(row.date, {})
        if cells := {
            cell
            for cell, flow in row.flows.items()
            if (own[cell].made < flow.target if cell in own else flow.target and flow.stock)
        }:
            found[row.date] = cells
    return found


def _lacking(connection: Connection, plan: Plan) -> set[str]:
    """The cells that open with less stock, or owe more, than the plan counts on."""
    found = openings(connection, plan).items()
    return {cell for cell, ((stock, owed), (planned, was_owed)) in found if stock - owed < planned - was_owed}


def openings(connection: Connection, plan: Plan) -> dict[str, tuple[tuple[int, int], tuple[int, int]]]:
    """By cell, the stock and backlog if the earlier dates go as their plans stand, and those of this plan."""
    plant, day = require_plant_on(connection, plan.date), plan.date
    positions, counts = opening_on(connection, day), stock_entries(connection, day, day)
    found = {}
    for one in (one for one in plan.cells if one.cell in plant.cell_by_code):
        ledger = Ledger(plant, plant.cell_by_code[one.cell], {}, counts)
        there = ledger.open(day, positions.get(one.cell, Position())).opening
        found[one.cell] = (units(there.stock), units(there.backlog)), (one.opening_stock, one.opening_backlog)
    return found
