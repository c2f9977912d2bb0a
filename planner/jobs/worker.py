"""The background half of the service. APScheduler keeps the time; the database says what is due."""

import logging
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Lock, Thread, get_ident
from uuid import uuid4

from sqlalchemy.exc import OperationalError

from planner.jobs.deliveries import deliver_due
from planner.jobs.housekeeping import tidy
from planner.jobs.lease import Lease
from planner.jobs.runner import run_job
from planner.jobs.spreading import DatePlanner, StoppedError, work_with_helpers
from planner.jobs.ticks import Ticks
from planner.jobs.triggers import queue_due_plans
from planner.services.running.health import HEARTBEAT_S, beat
from planner.services.running.runtime import Runtime
from planner.services.settings import Settings
from planner.store.database import Database, cause_of
from planner.store.jobs import Lane
from planner.store.tables.columns import now

log = logging.getLogger(__name__)

_SENDERS = 4
# A horizon's job mostly waits: its dates are planned by whichever cores are free.
_AT_ONCE: dict[Lane, int] = {"date": 4, "horizon": 8, "import": 1, "relayout": 1}


class Worker:
    def __init__(self, db: Database, settings: Settings) -> None:
        self._db, self._settings = db, settings
        self._stopping, self._stopped = Event(), Event()
        self._taking = Lock()
        self._held: set[Lease] = set()
        self._sending: set[int] = set()
        self._ticks = Ticks(threads=_SENDERS + 6)

    def start(self) -> None:
        # A database that takes no writes yet is waited for by the ticks.
        with suppress(OperationalError):
            beat(self._db, self._settings.lease_s)
        self._every(HEARTBEAT_S, lambda: beat(self._db, self._settings.lease_s))
        self._every(0.5, lambda: queue_due_plans(self._db, self._settings, now()))
        self._every(0.3, self._start_jobs)
        self._every(0.5, self._take_dates)
        self._every(0.5, self._deliver, at_once=_SENDERS)
        self._every(3600, lambda: tidy(self._db, now(), self._settings))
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
        self._stopped.set()
        if dates_let_go := self._taking.acquire(timeout=2):
            self._taking.release()
        idle = dates_let_go and not (unfinished or self._sending)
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

    def _start_jobs(self) -> None:
        while not self._stopping.is_set():
            busy = Counter(lease.job.lane for lease in list(self._held))
            lanes = [lane for lane, most in _AT_ONCE.items() if busy[lane] < most]
            if not (lease := Lease.take(self._db, self._settings.lease_s, lanes)):
                return
            self._held.add(lease)
            Thread(target=self._run, args=(lease,), name=f"job-{lease.job.id}", daemon=True).start()

    def _run(self, lease: Lease) -> None:
        try:
            if self._stopping.is_set():
                lease.give_back()
            else:
                run_job(Runtime(self._db, self._settings, takes_dates=True), lease)
        finally:
            self._held.discard(lease)

    def _take_dates(self) -> None:
        def pulse() -> None:
            if self._stopped.is_set():
                raise StoppedError

        planner = DatePlanner(self._db, None, uuid4().hex, self._settings.lease_s)
        with self._taking, suppress(StoppedError):
            pulse()
            work_with_helpers(planner, self._settings.usable_cores, pulse)
