"""Importing files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from planner.domain.access import Role
from planner.domain.errors import ForbiddenError
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.files.importing import read_sources
from planner.files.options import NO_OPTIONS, ReadOptions
from planner.files.source import Source
from planner.services.changes.differences import plant_changes
from planner.services.changes.named_dates import DATED
from planner.services.changes.storing import NewInput, Outcome, change_input
from planner.services.files.mappings import save_mapping, with_mappings
from planner.services.plant.station_orders import Layouts, OrderMethod
from planner.store.database import Database


@dataclass(frozen=True)
class ImportChoices:
    """`prune` deletes what the files leave out of the lists that they hold."""

    reading: ReadOptions = NO_OPTIONS
    dry_run: bool = False
    prune: bool = False
    relayout: bool = False
    order: OrderMethod = "best"


def import_files(
    db: Database,
    actor: str,
    sources: Sequence[Source],
    choices: ImportChoices = ImportChoices(),
    *,
    role: Role = "admin",
    quick: bool = False,
    progress: Progress = silent,
) -> Outcome:
    """All the files in one transaction. Below admin, a role may import only demand and dated entries."""
    options = with_mappings(db, choices.reading)
    mapped: dict[str, Mapping[str, Any]] = {}

    def prepare(plant: Plant | None) -> NewInput:
        reading = read_sources(sources, plant, options, prune=choices.prune, progress=progress)
        if role != "admin" and reading.plant:
            _guard_plant(plant, reading.plant)
        mapped.update(reading.mapping)
        return NewInput(reading.plant, reading.rows, reading.reports)

    layouts = Layouts(choices.order, choices.relayout, quick, progress)
    action = "import " + ", ".join(repr(PurePath(source.name).name[-100:]) for source in sources[:10])
    with db.together():
        outcome = change_input(db, actor, action, prepare, layouts=layouts, dry_run=choices.dry_run)
        if options.save_mapping and not choices.dry_run:
            save_mapping(db, actor, options.save_mapping, mapped)
    return outcome


def _guard_plant(before: Plant | None, after: Plant) -> None:
    if parts := [change.part for change in plant_changes(before, after) if change.part not in DATED]:
        raise ForbiddenError.at(
            "file", f"changes the plant ({', '.join(parts)}), which takes a token with the admin role"
        )
