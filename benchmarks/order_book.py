"""Planning from an order book: few firm days, a large release, a promise and a replay.

Run `python -m benchmarks.order_book [PART...]`. It exits 1 if a target is missed.
"""

import csv
import os
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial
from math import ceil
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter

import time_machine

from benchmarks.generated_plants import MONDAY
from benchmarks.horizons import HORIZONS
from benchmarks.timing import apart, head, row, run_parts
from planner import ForecastRow, read_files
from planner.domain.calendar import horizon, instant
from planner.domain.product import CellUse, Product
from planner.domain.update import PlantUpdate
from planner.files.options import ReadOptions
from planner.files.source import Source
from planner.services.demand import set_forecast
from planner.services.files.imports import ImportChoices, import_files
from planner.services.plans.levelling import Leveller
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plant.edits import update_plant
from planner.services.scenarios.replay import ReplayChoices, replay
from planner.store.database import Database, open_database
from planner.store.engine import sqlite_url

ACTOR = "benchmark"
DATES = horizon(MONDAY, 26)
SMALL_MILP = {"six-cells": (0.0, 390), "twelve-cells": (0.5, 834)}
"""The share of units that it misses, and its operator-shifts, with one day's demand as safety stock."""
_SEARCH_S = 3


@contextmanager
def _stored(name: str, *files: str) -> Iterator[Database]:
    with (
        TemporaryDirectory() as folder,
        closing(open_database(sqlite_url(Path(folder) / "planner.db"))) as db,
    ):
        import_files(db, ACTOR, [Source.from_path(HORIZONS / name / file) for file in ("plant.json", *files)])
        yield db


def _lived(name: str, safety_days: int) -> tuple[float, int]:
    """As the service would: each morning stores that day's orders, plans the day and publishes it."""
    plant, rows = read_files(HORIZONS / name / "plant.json", HORIZONS / name / "forecast.csv")
    working, totals = [day for day in DATES if plant.shifts_on(day)], defaultdict[str, Decimal](Decimal)
    for one in rows:
        totals[one.item] += one.quantity
    means = {cell: total / len(working) for cell, total in totals.items()}
    cells = tuple(replace(cell, safety_stock=ceil(safety_days * means[cell.code])) for cell in plant.cells)
    missed = shifts = 0
    with time_machine.travel(instant(MONDAY, 0, plant.zone).timestamp()) as clock, _stored(name) as db:
        update_plant(db, ACTOR, PlantUpdate(cells=cells))
        set_forecast(
            db, ACTOR, [ForecastRow(d, "cell", c, round(n, 0)) for d in working for c, n in means.items()]
        )
        for day in working:
            clock.move_to(instant(day, 0, plant.zone).timestamp())
            set_forecast(db, ACTOR, [one for one in rows if one.date == day])
            leveller = Leveller(db, 14, 30, search_limit_s=_SEARCH_S)
            (planned,) = plan_dates(db, ACTOR, [day], PlanChoices(publish=True), leveller=leveller)
            missed, shifts = missed + planned.stored.plan.shortfall, shifts + planned.stored.plan.operators
    return float(100 * missed / sum(totals.values())), shifts


def firm_days() -> bool:
    head("Horizon", "Safety stock, days", "Units missed", "Operator-shifts", "The small MILP")
    met = []
    for name in sorted(folder.name for folder in HORIZONS.iterdir()):
        for safety_days in (0, 1):
            timed = apart(partial(_lived, name, safety_days))
            (missed, shifts), known = timed.result, SMALL_MILP.get(name) if safety_days else None
            row(
                name,
                safety_days,
                f"{missed:.1f} %",
                shifts,
                f"{known[0]} %, {known[1]}" if known else "",
                timed,
            )
            met += [missed <= known[0] + 0.5 and shifts <= known[1] * 1.08] if known else []
    return all(met)


def _replayed(size: int) -> tuple[Decimal, int]:
    with _stored("twelve-cells", "forecast.csv") as db:
        (run,) = replay(db, ReplayChoices(MONDAY, len(DATES), 1, [Decimal(size)]), 30).runs
    return run.missed_percent, run.operator_shifts


def replays() -> bool:
    head("Safety stock, days", "Units missed", "Operator-shifts")
    times = []
    for size in (0, 1, 2):
        times.append((timed := apart(partial(_replayed, size))).wall_s)
        row(size, f"{timed.result[0]} %", timed.result[1], timed)
    return max(times) < 60


def promises() -> bool:
    """The whole command, with its start, on the Sunday before the month."""
    print("\n| Month planned | Asked | Answer | Wall s |\n|" + " --- |" * 4)
    times, eve = [], f"{MONDAY - timedelta(days=1)} 12:00"
    script = (
        f"import time_machine; time_machine.travel({eve!r}).start(); from planner.cli import main; main()"
    )
    with time_machine.travel(eve), _stored("twelve-cells", "forecast.csv") as db:
        for planned in ("no", "yes"):
            for cell, quantity, days in (
                ("C01", 50, 3),
                ("C05", 500, 3),
                ("C09", 1000, 10),
                ("C12", 5000, 17),
            ):
                asked = ["--cell", cell, "--quantity", str(quantity), "--date", str(DATES[days])]
                started, environment = perf_counter(), os.environ | {"PLANNER_DATABASE_URL": db.name}
                command = [sys.executable, "-c", script, "promise", *asked]
                said = subprocess.run(
                    command, env=environment, capture_output=True, text=True, check=True
                ).stdout
                times.append(perf_counter() - started)
                row(
                    planned,
                    f"{quantity:,} of {cell} by {DATES[days]}",
                    " ".join(said.split())[:110],
                    f"{times[-1]:.1f}",
                )
            if planned == "no":
                plan_dates(db, ACTOR, DATES)
    return max(times) < 5


def _write_release(file: Path, week: int, lines: int) -> None:
    """Each week a twentieth of the lines are new, and a tenth move or change."""
    with file.open("w", newline="") as stream:
        out = csv.writer(stream)
        out.writerow(["Order", "Line", "Customer", "Item", "Due date", "Qty"])
        for number in range(week * lines // 20, week * lines // 20 + lines):
            own = Random(number if number % 10 else number + 10**7 * week)
            due = datetime.now(UTC).date() + timedelta(days=own.randrange(1, 120))
            order = number // 5
            out.writerow(
                [
                    f"SO-{order}",
                    number % 5 * 10 + 10,
                    f"K{order % 200}",
                    f"P{number % 500}",
                    due,
                    own.randrange(1, 9),
                ]
            )


def _imported(url: str, file: Path) -> str:
    with closing(open_database(url)) as db:
        choices = ImportChoices(ReadOptions(replace_from="today"))
        counts = import_files(db, ACTOR, [Source.from_path(file)], choices).changes.forecast.counts
    return ", ".join(f"{count:,} {what}" for what, count in counts.items()) or "no change"


def releases() -> bool:
    head("Release of 100,000 lines", "Outcome")
    met = []
    with _stored("twelve-cells") as db, TemporaryDirectory() as folder:
        products = tuple(Product(f"P{n}", (CellUse(f"C{n % 12 + 1:02}"),)) for n in range(500))
        update_plant(db, ACTOR, PlantUpdate(products=products))
        for name, week in (("The first", 0), ("The next", 1), ("The same again", 1)):
            _write_release(file := Path(folder) / "release.csv", week, 100_000)
            timed = apart(partial(_imported, db.name, file))
            row(name, timed.result, timed)
            met.append(timed.wall_s <= 10 and timed.peak_mb <= 300)
    return all(met)


if __name__ == "__main__":
    if not HORIZONS.is_dir():
        sys.exit("It needs the reference data at ../shared/reference.")
    run_parts({part.__name__: part for part in (firm_days, releases, promises, replays)}, sys.argv[1:])
