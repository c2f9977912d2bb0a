"""An upload that waits for its confirmation.

Its preview is a dry-run import job, so the files wait in the database, where every server process finds them.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from planner.domain.access import Token
from planner.domain.errors import ConflictError, InputError, UnconfirmedError
from planner.files.options import ReadOptions
from planner.files.previews import Look, look_at
from planner.files.source import Source
from planner.schemas.outcome import OutcomeSchema
from planner.services.files.imports import ImportChoices, import_files
from planner.services.files.mappings import with_mappings
from planner.services.jobs.queue import guard_plant_unchanged, queue_import, waiting_files
from planner.services.plant.changes import Outcome
from planner.services.plant.reads import plant_if_any, plant_to_edit
from planner.services.plant.station_orders import TakesLongError
from planner.store.database import Database
from planner.store.jobs import Job, update_job
from planner.store.tables.columns import now
from planner.wording import say

_QUICK_BYTES = 1024 * 1024


def preview_upload(db: Database, by: Token, sources: Sequence[Source], choices: ImportChoices) -> Job:
    """Small files are read at once, so that a preview does not wait behind the planning of a fortnight."""
    choices = replace(choices, dry_run=True)
    ended: dict[str, Any] = {}
    started = now()
    if _small(sources):
        try:
            outcome = import_files(db, by.name, sources, choices, role=by.role)
            ended = {"state": "done", "result": OutcomeSchema().dump(outcome)}
        except InputError as error:
            errors = [{"field": problem.place, "detail": problem.cause} for problem in error.problems]
            ended = {"state": "failed", "errors": errors}
    with db.write() as connection:
        job = queue_import(db, by.name, sources, choices, by.role, guarded=True)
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

    # A forecast replaces only its own items and dates, whatever has happened to the plant.
    guarded = bool(choices.prune or (job.result and job.result["parts"]))
    with db.together(partial(guard_plant_unchanged, db, job) if guarded else None):
        if _small(sources):
            try:
                return import_files(db, by.name, sources, choices, role=by.role, quick=True)
            except TakesLongError:
                pass
        return queue_import(db, by.name, sources, choices, by.role, guarded=guarded)


def _small(sources: Sequence[Source]) -> bool:
    return sum(len(source.content) for source in sources) <= _QUICK_BYTES
