"""Runs migrations in one transaction. The `alembic` command runs them on PLANNER_DATABASE_URL."""

from collections.abc import Iterator

from alembic import context
from alembic.ddl.sqlite import SQLiteImpl
from alembic.operations.batch import ApplyBatchImpl
from sqlalchemy import Connection, Table, inspect

from planner.domain.errors import Problem, refuse
from planner.store.engine import begin, configured_url, make_engine
from planner.store.migrate import is_current, stored_revision
from planner.store.old_formats import convert
from planner.store.tables import metadata


class CounterKeeping(SQLiteImpl):
    """Alembic rebuilds a table from what it reflects, which has neither AUTOINCREMENT nor its counter."""

    __dialect__ = "sqlite"

    def prep_table_for_batch(self, batch_impl: ApplyBatchImpl, table: Table) -> None:
        assert self.connection is not None and batch_impl.new_table is not None
        if (last := counters(self.connection).get(table.name)) is not None:
            batch_impl.new_table.dialect_options["sqlite"]["autoincrement"] = True
            # SQLite renames the counter along with the new table.
            seed = "INSERT INTO sqlite_sequence VALUES (?, ?)"
            self.connection.exec_driver_sql(seed, (batch_impl.new_table.name, last))


def counters(connection: Connection) -> dict[str, int]:
    """The last id given out by each SQLite table that has AUTOINCREMENT."""
    if not connection.exec_driver_sql("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_sequence'").first():
        return {}
    query = (
        "SELECT name, coalesce(seq, 0) AS seq FROM sqlite_master LEFT JOIN sqlite_sequence USING (name) "
        "WHERE type = 'table' AND sql LIKE '%AUTOINCREMENT%'"
    )
    return {row.name: row.seq for row in connection.exec_driver_sql(query)}


def losses(connection: Connection, before: dict[str, int]) -> Iterator[str]:
    broken = connection.exec_driver_sql("PRAGMA foreign_key_check")
    for table, parent in sorted({(row.table, row.parent) for row in broken}):
        yield f"rows of {table} would refer to missing rows of {parent}"
    after = counters(connection)
    for table in inspect(connection).get_table_names():
        if table in before and after.get(table, -1) < before[table]:
            yield f"{table} would give out its ids again"


def run(connection: Connection) -> None:
    sqlite = connection.dialect.name == "sqlite"
    if sqlite:
        # With foreign keys on, dropping a rebuilt table deletes the rows that refer to it. The switch
        # works only outside a transaction, and this connection must not go back to the pool.
        connection.detach()
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    begin(connection, write=True)
    # With the write lock held, one of several processes migrates and the rest find it done.
    found, outdated = stored_revision(connection), not is_current(connection)
    before = counters(connection) if sqlite else {}
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)
    context.run_migrations()
    if outdated and sqlite:
        causes = losses(connection, before)
        refuse(Problem("database", f"cannot be upgraded: {cause}. Nothing was changed.") for cause in causes)
    # Today's code can read only the last format.
    if found and outdated and is_current(connection):
        convert(connection, found)


with (context.config.attributes.get("engine") or make_engine(configured_url())).begin() as own:
    run(own)
