"""The job queue. A runner holds a job by a lease; when a lease runs out, another runner takes the job."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial
from math import inf
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, Row, Select, func, select

from planner.store.codes import Ids, with_codes
from planner.store.engine import inserted
from planner.store.paging import Page, Window
from planner.store.tables.columns import now
from planner.store.tables.operations import job_files, jobs
from planner.wording import as_facts
from planner.wording.stored import with_words

JobKind = Literal["plan", "import", "relayout", "replay", "cover"]
JobState = Literal["queued", "running", "done", "failed"]
JOB_KINDS: tuple[JobKind, ...] = ("plan", "import", "relayout", "replay", "cover")
JOB_STATES: tuple[JobState, ...] = ("queued", "running", "done", "failed")
Lane = Literal["date", "horizon", "import", "relayout"]
LANES: tuple[Lane, ...] = ("date", "horizon", "import", "relayout")
"""The most urgent first. A worker keeps room for each, so that no job waits for one of another lane.

A replay and a cover share the lane of a re-layout, so that no plan waits for them.
"""
# Work that takes its process down with it, as by using up memory, must not do so for ever.
# A plan is never given up, since its dates would stay stale. It waits ever longer instead.
MOST_ATTEMPTS = 10
_FIRST_PAUSE, _LONGEST_PAUSE = timedelta(seconds=2), timedelta(minutes=15)
OF_A_COMMAND = "command "
"""The start of a command's `run`. That of a job is its lease."""

_OPEN = jobs.c.state.in_(["queued", "running"])
_OF_USERS = jobs.c.run.is_(None)
_WORDED = ("progress", "result", "errors")
_ABANDONED_AFTER = timedelta(days=1)


@dataclass(frozen=True)
class Job:
    """One with a `run` is a single date of a horizon, which any core may plan. Users do not see it."""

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
    run: str | None = None

    @property
    def open(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def lane(self) -> Lane:
        if self.kind == "replay" or self.kind == "cover":
            return "relayout"
        if self.kind != "plan":
            return self.kind
        return "date" if "date" in self.arguments and self.arguments["days"] == 1 else "horizon"

    def held_at(self, moment: datetime) -> bool:
        return self.lease_until is not None and self.lease_until >= moment

    @property
    def given_up(self) -> bool:
        """Of a run's dates, one that is given up goes back to whoever asked for it."""
        return self.attempts > MOST_ATTEMPTS and (self.kind != "plan" or self.run is not None)

    def paused_at(self, moment: datetime) -> bool:
        if self.kind != "plan" or self.attempts < MOST_ATTEMPTS or self.lease_until is None:
            return False
        pause = min(_LONGEST_PAUSE, _FIRST_PAUSE * 2 ** min(20, self.attempts - MOST_ATTEMPTS))
        return self.lease_until < moment < self.lease_until + pause


def insert_job(
    connection: Connection,
    kind: JobKind,
    arguments: dict[str, Any],
    actor: str,
    *,
    trigger: str | None = None,
    files: Iterable[tuple[str, bytes]] = (),
    run: str | None = None,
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
        run=run,
    )
    job = _job(connection, inserted(connection, insert))
    for position, (name, content) in enumerate(files):
        connection.execute(
            job_files.insert().values(job_id=job.id, position=position, name=name, content=content)
        )
    return job


def find_job(connection: Connection, job_id: int) -> Job | None:
    row = connection.execute(select(jobs).where(jobs.c.id == job_id, _OF_USERS)).first()
    return _job(connection, row) if row else None


def was_triggered(connection: Connection, trigger: str) -> bool:
    return connection.scalar(select(jobs.c.id).where(jobs.c.trigger == trigger)) is not None


def open_jobs(connection: Connection, kind: JobKind | None = None) -> list[Job]:
    query = select(jobs).where(_OPEN, _OF_USERS).order_by(jobs.c.id)
    return [
        _job(connection, row)
        for row in connection.execute(query.filter_by(kind=kind) if kind else query).all()
    ]


def urgent_dates(connection: Connection, moment: datetime) -> set[date]:
    """Those that a job for one date is at work on."""
    running = (job for job in open_jobs(connection, "plan") if job.lane == "date" and job.held_at(moment))
    return {date.fromisoformat(job.arguments["date"]) for job in running}


def files_of(connection: Connection, job_id: int) -> list[tuple[str, bytes]]:
    query = select(job_files).where(job_files.c.job_id == job_id).order_by(job_files.c.position)
    return [(row.name, row.content) for row in connection.execute(query)]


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
        and not (job.held_at(moment) or job.paused_at(moment))
        and job.arguments not in under_way
    )
    return min(free, key=lambda job: (LANES.index(job.lane), job.arguments.get("date", "")), default=None)


def is_held(connection: Connection, job: Job) -> bool:
    """Whether it still has the lease that it was read with. A job's dates end with that job's own lease."""
    query = select(jobs.c.id).where(jobs.c.id == job.id, jobs.c.lease == job.lease, _OPEN)
    return connection.scalar(query.where(_is_wanted()) if job.run else query) is not None


def update_job(connection: Connection, job: Job, **values: Any) -> Job | None:
    """None if the job has finished or passed to another runner since it was read."""
    values |= {name: Ids(connection).walk(as_facts(values[name])) for name in _WORDED if name in values}
    update = jobs.update().where(jobs.c.id == job.id, jobs.c.lease == job.lease, _OPEN).values(**values)
    if not connection.execute(update).rowcount:
        return None
    return _job(connection, connection.execute(select(jobs).where(jobs.c.id == job.id)).one())


def add_arguments(connection: Connection, job_id: int, **more: Any) -> None:
    stored = connection.scalar(select(jobs.c.arguments).filter_by(id=job_id)) or {}
    connection.execute(jobs.update().filter_by(id=job_id).values(arguments=stored | more))


def page_of_jobs(connection: Connection, state: JobState | None, window: Window) -> Page[Job]:
    query = select(jobs).where(_OF_USERS).order_by(jobs.c.id.desc())
    return window.of_query(
        connection, query.filter_by(state=state) if state else query, partial(_job, connection)
    )


def forget_jobs(connection: Connection, files_before: datetime, jobs_before: datetime) -> None:
    finished = select(jobs.c.id).where(jobs.c.finished_at < files_before)
    connection.execute(job_files.delete().where(job_files.c.job_id.in_(finished)))
    connection.execute(jobs.delete().where(jobs.c.finished_at < jobs_before))


def dates_of_run(connection: Connection, run: str | None) -> list[Job]:
    """Nearest first. With None, the open dates of all jobs that are running."""
    wanted = jobs.c.run == run if run else _OPEN & jobs.c.run.in_(_leases())
    found = [_job(connection, row) for row in connection.execute(select(jobs).where(wanted)).all()]
    return sorted(found, key=lambda job: (job.arguments["date"], job.id))


def held_dates(connection: Connection, moment: datetime) -> set[date]:
    """The dates of horizons that some core is planning."""
    query = select(jobs.c.arguments).where(_OPEN, ~_OF_USERS, jobs.c.lease_until >= moment)
    return {date.fromisoformat(arguments["date"]) for arguments in connection.scalars(query)}


def free_dates(connection: Connection, moment: datetime, run: str | None) -> list[Job]:
    """The `dates_of_run` that nobody is planning, each date once."""
    waiting = [job for job in dates_of_run(connection, run) if job.open]
    busy = held_dates(connection, moment) | urgent_dates(connection, moment) if waiting else set()
    free: dict[date, Job] = {}
    for job in waiting:
        free.setdefault(date.fromisoformat(job.arguments["date"]), job)
    return [job for day, job in free.items() if day not in busy]


def release_dates(connection: Connection, holder: str) -> None:
    """Those whose lease begins with this, without counting the attempt against them."""
    update = jobs.update().where(_OPEN, ~_OF_USERS, jobs.c.lease.startswith(holder))
    connection.execute(
        update.values(state="queued", lease=None, lease_until=None, attempts=jobs.c.attempts - 1)
    )


def drop_run(connection: Connection, run: str) -> None:
    """It also drops what killed processes have left behind."""
    last_seen = func.max(func.coalesce(jobs.c.finished_at, jobs.c.lease_until, jobs.c.created_at))
    idle = (
        select(jobs.c.run).where(~_OF_USERS).group_by(jobs.c.run).having(last_seen < now() - _ABANDONED_AFTER)
    )
    connection.execute(jobs.delete().where(jobs.c.run.in_([run, *connection.scalars(idle)])))


def _is_wanted() -> ColumnElement[bool]:
    return jobs.c.run.startswith(OF_A_COMMAND) | jobs.c.run.in_(_leases())


def _leases() -> Select[*tuple[Any, ...]]:
    running = jobs.alias()
    return select(running.c.lease).where(running.c.state == "running", running.c.lease.is_not(None))


def _job(connection: Connection, row: Row[*tuple[Any, ...]]) -> Job:
    columns = row._asdict()
    return Job(**columns | with_words(with_codes(connection, {name: columns[name] for name in _WORDED})))
