"""APScheduler, kept ticking whichever way the system clock is set."""

import logging
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from threading import Event, Thread

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.interval import IntervalTrigger

from planner.store.tables.columns import now


class _Interval(IntervalTrigger):
    """Counts from now. Its parent would list every tick that a clock set forward has skipped."""

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        following: datetime = now + self.interval
        return following


class Ticks:
    def __init__(self, threads: int) -> None:
        self._paused = Event()
        self._watcher = Thread(target=self._watch_clock, name="clock", daemon=True)
        self._scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={"default": ThreadPoolExecutor(threads)},
            job_defaults={"coalesce": True, "misfire_grace_time": None},
        )

    def every(self, seconds: float, tick: Callable[[], None], at_once: int = 1) -> None:
        trigger = _Interval(seconds=seconds, timezone=UTC)
        self._scheduler.add_job(tick, trigger, max_instances=at_once, next_run_time=now())

    def start(self) -> None:
        # A tick that is skipped because the last one is still at work is normal here, and no warning.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        self._scheduler.start()
        self._watcher.start()

    def pause(self) -> None:
        self._paused.set()
        self._watcher.join()
        self._scheduler.pause()

    def shut_down(self, wait: bool) -> None:
        self._scheduler.shutdown(wait=wait)

    def _watch_clock(self) -> None:
        """APScheduler waits for a time of day, which a clock that is set back moves away."""
        while not self._paused.wait(0.5):
            for job in self._scheduler.get_jobs():
                if job.next_run_time - now() > job.trigger.interval + timedelta(seconds=1):
                    job.modify(next_run_time=now())
