"""Taking back one of the day's entries: an absence, downtime, a remedy, pins or a count."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from planner.domain.counts import Actual
from planner.domain.errors import ConflictError, InputError, Problem, refuse
from planner.domain.pins import Pin
from planner.domain.plant import DATED, LISTS, Plant
from planner.domain.undo import Entry, KnownStations, Undo, known_stations
from planner.domain.update import PlantUpdate, apply_updates, item_of
from planner.services.counts.recording import delete_counts, list_actuals, record_counts
from planner.services.plans.pins import set_pins
from planner.services.plans.reads import get_pins
from planner.services.plant.changes import edit_dates
from planner.services.plant.edits import edit_plant
from planner.services.plant.reads import master_data_on
from planner.store.database import Database
from planner.store.dated import first_date, last_date
from planner.store.horizon.actuals import ActualFilter
from planner.store.paging import EVERYTHING
from planner.wording import say, say_count


def undo(db: Database, actor: str, change: Undo) -> Sequence[str]:
    """Refused if what it added has been changed since. Returns what was stored, in words."""
    kinds = {type(one) for one in (*change.added, *change.removed)}
    if kinds == {Pin}:
        return _undo_pins(db, actor, _of(Pin, change.added), _of(Pin, change.removed))
    if kinds == {Actual}:
        return _undo_counts(db, actor, _of(Actual, change.added), _of(Actual, change.removed))
    if not kinds or kinds & {Pin, Actual}:
        raise InputError.at("undo", say("is not a change that the page offered to undo"))
    dated = [one for one in (*change.added, *change.removed) if not isinstance(one, KnownStations)]
    if not dated:
        return edit_plant(db, actor, "undo", lambda plant: _undone(plant, change)).changes.text
    near = [day for one in dated for day in (first_date(one), last_date(one))]
    return edit_dates(db, actor, "undo", near, lambda plant: _undone(plant, change)).changes.text


def _of(kind: type, entries: Sequence[Entry]) -> list[Any]:
    return [one for one in entries if isinstance(one, kind)]


def _guard(stored: Collection[Entry], added: Sequence[Entry]) -> None:
    if any(one not in stored for one in added):
        raise ConflictError.at("undo", say("the entry has been changed or undone since"))


def _undone(plant: Plant, change: Undo) -> Plant:
    taught, people = _of(KnownStations, change.added), dict(plant.operator_by_code)
    known = (known_stations(people[one.operator], one.cell) for one in taught if one.operator in people)
    _guard({*known, *(one for name in DATED for one in getattr(plant, name))}, change.added)
    kept: dict[str, Any] = {
        n: tuple(one for one in getattr(plant, n) if one not in change.added) for n in DATED
    }
    back: dict[str, Any] = {name: tuple(_of(LISTS[name], change.removed)) or None for name in DATED}
    for one in _of(KnownStations, change.removed):
        person = people.get(one.operator) or item_of(plant, "operators", one.operator)
        people[one.operator] = person.with_skill(one.cell, one.skill, one.until)
        back["operators"] = tuple(people.values())
    return apply_updates(replace(plant, **kept), PlantUpdate(**back))


def _undo_pins(db: Database, actor: str, added: Sequence[Pin], removed: Sequence[Pin]) -> list[str]:
    day = (*added, *removed)[0].date
    refuse(Problem("undo", say("has pins of several dates")) for pin in (*added, *removed) if pin.date != day)
    _guard([one.pin for one in get_pins(db, day, day)], added)
    set_pins(db, actor, day, removed, added.__contains__, as_before=True)
    plant = master_data_on(db, day)
    return [
        *(say("Pin removed: {pin}.", pin=pin.told(plant)) for pin in added),
        *(say("Pinned: {pin}.", pin=pin.told(plant)) for pin in removed),
    ]


def _undo_counts(db: Database, actor: str, added: Sequence[Actual], removed: Sequence[Actual]) -> list[str]:
    with db.together():
        for one in added:
            _guard(list_actuals(db, ActualFilter.of(one), EVERYTHING).items, [one])
            delete_counts(db, actor, ActualFilter.of(one))
        if any(list_actuals(db, ActualFilter.of(one), EVERYTHING).items for one in removed):
            raise ConflictError.at("undo", say("the entry has been changed or undone since"))
        if removed:
            return record_counts(db, actor, removed).text
    return [say_count("Deleted {count:n} count.", "Deleted {count:n} counts.", count=len(added))]
