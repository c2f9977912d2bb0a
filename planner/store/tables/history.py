"""What a long history needs: people's former names, and indexes by which a few dates are read alone."""

from sqlalchemy import Column, Index, Table, Text

from planner.store.tables import plant
from planner.store.tables.columns import metadata

# The names and codes that a person no longer has, so that anonymising finds them in free text.
aliases = Table(
    "aliases",
    metadata,
    Column("operator", Text, primary_key=True),
    Column("alias", Text, primary_key=True),
)

Index(None, plant.absences.c.last_date)
Index(None, plant.downtime.c.last_date)
for _table in (plant.shift_changes, plant.overtime):
    Index(None, _table.c.date)
    Index(None, _table.c.position)
