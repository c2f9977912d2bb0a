"""Loading and saving the plant, and the fingerprint of what is stored for a date."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any
from uuid import uuid4
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine, Table, bindparam, select

from planner.domain.pins import Pin, check_pin_codes
from planner.domain.plant import SETTINGS, Plant
from planner.store import dated
from planner.store.fingerprints import StoredPlant, fingerprint, joined, plant_digest
from planner.store.forecasts import rows_on
from planner.store.horizon.levellings import levelled_digest, overtaken
from planner.store.identity.aliases import keep_lost_names
from planner.store.pins import pins_between
from planner.store.plant_rows import TABLES, Row, plant_of, rows_of
from planner.store.tables import plant as t
from planner.store.tables.columns import now

__all__ = [
    "Near",
    "StoredPlant",
    "fingerprint_of",
    "load_plant",
    "note_rewritten",
    "own_fingerprint_of",
    "pins_on",
    "save_plant",
]

Near = Collection[date] | None
"""The dates that a caller looks at, besides today. With None it may look at any."""

# A night and its overtime reach into the dates beside their own, and a change is compared on those too.
_REACH = 3
# Spans are rounded outwards, so that neighbouring dates share what is read.
_BLOCK = 16
_SPANS_KEPT = 16
_ALWAYS = ((date.min, date.max),)
_NO_ENTRIES: dict[str, Any] = {table.name: () for table in dated.TABLES}
_UNDATED = tuple(table for table in TABLES if table not in dated.TABLES)


@dataclass(frozen=True)
class _Part(StoredPlant):
    """The plant with the dated `entries` of some spans. All parts share the digests of the rest."""

    undated: StoredPlant
    entries: dict[Table, dated.Entries]

    @cached_property
    def product_digests(self) -> dict[str, str]:
        return self.undated.product_digests

    @cached_property
    def operator_digests(self) -> dict[str, str]:
        return self.undated.operator_digests


@dataclass
class _Seen:
    version: str
    undated: StoredPlant
    parts: dict[tuple[dated.Span, ...], _Part] = field(default_factory=dict)


# Versions are random and never reused, so an entry cannot be wrong, even after a rollback or a restore.
_last_seen: WeakKeyDictionary[Engine, _Seen] = WeakKeyDictionary()


def load_plant(connection: Connection, near: Near = None) -> StoredPlant | None:
    """With `near`, it has only the absences and other dated entries that bear on those dates."""
    return _load(connection, near)


def save_plant(connection: Connection, plant: Plant, near: Near = None) -> StoredPlant:
    """Write only the rows that differ. `near` is what the plant was loaded with before it was edited."""
    before, undated = _load(connection, near), replace(plant, **_NO_ENTRIES)
    same = before is not None and before.undated.plant == undated
    old = rows_of(before.undated.plant) if before and not same else defaultdict(list)
    new = defaultdict(list) if same else rows_of(undated)
    for table in _UNDATED:
        _put(connection, table, _keyed(table, old[table]), _keyed(table, new[table]))
    for table in dated.TABLES:
        entries = before.entries[table] if before else {}
        dated.write_entries(connection, table, entries, getattr(plant, table.name), whole=near is None)
    for table in reversed(_UNDATED):
        if gone := _keyed(table, old[table]).keys() - _keyed(table, new[table]).keys():
            connection.execute(table.delete().where(*_by_key(table)), [_key_values(key) for key in gone])
    if before and not same:
        keep_lost_names(connection, before.plant, plant)
    rest = before.undated if before and same else StoredPlant(undated, "", plant_digest(undated))
    return StoredPlant(plant, _new_version(connection, rest), rest.digest)


def note_rewritten(connection: Connection) -> None:
    """After the plant's rows were changed in place."""
    plant = _read_undated(connection, connection.execute(select(t.plant)).one()._mapping)
    _new_version(connection, StoredPlant(plant, "", plant_digest(plant)))


def _new_version(connection: Connection, undated: StoredPlant) -> str:
    version, settings = uuid4().hex, {name: getattr(undated.plant, name) for name in SETTINGS}
    connection.execute(t.plant.delete())
    connection.execute(t.plant.insert().values(id=1, version=version, digest=undated.digest, **settings))
    _last_seen[connection.engine] = _Seen(version, undated)
    return version


def _load(connection: Connection, near: Near) -> _Part | None:
    head = connection.execute(select(t.plant)).first()
    if head is None:
        return None
    seen = _last_seen.get(connection.engine)
    if seen is None or (seen.version, seen.undated.digest) != (head.version, head.digest):
        undated = StoredPlant(_read_undated(connection, head._mapping), "", head.digest)
        seen = _last_seen[connection.engine] = _Seen(head.version, undated)
    spans = _ALWAYS if near is None else _spans(near)
    if (part := seen.parts.get(spans)) is None:
        entries = {table: dated.read_entries(connection, table, spans) for table in dated.TABLES}
        lists: dict[str, Any] = {table.name: tuple(own.values()) for table, own in entries.items() if own}
        plant = replace(seen.undated.plant, **lists) if lists else seen.undated.plant
        part = _Part(plant, head.version, head.digest, seen.undated, entries)
        # A new dict, since other threads are reading the old one.
        seen.parts = dict([*seen.parts.items()][-_SPANS_KEPT:]) | {spans: part}
    return part


def _read_undated(connection: Connection, head: Row) -> Plant:
    rows: dict[Table, list[Row]] = {table: [] for table in dated.TABLES}
    for table in _UNDATED:
        rows[table] = list(connection.execute(select(table).order_by(table.c.position)).mappings())
    return plant_of(head, rows)


def _spans(near: Collection[date]) -> tuple[dated.Span, ...]:
    """Round the dates and round today, which in any time zone is within a day of today in UTC."""
    today = now().toordinal()
    asked = [(min(near).toordinal(), max(near).toordinal())] if near else []
    blocks = {
        (max((first - _REACH) // _BLOCK * _BLOCK, 1), ((last + _REACH) // _BLOCK + 1) * _BLOCK)
        for first, last in [(today - 1, today + 1), *asked]
    }
    return tuple(
        (date.fromordinal(a), date.fromordinal(min(b, date.max.toordinal()))) for a, b in sorted(blocks)
    )


def fingerprint_of(connection: Connection, day: date) -> str:
    return joined(own_fingerprint_of(connection, day), levelled_digest(connection, day))


def own_fingerprint_of(connection: Connection, day: date) -> str:
    """Without the date's targets."""
    stored = load_plant(connection, [day])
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
