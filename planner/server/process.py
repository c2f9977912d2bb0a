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
from planner.server.factory import create_app
from planner.server.listening import Listener
from planner.services.settings import Settings
from planner.store.database import Database

log = logging.getLogger("planner")


def serve(db: Database, settings: Settings, host: str, port: int, on_start: Callable[[str], None]) -> None:
    """`on_start` gets the address, once connections to it will be answered."""
    listener = Listener(create_app(db, settings), host, port, settings.trusted_proxy)
    with _working(db, settings) as stopping:
        on_start(listener.url)
        listener.run(stopping)


def work(db: Database, settings: Settings) -> None:
    with _working(db, settings) as stopping:
        while not stopping():
            time.sleep(0.2)


@contextmanager
def _working(db: Database, settings: Settings) -> Iterator[Callable[[], bool]]:
    logging.basicConfig(
        format="%(asctime)s %(levelname)s %(name)s: %(message)s", datefmt="%Y-%m-%dT%H:%M:%S%z"
    )
    log.setLevel(settings.log_level)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    received: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda number, _: received.append(number))
    worker = Worker(db, settings)
    worker.start()
    log.info(
        "scheduler started on %s: %d days ahead, daily at %s plant time, auto-publishing %s",
        db.engine.url,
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
        # A solver cannot be interrupted, and Python would wait for its thread. Its job is queued again.
        sys.stdout.flush()
        os._exit(0)
