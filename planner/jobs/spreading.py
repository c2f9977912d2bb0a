"""A horizon's dates, spread over the cores and the workers.

Each date is a job of its own in the one queue, held by an ordinary lease. A `run` is one request's dates.
"""

import json
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from functools import partial
from importlib import import_module
from threading import Thread
from typing import Any
from uuid import uuid4

from sqlalchemy import Connection
from sqlalchemy.exc import OperationalError

from planner import interpreter
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.domain.turns import LOOK_BACK, Turns
from planner.jobs.lease import Lease, LeaseEndedError, confirm_held
from planner.services.plans.day_input import history_before
from planner.services.plans.interruption import watched
from planner.services.plans.planning import PlanChoices, Planned, Planning, Spread, step_of
from planner.services.plans.reads import require_plan
from planner.services.settings import Settings
from planner.store.database import Database
from planner.store.engine import make_engine
from planner.store.jobs import (
    OF_A_COMMAND,
    Job,
    dates_of_run,
    drop_run,
    free_dates,
    held_dates,
    insert_job,
    release_dates,
    urgent_dates,
)
from planner.store.plans import StoredPlan
from planner.store.tables.columns import now

log = logging.getLogger(__name__)

_TURNS_S = 0.01
Pulse = Callable[[], object]
"""Called several times a second. It stops the work by raising."""


@dataclass(frozen=True)
class DatePlanner:
    """It plans the dates of one `run`, or else of every job. Helpers share their parent's `holder`."""

    db: Database
    run: str | None
    holder: str
    lease_s: float

    def plan_next(self, pulse: Pulse = lambda: None) -> bool:
        """False if no date is free."""

        def nearest(connection: Connection) -> Job | None:
            return next(iter(free_dates(connection, now(), self.run)), None)

        if (lease := Lease.take_first(self.db, self.lease_s, nearest, self.holder)) is None:
            return False
        try:
            with lease.renewed():
                result = None if lease.job.given_up else self._plan(lease.job, pulse)
            lease.finish(state="done" if result else "failed", result=result)
        except LeaseEndedError:
            lease.give_back()
        return True

    def _plan(self, job: Job, pulse: Pulse) -> dict[str, Any] | None:
        """None hands the date back. Whoever asked for it then plans it, and so meets any error itself."""
        choices = dict(job.arguments)
        day = date.fromisoformat(choices.pop("date"))

        def guard(connection: Connection) -> None:
            confirm_held(job, connection)
            if day in urgent_dates(connection, now()):
                raise LeaseEndedError

        def progress(*_: object) -> None:
            pulse()

        report = watched(self.db, progress, guard)
        try:
            planned = Planning(self.db, job.created_by, report, partial(confirm_held, job)).one(
                day,
                PlanChoices(**choices),
                history=lambda plant: _ComingTurns(self.db, plant, day, lambda: report("", 0, 1)),
            )
        except (LeaseEndedError, OperationalError):
            raise
        except Exception as error:
            log.info("%s is handed back: %r", day, error)
            return None
        return {"revision": planned.stored.revision.revision, "new": planned.new}


class _ComingTurns(Sequence[Turns]):
    """The history of a date, which waits for the earlier dates that are being planned.

    A day's search does not read it, and only the naming of people afterwards does. So the searches run side
    by side, and each date is named as if they had run one after another.
    """

    def __init__(self, db: Database, plant: Plant, day: date, pulse: Pulse) -> None:
        self._db, self._plant, self._day, self._pulse = db, plant, day, pulse
        self._turns: list[Turns] | None = None

    def _read(self) -> list[Turns]:
        first, last = self._day - LOOK_BACK, self._day - timedelta(days=1)
        while self._turns is None:
            with self._db.read() as connection:
                if not (
                    self._plant.operators
                    and any(first <= day <= last for day in held_dates(connection, now()))
                ):
                    self._turns = history_before(connection, self._plant, self._day)
                    break
            self._pulse()
            time.sleep(_TURNS_S)
        return self._turns

    def __getitem__(self, index: Any) -> Any:
        return self._read()[index]

    def __len__(self) -> int:
        return len(self._read())


# A helper takes about a second to start, by when the horizon of a small plant is done.
_ALONE_S, _IDLE_S = 0.25, 0.05


class StoppedError(BaseException):
    """For a pulse to raise. It is no fault of the date at hand, which is left to others."""


def work_with_helpers(planner: DatePlanner, cores: int, pulse: Pulse, between: Pulse = lambda: None) -> None:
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
            with planner.db.read() as connection:
                wanted = min(cores - 1, len(free_dates(connection, now(), planner.run)))
            helpers.extend(_start(planner) for _ in range(wanted - len(helpers)))

    if not _any_left(planner):
        return
    try:
        while _any_left(planner):
            if not planner.plan_next(call_helpers):
                time.sleep(_IDLE_S)
            call_helpers()
            between()
    finally:
        for helper in helpers:
            helper.kill()
            helper.communicate()
        with suppress(OperationalError), planner.db.write() as connection:
            release_dates(connection, planner.holder)


def _any_left(planner: DatePlanner) -> bool:
    with planner.db.read() as connection:
        return any(job.open for job in dates_of_run(connection, planner.run))


def _start(planner: DatePlanner) -> subprocess.Popen[bytes]:
    """The URL can hold a password, so it goes through the pipe."""
    helper = subprocess.Popen(
        interpreter.command(__name__),
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        env=interpreter.environment() | {"OPENBLAS_NUM_THREADS": "1"},
        bufsize=0,
    )
    url = planner.db.engine.url.render_as_string(hide_password=False)
    assert helper.stdin
    with suppress(OSError):
        helper.stdin.write(json.dumps([url, planner.run, planner.holder, planner.lease_s]).encode() + b"\n")
    return helper


@interpreter.collecting_rarely()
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
    import_module("planner.staffing.day")

    Thread(target=leave_with_the_parent, daemon=True).start()
    planner = DatePlanner(Database(make_engine(url)), run, holder, lease_s)
    while True:
        try:
            if not planner.plan_next():
                time.sleep(4 * _IDLE_S)
        except OperationalError:
            time.sleep(1)


_LOOK_S = 0.2


def over_cores(
    db: Database, settings: Settings, meanwhile: Callable[[StoredPlan], None] | None = None
) -> Spread | None:
    """For a command, which plans its own dates with helpers of its own. None on one core.

    `meanwhile` gets finished plans between this process's own dates, while the helpers go on.
    """

    def spread(actor: str, choices: Mapping[date, PlanChoices], progress: Progress) -> dict[date, Planned]:
        run, seen = OF_A_COMMAND + uuid4().hex, set[date]()

        def between() -> None:
            if meanwhile:
                for day, planned in _planned(db, run, seen).items():
                    seen.add(day)
                    meanwhile(planned.stored)

        with _queued(db, run, actor, choices):
            planner = DatePlanner(db, run, uuid4().hex, settings.lease_s)
            work_with_helpers(planner, settings.usable_cores, lambda: _report(db, run, progress), between)
            return _planned(db, run)

    return spread if settings.usable_cores > 1 else None


def over_workers(db: Database, lease: str) -> Spread:
    """For a job, whose dates every worker takes."""

    def spread(actor: str, choices: Mapping[date, PlanChoices], progress: Progress) -> dict[date, Planned]:
        with _queued(db, lease, actor, choices):
            while _report(db, lease, progress):
                time.sleep(_LOOK_S)
            return _planned(db, lease)

    return spread


@contextmanager
def _queued(db: Database, run: str, actor: str, choices: Mapping[date, PlanChoices]) -> Iterator[None]:
    with db.write() as connection:
        for day, own in choices.items():
            insert_job(connection, "plan", {"date": day.isoformat(), **asdict(own)}, actor, run=run)
    try:
        yield
    finally:
        with suppress(OperationalError), db.write() as connection:
            drop_run(connection, run)


def _report(db: Database, run: str, progress: Progress) -> bool:
    """False once no date is left."""
    with db.read() as connection:
        dates = dates_of_run(connection, run)
    if waiting := [job.arguments["date"] for job in dates if job.open]:
        progress(step_of(date.fromisoformat(waiting[0])), len(dates) - len(waiting), len(dates))
    return bool(waiting)


def _planned(db: Database, run: str, but: Collection[date] = ()) -> dict[date, Planned]:
    with db.read() as connection:
        return {
            day: Planned(require_plan(connection, day, job.result["revision"]), job.result["new"])
            for job in dates_of_run(connection, run)
            if job.result and (day := date.fromisoformat(job.arguments["date"])) not in but
        }


if __name__ == "__main__":
    # Ctrl-C reaches every process of a terminal, and it is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _help()
