"""Importing files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from planner.domain.access import Role
from planner.domain.errors import Problem, refuse
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.files.importing import Reading, read_sources
from planner.files.options import NO_OPTIONS, ReadOptions
from planner.files.source import Source
from planner.services.access.rights import acting_as
from planner.services.changes.differences import Changes
from planner.services.changes.storing import NewInput, Outcome, change_input
from planner.services.counts.checks import check_count
from planner.services.counts.recording import record_counts
from planner.services.files.mappings import save_mapping, with_mappings
from planner.services.plant.reads import existing
from planner.services.plant.station_orders import Layouts, OrderMethod
from planner.store.database import Database
from planner.wording import say


@dataclass(frozen=True)
class ImportChoices:
    """`prune` deletes what the files leave out of the lists that they hold."""

    reading: ReadOptions = NO_OPTIONS
    dry_run: bool = False
    prune: bool = False
    relayout: bool = False
    order: OrderMethod = "best"


@dataclass(frozen=True)
class _WithCounts(Changes):
    counts: int = 0
    told: Sequence[str] = ()

    @property
    def changed(self) -> bool:
        return super().changed or bool(self.counts)

    @property
    def text(self) -> list[str]:
        return [*(super().text if super().changed else ()), *self.told]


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
    """In one transaction, and within what the role may change."""
    options = with_mappings(db, choices.reading)
    reading = Reading(None, [], ())

    def prepare(plant: Plant | None) -> NewInput:
        nonlocal reading
        reading = read_sources(sources, plant, options, prune=choices.prune, progress=progress)
        refuse(
            Problem(count.place, str(problem))
            for count in reading.counts
            for problem in check_count(existing(reading.plant or plant), count.row)
        )
        return NewInput(reading.plant, reading.rows, reading.reports)

    layouts = Layouts(choices.order, choices.relayout, quick, progress)
    action = "import " + ", ".join(repr(PurePath(source.name).name[-100:]) for source in sources[:10])
    with acting_as(role), db.together():
        outcome = change_input(db, actor, action, prepare, layouts=layouts, dry_run=choices.dry_run)
        if options.save_mapping and not choices.dry_run:
            save_mapping(db, actor, options.save_mapping, reading.mapping)
        if counts := [count.row for count in reading.counts]:
            done = None if choices.dry_run else record_counts(db, actor, counts)
            told = done.text if done else [say("Counts: {count:n} read", count=len(counts))]
            changes = _WithCounts(
                **vars(outcome.changes), counts=done.stored if done else len(counts), told=told
            )
            outcome = replace(outcome, changes=changes)
    return outcome
