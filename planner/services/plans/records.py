"""The records of finished dates, and the stock and backlog that each date leaves to the next.

Time passing stores nothing. So every write first closes the dates that have finished, while the plant is
still the one that they were worked with, and a read replays those that no write has closed yet.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import Connection

from planner.domain import limits
from planner.domain.calendar import horizon
from planner.domain.cell_units import in_products, opening_in
from planner.domain.components.lead_times import LeadTimes, linked_cells
from planner.domain.components.past import PastDate, by_cell, close_together, past_date
from planner.domain.counts import StockCount
from planner.domain.demand import CellDemand, ForecastRow, demand_on
from planner.domain.labour import Labour, labour_on
from planner.domain.ledger import Ledger
from planner.domain.orders.book import ZERO, State, demand_rows
from planner.domain.output import Output
from planner.domain.plant import Plant
from planner.domain.presence import presence_on
from planner.domain.records import CellRecord, Record
from planner.domain.running import spells
from planner.domain.stock import Lot, Position, first_of, share, units
from planner.domain.timesheet import week_of
from planner.domain.working_days import is_over
from planner.services.queries import in_snapshot
from planner.store.forecasts import netted_on
from planner.store.horizon.actuals import ActualFilter, standing_counts
from planner.store.horizon.stock_counts import stock_entries
from planner.store.horizon.summaries import outputs_between
from planner.store.ladders import ladders_of, save_ladders
from planner.store.orders.rows import settle_forecasts
from planner.store.plans import find_plan, plans_leading_to
from planner.store.plants import load_plant, require_plant, require_plant_on, save_plant, set_closed_through
from planner.store.records import (
    eventful_dates,
    find_records,
    inherited_closings,
    last_closing,
    put_record,
    set_final,
    stock_dates,
    use_stored_plant,
)
from planner.store.tables.columns import now

_DAY = timedelta(days=1)

Positions = dict[str, Position]
"""Of the cells that have stock or backlog."""


class _Closing(NamedTuple):
    """In numbers of products."""

    date: date
    positions: Positions


def opening_on(connection: Connection, day: date) -> Positions:
    """In each cell's units, before any count of the date's own stock."""
    return _opening(connection, day, _as_opened(connection, day))


def _as_opened(connection: Connection, day: date) -> _Closing:
    """The last closing before a date, if those with no record go as their plans stand."""
    closing = _closing_before(connection, day)
    if (first := closing.date + _DAY) < day:
        stocked = stock_dates(connection, first, day - _DAY)
        for one in eventful_dates(connection, first, day - _DAY) if closing.positions or stocked else ():
            if closing.positions or one in stocked:
                closing = _Closing(one, _closed(connection, one, closing).closing)
    return closing


def counted_output(connection: Connection, day: date) -> dict[str, int | Lot]:
    """What the cells made that have a count.

    While a date is worked, its timed counts are for a replan instead.
    """
    plant = require_plant(connection, [day]).tables
    if not (counts := standing_counts(connection, plant, ActualFilter(day, day)).get(day)):
        return {}
    over, outputs = is_over(plant, day, now()), outputs_between(connection, day, day).get(day, {})
    lots = (
        (cell, outputs.get(cell, Output()).lot(count))
        for cell, count in counts.items()
        if over or not count.at
    )
    return {cell: lot for cell, lot in lots if lot is not None}


def close_finished_dates(connection: Connection) -> tuple[date, date] | None:
    """Make their records, and store the scheduled changes that have come due. Returns the dates' span."""
    if (stored := load_plant(connection, ())) is None:
        return None
    present = stored.present
    if stored.closed_through and stored.closed_through >= present:
        # Overtime has opened the last date again, or the clock has been set back.
        set_closed_through(connection, present - _DAY)
    span = require_plant(connection, ()).unclosed_dates
    for valid_from in sorted(
        {one.valid_from for one in stored.tables.scheduled if one.valid_from <= present}
    ):
        _close_through(connection, valid_from - _DAY)
        before = require_plant(connection).tables
        after = replace(before, history=None).on(valid_from)
        changed = [cell for cell in after.cells if cell != before.cell_by_code.get(cell.code)]
        balanced = ladders_of(connection, changed)
        save_plant(connection, after, as_scheduled=True)
        save_ladders(connection, balanced)
    _close_through(connection, present - _DAY)
    return span


def _close_through(connection: Connection, last: date) -> None:
    closed = require_plant(connection, ()).closed_through
    if closed and closed >= last:
        return
    settle_forecasts(connection, first := closed + _DAY if closed else limits.FIRST_DATE, last)
    for record in _new_records(connection, first, last):
        put_record(connection, record)
    set_closed_through(connection, last)


def _new_records(connection: Connection, first: date, last: date) -> Iterator[Record]:
    closing, inherited = _closing_before(connection, first), inherited_closings(connection)
    for day in eventful_dates(connection, first, last):
        record = _record(connection, day, closing)
        closing = _Closing(day, inherited.get(day, dict(record.closing)))
        yield replace(record, closing=closing.positions, labour=labour_of(connection, day))


def correct_records(connection: Connection, dates: Collection[date], *, final: bool = False) -> None:
    """After an entry that names these dates. The correction carries forward.

    A record is `final` if its date finished while it had a forecast or a plan, or once it has a count.
    """
    if not (named := finished_among(connection, dates)):
        return
    moved = False
    for day in eventful_dates(
        connection, min(named), require_plant(connection, ()).closed_through or max(named)
    ):
        if day in named or moved:
            was = _closing_before(connection, day + _DAY).positions
            record = _record(connection, day, _closing_before(connection, day))
            if day not in named and (old := find_records(connection, day, day)):
                # Absences may have been deleted since, by retention or with their person.
                record = replace(record, present_ms=old[0].present_ms, labour=old[0].labour)
            put_record(connection, replace(record, labour=record.labour or labour_of(connection, day)))
            moved = record.closing != was
        elif day > max(named):
            break
    set_final(connection, named if final else ())


def take_present_plant(connection: Connection, dates: Collection[date], *, replanning: bool = False) -> None:
    """A past date with no record gets one, with the plant as it is now.

    A date that was only filled in afterwards, and has no count, is also planned again with that plant.
    """
    if finished := finished_among(connection, dates):
        correct_records(connection, use_stored_plant(connection, finished, replanning))


def _closing_before(connection: Connection, day: date) -> _Closing:
    return _Closing(*last_closing(connection, day - _DAY) or (limits.FIRST_DATE - _DAY, {}))


def _opening(connection: Connection, day: date, closing: _Closing) -> Positions:
    if not closing.positions:
        return {}
    before, plant = (require_plant_on(connection, one) for one in (closing.date, day))
    opened = (
        (code, opening_in(plant, code, position, before)) for code, position in closing.positions.items()
    )
    return {code: position for code, position in opened if position != Position()}


def finished_among(connection: Connection, dates: Collection[date]) -> set[date]:
    closed = require_plant(connection, ()).closed_through
    return {day for day in dates if closed and day <= closed}


def _record(connection: Connection, day: date, before: _Closing) -> Record:
    cells, closing, _ = _closed(connection, day, before)
    plant = require_plant(connection, [day]).tables
    present_ms = {code: there.net_ms for code, there in presence_on(plant, day).items()}
    return Record(day, cells, present_ms, closing)


def labour_of(connection: Connection, day: date) -> Labour:
    """Of a finished date. It went by its published plan, or else by its latest."""
    plant = require_plant(connection, week_of(day)).tables
    if (stored := find_plan(connection, day, "published") or find_plan(connection, day)) is None:
        return labour_on(plant, day, None, None)
    return labour_on(plant, day, stored.as_solved, plans_leading_to(connection, stored)[0].as_solved)


def component_history(connection: Connection, first: date) -> dict[date, PastDate]:
    """Of the dates before this one, as far back as its lead times reach."""
    start = LeadTimes(require_plant(connection, [first]).tables).start_for(first)
    return {
        day: _closed(connection, day, _as_opened(connection, day)).components
        for day in horizon(start, (first - start).days + 1)[:-1]
    }


class _Closed(NamedTuple):
    cells: dict[str, CellRecord]
    closing: Positions
    components: PastDate


def _closed(connection: Connection, day: date, before: _Closing) -> _Closed:
    """What a date came to, or will if it goes as its plan stands.

    A cell made what was counted, else what its plan makes if that keeps books, else what it needed to.
    """
    stored = require_plant(connection, [day])
    plant = stored.tables.on(day)
    counts = standing_counts(connection, plant, ActualFilter(day, day)).get(day, {})
    (dues, unwanted), opening = _dues(connection, plant, day, counts), _opening(connection, day, before)
    stock = stock_entries(connection, day, day)
    outputs = outputs_between(connection, day, day).get(day, {})
    running = {cell.code: sum(spell.net_ms for spell in spells(plant, cell, day)) for cell in plant.cells}
    outputs = {
        c: one if running.get(c) or c in counts else replace(one, made=0) for c, one in outputs.items()
    }
    lots = {code: outputs.get(code, Output()).lot(counts.get(code)) for code in running}
    for code in unwanted.keys() & lots.keys():
        if not isinstance(lot := lots[code], Mapping):
            planned = outputs.get(code, Output()).made
            lots[code] = _made_in_vain(dues.get(code, CellDemand(0)), unwanted[code], planned, lot)
    linked = {
        code: Ledger(plant, plant.cell_by_code[code], {day: dues[code]} if code in dues else {}, stock)
        for code in sorted(linked_cells(plant))
    }
    assumed = {code: one.assumed for code, one in outputs.items()}
    ends, taken = close_together(LeadTimes(stored.tables), day, linked, opening, lots, assumed)
    drawn, cells, closing, starts = by_cell(taken), {}, {}, {}
    for cell in plant.cells:
        output, count, due = outputs.get(cell.code), counts.get(cell.code), dues.get(cell.code)
        start = end = opening.get(cell.code, Position())
        lot, wanted = lots[cell.code], due.units if due else None
        if ledger := linked.get(cell.code):
            end = ledger.after_deliveries(day, start, ends[cell.code], bool(count))
            start = ledger.opening(day, start)
            starts[cell.code] = start.stock
            wanted = (wanted or 0) + units(drawn[cell.code]) if cell.code in drawn else wanted
        elif lot is not None or stock or start != Position():
            ledger = Ledger(plant, cell, {day: due} if due else {}, stock)
            start, end = (
                ledger.open(day, start).opening,
                ledger.after(start, day, day + _DAY, {} if lot is None else {day: lot}, bool(count)),
            )
        closing[cell.code] = in_products(plant, cell.code, end)
        made = (output or Output()).completed(count) if count else output.made if output else None
        positions = (units(lot) for position in (start, end) for lot in (position.stock, position.backlog))
        cells[cell.code] = CellRecord(running[cell.code], wanted, made, count is not None, *positions)
    # A product that is added in the evening may have its stock counted under that date.
    if newer := [
        one
        for one in stock
        if isinstance(one, StockCount)
        and one.item not in (plant.cell_by_code if one.kind == "cell" else plant.product_by_code)
    ]:
        now = replace(stored.plant, history=None)
        for cell in now.cells:
            opened = opening_in(now, cell.code, closing.get(cell.code, Position()), now)
            closing[cell.code] = in_products(
                now, cell.code, Ledger(now, cell, {}, newer).open(day, opened).opening
            )
    stocked = {code: position for code, position in closing.items() if position != Position()}
    told = {code for code, own in cells.items() if own.made is not None}
    planned_as_linked = {code for code, one in outputs.items() if one.linked}
    return _Closed(cells, stocked, past_date(plant, starts, taken, stock, told, planned_as_linked))


def _dues(
    connection: Connection, plant: Plant, day: date, counted: Collection[str]
) -> tuple[Mapping[str, CellDemand], Mapping[str, CellDemand]]:
    """By cell, what leaves on a date, and what was its demand once and may have been made all the same."""
    rows = netted_on(connection, day)
    wanted = [row._replace(netted=ZERO) if row.state == "expired" else row for row in rows]

    def unwanted(*states: State) -> Mapping[str, CellDemand]:
        gone = ((row, row.demand if row.is_open else row.quantity) for row in rows if row.state in states)
        return demand_on(plant, day, (ForecastRow(*row[:3], units) for row, units in gone if units)).cells

    # An order that is still open may never have been made, whatever the plan said.
    if_counted = {
        code: own for code, own in unwanted("expired", "removed", "owed_later").items() if code in counted
    }
    return demand_on(plant, day, demand_rows(wanted)).cells, {**unwanted("expired", "removed"), **if_counted}


def _made_in_vain(
    due: CellDemand, unwanted: CellDemand, planned: int, counted: int | None
) -> int | Lot | None:
    """The output of a plan that keeps no books, where some of it was for demand that has gone since."""
    made = min(planned, due.units + unwanted.units) if counted is None else counted
    if made <= due.units:
        return counted
    return first_of((share(due.mix, due.units), share(unwanted.mix, unwanted.units)), made)


def records_between(connection: Connection, first: date, last: date) -> list[Record]:
    """With those of the dates that have finished since the last write."""
    stored = require_plant(connection, ())
    found = find_records(connection, first, min(last, stored.present - _DAY))
    if span := stored.unclosed_dates:
        found += (one for one in _new_records(connection, span[0], min(last, span[1])) if one.date >= first)
    return found


list_records = in_snapshot(records_between)
