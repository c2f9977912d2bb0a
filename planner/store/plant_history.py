"""The plant's master data as it was on finished dates, and the changes that are scheduled for coming ones."""

import json
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache

from sqlalchemy import Connection, func, select

from planner.domain.plant import MASTER_DATA, Plant
from planner.domain.scheduled import ScheduledChange
from planner.schemas.plant import PlantSchema, ScheduledChangeSchema
from planner.store.codes import Ids, as_text, ids_of, pack, unpack
from planner.store.dated import delete_entries_of
from planner.store.engine import inserted
from planner.store.tables import plant as t
from planner.store.tables.columns import now
from planner.store.tables.history import plant_history, records, scheduled_changes

_MASTER = PlantSchema(only=MASTER_DATA)
_CHANGE = ScheduledChangeSchema()


class PastPlants:
    """The plant of each finished date in some spans: that of its record, or else the one that held then.

    It gives None for the stored plant, which also stands for the dates before any was stored, up to `since`.
    Nothing after `today` counts, as there may be once a clock is set back.
    """

    def __init__(
        self, connection: Connection, spans: Iterable[tuple[date, date]], since: date, today: date
    ) -> None:
        self._since = since
        self._recorded: dict[date, int | None] = {}
        self._last_dates: dict[date, int] = {}
        self._documents: dict[int, str] = {}
        self._plants: dict[int, Plant] = {}
        self._spans = [(first, min(last, today)) for first, last in spans if first <= today]
        if connection.scalar(select(plant_history.c.id).limit(1)) is None:
            return
        for first, last in self._spans:
            within = select(records.c.date, records.c.plant_id).where(records.c.date.between(first, last))
            self._recorded.update(connection.execute(within).all())
            held = select(plant_history.c.last_date, func.min(plant_history.c.id)).group_by(
                plant_history.c.last_date
            )
            held = held.where(plant_history.c.last_date.between(first, today)).order_by(
                plant_history.c.last_date
            )
            self._last_dates.update(connection.execute(held.limit((last - first).days + 1)).all())
        self._order = sorted(self._last_dates)
        days = (
            first + timedelta(days=n) for first, last in self._spans for n in range((last - first).days + 1)
        )
        wanted = select(plant_history).where(plant_history.c.id.in_({self._id(day) or 0 for day in days}))
        stamp = connection.scalar(select(t.plant.c.digest))
        self._documents = {
            row.id: unpack(connection, row.document, stamp) for row in connection.execute(wanted).all()
        }

    def __bool__(self) -> bool:
        return bool(self._documents)

    def __call__(self, day: date) -> Plant | None:
        if not any(first <= day <= last for first, last in self._spans) or (own := self._id(day)) is None:
            return None
        if own not in self._plants:
            self._plants[own] = _parsed_plant(self._documents[own])
        return self._plants[own]

    def _id(self, day: date) -> int | None:
        if day in self._recorded:
            return self._recorded[day]
        index = bisect_left(self._order, day)
        return (
            self._last_dates[self._order[index]] if index < len(self._order) and day >= self._since else None
        )


@lru_cache(maxsize=32)
def _parsed_plant(document: str) -> Plant:
    return Plant(**_MASTER.load(json.loads(document)).given())


def held_on(connection: Connection, day: date) -> int | None:
    """The id of the plant that held on a date, unless that is still the stored one."""
    if not was_stored(connection, day):
        return None
    # One that was kept under a clock that ran ahead has held on no date yet.
    query = select(plant_history.c.id).where(
        plant_history.c.last_date.between(day, now().date() + timedelta(days=1))
    )
    found: int | None = connection.scalar(
        query.order_by(plant_history.c.last_date, plant_history.c.id).limit(1)
    )
    return found


def was_stored(connection: Connection, day: date) -> bool:
    return day >= (connection.scalar(select(t.plant.c.first_date)) or day)


def keep_plant(connection: Connection, plant: Plant, last_date: date) -> None:
    """Before it is changed. One that neither a date nor a record has had is not kept."""
    unchanged = records.c.plant_id.is_(None)
    if (was_stored(connection, last_date) and held_on(connection, last_date) is None) or connection.scalar(
        select(records.c.date).where(unchanged).limit(1)
    ):
        row = plant_history.insert().values(
            last_date=last_date, document=pack(connection, _MASTER.dump(plant))
        )
        connection.execute(records.update().where(unchanged).values(plant_id=inserted(connection, row).id))


def read_scheduled(connection: Connection, stamp: str) -> tuple[ScheduledChange, ...]:
    rows = connection.execute(select(scheduled_changes).order_by(scheduled_changes.c.id)).all()
    return tuple(_parsed_change(row.id, unpack(connection, row.document, stamp)) for row in rows)


@lru_cache(maxsize=4096)
def _parsed_change(own: int, document: str) -> ScheduledChange:
    change: ScheduledChange = _CHANGE.load(json.loads(document))
    return replace(change, id=own)


def write_scheduled(
    connection: Connection, old: Sequence[ScheduledChange], new: Sequence[ScheduledChange]
) -> None:
    """One that has lost a part keeps its id, and so its turn among those of its date."""
    stays, stored, ids = set(new), set(old), Ids(connection)
    gone = {one.id for one in old if one not in stays}
    for change in (one for one in new if one not in stored):
        row = (
            scheduled_changes.update().filter_by(id=change.id)
            if change.id in gone
            else scheduled_changes.insert()
        )
        connection.execute(row.values(document=as_text(ids.walk(_CHANGE.dump(change)))))
        gone.discard(change.id)
    if gone:
        connection.execute(scheduled_changes.delete().where(scheduled_changes.c.id.in_(gone)))


def forget_person(connection: Connection, code: str) -> None:
    """Of someone who has been deleted, the past keeps no restrictions, pace, absences or shift changes."""
    delete_entries_of(connection, code)
    for own in ids_of(connection, "operator", code):
        for row in connection.execute(
            select(plant_history).where(plant_history.c.document.contains(f"{own}c"))
        ).all():
            document = json.loads(row.document)
            people = [
                one
                for one in document["operators"]
                if own in one["code"] and (one.get("restrictions") or one["pace"])
            ]
            for person in people:
                person |= {"restrictions": {}, "pace": {}}
            if people:
                connection.execute(
                    plant_history.update().filter_by(id=row.id).values(document=as_text(document))
                )
