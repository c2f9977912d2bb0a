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


def put_stock_counts(connection: Connection, counts: Sequence[StockCount], today: date) -> list[StockCount]:
    """Returns those that differ from what was stored.

    A count of today allows for what has been delivered so far, so the same figure again can be news. One of
    an earlier date is of its start, unless it corrects a count that allowed for more.
    """
    if not (dates := [count.date for count in counts]):
        return []
    query = select(stock_counts).where(stock_counts.c.date.between(min(dates), max(dates)))
    stored = {tuple(row[:3]): (row.stock, row.after_row) for row in connection.execute(query)}
    early = select(func.max(forecasts.c.id)).where(forecasts.c.date == today, forecasts.c.state == "early")
    newest, changed = connection.scalar(early) or 0, []
    for count in counts:
        was = stored.get((count.date, count.kind, count.item))
        after_row = newest if count.date >= today else was[1] if was else 0
        if was != (count.stock, after_row):
            changed.append(count)
            connection.execute(
                stock_counts.delete().filter_by(date=count.date, kind=count.kind, item=count.item)
            )
            connection.execute(stock_counts.insert(), asdict(count) | {"after_row": after_row})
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
