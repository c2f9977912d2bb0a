"""The example plant, with its forecast laid on today's date."""

import csv
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from planner.bundled import EXAMPLE
from planner.domain.calendar import horizon
from planner.domain.demand import ForecastRow
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.files.source import Source
from planner.services.forecasts import set_forecast
from planner.services.imports import import_files
from planner.services.planning import Planned, plan_dates
from planner.services.revisions import publish
from planner.store.database import Database, open_database
from planner.store.engine import sqlite_url

ACTOR = "demo"
DAYS = 14
_PUBLISHED_DAYS = 2


def fresh_database(file: Path) -> Database:
    for suffix in ("", "-wal", "-shm"):
        file.with_name(file.name + suffix).unlink(missing_ok=True)
    return open_database(sqlite_url(file))


def load_example(db: Database, today: date | None = None, progress: Progress = silent) -> list[Planned]:
    """Import, plan two weeks and publish the first days. Returns the working days, the next one first."""
    plant = import_files(db, ACTOR, [Source.from_path(EXAMPLE / "plant.json")], progress=progress).plant
    dates = horizon(today or plant.today(), DAYS)
    working = [day for day in dates if plant.shifts_on(day)]
    set_forecast(db, ACTOR, _laid_on(working))
    planned = {one.stored.revision.date: one for one in plan_dates(db, ACTOR, dates, progress=progress)}
    coming = [day for day in working if today or not _is_over(plant, day)]
    for day in working[: working.index(coming[0]) + _PUBLISHED_DAYS]:
        planned[day] = Planned(publish(db, ACTOR, day), new=True)
    return [planned[day] for day in coming]


def _laid_on(working: list[date]) -> list[ForecastRow]:
    """The example's forecast has a column for each working day, numbered from 1."""
    with (EXAMPLE / "demand-by-working-day.csv").open(encoding="utf-8", newline="") as file:
        return [
            ForecastRow(day, "product", row["product"], Decimal(row[str(number)]))
            for row in csv.DictReader(file)
            for number, day in enumerate(working, 1)
        ]


def _is_over(plant: Plant, day: date) -> bool:
    return plant.shifts_on(day)[-1].end < datetime.now(plant.zone)
