"""Taking deleted values out of the database's own files."""

from sqlalchemy import Engine

from planner.store.engine import BUSY_SECONDS
from planner.store.tables import metadata

_READERS_SECONDS = 10


def wipe(engine: Engine) -> bool:
    """Outside any transaction. False if a long read keeps SQLite's write-ahead log from being emptied."""
    with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        # Its settings must not go back to the pool.
        connection.detach()
        if engine.dialect.name != "sqlite":
            # The statistics hold a column's most common values.
            connection.exec_driver_sql(f"SET lock_timeout = '{BUSY_SECONDS}s'")
            connection.exec_driver_sql(f"VACUUM (ANALYZE) {', '.join(metadata.tables)}")
            return True
        connection.exec_driver_sql("VACUUM")
        connection.exec_driver_sql(f"PRAGMA busy_timeout = {_READERS_SECONDS * 1000}")
        return not connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar()
