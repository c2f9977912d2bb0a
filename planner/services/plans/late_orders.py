"""The open orders against the stored plans and records, and the event for one that has become late."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from sqlalchemy import Connection

from planner.domain import limits
from planner.domain.components.lead_times import linked_cells
from planner.domain.orders.lateness import CellShortage, Order, OrderAllocation, in_turn
from planner.domain.plan import CellPlan
from planner.domain.plant import Plant
from planner.domain.records import Record
from planner.domain.stock import Position, total
from planner.domain.working_days import working_day_beside
from planner.schemas.orders import LateOrderSchema
from planner.services.plans.records import counted_output, opening_on, records_between
from planner.services.plans.staleness import as_of_now
from planner.store.database import Database
from planner.store.events import emit
from planner.store.forecasts import forecast_dates, has_orders, netted_on, overdue_dates
from planner.store.orders.late import note_late, told_late
from planner.store.plans import StoredPlan, find_plan, planned_fingerprints
from planner.store.plants import require_plant
from planner.wording import say

_DAY = timedelta(days=1)
_LONGEST_BACKLOG = timedelta(days=limits.DAYS_PER_REQUEST)


@dataclass(frozen=True)
class Orders:
    """Late ones come first. `outdated` are the dates with demand that have no plan, or a stale one."""

    orders: Sequence[Order]
    outdated: Sequence[date] = ()


def read_orders(connection: Connection, first: date, last: date, *, only_late: bool = False) -> Orders:
    """Those of these dates, and earlier ones that are still backlog on the first."""
    present = require_plant(connection, ()).present
    start = _backlog_since(connection, min(first, present))
    planned, asked_last = planned_fingerprints(connection, max(start, present)), last
    last = max([last, *overdue_dates(connection, first, last)])
    end = max([last, *planned])
    plant, allocation, outdated = require_plant(connection, [start, end]).tables, OrderAllocation(), []
    records = {one.date: one for one in records_between(connection, start, end)}
    demanded = {day for day in forecast_dates(connection, start) if day <= end}
    overdue = overdue_dates(connection, start) if only_late else demanded
    for day in sorted({*demanded, *planned, *records}):
        if day > last and not allocation.has_backlog:
            break
        cells: Mapping[str, CellShortage] | None = None
        stored = find_plan(connection, day) if day in planned else None
        if day in records:
            cells = _as_recorded(connection, plant.on(day), records[day])
        elif stored:
            cells = _as_planned(plant.on(day), stored, allocation.has_backlog)
        if day >= present and (not stored or as_of_now(connection, stored.revision).stale) and day <= last:
            outdated.append(day)
        rows = netted_on(connection, day) if day <= last and (cells or day in overdue) else []
        if cells is None:
            allocation.unplanned(rows)
        else:
            allocation.add(plant.on(day), day, rows, cells)
    listed = [
        one
        for one in allocation.orders.values()
        if (one.late or not only_late)
        and (one.row.date <= asked_last or first <= one.row.due <= asked_last)
        and (one.row.date >= first or one.still_owed or (one.expected or date.min) >= first)
    ]
    return Orders(sorted(listed, key=lambda one: (not one.late, in_turn(one.row))), outdated)


def backlog_before(connection: Connection, day: date) -> list[Order]:
    """The orders that finished dates leave owing."""
    start = _backlog_since(connection, day)
    plant, allocation = require_plant(connection, [start, day]).tables, OrderAllocation()
    for record in records_between(connection, start, day - _DAY):
        then = plant.on(record.date)
        allocation.add(
            then, record.date, netted_on(connection, record.date), _as_recorded(connection, then, record)
        )
    return [one for one in allocation.orders.values() if one.still_owed]


def rows_left_short(connection: Connection, plant: Plant, record: Record) -> set[int]:
    """The ids of a finished date's orders that were not there in full, though delivered since."""
    if not (cells := _as_recorded(connection, plant, record, with_plan=False)):
        return set()
    rows = [
        row._replace(state="open") if row.state == "delivered" else row
        for row in netted_on(connection, record.date)
    ]
    (allocation := OrderAllocation()).add(plant, record.date, rows, cells)
    return {number for number, one in allocation.orders.items() if one.late}


def _backlog_since(connection: Connection, day: date) -> date:
    """The last date up to this one that opened with no backlog."""
    records = records_between(connection, day - timedelta(weeks=1), day - _DAY)
    if records and not _owes(records[-1]):
        return day
    for record in reversed(records_between(connection, day - _LONGEST_BACKLOG, day - _DAY)):
        if not _owes(record):
            break
        day = record.date
    return day


def _owes(record: Record) -> bool:
    return any(position.backlog for position in record.closing.values())


def _as_planned(plant: Plant, stored: StoredPlan, has_backlog: bool) -> dict[str, CellShortage]:
    if not (stored.revision.shortfall or has_backlog):
        return {}
    return {
        one.cell: _shortage(plant, one)
        for one in stored.plan.cells
        if (one.shortfall or one.backlog) and one.cell in plant.cell_by_code
    }


def _shortage(plant: Plant, planned: CellPlan) -> CellShortage:
    is_starved = any(flow.starved for flow in planned.products)
    return CellShortage(
        max(planned.shortfall, planned.backlog),
        plant.cell_by_code[planned.cell].carry_over,
        _cause(planned),
        {flow.product: flow.opening - flow.drawn for flow in planned.products},
        planned.tied_short,
        {flow.product: flow.made for flow in planned.products if is_starved},
    )


def _cause(planned: CellPlan) -> str:
    if not planned.explanation.cause:
        return say("Cell {cell} does not work on that date.", cell=planned.cell)
    return say("Cell {cell}: {why}", cell=planned.cell, why=planned.explanation.text[0])


def _as_recorded(
    connection: Connection, plant: Plant, record: Record, *, with_plan: bool = True
) -> dict[str, CellShortage]:
    """The plan is slow to read, and says only why a cell that was not counted is short."""
    lacking = {
        code: own.backlog
        if plant.cell_by_code[code].carry_over or own.made is None
        else (own.due or 0) - (own.opening_stock + own.made - own.stock)
        for code, own in record.cells.items()
        if code in plant.cell_by_code
    }
    if not (short := {code: units for code, units in lacking.items() if units > 0}):
        return {}
    opening, counted = opening_on(connection, record.date), counted_output(connection, record.date)
    stored = None
    if with_plan:
        stored = find_plan(connection, record.date, "published") or find_plan(connection, record.date)
    planned = {one.cell: one for one in stored.plan.cells if one.shortfall} if stored else {}
    causes, found = {code: _cause(one) for code, one in planned.items()}, {}
    for code, lacks in short.items():
        made, own = counted.get(code, 0), record.cells[code]
        if code in planned and code in linked_cells(plant) and not own.counted:
            found[code] = replace(_shortage(plant, planned[code]), lacks=lacks)
            continue
        at_hand = total(opening.get(code, Position()).stock, {} if isinstance(made, int) else made)
        told = say(
            "Cell {cell} made {made:n} on that date, which was {lacks:n} too few.",
            cell=code,
            made=own.made or 0,
            lacks=lacks,
        )
        found[code] = CellShortage(
            lacks,
            plant.cell_by_code[code].carry_over,
            told if own.counted else causes.get(code, told),
            at_hand,
        )
    return found


def tell_late_orders(db: Database) -> None:
    """After planning. An order gets one event, and another only if it has been on time in between."""
    with db.read() as connection:
        if not has_orders(connection):
            return
        stored = require_plant(connection, ())
        first = working_day_beside(stored.tables, stored.present, -1) or stored.present
        last = max(
            [
                stored.present,
                *planned_fingerprints(connection, stored.present),
                *overdue_dates(connection, stored.present),
            ]
        )
        found = read_orders(connection, first, last, only_late=True)
        late = {
            one.key: one
            for one in found.orders
            if one.row.date not in found.outdated or one.row.date > one.row.due
        }
        # While some plans are yet to be made again, nobody can tell that an order is on time.
        kept = set(late) | (told_late(connection) if found.outdated else set())
        if kept == told_late(connection):
            return
    with db.write() as connection:
        for key in note_late(connection, kept):
            if key in late:
                emit(connection, "order.late", LateOrderSchema().dump(late[key]))
