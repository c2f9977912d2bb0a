"""Loading and saving the plant."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any, TypeVar
from uuid import uuid4
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine, Table, bindparam, select

from planner.domain import limits
from planner.domain.errors import NotFoundError
from planner.domain.plant import MASTER_DATA, SETTINGS, Plant, belonging_to
from planner.domain.timesheet import Work
from planner.domain.update import IDENTITY
from planner.domain.working_days import first_unfinished
from planner.store import dated
from planner.store.day_links import delete_secrets
from planner.store.identity.aliases import keep_lost_names
from planner.store.plant_history import PastPlants, keep_plant, read_scheduled, write_scheduled
from planner.store.plant_rows import TABLES, Row, plant_of, rows_of
from planner.store.tables import plant as t
from planner.store.tables.columns import now
from planner.wording import say

Near = Collection[date] | None
"""The dates that a caller looks at, besides today. With None it may look at any."""

# Spans are rounded outwards, so that neighbouring dates share what is read.
_BLOCK = 16
_SPANS_KEPT = 16
_ALWAYS = ((date.min, date.max),)
_HEAD = select(t.plant)
_Either = TypeVar("_Either", Plant, "StoredPlant")
_UNDATED = tuple(table for table in TABLES if table not in dated.TABLES)


@dataclass(frozen=True)
class StoredPlant:
    """`plant` is that of the first date that has not finished, and `plant.on(date)` that of any other.

    `tables` is the plant as its tables hold it, which lacks the scheduled changes that have come due since
    the last write. `version` is new after every change. `digests` is where fingerprints keep their work.
    """

    tables: Plant
    version: str
    closed_through: date | None
    entries: dict[Table, dated.Entries]
    digests: dict[Hashable, Any]
    timelines: dict[date, str] = field(default_factory=dict)
    rosters: dict[date, dict[str, Work]] = field(default_factory=dict)

    @property
    def present(self) -> date:
        return first_unfinished(self.tables, now())

    @property
    def unclosed_dates(self) -> tuple[date, date] | None:
        """The first and last of the dates that have finished since the last write."""
        first = self.closed_through + timedelta(days=1) if self.closed_through else limits.FIRST_DATE
        return (first, last) if first <= (last := self.present - timedelta(days=1)) else None

    @property
    def plant(self) -> Plant:
        changes = self.tables.scheduled
        return (
            self.tables.on(self.present) if changes and changes[0].valid_from <= self.present else self.tables
        )


@dataclass
class _Seen:
    """What has been read under one digest of the plant's row."""

    stamp: str
    undated: Plant
    digests: dict[Hashable, Any] = field(default_factory=dict)
    pasts: dict[Hashable, PastPlants] = field(default_factory=dict)
    parts: dict[Hashable, StoredPlant] = field(default_factory=dict)


# Versions are random and never reused, so an entry cannot be wrong, even after a rollback or a restore.
_last_seen: WeakKeyDictionary[Engine, _Seen] = WeakKeyDictionary()


def load_plant(connection: Connection, near: Near = None) -> StoredPlant | None:
    """With `near`, it has only the dated entries that bear on those dates. It has the past only near them."""
    head = connection.execute(_HEAD).first()
    if head is None:
        return None
    seen = _last_seen.get(connection.engine)
    if seen is None or seen.stamp != head.digest:
        seen = _last_seen[connection.engine] = _Seen(head.digest, _read_undated(connection, head._mapping))
    spans, today = _spans(near or (), seen.undated.days_around), seen.undated.today()
    part = seen.parts.get(key := (today, near is None, spans))
    if part is None or (part.version, part.closed_through) != (head.version, head.closed_through):
        if (past := seen.pasts.get((today, spans))) is None:
            past = PastPlants(connection, spans, head.first_date or date.min, today)
            seen.pasts = _with(seen.pasts, (today, spans), past)
        entries = {
            one: dated.read_entries(connection, one, _ALWAYS if near is None else spans)
            for one in dated.TABLES
        }
        lists: dict[str, Any] = {table.name: tuple(own.values()) for table, own in entries.items() if own}
        if part and (part.entries, part.closed_through) == (entries, head.closed_through):
            # The change was on other dates.
            plant = part.tables
        else:
            plant = _with_entries(seen.undated, lists, past) if lists or past else seen.undated
        part = StoredPlant(plant, head.version, head.closed_through, entries, seen.digests)
        seen.parts = _with(seen.parts, key, part)
    return part


def save_plant(
    connection: Connection, plant: Plant, near: Near = None, *, as_scheduled: bool = False
) -> None:
    """Write only the rows that differ. `near` is what the plant was loaded with before it was edited.

    The dates that have finished must have been closed, since the old master data is kept for them.
    A change that is made `as_scheduled` is no news, and leaves the version alone.
    """
    stored = load_plant(connection, near)
    before, belongs = stored.tables if stored else None, belonging_to(vars(plant))
    closed, belonged = (stored and stored.closed_through) or date.min, belonging_to(vars(before or plant))
    for table in dated.TABLES:
        entries, new = stored.entries[table] if stored else {}, getattr(plant, table.name)
        # What someone did on a finished date stays when they are removed, and when they come back.
        past = {
            at: one
            for at, one in entries.items()
            if not (belongs(one) and belonged(one)) and dated.first_date(one) <= closed
        }
        identity = IDENTITY[table.name]
        given = set(map(identity, new)) if past else set()
        past = {at: one for at, one in past.items() if identity(one) not in given}
        dated.end_entries(connection, table, past, closed)
        entries = {at: one for at, one in entries.items() if at not in past}
        dated.write_entries(connection, table, entries, new, whole=near is None)
    head: dict[str, Any] = {} if as_scheduled else {"version": uuid4().hex}
    if before is None or any(getattr(before, name) != getattr(plant, name) for name in MASTER_DATA):
        if stored and stored.closed_through:
            keep_plant(connection, stored.tables, stored.closed_through)
        _write_master_data(connection, before, plant)
        head |= {"digest": uuid4().hex, **{name: getattr(plant, name) for name in SETTINGS}}
    if plant.scheduled != (scheduled := before.scheduled if before else ()):
        write_scheduled(connection, scheduled, plant.scheduled)
        head["digest"] = uuid4().hex
    if before:
        # Their codes may be given to others.
        for code in before.items_to_come("operators").keys() - plant.items_to_come("operators").keys():
            delete_secrets(connection, code)
    if stored is None:
        first = first_unfinished(plant, now())
        head |= {"id": 1, "first_date": first, "closed_through": first - timedelta(days=1)}
    connection.execute((t.plant.update() if stored else t.plant.insert()).values(head))


def note_rewritten(connection: Connection, *, as_change: bool = True) -> None:
    """After the plant's rows, its past or the ids of its codes were changed in place."""
    version = {"version": uuid4().hex} if as_change else {}
    connection.execute(t.plant.update().values(digest=uuid4().hex, **version))


def _read_undated(connection: Connection, head: Row) -> Plant:
    rows: dict[Table, list[Row]] = {table: [] for table in dated.TABLES}
    for table in _UNDATED:
        rows[table] = list(connection.execute(select(table).order_by(table.c.position)).mappings())
    return plant_of(head, rows, read_scheduled(connection, head["digest"]))


def _spans(near: Collection[date], days_around: int) -> tuple[dated.Span, ...]:
    """Round the dates and round today, which in any time zone is within a day of today in UTC."""
    # A night and its overtime reach into the dates beside their own, and a change is compared on those too.
    # The limits on working time look further.
    today, reach = now().toordinal(), days_around + 1
    asked = [(min(near).toordinal(), max(near).toordinal())] if near else []
    blocks = {
        (max((first - reach) // _BLOCK * _BLOCK, 1), ((last + reach) // _BLOCK + 1) * _BLOCK)
        for first, last in [(today - 1, today + 1), *asked]
    }
    return tuple(
        (date.fromordinal(a), date.fromordinal(min(b, date.max.toordinal()))) for a, b in sorted(blocks)
    )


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


def existing(plant: _Either | None) -> _Either:
    if plant is None:
        raise NotFoundError.at(
            "plant", say("none is stored yet; import a plant file or a filled-in template first")
        )
    return plant


def require_plant(connection: Connection, near: Near = None) -> StoredPlant:
    """With `near`, only the dated entries are read that bear on today and on the span of those dates."""
    return existing(load_plant(connection, near))


def require_plant_on(connection: Connection, day: date) -> Plant:
    """The plant of a date, with the dated entries that bear on it."""
    return require_plant(connection, [day]).tables.on(day)


def set_closed_through(connection: Connection, day: date) -> None:
    connection.execute(t.plant.update().values(closed_through=day))


def _with_entries(undated: Plant, lists: Mapping[str, tuple[Any, ...]], past: PastPlants) -> Plant:
    """The entries of people and cells that have been removed go to the past plants that had them."""
    belongs, plants = belonging_to(vars(undated)), dict[int, Plant]()
    kept: dict[str, Any] = {name: tuple(filter(belongs, own)) for name, own in lists.items()}

    def with_their_entries(day: date) -> Plant | None:
        if (then := past(day)) and id(then) not in plants:
            had = belonging_to(vars(then))
            theirs: dict[str, Any] = {
                name: tuple(one for one in own if had(one) and not belongs(one))
                for name, own in lists.items()
            }
            plants[id(then)] = replace(then, **theirs)
        return then and plants[id(then)]

    return replace(undated, **kept, history=(past if kept == lists else with_their_entries) if past else None)


def _with(kept: dict[Hashable, Any], key: Hashable, value: Any) -> dict[Hashable, Any]:
    """A new dict, since other threads are reading the old one."""
    return dict([*kept.items()][-_SPANS_KEPT:]) | {key: value}


def _write_master_data(connection: Connection, before: Plant | None, plant: Plant) -> None:
    old, new = rows_of(before, _UNDATED) if before else defaultdict(list), rows_of(plant, _UNDATED)
    for table in _UNDATED:
        _put(connection, table, _keyed(table, old[table]), _keyed(table, new[table]))
    for table in reversed(_UNDATED):
        if gone := _keyed(table, old[table]).keys() - _keyed(table, new[table]).keys():
            connection.execute(table.delete().where(*_by_key(table)), [_key_values(key) for key in gone])
    if before:
        keep_lost_names(connection, before, plant)
