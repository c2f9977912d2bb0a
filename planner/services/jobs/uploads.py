"""An upload that waits for its confirmation.

Its preview is a dry-run import job, so the files wait in the database, where every server process finds them.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from planner.domain.access import Token
from planner.domain.errors import ConflictError, InputError, UnconfirmedError
from planner.files.options import ReadOptions
from planner.files.previews import Look, look_at
from planner.files.source import Source
from planner.schemas.outcome import OutcomeSchema
from planner.services.files.imports import ImportChoices, import_files
from planner.services.files.mappings import with_mappings
from planner.services.jobs.queue import guard_plant_unchanged, queue_import, require_job, waiting_files
from planner.services.plant.changes import Outcome
from planner.services.plant.reads import plant_if_any, plant_to_edit
from planner.services.plant.station_orders import TakesLongError
from planner.services.queries import in_snapshot
from planner.store.database import Database
from planner.store.jobs import Job, add_arguments, update_job
from planner.store.orders.rows import demand_version
from planner.store.tables.columns import now
from planner.wording import say

_QUICK_BYTES = 1024 * 1024


def preview_upload(db: Database, by: Token, sources: Sequence[Source], choices: ImportChoices) -> Job:
    """Small files are read at once, so that a preview does not wait behind the planning of a fortnight."""
    choices = replace(choices, dry_run=True)
    ended: dict[str, Any] = {}
    started, version = now(), in_snapshot(demand_version)(db)
    if _small(sources):
        try:
            outcome = import_files(db, by.name, sources, choices, role=by.role)
            ended = {"state": "done", "result": OutcomeSchema().dump(outcome)}
        except InputError as error:
            errors = [{"field": problem.place, "detail": problem.cause} for problem in error.problems]
            ended = {"state": "failed", "errors": errors}
    with db.write() as connection:
        job = queue_import(db, by.name, sources, choices, by.role, guarded=True)
        add_arguments(connection, job.id, demand_version=version)
        if ended:
            return update_job(connection, job, started_at=started, finished_at=now(), **ended) or job
    return job


def looks_of(db: Database, job: Job) -> list[Look]:
    """The tables of an upload, as its options read them. None once its files are gone."""
    try:
        _, sources = waiting_files(db, job.id)
        options = with_mappings(db, ReadOptions(**job.arguments["reading"]))
    except InputError:
        return []
    return look_at(
        sources,
        plant_if_any(db) and plant_to_edit(db, ImportChoices.from_arguments(job.arguments).valid_from, None),
        options,
    )


class OutdatedPreviewError(ConflictError):
    """Importing would no longer do what the preview says."""


def _guard_preview(db: Database, job_id: int) -> None:
    with db.read() as connection:
        job = require_job(connection, job_id)
        version = demand_version(connection)
    if job.arguments.get("imported_at"):
        raise OutdatedPreviewError.at("", say("These files have been imported before."))
    told = job.result["forecast"] if job.result else {}
    has_demand = any(told.get(name) for name in ("added", "replaced", "unchanged", "orders"))
    if has_demand and job.arguments.get("demand_version", version) != version:
        raise OutdatedPreviewError.at("", say("The demand has changed since the preview."))


def confirm_upload(db: Database, by: Token, job_id: int, yes: bool = False) -> Outcome | Job:
    """Import what was previewed: at once if that is quick, and otherwise as a job.

    `yes` confirms a release that leaves out much.
    """
    job, sources = waiting_files(db, job_id)
    if not job.arguments["dry_run"] or job.state != "done":
        raise ConflictError.at(
            "upload", say("job {job_id} is not a preview that found the files usable", job_id=job_id)
        )
    if not yes and job.result and job.result["forecast"].get("needs_confirming"):
        raise UnconfirmedError.at(
            "replace_from", say("the release leaves out much; tick the box to confirm it")
        )
    choices = replace(ImportChoices.from_arguments(job.arguments), dry_run=False, yes=yes)

    _guard_preview(db, job_id)

    def guard() -> None:
        _guard_preview(db, job_id)
        if guarded:
            guard_plant_unchanged(db, job)
        with db.write() as connection:
            add_arguments(connection, job_id, imported_at=now().isoformat())

    # A forecast replaces only its own items and dates, whatever has happened to the plant.
    guarded = bool(choices.prune or (job.result and job.result["parts"]))
    with db.together(guard):
        if _small(sources):
            try:
                return import_files(db, by.name, sources, choices, role=by.role, quick=True)
            except TakesLongError:
                pass
        return queue_import(db, by.name, sources, choices, by.role, guarded=guarded)


def _small(sources: Sequence[Source]) -> bool:
    return sum(len(source.content) for source in sources) <= _QUICK_BYTES
