"""Demand, pins and plans. None refers to the plant's tables, so that all outlive a removed cell."""

from sqlalchemy import BigInteger, Boolean, Column, Date, ForeignKeyConstraint, Integer, Table, Text, false

from planner.store.tables.columns import Moment, metadata

forecasts = Table(
    "forecasts",
    metadata,
    Column("date", Date, primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("item", Text, primary_key=True),
    # Empty for a quantity that any shift can make: a key cannot hold NULL.
    Column("shift", Text, primary_key=True),
    Column("millionths", BigInteger, nullable=False),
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
