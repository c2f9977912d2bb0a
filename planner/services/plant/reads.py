"""Reading the plant and its ladders."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from planner.domain.balance import Ladders
from planner.domain.cell import Cell
from planner.domain.errors import InputError
from planner.domain.plant import DATED, Plant, belonging_to, without_strays
from planner.domain.running import check_overtime
from planner.domain.scheduled import ScheduledChange
from planner.domain.update import item_of
from planner.domain.working_days import first_unfinished
from planner.services.access.rights import as_shown, entry_as_shown
from planner.services.queries import in_snapshot
from planner.store.database import Database
from planner.store.dated import first_date, last_date
from planner.store.ladders import ladders_of
from planner.store.plants import Near, existing, load_plant, require_plant
from planner.store.tables.columns import now


def plant_if_any(db: Database, near: Near = None) -> Plant | None:
    with db.read() as connection:
        stored = load_plant(connection, near)
    return as_shown(stored.plant) if stored else None


def get_plant(db: Database, near: Near = None) -> Plant:
    return existing(plant_if_any(db, near))


def entries_between(db: Database, part: str, first: date = date.min, last: date = date.max) -> list[Any]:
    """The entries of a dated list that touch these dates. Finished dates keep those of whoever has gone."""
    with db.read() as connection:
        stored = require_plant(connection, None if first == date.min else (first, last))
    own = next(entries.values() for table, entries in stored.entries.items() if table.name == part)
    present, belongs = stored.present, belonging_to(vars(stored.plant))
    touching = (one for one in own if first_date(one) <= last and last_date(one) >= first)
    return [entry_as_shown(one) for one in touching if belongs(one) or first_date(one) < present]


def cell_ladders(db: Database, code: str, day: date | None = None) -> tuple[Cell, Ladders]:
    cell = item_of(master_data_on(db, day), "cells", code)
    return cell, in_snapshot(ladders_of)(db, [cell])[code]


def all_ladders(db: Database, day: date | None = None) -> dict[str, Ladders]:
    return in_snapshot(ladders_of)(db, master_data_on(db, day).cells)


def master_data_on(db: Database, day: date | None) -> Plant:
    """The plant of a date, or with None the present one, for a caller that needs no dated entries."""
    return get_plant(db, [day]).on(day) if day else get_plant(db, ())


def plant_on(db: Database, day: date | None) -> Plant:
    """The plant of a date, or with None the present one, with all its dated entries."""
    with db.read() as connection:
        whole = require_plant(connection)
        if day is None or day >= whole.present:
            return as_shown(whole.plant).on(day) if day else as_shown(whole.plant)
        past = replace(whole.tables, history=require_plant(connection, [day]).tables.history)
    then = replace(past.on(day).with_scheduled(()), history=None)
    parts = then.parts()
    parts |= {name: tuple(dict.fromkeys((*parts[name], *getattr(whole.plant, name)))) for name in DATED}
    parts["scheduled"] = tuple(_holding(then, whole.plant.scheduled))
    then = replace(then, **without_strays(parts))
    fitting = (one for one in then.overtime if one.date <= day or not any(check_overtime(then, [one])))
    return as_shown(replace(then, overtime=tuple(fitting)))


def _holding(plant: Plant, changes: Sequence[ScheduledChange]) -> Iterator[ScheduledChange]:
    """Less those that count on what came after this plant, so that its export can be imported."""
    for change in changes:
        with suppress(InputError):
            plant = plant.with_scheduled([change]).on(date.max)
            yield change


def plant_to_edit(db: Database, valid_from: date | None, near: Near = ()) -> Plant:
    """The one that a change from this date is made to. No change reaches a date that has finished."""
    plant = get_plant(db, near)
    return plant.on(ahead) if (ahead := still_ahead(plant, valid_from)) else plant


def still_ahead(plant: Plant, day: date | None) -> date | None:
    """None for a date that has come, since its plant is the present one."""
    return day if day and day > first_unfinished(plant, now()) else None
