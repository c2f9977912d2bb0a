"""Edits of a cell's settings. Like any edit of the board, one is refused if the value has changed since."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

from planner.domain.cell import Cell
from planner.domain.plant import Plant
from planner.domain.update import PlantUpdate, apply_updates
from planner.services.board_edits import refuse_overwriting
from planner.services.plant import edit_plant, item_of
from planner.store.database import Database


@dataclass(frozen=True)
class SettingEdit:
    field: Literal["max_operators", "efficiency", "priority"]
    was: Decimal | int | None
    now: Decimal | int | None


def edit_settings(db: Database, actor: str, code: str, edits: Sequence[SettingEdit]) -> None:
    def edit(plant: Plant) -> Plant:
        cell: Cell = item_of(plant, "cells", code)
        refuse_overwriting(
            (one.field, "the default" if stored is None else str(stored))
            for one in edits
            if (stored := getattr(cell, one.field)) not in (one.was, one.now)
        )
        changes: dict[str, Any] = {one.field: one.now for one in edits}
        return apply_updates(plant, PlantUpdate(cells=(replace(cell, **changes),)))

    edit_plant(db, actor, "edit cell settings", edit)
