"""Stored pins."""

from dataclasses import asdict, dataclass, fields
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, Row, select

from planner.domain.pins import Pin
from planner.store.engine import inserted
from planner.store.tables.columns import now
from planner.store.tables.planning import pins


@dataclass(frozen=True)
class StoredPin:
    id: int
    pin: Pin
    created_at: datetime
    created_by: str


def pins_between(connection: Connection, first: date, last: date) -> list[StoredPin]:
    query = select(pins).where(pins.c.date.between(first, last)).order_by(pins.c.date, pins.c.id)
    return list(map(_stored, connection.execute(query)))


def find_pin(connection: Connection, pin_id: int) -> StoredPin | None:
    row = connection.execute(select(pins).where(pins.c.id == pin_id)).first()
    return _stored(row) if row else None


def insert_pin(connection: Connection, pin: Pin, actor: str) -> StoredPin:
    insert = pins.insert().values(**asdict(pin), created_at=now(), created_by=actor)
    return _stored(inserted(connection, insert))


def update_pin(connection: Connection, pin_id: int, pin: Pin, actor: str) -> StoredPin:
    stored = StoredPin(pin_id, pin, now(), actor)
    values = asdict(pin) | {"created_at": stored.created_at, "created_by": actor}
    connection.execute(pins.update().where(pins.c.id == pin_id).values(values))
    return stored


def delete_pin(connection: Connection, pin_id: int) -> None:
    connection.execute(pins.delete().where(pins.c.id == pin_id))


def _stored(row: Row[*tuple[Any, ...]]) -> StoredPin:
    pin = Pin(**{field.name: getattr(row, field.name) for field in fields(Pin)})
    return StoredPin(row.id, pin, row.created_at, row.created_by)
