"""Changing the plant."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from datetime import date

from planner.domain.cell import Cell
from planner.domain.errors import ConflictError, InputError, NotFoundError, Problem, refuse
from planner.domain.plant import Plant
from planner.domain.scheduled import ScheduledChange
from planner.domain.update import (
    PlantUpdate,
    apply_updates,
    check_schedule,
    item_of,
    overtime_without_room,
    without_orphans,
)
from planner.services.plant.changes import NewInput, Outcome, change_input
from planner.services.plant.reads import get_plant
from planner.services.plant.station_orders import Layouts, with_order
from planner.store.database import Database
from planner.store.plants import Near, existing
from planner.wording import say


def update_plant(
    db: Database,
    actor: str,
    update: PlantUpdate,
    *,
    prune: bool = False,
    valid_from: date | None = None,
    layouts: Layouts | None = None,
    dry_run: bool = False,
) -> Outcome:
    def prepare(plant: Plant | None) -> NewInput:
        return NewInput(apply_updates(plant, update, prune=prune))

    return change_input(
        db, actor, "update plant", prepare, valid_from=valid_from, layouts=layouts, dry_run=dry_run
    )


def edit_plant(
    db: Database, actor: str, action: str, edit: Callable[[Plant], Plant], valid_from: date | None = None
) -> Outcome:
    return change_input(
        db, actor, action, lambda plant: NewInput(edit(existing(plant))), valid_from=valid_from
    )


def edit_cell(
    db: Database,
    actor: str,
    action: str,
    code: str,
    edit: Callable[[Cell], Cell],
    valid_from: date | None = None,
) -> Outcome:
    def with_cell(plant: Plant) -> Plant:
        return apply_updates(plant, PlantUpdate(cells=(edit(item_of(plant, "cells", code)),)))

    return edit_plant(db, actor, action, with_cell, valid_from)


def remove_item(
    db: Database, actor: str, part: str, key: Hashable, near: Near = None, valid_from: date | None = None
) -> Outcome:
    def prepare(plant: Plant | None) -> NewInput:
        return NewInput(without_item(existing(plant), part, key))

    return change_input(db, actor, f"remove from {part}", prepare, near=near, valid_from=valid_from)


def without_item(plant: Plant, part: str, key: Hashable) -> Plant:
    """An operator's or a cell's dated entries go with them. Any other that is still ahead stops it."""
    item = item_of(plant, part, key)
    parts = plant.parts()
    parts[part] = tuple(other for other in parts[part] if other is not item)
    try:
        return replace(plant, **without_orphans(plant, parts))
    except InputError as error:
        cause = say("still needs {code!r}; change that first", code=key)
        needs = (p if p.place == part else Problem(p.place, cause) for p in error.problems)
        raise ConflictError(*needs) from None


def apply_layout(
    db: Database,
    actor: str,
    code: str,
    order: Sequence[str],
    expected: Sequence[str] | None = None,
    valid_from: date | None = None,
) -> Outcome:
    """Store a new order. With `expected`, only if the cell still stands as the proposal found it."""

    def edit(cell: Cell) -> Cell:
        if expected is not None and cell.order not in (tuple(expected), tuple(order)):
            raise ConflictError.at(
                "order", say("cell {cell} has been re-laid since the proposal; make a new one", cell=code)
            )
        return with_order(cell, order)

    return edit_cell(db, actor, "re-layout", code, edit, valid_from)


def scheduled_changes(db: Database) -> Sequence[ScheduledChange]:
    """Those still to come, soonest first."""
    return get_plant(db, ()).scheduled


def withdraw_change(db: Database, actor: str, change_id: int) -> Outcome:
    """Refused where a later change, demand or overtime counts on it.

    A person's dated entries go with them.
    """

    def edit(plant: Plant) -> Plant:
        if not any(one.id == change_id for one in plant.scheduled):
            raise NotFoundError.at("id", say("there is no scheduled change {number}", number=change_id))
        check_schedule(after := plant.with_scheduled(one for one in plant.scheduled if one.id != change_id))
        refuse(overtime_without_room(after, plant))
        return after

    return edit_plant(db, actor, "withdraw change", edit)
