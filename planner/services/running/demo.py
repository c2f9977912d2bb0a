"""The example plant, with its forecast and orders laid on today's date."""

import csv
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import count
from math import floor
from pathlib import Path
from random import Random

from planner.bundled import EXAMPLE
from planner.domain.calendar import horizon, instant
from planner.domain.cell import Overtime
from planner.domain.counts import Actual
from planner.domain.demand import ForecastRow, GivenRow, Terms, given_row
from planner.domain.errors import InputError
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.roster import Absence
from planner.domain.running import spells
from planner.domain.shifts import DAY_MINUTES
from planner.domain.update import PlantUpdate
from planner.domain.working_days import first_unfinished, next_working_day, working_time
from planner.files.source import Source
from planner.services.counts.recording import record_counts
from planner.services.demand import set_forecast
from planner.services.files.imports import import_files
from planner.services.plans.levelling import Leveller
from planner.services.plans.planning import PlanChoices, Planned, plan_dates
from planner.services.plans.publishing import publish
from planner.services.plant.edits import update_plant
from planner.services.plant.value_edits import TimeEdit, edit_times
from planner.services.settings import Settings
from planner.store.database import Database, open_database
from planner.store.engine import sqlite_url
from planner.store.horizon.summaries import outputs_between

ACTOR = "demo"
DAYS = 14
_PUBLISHED_DAYS = 2
_PAST_DAYS = 2
_MONTH, _EXAMPLE_DAYS, _QUIETER, _PAST_S = 31, 10, Decimal("0.75"), 1
# It owes nothing on the next date, so what it missed a month ago does not reach today's plan.
_LATE_CELL = "F"
_LEVELLING_S = 10
_SLOW_CELL, _SLOW = "C", Fraction(93, 100)
# Too little behind to make the plan stale.
_NEARLY = Fraction(97, 100)
# The last line of an order is served last, so the larger one alone bears a shortfall of their cell.
_MADE_TO_ORDER = {"PUMP-HP": "10", "PUMP-S": "20"}
_PARTLY_ORDERED = "CTRL"
_CUSTOMERS = ("North", "South", "West")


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
    """Import, plan two weeks and publish the first days. Returns the working days, the next one first.

    From the plant's own today, it also has a month of the past, and counts up to the present hour.
    """
    plant = import_files(db, ACTOR, [Source.from_path(EXAMPLE / "plant.json")], progress=progress).plant
    dates = horizon(today or plant.today(), DAYS)
    working = [day for day in dates if plant.shifts_on(day)]
    if today is None:
        _work_the_past(db, plant, progress)
    _schedule(db, plant, working)
    set_forecast(db, ACTOR, list(_with_orders(plant, _laid_on(plant, working))))
    planned = {one.stored.revision.date: one for one in _plan(db, dates, progress)}
    first = today or next_working_day(plant, datetime.now(plant.zone))
    coming = [day for day in working if day >= first]
    for day in working[: working.index(coming[0]) + _PUBLISHED_DAYS]:
        planned[day] = Planned(publish(db, ACTOR, day), new=True)
    if today is None and first == dates[0]:
        _count(db, plant, first, _NEARLY)
    return [planned[day] for day in coming]


def _schedule(db: Database, plant: Plant, working: list[date]) -> None:
    """In the second week, someone moves to another cell, and a kaizen shortens a slowest station."""
    moved = replace(plant.operator_by_code["op22"], home="C")
    update_plant(db, ACTOR, PlantUpdate(operators=(moved,)), valid_from=working[len(working) // 2])
    kaizen = TimeEdit("P17", "manual_ms", was=60_000, now=48_000)
    edit_times(db, ACTOR, "D", [kaizen], valid_from=working[len(working) // 2 + 1])


def _plan(db: Database, dates: list[date], progress: Progress) -> list[Planned]:
    leveller = Leveller(
        db, DAYS, Settings.time_limit_s, progress, search_limit_s=_LEVELLING_S * len(dates) / DAYS
    )
    return plan_dates(db, ACTOR, dates, progress=progress, leveller=leveller)


def _work_the_past(db: Database, plant: Plant, progress: Progress) -> None:
    month = [day for day in horizon(plant.today() - timedelta(days=_MONTH), _MONTH) if plant.shifts_on(day)]
    earlier, past = month[:-_PAST_DAYS], month[-_PAST_DAYS:]
    _work_the_month(db, plant, earlier, progress)
    set_forecast(db, ACTOR, list(_with_orders(plant, _laid_on(plant, past))))
    _plan(db, past, progress)
    for day in past:
        publish(db, ACTOR, day)
    for day in past:
        _count(db, plant, day, _SLOW)


def _work_the_month(db: Database, plant: Plant, dates: list[date], progress: Progress) -> None:
    """A quieter time, with some absence, overtime and scrap. It leaves no stock and no backlog."""
    random = Random(0)
    rows = [
        row._replace(quantity=floor(row.quantity * _QUIETER) + Decimal(0))
        for start in range(0, len(dates), _EXAMPLE_DAYS)
        for row in _laid_on(plant, dates[start : start + _EXAMPLE_DAYS])
    ]
    absences = [
        Absence(one.code, day, day, reason=random.choice(("sick", "leave")))
        for day in dates
        for one in random.sample(plant.operators, random.randint(1, 3))
    ]
    overtime = [Overtime(_LATE_CELL, day, "late", 60) for day in dates[2::6]]
    update_plant(db, ACTOR, PlantUpdate(absences=tuple(absences), overtime=tuple(overtime)))
    set_forecast(db, ACTOR, list(_with_orders(plant, rows)))
    leveller = Leveller(db, len(dates), _PAST_S, progress, search_limit_s=_PAST_S)
    planned = plan_dates(db, ACTOR, dates, PlanChoices(_PAST_S, publish=True), progress, leveller)
    counts = []
    for day, one in ((own.stored.plan.date, one) for own in planned for one in own.stored.plan.cells):
        lost = random.choice((0, 0, 0, one.made // 25)) * (one.cell == _LATE_CELL)
        counts.append(Actual(day, one.cell, one.made - lost, scrap=random.randint(0, one.made // 30)))
    record_counts(db, ACTOR, counts)


def _count(db: Database, plant: Plant, day: date, share: Fraction) -> None:
    """Hourly until now. Every cell keeps to its plan but one, which makes this share of it."""
    with db.read() as connection:
        outputs = outputs_between(connection, day, day)[day]
    work, now, counts = working_time(plant, day), datetime.now(plant.zone), []
    for minute in range(0, DAY_MINUTES, 60):
        if work and work.start < (at := instant(day, minute, plant.zone)) <= min(work.end, now):
            for cell, output in outputs.items():
                made = floor(output.made_by(at) * (share if cell == _SLOW_CELL else 1))
                counts.append(Actual(day, cell, made, time=minute))
    record_counts(db, ACTOR, counts)


def _with_orders(plant: Plant, forecast: list[ForecastRow]) -> Iterator[GivenRow]:
    """Pumps are all ordered. Of the controllers less is ordered the later the week, and the rest is forecast.

    Orders take the same share of each date of a week, so each date keeps its demand, but for rounding.
    """
    present = first_unfinished(plant, datetime.now(plant.zone))
    first = max(present, min(row.date for row in forecast))
    for row in forecast:
        day, finished = row.date, row.date < present
        if row.item in _MADE_TO_ORDER:
            customer = _CUSTOMERS[day.toordinal() % 2]
            terms = Terms(customer, f"SO-{day:%m%d}1", _MADE_TO_ORDER[row.item], firm=True)
        elif row.item == _PARTLY_ORDERED:
            terms = Terms(_CUSTOMERS[2], f"SO-{day:%m%d}2", "10", firm=True)
        else:
            yield row
            continue
        units = row.quantity
        if row.item == _PARTLY_ORDERED and not finished:
            yield row
            weeks_on = ((day - first).days + first.weekday()) // 7
            units = units * (4 - weeks_on) // 5
        yield given_row(
            day, row.kind, row.item, units, None, terms._replace(status="history") if finished else terms
        )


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
