"""Saved mappings: how files with certain headers are read."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, select

from planner.store.tables.columns import now
from planner.store.tables.operations import mappings


@dataclass(frozen=True)
class SavedMapping:
    """`tables` has the options of each table, by the signature of its headers."""

    name: str
    tables: Mapping[str, Mapping[str, Any]]
    saved_at: datetime
    saved_by: str


def all_mappings(connection: Connection) -> list[SavedMapping]:
    """Oldest first."""
    rows = connection.execute(select(mappings).order_by(mappings.c.saved_at, mappings.c.name))
    return [SavedMapping(**row._mapping) for row in rows]


def put_mapping(connection: Connection, name: str, tables: Mapping[str, Any], actor: str) -> None:
    delete_mapping(connection, name)
    connection.execute(mappings.insert().values(name=name, tables=tables, saved_at=now(), saved_by=actor))


def delete_mapping(connection: Connection, name: str) -> None:
    connection.execute(mappings.delete().where(mappings.c.name == name))
