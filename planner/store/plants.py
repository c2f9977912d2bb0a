"""Loading and saving the plant, and the fingerprint of what is stored for a date."""

from datetime import date
from typing import Any
from uuid import uuid4
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine, Table, bindparam, select

from planner.domain.pins import Pin, check_pin_codes
from planner.domain.plant import SETTINGS, Plant
from planner.store.fingerprints import StoredPlant, fingerprint, joined, plant_digest
from planner.store.forecasts import rows_on
from planner.store.horizon.levellings import levelled_digest, overtaken
from planner.store.pins import pins_between
from planner.store.plant_rows import TABLES, Row, plant_of, rows_of
from planner.store.tables import plant as t

__all__ = ["StoredPlant", "fingerprint_of", "load_plant", "own_fingerprint_of", "pins_on", "save_plant"]

# Versions are random and never reused, so an entry cannot be wrong, even after a rollback or a restore.
_last_seen: WeakKeyDictionary[Engine, StoredPlant] = WeakKeyDictionary()


def load_plant(connection: Connection) -> StoredPlant | None:
    head = connection.execute(select(t.plant)).first()
    if head is None:
        return None
    stored = _last_seen.get(connection.engine)
    if stored is None or (stored.version, stored.digest) != (head.version, head.digest):
        rows: dict[Table, list[Row]] = {
            table: list(connection.execute(select(table).order_by(table.c.position)).mappings())
            for table in TABLES
        }
        stored = StoredPlant(plant_of(head._mapping, rows), head.version, head.digest)
        _last_seen[connection.engine] = stored
    return stored


def save_plant(connection: Connection, plant: Plant) -> StoredPlant:
    """Write only the rows that differ from what is stored."""
    before = load_plant(connection)
    old = rows_of(before.plant) if before else {table: [] for table in TABLES}
    new = rows_of(plant)
    for table in TABLES:
        _put(connection, table, _keyed(table, old[table]), _keyed(table, new[table]))
    for table in reversed(TABLES):
        if gone := _keyed(table, old[table]).keys() - _keyed(table, new[table]).keys():
            connection.execute(table.delete().where(*_by_key(table)), [_key_values(key) for key in gone])
    stored = StoredPlant(plant, uuid4().hex, plant_digest(plant))
    connection.execute(t.plant.delete())
    settings = {name: getattr(plant, name) for name in SETTINGS}
    connection.execute(
        t.plant.insert().values(id=1, version=stored.version, digest=stored.digest, **settings)
    )
    _last_seen[connection.engine] = stored
    return stored


def fingerprint_of(connection: Connection, day: date) -> str:
    return joined(own_fingerprint_of(connection, day), levelled_digest(connection, day))


def own_fingerprint_of(connection: Connection, day: date) -> str:
    """Without the date's targets."""
    stored = load_plant(connection)
    assert stored, "a date has no input without a plant"
    given = fingerprint(stored, day, rows_on(connection, day), pins_on(connection, stored.plant, day))
    return joined(given, overtaken(connection, day))


def pins_on(connection: Connection, plant: Plant, day: date) -> tuple[Pin, ...]:
    """A past pin can outlive its cell or operator, and then binds nothing."""
    pins = (stored.pin for stored in pins_between(connection, day, day))
    return tuple(pin for pin in pins if not any(check_pin_codes(plant, pin)))


def _put(connection: Connection, table: Table, old: dict[Any, Row], new: dict[Any, Row]) -> None:
    if added := [row for key, row in new.items() if key not in old]:
        connection.execute(table.insert(), added)
    changed = [
        {name: value for name, value in row.items() if not table.c[name].primary_key} | _key_values(key)
        for key, row in new.items()
        if old.get(key, row) != row
    ]
    if changed:
        connection.execute(table.update().where(*_by_key(table)), changed)


def _keyed(table: Table, rows: list[Row]) -> dict[Any, Row]:
    names = [column.name for column in table.primary_key]
    return {tuple(row[name] for name in names): row for row in rows}


def _by_key(table: Table) -> list[Any]:
    return [column == bindparam(f"key_{index}") for index, column in enumerate(table.primary_key)]


def _key_values(key: tuple[Any, ...]) -> dict[str, Any]:
    return {f"key_{index}": value for index, value in enumerate(key)}
