"""The example plant, with its forecast laid on today's date."""

import csv
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import date, datetime
from decimal import Decimal
from itertools import count
from pathlib import Path

from planner.bundled import EXAMPLE
from planner.domain.calendar import horizon
from planner.domain.demand import ForecastRow
from planner.domain.errors import InputError
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.running import spells
from planner.files.source import Source
from planner.services.demand.forecasts import set_forecast
from planner.services.files.imports import import_files
from planner.services.plans.planning import Planned, plan_dates
from planner.services.plans.publishing import publish
from planner.services.plant.working_days import next_working_day
from planner.store.database import Database, open_database
from planner.store.engine import sqlite_url

ACTOR = "demo"
DAYS = 14
_PUBLISHED_DAYS = 2


@contextmanager
def demo_database(folder: Path) -> Iterator[Database]:
    """A fresh `demo.db`, or `demo-2.db` and so on while other demos run, whose data must stay."""
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            files = (folder / ("demo.db" if number == 1 else f"demo-{number}.db") for number in count(1))
            db = fresh_database(next(file for file in files if _claim(file, stack)))
        except (OSError, sqlite3.Error) as error:
            raise InputError.at(str(folder), f"cannot hold the demo's database: {error}") from None
        with closing(db):
            yield db


def _claim(file: Path, stack: ExitStack) -> bool:
    """SQLite lends its file lock, which works on every system and ends with the process."""
    lock = stack.enter_context(closing(sqlite3.connect(file.with_suffix(".lock"), timeout=0)))
    try:
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True


def fresh_database(file: Path) -> Database:
    for suffix in ("", "-wal", "-shm"):
        file.with_name(file.name + suffix).unlink(missing_ok=True)
    return open_database(sqlite_url(file))


def load_example(db: Database, today: date | None = None, progress: Progress = silent) -> list[Planned]:
    """Import, plan two weeks and publish the first days. Returns the working days, the next one first."""
    plant = import_files(db, ACTOR, [Source.from_path(EXAMPLE / "plant.json")], progress=progress).plant
    dates = horizon(today or plant.today(), DAYS)
    working = [day for day in dates if plant.shifts_on(day)]
    set_forecast(db, ACTOR, _laid_on(plant, working))
    planned = {one.stored.revision.date: one for one in plan_dates(db, ACTOR, dates, progress=progress)}
    first = today or next_working_day(plant, datetime.now(plant.zone))
    coming = [day for day in working if day >= first]
    for day in working[: working.index(coming[0]) + _PUBLISHED_DAYS]:
        planned[day] = Planned(publish(db, ACTOR, day), new=True)
    return [planned[day] for day in coming]


def _laid_on(plant: Plant, working: list[date]) -> list[ForecastRow]:
    """The example's forecast has a column for each working day, numbered from 1. A short day gets less."""
    hours = {day: sum(spell.net_ms for spell in spells(plant, plant.cells[0], day)) for day in working}
    with (EXAMPLE / "demand-by-working-day.csv").open(encoding="utf-8", newline="") as file:
        return [
            ForecastRow(
                day,
                "product",
                row["product"],
                Decimal(int(row[str(number)]) * hours[day] // max(hours.values())),
            )
            for row in csv.DictReader(file)
            for number, day in enumerate(working, 1)
        ]
