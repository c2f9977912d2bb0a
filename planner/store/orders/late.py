"""The orders that an event has called late."""

from collections.abc import Collection

from sqlalchemy import Connection, select

from planner.domain.orders.book import Key
from planner.store.tables.planning import late_orders


def told_late(connection: Connection) -> set[Key]:
    return {Key._make((*row[:5], None, row.due)) for row in connection.execute(select(late_orders))}


def note_late(connection: Connection, keys: Collection[Key]) -> list[Key]:
    """They take the place of those stored. Returns the new ones, the earliest first."""
    new = sorted(set(keys) - told_late(connection), key=lambda key: (key.due, key[:5]))
    connection.execute(late_orders.delete())
    if keys:
        names = [column.name for column in late_orders.c]
        connection.execute(
            late_orders.insert(), [dict(zip(names, (*key[:5], key.due), strict=True)) for key in keys]
        )
    return new
