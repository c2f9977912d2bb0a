"""The job queue. A runner holds a job by a lease; when a lease runs out, another runner takes the job."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from math import inf
from typing import Any, Literal

from sqlalchemy import Connection, select

from planner.files.source import Source
from planner.store.engine import inserted
from planner.store.paging import Page, Window
from planner.store.tables.columns import now
from planner.store.tables.operations import job_files, jobs

JobKind = Literal["plan", "import", "relayout"]
JobState = Literal["queued", "running", "done", "failed"]
JOB_KINDS: tuple[JobKind, ...] = ("plan", "import", "relayout")
JOB_STATES: tuple[JobState, ...] = ("queued", "running", "done", "failed")
Lane = Literal["date", "horizon", "import", "relayout"]
LANES: tuple[Lane, ...] = ("date", "horizon", "import", "relayout")
"""The most urgent first. A worker keeps room for each, so that no job waits for one of another lane."""
# Work that takes its process down with it, as by using up memory, must not do so for ever.
MOST_ATTEMPTS = 10

_OPEN = jobs.c.state.in_(["queued", "running"])


@dataclass(frozen=True)
class Job:
    id: int
    kind: JobKind
    state: JobState
    arguments: dict[str, Any]
    trigger: str | None
    created_at: datetime
    created_by: str
    started_at: datetime | None
    finished_at: datetime | None
    attempts: int
    lease: str | None
    lease_until: datetime | None
    progress: dict[str, Any] | None
    result: dict[str, Any] | None
    errors: list[dict[str, str]]
    cancelled: bool

    @property
    def open(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def lane(self) -> Lane:
        if self.kind != "plan":
            return self.kind
        return "date" if "date" in self.arguments and self.arguments["days"] == 1 else "horizon"

    def held_at(self, moment: datetime) -> bool:
        return self.lease_until is not None and self.lease_until >= moment


def insert_job(
    connection: Connection,
    kind: JobKind,
    arguments: dict[str, Any],
    actor: str,
    *,
    trigger: str | None = None,
    files: Sequence[Source] = (),
) -> Job:
    insert = jobs.insert().values(
        kind=kind,
        state="queued",
        arguments=arguments,
        trigger=trigger,
        created_at=now(),
        created_by=actor,
        attempts=0,
        errors=[],
    )
    job = Job(**inserted(connection, insert)._asdict())
    for position, file in enumerate(files):
        connection.execute(
            job_files.insert().values(job_id=job.id, position=position, name=file.name, content=file.content)
        )
    return job


def find_job(connection: Connection, job_id: int) -> Job | None:
    row = connection.execute(select(jobs).where(jobs.c.id == job_id)).first()
    return Job(**row._asdict()) if row else None


def was_triggered(connection: Connection, trigger: str) -> bool:
    return connection.scalar(select(jobs.c.id).where(jobs.c.trigger == trigger)) is not None


def open_jobs(connection: Connection, kind: JobKind | None = None) -> list[Job]:
    query = select(jobs).where(_OPEN).order_by(jobs.c.id)
    return [Job(**row._asdict()) for row in connection.execute(query.filter_by(kind=kind) if kind else query)]


def urgent_dates(connection: Connection, moment: datetime) -> set[date]:
    """Those that a job for one date is at work on."""
    running = (job for job in open_jobs(connection, "plan") if job.lane == "date" and job.held_at(moment))
    return {date.fromisoformat(job.arguments["date"]) for job in running}


def files_of(connection: Connection, job_id: int) -> list[Source]:
    query = select(job_files).where(job_files.c.job_id == job_id).order_by(job_files.c.position)
    return [Source(row.name, row.content) for row in connection.execute(query)]


def next_free(connection: Connection, moment: datetime, lanes: Collection[Lane] = LANES) -> Job | None:
    """Of the jobs that nobody holds, the most urgent, then the nearest, then the oldest.

    None overtakes an import, whose data it may depend on. A date's job waits for one that asks the same.
    """
    waiting = open_jobs(connection)
    first_import = min((job.id for job in waiting if job.kind == "import"), default=inf)
    under_way = [job.arguments for job in waiting if job.lane == "date" and job.held_at(moment)]
    free = (
        job
        for job in waiting
        if job.lane in lanes
        and job.id <= first_import
        and not job.held_at(moment)
        and job.arguments not in under_way
    )
    return min(free, key=lambda job: (LANES.index(job.lane), job.arguments.get("date", "")), default=None)


def is_held(connection: Connection, job: Job) -> bool:
    """Whether it still has the lease that it was read with."""
    query = select(jobs.c.id).where(jobs.c.id == job.id, jobs.c.lease == job.lease, _OPEN)
    return connection.scalar(query) is not None


def update_job(connection: Connection, job: Job, **values: Any) -> Job | None:
    """None if the job has finished or passed to another runner since it was read."""
    update = jobs.update().where(jobs.c.id == job.id, jobs.c.lease == job.lease, _OPEN).values(**values)
    return find_job(connection, job.id) if connection.execute(update).rowcount else None


def page_of_jobs(connection: Connection, state: JobState | None, window: Window) -> Page[Job]:
    query = select(jobs).order_by(jobs.c.id.desc())
    return window.of_query(
        connection, query.filter_by(state=state) if state else query, lambda row: Job(**row._asdict())
    )


def forget_jobs(connection: Connection, files_before: datetime, jobs_before: datetime) -> None:
    finished = select(jobs.c.id).where(jobs.c.finished_at < files_before)
    connection.execute(job_files.delete().where(job_files.c.job_id.in_(finished)))
    connection.execute(jobs.delete().where(jobs.c.finished_at < jobs_before))
