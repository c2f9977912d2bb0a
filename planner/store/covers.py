"""The covers that have been applied, each with the entries that it made, so that it can be undone."""

import json
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from typing import Any

from sqlalchemy import Connection, Row, select

from planner.domain.cover import Cover
from planner.domain.cover_entries import CoverEntries, Opening
from planner.schemas.cover import CoverSchema
from planner.schemas.plant import PlantSchema
from planner.store.codes import pack, unpack
from planner.store.engine import inserted
from planner.store.paging import Page, Window
from planner.store.tables.columns import now
from planner.store.tables.history import covers

_ADDED = PlantSchema(only=("operators", "shift_changes", "overtime", "downtime"))
_REPLACED = PlantSchema(only=("shift_changes", "overtime", "downtime"))


@dataclass(frozen=True)
class AppliedCover:
    """The `best` of its cover is the mix that was applied."""

    id: int
    created_at: datetime
    created_by: str
    cover: Cover
    entries: CoverEntries


def insert_cover(connection: Connection, actor: str, cover: Cover, entries: CoverEntries) -> int:
    document = {
        "cover": CoverSchema().dump(cover),
        "added": _ADDED.dump(entries.added),
        "replaced": _REPLACED.dump(entries.replaced),
        "opened": [[day.isoformat(), shift] for day, shift in entries.opened],
    }
    row = covers.insert().values(created_at=now(), created_by=actor, document=pack(connection, document))
    return int(inserted(connection, row).id)


def update_cover(connection: Connection, cover: Cover) -> None:
    """With the figures of its plans, if it is stored."""
    if row := connection.execute(select(covers).filter_by(id=cover.applied)).first():
        document = json.loads(unpack(connection, row.document)) | {"cover": CoverSchema().dump(cover)}
        connection.execute(covers.update().filter_by(id=row.id).values(document=pack(connection, document)))


def find_cover_applied(connection: Connection, number: int) -> AppliedCover | None:
    row = connection.execute(select(covers).filter_by(id=number)).first()
    return _applied(connection, row) if row else None


def covers_after(connection: Connection, number: int) -> list[AppliedCover]:
    rows = connection.execute(select(covers).where(covers.c.id > number).order_by(covers.c.id)).all()
    return [_applied(connection, row) for row in rows]


def page_of_covers(connection: Connection, window: Window) -> Page[AppliedCover]:
    """The newest first."""
    query = select(covers).order_by(covers.c.id.desc())
    return window.of_query(connection, query, partial(_applied, connection))


def delete_cover(connection: Connection, number: int) -> None:
    connection.execute(covers.delete().filter_by(id=number))


def _applied(connection: Connection, row: Row[*tuple[Any, ...]]) -> AppliedCover:
    document = json.loads(unpack(connection, row.document))
    entries = CoverEntries(
        _ADDED.load(document["added"]),
        _REPLACED.load(document["replaced"]),
        [Opening(date.fromisoformat(day), shift) for day, shift in document["opened"]],
    )
    cover = CoverSchema().load(document["cover"] | {"applied": row.id})
    return AppliedCover(row.id, row.created_at, row.created_by, cover, entries)
