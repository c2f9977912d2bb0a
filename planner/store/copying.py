"""Copying every table from one database to another, of either kind."""

from sqlalchemy import Column, Connection, func, select, text

from planner.store.tables import metadata
from planner.store.tables.operations import events, jobs

_BATCH = 500
_ID_GAP = 1_000_000


def is_empty(connection: Connection) -> bool:
    """A running scheduler's marks are no data."""
    tables = (table for table in metadata.sorted_tables if table.name != "marks")
    return not any(connection.execute(select(1).select_from(table).limit(1)).first() for table in tables)


def copy_tables(source: Connection, target: Connection) -> int:
    """Replace all that the target holds. Returns the number of rows."""
    for table in reversed(metadata.sorted_tables):
        target.execute(table.delete())
    count = 0
    for table in metadata.sorted_tables:
        rows = source.execute(select(table).execution_options(yield_per=_BATCH)).mappings()
        for batch in rows.partitions():
            target.execute(table.insert(), [dict(row) for row in batch])
            count += len(batch)
        if (key := table.autoincrement_column) is not None:
            # The counter is ahead of the rows once the newest of them has been deleted.
            _advance(target, key, max(_counter(source, key), source.scalar(select(func.max(key))) or 0))
    return count


def skip_lost_ids(connection: Connection) -> None:
    """Clients hold cursors and job ids from after the backup. New ones start well beyond those."""
    for key in (events.c.cursor, jobs.c.id):
        _advance(connection, key, _counter(connection, key) + _ID_GAP)


def _counter(connection: Connection, key: Column[int]) -> int:
    query = "SELECT seq FROM sqlite_sequence WHERE name = :t"
    if connection.dialect.name == "postgresql":
        query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(:t, :c)::regclass)"
    return connection.scalar(text(query), {"t": key.table.name, "c": key.name}) or 0


def _advance(connection: Connection, key: Column[int], last: int) -> None:
    """A counter only moves forward: an id is never given out twice."""
    steps = ["DELETE FROM sqlite_sequence WHERE name = :t", "INSERT INTO sqlite_sequence VALUES (:t, :last)"]
    if connection.dialect.name == "postgresql":
        steps = ["SELECT setval(pg_get_serial_sequence(:t, :c), :last)"]
    if last > _counter(connection, key):
        for step in steps:
            connection.execute(text(step), {"t": key.table.name, "c": key.name, "last": last})
