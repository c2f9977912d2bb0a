"""Holding a job: taking it, renewing the lease while it runs, and letting go."""

import logging
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from datetime import timedelta
from threading import Event, Thread
from typing import Any
from uuid import uuid4

from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from planner.store.database import Database, cause_of
from planner.store.jobs import LANES, Job, Lane, is_held, next_free, update_job
from planner.store.measurements import measure
from planner.store.tables.columns import now

log = logging.getLogger(__name__)

_LOOK_S = 0.25


class LeaseEndedError(Exception):
    """The job has been cancelled or passed to another runner, or this one is stopping."""


def confirm_held(job: Job, connection: Connection) -> None:
    if not is_held(connection, job):
        raise LeaseEndedError


class Lease:
    def __init__(self, db: Database, job: Job, seconds: float) -> None:
        self.db, self.job, self.seconds = db, job, seconds
        self._progress: dict[str, Any] | None = None
        self._ended = Event()

    @classmethod
    def take(cls, db: Database, seconds: float, lanes: Collection[Lane] = LANES) -> "Lease | None":
        """The next free job of these lanes."""
        return cls.take_first(db, seconds, lambda connection: next_free(connection, now(), lanes))

    @classmethod
    def take_first(
        cls, db: Database, seconds: float, find: Callable[[Connection], Job | None], holder: str = ""
    ) -> "Lease | None":
        """An idle runner only reads, and never holds up a writer. The lease begins with `holder`."""
        with db.read() as connection:
            if find(connection) is None:
                return None
        with db.write() as connection:
            free = find(connection)
            job = free and update_job(
                connection,
                free,
                state="running",
                started_at=now(),
                attempts=free.attempts + 1,
                lease=holder + uuid4().hex,
                lease_until=now() + timedelta(seconds=seconds),
            )
            if free and job and not (free.started_at or job.run):
                measure(connection, "job_wait", job.lane, (now() - job.created_at).total_seconds())
        return cls(db, job, seconds) if job else None

    def report(self, task: str, done: int, total: int) -> None:
        """The job's progress, and the point at which work that is no longer ours stops."""
        if self._ended.is_set():
            raise LeaseEndedError
        self._progress = {"task": task, "done": done, "total": total}

    @contextmanager
    def renewed(self) -> Iterator[None]:
        done = Event()
        renewer = Thread(target=self._renew_until, args=(done,), name=f"lease-{self.job.id}", daemon=True)
        renewer.start()
        try:
            yield
        finally:
            done.set()
            # A renewal that waited for the job's last transaction would otherwise write after the job.
            renewer.join(min(2, self.seconds))

    def finish(self, **values: Any) -> None:
        """Raises if the job is no longer ours, which rolls back whatever was to commit with it."""
        if not self._update(finished_at=now(), lease=None, lease_until=None, progress=None, **values):
            raise LeaseEndedError

    def give_back(self) -> None:
        """Queue the job again at once, without counting this attempt against it."""
        self._ended.set()
        try:
            self._update(state="queued", lease=None, lease_until=None, attempts=self.job.attempts - 1)
        except SQLAlchemyError as error:
            log.warning("job %d runs again when its lease ends: %s", self.job.id, cause_of(error))

    def _update(self, **values: Any) -> bool:
        with self.db.write() as connection:
            return update_job(connection, self.job, **values) is not None

    def _renew_until(self, done: Event) -> None:
        shown, renewed = None, time.monotonic()
        while not done.wait(_LOOK_S):
            waited = time.monotonic() - renewed
            try:
                if waited >= self.seconds / 4 or (self._progress != shown and waited >= 1):
                    shown, renewed = self._progress, time.monotonic()
                    self._update(progress=shown, lease_until=now() + timedelta(seconds=self.seconds))
                with self.db.read() as connection:
                    confirm_held(self.job, connection)
            except LeaseEndedError:
                self._ended.set()
                return
            except SQLAlchemyError as error:
                log.warning("job %d: could not renew its lease: %s", self.job.id, cause_of(error))
                done.wait(min(1, self.seconds / 4))
