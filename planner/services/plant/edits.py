"""Changing the plant."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from planner.domain.cell import Cell
from planner.domain.errors import ConflictError, InputError, Problem
from planner.domain.plant import LISTS, Plant
from planner.domain.update import PlantUpdate, apply_updates, without_orphans
from planner.services.changes.storing import NewInput, Outcome, change_input
from planner.services.plant.reads import existing, item_of
from planner.services.plant.station_orders import Layouts, with_order
from planner.store.database import Database
from planner.store.plants import Near
from planner.wording import say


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


def edit_cell(db: Database, actor: str, action: str, code: str, edit: Callable[[Cell], Cell]) -> Outcome:
    def with_cell(plant: Plant) -> Plant:
        return apply_updates(plant, PlantUpdate(cells=(edit(item_of(plant, "cells", code)),)))

    return edit_plant(db, actor, action, with_cell)


def remove_item(db: Database, actor: str, part: str, key: Hashable, near: Near = None) -> Outcome:
    def prepare(plant: Plant | None) -> NewInput:
        return NewInput(without_item(existing(plant), part, key))

    return change_input(db, actor, f"remove from {part}", prepare, near=near)


def without_item(plant: Plant, part: str, key: Hashable) -> Plant:
    """An operator's or a cell's dated entries go with them. Any other reference stops the removal."""
    item = item_of(plant, part, key)
    parts = {name: getattr(plant, name) for name in LISTS}
    parts[part] = tuple(other for other in parts[part] if other is not item)
    try:
        return replace(plant, **without_orphans(plant, parts))
    except InputError as error:
        cause = say("still needs {code!r}; change that first", code=key)
        needs = (p if p.place == part else Problem(p.place, cause) for p in error.problems)
        raise ConflictError(*needs) from None


def apply_layout(
    db: Database, actor: str, code: str, order: Sequence[str], expected: Sequence[str] | None = None
) -> Outcome:
    """Store a new order. With `expected`, only if the cell still stands as the proposal found it."""

    def edit(cell: Cell) -> Cell:
        if expected is not None and cell.order not in (tuple(expected), tuple(order)):
            raise ConflictError.at(
                "order", say("cell {cell} has been re-laid since the proposal; make a new one", cell=code)
            )
        return with_order(cell, order)

    return edit_cell(db, actor, "re-layout", code, edit)
