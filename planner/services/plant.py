"""Reading and editing the plant."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

from planner.domain.balance import Ladders
from planner.domain.cell import Cell
from planner.domain.errors import ConflictError, InputError, NotFoundError, Problem, unknown
from planner.domain.plant import Plant
from planner.domain.update import IDENTITY, PlantUpdate, apply_updates
from planner.services.day_input import existing, require_plant
from planner.services.inputs import NewInput, Outcome, change_input
from planner.services.orders import Layouts
from planner.store.database import Database
from planner.store.ladders import load_ladders


def get_plant(db: Database) -> Plant:
    with db.read() as connection:
        return require_plant(connection).plant


def item_of(plant: Plant, part: str, key: Hashable) -> Any:
    """The item of one of the plant's lists that has this code, or this pair of cells."""
    items = {IDENTITY[part](item): item for item in getattr(plant, part)}
    if key in items:
        return items[key]
    if isinstance(key, str):
        raise NotFoundError.at(part, unknown(part.removesuffix("s"), key, map(str, items)))
    named = " and ".join(map(repr, key)) if isinstance(key, tuple) else key
    raise NotFoundError.at(part, f"there is no entry for {named}")


def cell_ladders(db: Database, code: str) -> tuple[Cell, Ladders]:
    with db.read() as connection:
        cell = item_of(require_plant(connection).plant, "cells", code)
        return cell, load_ladders(connection, [cell])[code]


def all_ladders(db: Database) -> dict[str, Ladders]:
    with db.read() as connection:
        return load_ladders(connection, require_plant(connection).plant.cells)


def update_plant(
    db: Database,
    actor: str,
    update: PlantUpdate,
    *,
    prune: bool = False,
    layouts: Layouts | None = None,
    dry_run: bool = False,
) -> Outcome:
    def prepare(plant: Plant | None) -> NewInput:
        return NewInput(apply_updates(plant, update, prune=prune))

    return change_input(db, actor, "update plant", prepare, layouts=layouts, dry_run=dry_run)


def edit_plant(db: Database, actor: str, action: str, edit: Callable[[Plant], Plant]) -> Outcome:
    return change_input(db, actor, action, lambda plant: NewInput(edit(existing(plant))))


def remove_item(db: Database, actor: str, part: str, key: Hashable) -> Outcome:
    """An operator's absences go with them. Anything else that refers to the item stops its removal."""

    def edit(plant: Plant) -> Plant:
        item = item_of(plant, part, key)
        parts: dict[str, Any] = {part: tuple(other for other in getattr(plant, part) if other is not item)}
        if part == "operators":
            parts["absences"] = tuple(away for away in plant.absences if away.operator != key)
        try:
            return replace(plant, **parts)
        except InputError as error:
            needs = (Problem(p.place, f"still needs {key!r} (without it: {p.cause})") for p in error.problems)
            raise ConflictError(*needs) from None

    return edit_plant(db, actor, f"remove from {part}", edit)
