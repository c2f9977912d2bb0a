"""Planning queued dates in this thread, and in a process for each further core."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from threading import Thread

from sqlalchemy.exc import OperationalError

from planner import interpreter
from planner.services.spreading.taking import Pulse, Taker
from planner.store.database import Database
from planner.store.engine import make_engine
from planner.store.queued_dates import any_open, free_dates, release_dates

# A helper takes about a second to start, by when the horizon of a small plant is done.
_ALONE_S, _IDLE_S = 0.25, 0.05


class StoppedError(BaseException):
    """For a pulse to raise. It is no fault of the date at hand, which is left to others."""


def work_with_helpers(taker: Taker, cores: int, pulse: Pulse, between: Pulse = lambda: None) -> None:
    """Until no date is left. However it ends, the helpers are gone and their dates are free.

    `between` is called when this thread holds no date, and so keeps nobody waiting.
    """
    helpers: list[subprocess.Popen[bytes]] = []
    due = time.monotonic() + _ALONE_S

    def call_helpers() -> None:
        nonlocal due
        if time.monotonic() < due:
            return
        due = time.monotonic() + _ALONE_S
        pulse()
        if len(helpers) < cores - 1:
            with taker.db.read() as connection:
                wanted = min(cores - 1, len(free_dates(connection, taker.run)))
            helpers.extend(_start(taker) for _ in range(wanted - len(helpers)))

    if not _any_left(taker):
        return
    try:
        while _any_left(taker):
            if not taker.plan_next(call_helpers):
                time.sleep(_IDLE_S)
            call_helpers()
            between()
    finally:
        for helper in helpers:
            helper.kill()
            helper.communicate()
        with suppress(OperationalError), taker.db.write() as connection:
            release_dates(connection, taker.holder)


def _any_left(taker: Taker) -> bool:
    with taker.db.read() as connection:
        return any_open(connection, taker.run)


def _start(taker: Taker) -> subprocess.Popen[bytes]:
    """The URL can hold a password, so it goes through the pipe."""
    helper = subprocess.Popen(
        interpreter.command(__name__),
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        env=interpreter.environment() | {"OPENBLAS_NUM_THREADS": "1"},
        bufsize=0,
    )
    url = taker.db.engine.url.render_as_string(hide_password=False)
    assert helper.stdin
    with suppress(OSError):
        helper.stdin.write(json.dumps([url, taker.run, taker.holder, taker.lease_s]).encode() + b"\n")
    return helper


def _help() -> None:
    def leave_with_the_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)

    if not (given := sys.stdin.readline()):
        return
    url, run, holder, lease_s = json.loads(given)
    # Before a date is taken, so that no other waits for it meanwhile.
    from planner.staffing.solving.highs import warm_up

    warm_up()
    import planner.staffing.day  # noqa: F401

    Thread(target=leave_with_the_parent, daemon=True).start()
    taker = Taker(Database(make_engine(url)), run, holder, lease_s)
    while True:
        try:
            if not taker.plan_next():
                time.sleep(4 * _IDLE_S)
        except OperationalError:
            time.sleep(1)


if __name__ == "__main__":
    # Ctrl-C reaches every process of a terminal, and it is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _help()
