"""Copying tables from one database to another: all for a backup, and what planning needs for a scenario."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, timedelta

from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    StaticPool,
    Table,
    create_engine,
    exists,
    func,
    select,
    text,
    true,
)

from planner.domain import limits
from planner.domain.components.lead_times import LeadTimes
from planner.domain.orders.netting import ORDERS_COUNT_FOR
from planner.domain.plant import LISTS
from planner.domain.turns import LOOK_BACK
from planner.store.database import Database
from planner.store.forecasts import netting_start
from planner.store.plants import load_plant
from planner.store.tables import metadata
from planner.store.tables.history import plant_history, records
from planner.store.tables.horizon import plan_summaries, stock_counts
from planner.store.tables.operations import events, jobs
from planner.store.tables.planning import forecasts, planned_dates, plans, publications
from planner.store.tables.plant import plant

_BATCH = 500
_ID_GAP = 1_000_000
_NOT_FOR_PLANNING = {
    *("tokens", "passes", "day_links", "changes", "idempotency_keys", "aliases", "covers"),
    *("jobs", "job_files", "events", "webhooks", "deliveries", "measurements"),
}


def is_empty(connection: Connection) -> bool:
    """A running scheduler's marks and measurements are no data."""
    tables = (table for table in metadata.sorted_tables if table.name not in ("marks", "measurements"))
    return not any(connection.execute(select(1).select_from(table).limit(1)).first() for table in tables)


def copy_tables(source: Connection, target: Connection) -> int:
    """Replace all that the target holds. Returns the number of rows."""
    for table in reversed(metadata.sorted_tables):
        target.execute(table.delete())
    count = 0
    for table in metadata.sorted_tables:
        count += _copy(source, target, table, true())
        if (key := table.autoincrement_column) is not None:
            # The counter is ahead of the rows once the newest of them has been deleted.
            _advance(target, key, max(_counter(source, key), source.scalar(select(func.max(key))) or 0))
    return count


@contextmanager
def scratch_copy(db: Database, since: date, *, all_orders: bool = False) -> Iterator[Database]:
    """A database in memory with all that planning needs from a date on. It is gone after the block.

    An import needs `all_orders`, since a file may speak of any.
    """
    engine = create_engine("sqlite://", poolclass=StaticPool, connect_args={"isolation_level": None})
    # It has one connection, so everything in it is one transaction.
    with closing(Database(engine)) as scratch, scratch.write() as target:
        metadata.create_all(target, checkfirst=False)
        with db.read() as source:
            for table, wanted in _for_planning(source, since, all_orders):
                _copy(source, target, table, wanted)
            # Stock counts tell the deliveries that they allow for by these ids.
            _advance(target, forecasts.c.id, source.scalar(select(func.max(stock_counts.c.after_row))) or 0)
        yield scratch


def _for_planning(
    connection: Connection, since: date, all_orders: bool
) -> Iterator[tuple[Table, ColumnElement[bool]]]:
    """The past begins at a record, which has the stock that all before it left."""
    closed = connection.scalar(select(plant.c.closed_through)) or date.min
    if stored := load_plant(connection, [since]):
        # The components that are ready on a date follow from the dates before it, back to their lead times.
        start = LeadTimes(stored.tables).start_for(min(since, stored.present))
        since = start if start < min(since, stored.present) else since
        if stored.tables.overtime or stored.tables.days_around > 2:
            # The hours of the days before count towards the limits on working time.
            since = min(since, stored.present) - timedelta(days=max(6, stored.tables.days_around))
    recorded = select(func.max(records.c.date)).where(
        records.c.date <= min(since - timedelta(days=1), closed)
    )
    first = connection.scalar(recorded) or date.min
    standing = exists().where(
        planned_dates.c.date == plans.c.date,
        plans.c.revision.in_([planned_dates.c.latest, planned_dates.c.published]),
    )
    published = exists().where(
        publications.c.date == plans.c.date, publications.c.revision == plans.c.revision
    )
    used = select(records.c.plant_id).where(records.c.date >= first)
    first_plan = (
        planned_dates.c.date == select(func.min(planned_dates.c.date)).correlate(None).scalar_subquery()
    )
    netted = netting_start(connection, max(first, limits.FIRST_DATE))
    ordered = forecasts.c.due >= (date.min if all_orders else netted - ORDERS_COUNT_FOR)
    special = {
        forecasts: (forecasts.c.date >= netted) | ordered,
        # A replan's past is read from all the plans that were published.
        plans: (standing | (published & (plans.c.date > closed))) & (plans.c.date >= min(since, closed)),
        # The turns of the weeks before a date are read from these.
        plan_summaries: plan_summaries.c.date >= min(first, since - LOOK_BACK),
        planned_dates: (planned_dates.c.date >= min(first, since - LOOK_BACK)) | first_plan,
        plant_history: (plant_history.c.last_date >= first) | plant_history.c.id.in_(used),
    }
    for table in (table for table in metadata.sorted_tables if table.name not in _NOT_FOR_PLANNING):
        by_date = "date" in table.c and table.name not in LISTS
        yield table, special.get(table, table.c.date >= first if by_date else true())


def _copy(source: Connection, target: Connection, table: Table, wanted: ColumnElement[bool]) -> int:
    count = 0
    rows = source.execute(select(table).where(wanted).execution_options(yield_per=_BATCH)).mappings()
    for batch in rows.partitions():
        target.execute(table.insert(), [dict(row) for row in batch])
        count += len(batch)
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
