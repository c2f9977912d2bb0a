"""The life of a serving process: its log, its worker, and a clean stop on SIGTERM or Ctrl-C."""

import logging
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from planner.domain.shifts import clock
from planner.jobs.worker import Worker
from planner.server.factory import create_app, start_log
from planner.server.listening import Listener
from planner.services.settings import Settings
from planner.store.database import Database

log = logging.getLogger("planner")


def serve(db: Database, settings: Settings, host: str, port: int, on_start: Callable[[str], None]) -> None:
    """`on_start` gets the address, once connections to it will be answered."""
    listener = Listener(create_app(db, settings), host, port, settings.trusted_proxy)
    with _working(db, settings) as stopping:
        on_start(listener.url)
        answered = listener.run(stopping)
    if not answered:
        _leave_now()


def work(db: Database, settings: Settings) -> None:
    with _working(db, settings) as stopping:
        while not stopping():
            time.sleep(0.2)


@contextmanager
def _working(db: Database, settings: Settings) -> Iterator[Callable[[], bool]]:
    start_log(settings.log_level)
    received: list[int] = []
    # Windows sends no SIGTERM: a service manager stops a console program with Ctrl-Break.
    for number in {signal.SIGTERM, signal.SIGINT, getattr(signal, "SIGBREAK", signal.SIGINT)}:
        signal.signal(number, lambda number, _: received.append(number))
    worker = Worker(db, settings)
    worker.start()
    log.info(
        "scheduler started on %s: %d days ahead, daily at %s plant time, auto-publishing %s",
        db.name,
        settings.horizon_days,
        clock(settings.plan_at),
        "on" if settings.auto_publish else "off",
    )
    try:
        yield lambda: bool(received)
    finally:
        idle = worker.stop()
        log.info("stopped")
    if not idle:
        _leave_now()


def _leave_now() -> None:
    """A solver cannot be interrupted: Python would wait for its thread, or crash in tearing it down."""
    sys.stdout.flush()
    os._exit(0)
