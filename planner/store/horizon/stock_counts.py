"""Stored counts of stock."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date

from sqlalchemy import Connection, select

from planner.domain.counts import StockCount
from planner.store.forecasts import RowFilter
from planner.store.paging import Page, Window
from planner.store.tables.horizon import stock_counts


def put_stock_counts(connection: Connection, counts: Sequence[StockCount]) -> list[StockCount]:
    """Returns those that differ from what was stored."""
    dates = [count.date for count in counts]
    stored = set(find_stock_counts(connection, RowFilter(min(dates), max(dates))) if dates else ())
    changed = [count for count in counts if count not in stored]
    for count in changed:
        connection.execute(stock_counts.delete().filter_by(date=count.date, kind=count.kind, item=count.item))
        connection.execute(stock_counts.insert(), asdict(count))
    return changed


def find_stock_counts(connection: Connection, wanted: RowFilter) -> list[StockCount]:
    query = select(stock_counts).where(*wanted.conditions(stock_counts)).order_by(*stock_counts.primary_key)
    return [StockCount(*row) for row in connection.execute(query)]


def page_of_stock_counts(connection: Connection, wanted: RowFilter, window: Window) -> Page[StockCount]:
    return window.of_list(find_stock_counts(connection, wanted))


def remove_stock_counts(connection: Connection, wanted: RowFilter) -> tuple[int, list[date]]:
    """The number of counts deleted, and their dates."""
    found = find_stock_counts(connection, wanted)
    connection.execute(stock_counts.delete().where(*wanted.conditions(stock_counts)))
    return len(found), sorted({count.date for count in found})
