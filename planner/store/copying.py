"""Copying every table from one database to another, of either kind."""

from sqlalchemy import Connection, func, select, text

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
        key = table.autoincrement_column
        if key is not None and target.dialect.name == "postgresql":
            # Like SQLite's counters, a sequence only moves forward: a cursor is never given out twice.
            move = (
                "SELECT setval(name, GREATEST(nextval(name), :last)) FROM pg_get_serial_sequence(:t, :c) name"
            )
            last = target.scalar(select(func.max(key)))
            target.execute(text(move), {"t": table.name, "c": key.name, "last": last or 0})
    return count


def skip_lost_ids(connection: Connection) -> None:
    """Clients hold cursors and job ids from after the backup. New ones start well beyond those."""
    for key in (events.c.cursor, jobs.c.id):
        names = {"t": key.table.name, "c": key.name, "gap": _ID_GAP}
        if connection.dialect.name == "postgresql":
            steps = ["SELECT setval(name, nextval(name) + :gap) FROM pg_get_serial_sequence(:t, :c) name"]
        else:
            steps = [
                "INSERT INTO sqlite_sequence SELECT :t, 0 WHERE :t NOT IN (SELECT name FROM sqlite_sequence)",
                "UPDATE sqlite_sequence SET seq = seq + :gap WHERE name = :t",
            ]
        for step in steps:
            connection.execute(text(step), names)
