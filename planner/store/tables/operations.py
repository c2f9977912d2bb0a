"""Jobs, saved mappings, events and their deliveries."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    Table,
    Text,
    false,
)

from planner.store.tables.columns import Moment, metadata

jobs = Table(
    "jobs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("state", Text, nullable=False, index=True),
    Column("arguments", JSON, nullable=False),
    # Unique, so that of several schedulers that see the same trigger only one queues its job.
    Column("trigger", Text, unique=True),
    Column("created_at", Moment, nullable=False),
    Column("created_by", Text, nullable=False),
    Column("started_at", Moment),
    Column("finished_at", Moment),
    Column("attempts", Integer, nullable=False),
    Column("lease", Text),
    Column("lease_until", Moment),
    Column("progress", JSON(none_as_null=True)),
    Column("result", JSON(none_as_null=True)),
    Column("errors", JSON, nullable=False),
    Column("cancelled", Boolean, nullable=False, server_default=false()),
    # Set for one date of a horizon that is spread over the cores. Users do not see such jobs.
    Column("run", Text, index=True),
    sqlite_autoincrement=True,
)


job_files = Table(
    "job_files",
    metadata,
    Column("job_id", Integer, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("name", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
)

mappings = Table(
    "mappings",
    metadata,
    Column("name", Text, primary_key=True),
    Column("tables", JSON, nullable=False),
    Column("saved_at", Moment, nullable=False),
    Column("saved_by", Text, nullable=False),
)

events = Table(
    "events",
    metadata,
    Column("cursor", Integer, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("type", Text, nullable=False),
    Column("timestamp", Moment, nullable=False),
    Column("data", JSON, nullable=False),
    sqlite_autoincrement=True,
)

webhooks = Table(
    "webhooks",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("url", Text, nullable=False),
    Column("types", JSON, nullable=False),
    # Signing needs the secret itself, so this one cannot be hashed.
    Column("secret", Text, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("created_by", Text, nullable=False),
    # Nothing is sent before then: a request is under way, or the receiver has asked for a pause.
    Column("held_until", Moment),
    Column("disabled_at", Moment),
    sqlite_autoincrement=True,
)

deliveries = Table(
    "deliveries",
    metadata,
    Column("webhook_id", Integer, ForeignKey("webhooks.id", ondelete="CASCADE"), primary_key=True),
    Column("cursor", Integer, ForeignKey("events.cursor"), primary_key=True),
    Column("state", Text, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("next_attempt_at", Moment, nullable=False),
    Column("last_error", Text),
    Index("ix_deliveries_due", "state", "next_attempt_at"),
)

# Running totals for `/metrics`, kept here because several processes add to them.
measurements = Table(
    "measurements",
    metadata,
    Column("name", Text, primary_key=True),
    Column("label", Text, primary_key=True),
    Column("bucket", Integer, primary_key=True, autoincrement=False),
    Column("times", BigInteger, nullable=False),
    Column("total_ms", BigInteger, nullable=False),
)

marks = Table("marks", metadata, Column("name", Text, primary_key=True), Column("at", Moment, nullable=False))
