"""Copying every table from one database to another, of either kind."""

from sqlalchemy import Connection, func, select, text

from planner.store.tables import metadata

_BATCH = 500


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
        key = table.autoincrement_column
        if key is not None and target.dialect.name == "postgresql":
            # Like SQLite's counters, a sequence only moves forward: a cursor is never given out twice.
            move = (
                "SELECT setval(name, GREATEST(nextval(name), :last)) FROM pg_get_serial_sequence(:t, :c) name"
            )
            last = target.scalar(select(func.max(key)))
            target.execute(text(move), {"t": table.name, "c": key.name, "last": last or 0})
    return count
