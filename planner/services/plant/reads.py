"""Reading the plant and its ladders."""

from collections.abc import Hashable
from typing import Any, TypeVar

from sqlalchemy import Connection

from planner.domain.balance import Ladders
from planner.domain.cell import Cell
from planner.domain.errors import NotFoundError, unknown
from planner.domain.plant import Plant
from planner.domain.update import IDENTITY
from planner.services.access.rights import as_shown
from planner.store.database import Database
from planner.store.ladders import load_ladders
from planner.store.plants import Near, StoredPlant, load_plant
from planner.wording import say

_Plant = TypeVar("_Plant", Plant, StoredPlant)


def existing(plant: _Plant | None) -> _Plant:
    if plant is None:
        raise NotFoundError.at(
            "plant", say("none is stored yet; import a plant file or a filled-in template first")
        )
    return plant


def require_plant(connection: Connection, near: Near = None) -> StoredPlant:
    """With `near`, only the dated entries are read that bear on today and on the span of those dates."""
    return existing(load_plant(connection, near))


def plant_if_any(db: Database, near: Near = None) -> Plant | None:
    with db.read() as connection:
        stored = load_plant(connection, near)
    return as_shown(stored.plant) if stored else None


def get_plant(db: Database, near: Near = None) -> Plant:
    return existing(plant_if_any(db, near))


def item_of(plant: Plant, part: str, key: Hashable) -> Any:
    """The item of one of the plant's lists that has this code, or this pair of cells."""
    items = {IDENTITY[part](item): item for item in getattr(plant, part)}
    if key in items:
        return items[key]
    if isinstance(key, str):
        raise NotFoundError.at(part, unknown(part.removesuffix("s"), key, map(str, items)))
    named = say("{keys!r:and}", keys=key) if isinstance(key, tuple) else key
    raise NotFoundError.at(part, say("there is no entry for {key}", key=named))


def cell_ladders(db: Database, code: str) -> tuple[Cell, Ladders]:
    with db.read() as connection:
        cell = item_of(require_plant(connection, ()).plant, "cells", code)
        return cell, load_ladders(connection, [cell])[code]


def all_ladders(db: Database) -> dict[str, Ladders]:
    with db.read() as connection:
        return load_ladders(connection, require_plant(connection, ()).plant.cells)
