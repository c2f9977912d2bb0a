"""The plant's past and future, the records of finished dates, and the ids that stand for codes."""

from sqlalchemy import Boolean, Column, Date, ForeignKey, Index, Integer, Table, Text

from planner.store.tables import plant
from planner.store.tables.columns import Moment, metadata

scheduled_changes = Table(
    "scheduled_changes",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("document", Text, nullable=False),
    sqlite_autoincrement=True,
)

# The master data as it stood before a change. It held up to `last_date`.
plant_history = Table(
    "plant_history",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("last_date", Date, nullable=False, index=True),
    Column("document", Text, nullable=False),
    sqlite_autoincrement=True,
)

# `plant_id` is null while the record's plant is still the stored one. `closing` is in numbers of products.
records = Table(
    "records",
    metadata,
    Column("date", Date, primary_key=True),
    Column("plant_id", Integer, ForeignKey("plant_history.id"), index=True),
    Column("final", Boolean, nullable=False),
    Column("figures", Text),
    Column("closing", Text, nullable=False),
)

# What each applied cover has stored, so that it can be undone.
covers = Table(
    "covers",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("created_at", Moment, nullable=False),
    Column("created_by", Text, nullable=False),
    Column("document", Text, nullable=False),
    sqlite_autoincrement=True,
)

codes = Table(
    "codes",
    metadata,
    Column("id", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("item", Text, nullable=False, index=True),
    Column("name", Text, nullable=False),
)

# The names and codes that a person no longer has, so that anonymising finds them in free text.
aliases = Table(
    "aliases",
    metadata,
    Column("operator", Text, primary_key=True),
    Column("alias", Text, primary_key=True),
)

# So that the entries of a few dates are read alone.
Index(None, plant.absences.c.last_date)
Index(None, plant.downtime.c.last_date)
for _table in (plant.shift_changes, plant.overtime):
    Index(None, _table.c.date)
    Index(None, _table.c.position)
