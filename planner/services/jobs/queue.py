"""Handing long work to the job runner, and reading it back. What can be checked at once is checked first."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import date

from sqlalchemy import Connection

from planner.domain.access import Role
from planner.domain.calendar import horizon
from planner.domain.checks import check_known
from planner.domain.cover import MeasureKind
from planner.domain.errors import ConflictError, ForbiddenError, InputError, NotFoundError, refuse
from planner.domain.shifts import clock
from planner.domain.update import item_to_come
from planner.domain.working_days import date_at_work
from planner.files.source import Source
from planner.services.access.rights import is_withheld, job_as_shown
from planner.services.cover.applying import refuse_outdated
from planner.services.cover.finding import cover_dates
from planner.services.cover.results import found_by
from planner.services.files.imports import ImportChoices
from planner.services.plans.planning import PlanChoices
from planner.services.plans.staleness import read_date_plans
from planner.services.plant.relayout import Search
from planner.services.queries import by_id
from planner.services.scenarios.replay import ReplayChoices, replay_dates
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.jobs import (
    Job,
    JobState,
    files_of,
    find_job,
    insert_job,
    open_jobs,
    page_of_jobs,
    update_job,
)
from planner.store.paging import Page, Window
from planner.store.plans import find_plan
from planner.store.plants import load_plant, require_plant
from planner.store.tables.columns import now
from planner.wording import say

require_job = by_id("job", find_job)


def get_job(db: Database, job_id: int) -> Job:
    with db.read() as connection:
        return job_as_shown(require_job(connection, job_id))


def list_jobs(db: Database, state: JobState | None, window: Window) -> Page[Job]:
    with db.read() as connection:
        page = page_of_jobs(connection, state, window)
    return replace(page, items=[job_as_shown(job) for job in page.items])


def waiting_files(db: Database, job_id: int) -> tuple[Job, list[Source]]:
    with db.read() as connection:
        job = require_job(connection, job_id)
        sources = [Source(*file) for file in files_of(connection, job_id)]
    if is_withheld(job):
        cause = say("job {job} is an admin's upload, and takes the admin role", job=job_id)
        raise ForbiddenError.at("upload", cause)
    if job.kind != "import" or not sources:
        raise NotFoundError.at(
            "upload", say("job {job_id} holds no files any more; upload them again", job_id=job_id)
        )
    return job, sources


def queue_plan(db: Database, actor: str, first: date | None, days: int, choices: PlanChoices) -> Job:
    with db.write() as connection:
        if first is None or not open_jobs(connection, "import"):
            plant = require_plant(connection, ()).plant
            first = first or (plant.today() if choices.replan_from is None else date_at_work(plant, now()))
        dates = horizon(first, days)
        arguments = {"date": dates[0].isoformat(), "days": days, **asdict(choices)}
        if (asked := arguments.pop("replan_from")) is not None:
            read_date_plans(connection, first, asked)
            arguments["from"] = clock(asked)
        return insert_job(connection, "plan", arguments, actor)


def queue_replan(db: Database, actor: str, day: date, choices: PlanChoices) -> None:
    """Of a date that is not over, if its plan is stale and no job is waiting to plan it."""
    with db.read() as connection:
        latest, present = find_plan(connection, day), require_plant(connection, ()).present
        jobs = (job for job in open_jobs(connection, "plan") if job.state == "queued" and job.lane == "date")
        waiting = any(job.arguments["date"] == day.isoformat() for job in jobs)
    if latest and latest.revision.stale and day >= present and not waiting:
        queue_plan(db, actor, day, 1, choices)


def queue_import(
    db: Database,
    actor: str,
    sources: Sequence[Source],
    choices: ImportChoices,
    role: Role,
    guarded: bool = False,
) -> Job:
    """A `guarded` job fails if the plant changes before it is done, as its request's If-Match asked."""
    with db.write() as connection:
        version = _plant_version(connection) if guarded else None
        arguments = {**choices.as_arguments(), "role": role, "plant_version": version}
        return insert_job(
            connection, "import", arguments, actor, files=[(one.name, one.content) for one in sources]
        )


def guard_plant_unchanged(db: Database, job: Job) -> None:
    """Refuse to go on with a guarded import whose plant is no longer the one that it was queued on."""
    with db.read() as connection:
        if job.arguments["plant_version"] not in (None, _plant_version(connection)):
            raise ConflictError.at(
                "plant",
                say("was changed while the import waited; nothing was stored, so read the files again"),
            )


def _plant_version(connection: Connection) -> str:
    stored = load_plant(connection, ())
    return stored.version if stored else "none"


def queue_relayout(db: Database, actor: str, code: str, search: Search) -> Job:
    with db.write() as connection:
        cell = item_to_come(require_plant(connection, ()).plant, "cells", code)
        refuse(check_known("hold", "station", search.hold, cell.station_by_code))
        return insert_job(connection, "relayout", {"cell": code, **asdict(search)}, actor)


def cancel_job(db: Database, actor: str, job_id: int) -> Job:
    """It ends at once, and its runner can store nothing more. Cancelling it again changes nothing."""
    with db.write() as connection:
        job = require_job(connection, job_id)
        if is_withheld(job):
            raise ForbiddenError.at("job", say("only an admin can cancel an admin's import"))
        if job.cancelled:
            return job
        if not job.open:
            raise ConflictError.at(
                "job", say("job {job} has already ended, so it cannot be cancelled", job=job.id)
            )
        errors = [{"field": "", "detail": say("cancelled by {actor}", actor=actor)}]
        ended = {"finished_at": now(), "lease": None, "lease_until": None, "progress": None}
        update_job(connection, job, state="failed", cancelled=True, errors=errors, **ended)
        log_change(connection, actor, "cancel job", str(job.id))
        return require_job(connection, job_id)


def queue_replay(db: Database, actor: str, choices: ReplayChoices) -> Job:
    with db.write() as connection:
        replay_dates(connection, choices)
        return insert_job(connection, "replay", choices.as_arguments(), actor)


def queue_cover(
    db: Database,
    actor: str,
    first: date,
    days: int,
    time_limit_s: float,
    apply: bool = False,
    kind: MeasureKind | None = None,
) -> Job:
    with db.write() as connection:
        if kind and not apply:
            raise InputError.at("kind", say("can only be given together with apply"))
        cover_dates(connection, first, days, kind)
        asked = {"date": first.isoformat(), "days": days, "time_limit_s": time_limit_s}
        return insert_job(connection, "cover", asked | {"apply": apply, "kind": kind}, actor)


def queue_cover_found(
    db: Database, actor: str, job_id: int, kind: MeasureKind | None, time_limit_s: float
) -> Job:
    """To apply the cover that a job has found: the cheapest mix, or one `kind` alone."""
    with db.write() as connection:
        refuse_outdated(connection, found_by(job := require_job(connection, job_id)), kind)
        asked = {"job": job_id, "time_limit_s": time_limit_s, "apply": True, "kind": kind}
        return insert_job(connection, "cover", job.arguments | asked, actor)
