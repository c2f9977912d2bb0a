"""The share of a core that `planner serve` uses while nobody asks anything of it.

python -m benchmarks.idle [SECONDS] [STATE...]
"""

import sys
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import time_machine
from sqlalchemy import event

from benchmarks.rig.processes import cpu_seconds
from benchmarks.rig.service import Client, Service, is_settled, wait_for
from benchmarks.rig.year import (
    ACTOR,
    DAYS,
    LEVELLED,
    TIME_LIMIT_S,
    Fortnights,
    clock_at,
    dated_edits,
    import_plant,
    schedule,
)
from benchmarks.timing import run_parts
from planner.domain.calendar import horizon
from planner.domain.plant import Plant
from planner.domain.roster import Absence
from planner.domain.shifts import WEEKDAYS
from planner.server.factory import create_app
from planner.services.access.tokens import create_token
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plant.dated_entries import add_absence
from planner.services.plant.edits import edit_plant
from planner.services.plant.reads import get_plant
from planner.services.settings import Settings
from planner.store.database import Database, open_database
from planner.store.engine import sqlite_url

MOST_SHARE, MOST_STATEMENTS = 0.03, 13
CHANGES_TO_COME = 20
_REPLAN_DELAY_S, _QUIET_S, _PATIENCE_S = 2, 4, 60
_DAY = timedelta(days=1)


def _at_hour(hour: int, plant: Plant) -> Plant:
    """The server has the real clock, so the plant works every day, and lies where it is now this hour."""
    ahead = (hour - datetime.now(UTC).hour + 12) % 24 - 12
    shifts = tuple(replace(shift, weekdays=WEEKDAYS) for shift in plant.shifts)
    return replace(plant, timezone=f"Etc/GMT{-ahead:+}", shifts=shifts)


def published(db: Database, hour: int = 9, to_come: int = 0) -> Plant:
    """A levelled fortnight from today, published yesterday."""
    with time_machine.travel(datetime.now(UTC) - 3 * _DAY):
        plant = import_plant(db)
    plant = _at_hour(hour, plant)
    today = plant.today()
    with clock_at(plant, today - _DAY, 18):
        edit_plant(db, ACTOR, "place", lambda old: replace(old, timezone=plant.timezone, shifts=plant.shifts))
        Fortnights(plant).publish(db, today)
        schedule(db, list(dated_edits(plant, to_come // 2)), horizon(today + 7 * _DAY, to_come or 1))
    return plant


def sick_call(db: Database) -> None:
    """It came in the morning, nobody published the new draft, and the shift has ended."""
    plant = published(db, hour=16)
    today = plant.today()
    with clock_at(plant, today, 9):
        add_absence(db, ACTOR, Absence(plant.operators[0].code, today, today))
        planned = plan_dates(db, ACTOR, horizon(today, DAYS), PlanChoices(TIME_LIMIT_S))
    if planned[0].stored.revision.state != "draft":
        raise RuntimeError("the sick call made no draft")


def statements(db: Database, token: str, day: date) -> int:
    """Of one read of a plan through the API, once the caches are warm."""
    client, seen = create_app(db, Settings()).test_client(), list[object]()
    read = partial(client.get, f"/api/v1/plans/{day}", headers={"Authorization": f"Bearer {token}"})
    read()

    def note(*statement: object) -> None:
        seen.append(statement)

    event.listen(db.engine, "before_cursor_execute", note)
    answer = read()
    event.remove(db.engine, "before_cursor_execute", note)
    if answer.status_code != 200:
        raise RuntimeError(f"the plan of {day} answered {answer.status}")
    return len(seen)


def measure(name: str, arrange: Callable[[Database], object], seconds: float) -> bool:
    with TemporaryDirectory() as folder, closing(open_database(sqlite_url(Path(folder) / "idle.db"))) as db:
        arrange(db)
        _, token = create_token(db, ACTOR, ACTOR, "admin")
        with Service(db.name, time_limit_s=TIME_LIMIT_S, replan_delay_s=_REPLAN_DELAY_S) as service:
            client, settled = Client(service.port, token), True
            try:
                wait_for(lambda: is_settled(client, _QUIET_S), _PATIENCE_S, 0.5)
            except TimeoutError:
                settled = False
            jobs, before, started = (
                len(client.every("jobs")),
                cpu_seconds(service.process.pid),
                time.monotonic(),
            )
            time.sleep(seconds)
            share = (cpu_seconds(service.process.pid) - before) / (time.monotonic() - started)
            jobs = len(Client(service.port, token).every("jobs")) - jobs
        print(
            f"{name}: {share:.1%} of a core (target under {MOST_SHARE:.0%}), {jobs} new jobs"
            + ("" if settled else f", still at work after {_PATIENCE_S} s"),
            flush=True,
        )
        counts = []
        if arrange is sick_call:
            today = get_plant(db, ()).today()
            counts = [statements(db, token, day) for day in (today, today + _DAY)]
            print(
                f"  SQL statements to read the plan of that date {counts[0]}, and of the next {counts[1]} "
                f"(target at most {MOST_STATEMENTS})"
            )
    return settled and not jobs and share < MOST_SHARE and all(n <= MOST_STATEMENTS for n in counts)


def main() -> None:
    if not LEVELLED.is_dir() or sys.platform != "linux":
        print("Skipped: it needs Linux, and the reference data at ../shared/reference.")
        return
    seconds = next((float(word) for word in sys.argv[1:] if word[0].isdigit()), 30)
    states: dict[str, Callable[[Database], object]] = {
        "empty": lambda _: None,
        "published": published,
        "sick-call": sick_call,
        "scheduled": partial(published, to_come=CHANGES_TO_COME),
    }
    run_parts(
        {name: partial(measure, name, arrange, seconds) for name, arrange in states.items()},
        [word for word in sys.argv[1:] if not word[0].isdigit()],
    )


if __name__ == "__main__":
    main()
