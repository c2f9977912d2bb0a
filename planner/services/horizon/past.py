"""The stock and backlog with which a date opens, from replaying the dates before it."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from sqlalchemy import Connection

from planner.domain.demand import demand_on
from planner.domain.ledger import Ledger
from planner.domain.output import Output
from planner.domain.stock import Position
from planner.domain.targets import still_made
from planner.services.counts.reads import standing_counts
from planner.services.plant.reads import require_plant
from planner.store.database import Database
from planner.store.forecasts import RowFilter, rows_on
from planner.store.horizon.actuals import ActualFilter
from planner.store.horizon.openings import eventful_dates, first_entry, insert_opening, last_opening
from planner.store.horizon.stock_counts import find_stock_counts
from planner.store.horizon.summaries import outputs_between

_DAY = timedelta(days=1)
_OPEN_FOR = timedelta(weeks=2)
_DATES_AT_ONCE = 14


def opening_on(connection: Connection, day: date) -> dict[str, Position]:
    """Of the cells that have stock or backlog, before any count of the date's own stock."""
    return _replay(connection, *_unreplayed(connection, day))


def close_old_dates(db: Database) -> None:
    """Store the position of two weeks ago, a few dates to a transaction. An earlier change drops it."""
    while True:
        with db.read() as connection:
            end = require_plant(connection, ()).plant.today() - _OPEN_FOR
            if not _unreplayed(connection, end)[1]:
                return
        with db.write() as connection:
            positions, dates = _unreplayed(connection, end)
            if dates := dates[:_DATES_AT_ONCE]:
                after = _replay(connection, positions, dates)
                insert_opening(connection, dates[-1] + _DAY, after)


def _unreplayed(connection: Connection, end: date) -> tuple[dict[str, Position], list[date]]:
    """A date with no forecast, plan or count changes nothing, so what is owed stays owed over it."""
    first, positions = last_opening(connection, end) or (first_entry(connection), {})
    return positions, eventful_dates(connection, first, end) if first else []


def _replay(
    connection: Connection, opening: Mapping[str, Position], dates: Sequence[date]
) -> dict[str, Position]:
    plant = require_plant(connection, dates).plant
    positions = {c.code: still_made(plant, c.code, opening.get(c.code, Position())) for c in plant.cells}
    for day in dates:
        dues = demand_on(plant, day, rows_on(connection, day)).cells
        counts = standing_counts(connection, plant, ActualFilter(day, day)).get(day, {})
        stock = find_stock_counts(connection, RowFilter(day, day))
        outputs = outputs_between(connection, day, day).get(day, {})
        for cell in plant.cells:
            made = outputs.get(cell.code, Output()).lot(counts.get(cell.code))
            if made is not None or stock or positions[cell.code] != Position():
                ledger = Ledger(plant, cell, {day: dues[cell.code]} if cell.code in dues else {}, stock)
                after = ledger.after(
                    positions[cell.code], day, day + _DAY, {} if made is None else {day: made}
                )
                positions[cell.code] = still_made(plant, cell.code, after)
    return {code: position for code, position in positions.items() if position != Position()}
