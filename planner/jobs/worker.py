"""The background half of the service. APScheduler keeps the time; the database says what is due."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import Event, get_ident

from sqlalchemy.exc import OperationalError

from planner.jobs.deliveries import deliver_due
from planner.jobs.housekeeping import tidy
from planner.jobs.lease import Lease
from planner.jobs.runner import run_job
from planner.jobs.ticks import Ticks
from planner.jobs.triggers import queue_due_plans
from planner.services.running.health import HEARTBEAT_S, beat
from planner.services.running.runtime import Runtime
from planner.services.running.settings import Settings
from planner.store.database import Database, cause_of
from planner.store.jobs import JOB_KINDS, JobKind
from planner.store.tables.columns import now

log = logging.getLogger(__name__)

_SENDERS = 4


class Worker:
    def __init__(self, db: Database, settings: Settings) -> None:
        self._db, self._settings = db, settings
        self._stopping = Event()
        self._held: set[Lease] = set()
        self._sending: set[int] = set()
        self._ticks = Ticks(threads=_SENDERS + 6)

    def start(self) -> None:
        # A database that takes no writes yet is waited for by the ticks.
        with suppress(OperationalError):
            beat(self._db, self._settings.lease_s)
        self._every(HEARTBEAT_S, lambda: beat(self._db, self._settings.lease_s))
        self._every(1, lambda: queue_due_plans(self._db, self._settings, now()))
        self._every(0.25, lambda: self._run_jobs(JOB_KINDS))
        # An order search may be given an hour, and must not keep a sick call's replan waiting.
        self._every(0.25, lambda: self._run_jobs(("plan", "import")))
        self._every(0.5, self._deliver, at_once=_SENDERS)
        self._every(3600, lambda: tidy(self._db, now()))
        self._ticks.start()

    def stop(self, patience_s: float = 5) -> bool:
        """Let running work finish for a moment, then queue jobs again. False if a thread is still busy."""
        self._stopping.set()
        self._ticks.pause()
        deadline = time.monotonic() + patience_s
        while (self._held or self._sending) and time.monotonic() < deadline:
            time.sleep(0.05)
        unfinished = list(self._held)
        for lease in unfinished:
            lease.give_back()
        idle = not (unfinished or self._sending)
        self._ticks.shut_down(wait=idle)
        return idle

    def _every(self, seconds: float, work: Callable[[], object], at_once: int = 1) -> None:
        def tick() -> None:
            try:
                work()
            except OperationalError as error:
                log.warning("the database cannot be reached: %s", cause_of(error))
                self._stopping.wait(5)

        self._ticks.every(seconds, tick, at_once)

    def _deliver(self) -> None:
        self._sending.add(get_ident())
        try:
            deliver_due(self._db, self._settings.lease_s, self._stopping.is_set)
        finally:
            self._sending.discard(get_ident())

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
