"""The background half of the service. APScheduler keeps the time; the database says what is due."""

import logging
import time
from collections.abc import Callable, Sequence
from datetime import UTC
from threading import Event

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from sqlalchemy.exc import OperationalError

from planner.jobs.deliveries import deliver_due
from planner.jobs.housekeeping import tidy
from planner.jobs.lease import Lease
from planner.jobs.runner import run_job
from planner.jobs.triggers import queue_due_plans
from planner.services.running.health import HEARTBEAT_S, beat
from planner.services.running.runtime import Runtime
from planner.services.running.settings import Settings
from planner.store.database import Database, cause_of
from planner.store.jobs import JOB_KINDS, JobKind
from planner.store.tables.columns import now

log = logging.getLogger(__name__)


class Worker:
    def __init__(self, db: Database, settings: Settings) -> None:
        self._db, self._settings = db, settings
        self._stopping = Event()
        self._held: set[Lease] = set()
        self._scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={"default": ThreadPoolExecutor(8)},
            job_defaults={"coalesce": True, "misfire_grace_time": None},
        )

    def start(self) -> None:
        # A tick that is skipped because the last one is still at work is normal here, and no warning.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        beat(self._db)
        self._every(HEARTBEAT_S, lambda: beat(self._db))
        self._every(1, lambda: queue_due_plans(self._db, self._settings, now()))
        self._every(0.25, lambda: self._run_jobs(JOB_KINDS))
        # An order search may be given an hour, and must not keep a sick call's replan waiting.
        self._every(0.25, lambda: self._run_jobs(("plan", "import")))
        self._every(
            0.5, lambda: deliver_due(self._db, self._settings.lease_s, self._stopping.is_set), at_once=2
        )
        self._every(3600, lambda: tidy(self._db, now()))
        self._scheduler.start()

    def stop(self, patience_s: float = 5) -> bool:
        """Let running jobs finish for a moment, then queue them again. False if a solver is still busy."""
        self._stopping.set()
        self._scheduler.pause()
        deadline = time.monotonic() + patience_s
        while self._held and time.monotonic() < deadline:
            time.sleep(0.05)
        unfinished = list(self._held)
        for lease in unfinished:
            lease.give_back()
        self._scheduler.shutdown(wait=not unfinished)
        return not unfinished

    def _every(self, seconds: float, work: Callable[[], object], at_once: int = 1) -> None:
        def tick() -> None:
            try:
                work()
            except OperationalError as error:
                log.warning("the database cannot be reached: %s", cause_of(error))
                self._stopping.wait(5)

        self._scheduler.add_job(tick, "interval", seconds=seconds, max_instances=at_once, next_run_time=now())

    def _run_jobs(self, kinds: Sequence[JobKind]) -> None:
        lease_s = self._settings.lease_s
        while not self._stopping.is_set() and (lease := Lease.take(self._db, lease_s, kinds)):
            self._held.add(lease)
            try:
                if self._stopping.is_set():
                    lease.give_back()
                else:
                    run_job(Runtime(self._db, self._settings), lease)
            finally:
                self._held.discard(lease)
