"""Stored counts of stock, and the deliveries that they may allow for."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, func, select

from planner.domain.counts import DeliveredUnits, StockCount, StockEntry
from planner.store.forecasts import MILLION, RowFilter
from planner.store.paging import Page, Window
from planner.store.tables.horizon import stock_counts
from planner.store.tables.planning import forecasts


def put_stock_counts(connection: Connection, counts: Sequence[StockCount]) -> list[StockCount]:
    """Returns those that differ from what was stored."""
    dates = [count.date for count in counts]
    newest = connection.scalar(select(func.max(forecasts.c.id))) or 0
    # The same figure again is news if units have been delivered since.
    entries = stock_entries(connection, min(dates), max(dates)) if dates else []
    last = {
        one.date: place for place, one in enumerate(entries) if isinstance(one, DeliveredUnits) and one.early
    }
    stored = {one for place, one in enumerate(entries) if place > last.get(one.date, -1)}
    changed = [count for count in counts if count not in stored]
    for count in changed:
        connection.execute(stock_counts.delete().filter_by(date=count.date, kind=count.kind, item=count.item))
        connection.execute(stock_counts.insert(), asdict(count) | {"after_row": newest})
    return changed


def find_stock_counts(connection: Connection, wanted: RowFilter) -> list[StockCount]:
    query = select(stock_counts).where(*wanted.conditions(stock_counts)).order_by(*stock_counts.primary_key)
    return [StockCount(*row[:4]) for row in connection.execute(query)]


def page_of_stock_counts(connection: Connection, wanted: RowFilter, window: Window) -> Page[StockCount]:
    return window.of_list(find_stock_counts(connection, wanted))


def remove_stock_counts(connection: Connection, wanted: RowFilter) -> tuple[int, list[date]]:
    """The number of counts deleted, and their dates."""
    found = find_stock_counts(connection, wanted)
    connection.execute(stock_counts.delete().where(*wanted.conditions(stock_counts)))
    return len(found), sorted({count.date for count in found})


def stock_entries(connection: Connection, first: date, last: date) -> list[StockEntry]:
    """Counts and deliveries, in the order in which they were entered."""
    query = select(stock_counts).where(stock_counts.c.date.between(first, last))
    counts = connection.execute(query.order_by(*stock_counts.primary_key)).all()
    marks, c = sorted({row.after_row for row in counts}), forecasts.c
    alike = c.date, c.kind, c.item, c.state, c.worked_until, c.counted_until
    delivered = select(c.id, c.millionths, *alike).where(
        c.date.between(first, last), c.state.in_(["delivered", "early"])
    )
    totals: Counter[tuple[Any, ...]] = Counter()
    for number, millionths, *key in connection.execute(delivered.order_by(c.id)):
        totals[bisect_left(marks, number), *key] += millionths
    placed: list[tuple[int, StockEntry]] = [
        (2 * place, DeliveredUnits(day, kind, item, Decimal(total) / MILLION, state == "early", *until))
        for (place, day, kind, item, state, *until), total in totals.items()
    ]
    placed += [(2 * marks.index(row.after_row) + 1 if totals else 0, StockCount(*row[:4])) for row in counts]
    return [entry for _, entry in sorted(placed, key=lambda pair: pair[0])]
