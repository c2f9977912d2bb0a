"""Importing files."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date
from pathlib import PurePath
from typing import Any, Self

from planner.domain.access import Role
from planner.domain.errors import Problem, refuse
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.files.forecasts.reading import Forecasts
from planner.files.importing import Reading, read_sources
from planner.files.options import NO_OPTIONS, ReadOptions
from planner.files.source import Source
from planner.services.access.rights import acting_as
from planner.services.counts.checks import check_count
from planner.services.counts.recording import count_warnings, record_counts
from planner.services.files.mappings import save_mapping, with_mappings
from planner.services.plant.changes import NewInput, Outcome, change_input
from planner.services.plant.differences import Changes
from planner.services.plant.station_orders import Layouts, OrderMethod
from planner.store.database import Database
from planner.store.orders.updating import Replacing
from planner.store.plants import existing
from planner.wording import say


@dataclass(frozen=True)
class ImportChoices:
    """`prune` deletes what the files leave out of the lists that they hold.

    `yes` confirms a release that leaves out much.
    """

    reading: ReadOptions = NO_OPTIONS
    dry_run: bool = False
    prune: bool = False
    relayout: bool = False
    order: OrderMethod = "best"
    valid_from: date | None = None
    yes: bool = False

    def as_arguments(self) -> dict[str, Any]:
        """For a job."""
        return asdict(self) | {"valid_from": self.valid_from and self.valid_from.isoformat()}

    @classmethod
    def from_arguments(cls, given: Mapping[str, Any]) -> Self:
        since = date.fromisoformat(given["valid_from"]) if given.get("valid_from") else None
        return cls(
            ReadOptions(**given["reading"]),
            given["dry_run"],
            given["prune"],
            given["relayout"],
            given["order"],
            since,
            given.get("yes", False),
        )


@dataclass(frozen=True)
class _WithCounts(Changes):
    counts: int = 0
    told: Sequence[str] = ()

    @property
    def changed(self) -> bool:
        return super().changed or bool(self.counts)

    @property
    def summary(self) -> list[str]:
        return [*(super().summary if super().changed else ()), *self.told]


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
    reading = Reading(None, Forecasts(), ())
    layouts = Layouts("levels" if choices.dry_run else choices.order, choices.relayout, quick, progress)

    def prepare(plant: Plant | None) -> NewInput:
        nonlocal reading
        reading = read_sources(
            sources, plant, options, prune=choices.prune, progress=progress, ordered=layouts.ordered
        )
        refuse(
            Problem(count.place, str(problem))
            for count in reading.counts
            for problem in check_count(existing(reading.plant or plant), count.row)
        )
        rows, releases, missing = reading.demand
        return NewInput(
            reading.plant, rows, reading.reports, Replacing(releases, missing, confirmed=choices.yes)
        )

    action = "import " + ", ".join(repr(PurePath(source.name).name[-100:]) for source in sources[:10])
    with acting_as(role), db.together():
        outcome = change_input(
            db,
            actor,
            action,
            prepare,
            valid_from=choices.valid_from,
            layouts=layouts,
            dry_run=choices.dry_run,
        )
        if options.save_mapping and not choices.dry_run:
            save_mapping(db, actor, options.save_mapping, reading.mapping)
        if counts := [count.row for count in reading.counts]:
            done = None if choices.dry_run else record_counts(db, actor, counts)
            told = done.summary if done else [say("Counts: {count:n} read", count=len(counts))]
            warnings = done.warnings if done else count_warnings(db, outcome.plant, counts)
            known: dict[str, Any] = vars(outcome.changes) | {
                "dates": (*outcome.changes.dates, *{count.date for count in counts}),
                "warnings": (*outcome.changes.warnings, *warnings),
            }
            changes = _WithCounts(
                **known,
                counts=done.stored if done else len(counts),
                told=told,
            )
            outcome = replace(outcome, changes=changes)
    return outcome
