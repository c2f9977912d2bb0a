"""Demand, pins and plans. None refers to the plant's tables, so that all outlive a removed cell."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    ForeignKeyConstraint,
    Index,
    Integer,
    Table,
    Text,
    false,
)

from planner.store.tables.columns import Moment, metadata

# The order book, of forecasts and orders alike. `BookRow` says what each column means.
forecasts = Table(
    "forecasts",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("date", Date, nullable=False, index=True),
    Column("kind", Text, nullable=False),
    Column("item", Text, nullable=False),
    # Empty for a quantity that any shift can make.
    Column("shift", Text, nullable=False),
    Column("millionths", BigInteger, nullable=False),
    Column("customer", Text, nullable=False, server_default=""),
    Column("order_number", Text),
    Column("line", Text, nullable=False, server_default=""),
    Column("firm", Boolean, nullable=False, server_default=false()),
    Column("status", Text),
    Column("period_first", Date),
    Column("period_last", Date),
    # Null for a plain forecast, so that the orders are found without reading those.
    Column("due", Date),
    Column("state", Text, nullable=False, server_default="open"),
    Column("netted", BigInteger),
    Column("worked_until", Date),
    Column("counted_until", Date),
    Column("inherited", Boolean, nullable=False, server_default=false()),
    sqlite_autoincrement=True,
)

# A million plain forecasts are in none of these.
for _column, _where in (
    (forecasts.c.order_number, forecasts.c.order_number.is_not(None)),
    (forecasts.c.due, forecasts.c.due.is_not(None)),
    (forecasts.c.period_last, forecasts.c.period_last.is_not(None)),
):
    Index(None, _column, sqlite_where=_where, postgresql_where=_where)

# The orders that an event has called late, so that none is told twice.
late_orders = Table(
    "late_orders",
    metadata,
    *(Column(name, Text, primary_key=True) for name in ("customer", "order_number", "line", "kind", "item")),
    Column("due", Date, primary_key=True),
)

# The published targets that no longer stand, because orders that they may have built for are gone.
lapsed_targets = Table(
    "lapsed_targets",
    metadata,
    Column("date", Date, primary_key=True),
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("cell", Text, primary_key=True),
)

pins = Table(
    "pins",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("date", Date, nullable=False, index=True),
    Column("kind", Text, nullable=False),
    Column("cell", Text, nullable=False),
    Column("operator", Text),
    Column("from_cell", Text),
    Column("operators", Integer),
    Column("shift", Text),
    Column("part_shift", Boolean, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("created_by", Text, nullable=False),
    Column("station", Text),
    sqlite_autoincrement=True,
)

# Rows are only ever added.
plans = Table(
    "plans",
    metadata,
    Column("date", Date, primary_key=True),
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("created_at", Moment, nullable=False),
    Column("created_by", Text, nullable=False),
    Column("fingerprint", Text, nullable=False),
    Column("baseline", Integer),
    Column("operators", Integer, nullable=False),
    Column("shortfall", BigInteger, nullable=False),
    Column("optimal", Boolean, nullable=False),
    Column("document", Text, nullable=False),
    Column("levelling_gap", Boolean, nullable=False, server_default=false()),
    # Who was employed and away, and the shifts' hours, when the plan was made.
    Column("roster", Text),
    # The fingerprint without targets and counts, which shows that a change has been undone.
    Column("input_digest", Text),
)

# The last publication of each revision; the change log has them all.
publications = Table(
    "publications",
    metadata,
    Column("date", Date, primary_key=True),
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("published_at", Moment, nullable=False),
    Column("published_by", Text, nullable=False),
    ForeignKeyConstraint(["date", "revision"], ["plans.date", "plans.revision"]),
)

# `fingerprint` is that of the date's present input: a revision with another one is stale.
planned_dates = Table(
    "planned_dates",
    metadata,
    Column("date", Date, primary_key=True),
    Column("latest", Integer, nullable=False),
    Column("published", Integer),
    Column("fingerprint", Text, nullable=False),
    # A code has changed since the fingerprint was taken, which makes no plan stale.
    Column("recoded", Boolean, nullable=False, server_default=false()),
    ForeignKeyConstraint(["date", "latest"], ["plans.date", "plans.revision"]),
    ForeignKeyConstraint(["date", "published"], ["plans.date", "plans.revision"]),
)
