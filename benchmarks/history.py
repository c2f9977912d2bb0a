"""What years of history cost the hundred-cells reference plant: marking, the day page, and forgetting."""

import argparse
import random
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.pages import PLANT, timed
from planner.domain.cell import Downtime, Overtime
from planner.domain.plant import Plant
from planner.domain.roster import Absence, ShiftChange
from planner.files.source import Source
from planner.server.factory import create_app
from planner.services.access import tokens as grants
from planner.services.files.imports import import_files
from planner.services.plans.day_input import read_day
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plant import dated_entries as daily
from planner.services.plant.dated_entries import add_absence
from planner.services.plant.reads import get_plant
from planner.services.privacy.anonymising import anonymise
from planner.services.privacy.renaming import rename_cell
from planner.services.settings import Settings
from planner.store.database import Database, open_database
from planner.store.engine import sqlite_url
from planner.store.plans import insert_plan
from planner.store.plants import save_plant

REPEATS = 9
# In a year: of each person, and of each cell.
ABSENCES, SHIFT_CHANGES, STOPS, OVERTIMES = 12, 6, 12, 12


def with_history(plant: Plant, day: date, years: int) -> Plant:
    chance, shift = random.Random(1), plant.shifts[0].code
    past = [day - timedelta(days=back) for back in range(1, 365 * years)]

    def some(count: int) -> list[date]:
        return chance.sample(past, count * years)

    return replace(
        plant,
        absences=tuple(Absence(one.code, d, d) for one in plant.operators for d in some(ABSENCES)),
        shift_changes=tuple(
            ShiftChange(one.code, d, None) for one in plant.operators for d in some(SHIFT_CHANGES)
        ),
        downtime=tuple(Downtime(cell.code, d, d) for cell in plant.cells for d in some(STOPS)),
        overtime=tuple(Overtime(cell.code, d, shift, 0) for cell in plant.cells for d in some(OVERTIMES)),
    )


def seconds(work: Callable[[int], object], repeats: int = REPEATS) -> float:
    times = []
    for turn in range(repeats):
        started = time.perf_counter()
        work(turn)
        times.append(time.perf_counter() - started)
    return median(times)


def measure(db: Database, years: int, revisions: int) -> dict[str, float]:
    sources = [Source.from_path(PLANT / name) for name in ("plant.json", "forecast.csv")]
    (day,) = import_files(db, "benchmark", sources).changes.forecast.dates
    plant = with_history(get_plant(db), day, years)
    with db.write() as connection:
        save_plant(connection, plant)
    (planned,) = plan_dates(db, "benchmark", [day], PlanChoices(publish=True))
    people, cells = [one.code for one in plant.operators], list(plant.cell_by_code)
    client = create_app(db, Settings()).test_client()
    client.get(f"/sign-in/{grants.create_link(db, grants.create_token(db, 'benchmark', 'b', 'planner')[0])}")

    def absent(turn: int) -> None:
        add_absence(db, "benchmark", Absence(people[turn], day, day))

    def fresh(turn: int) -> None:
        with closing(open_database(db.engine.url)) as other:
            add_absence(other, "benchmark", Absence(people[-1 - turn], day, day))

    def day_input(_: int) -> None:
        with closing(open_database(db.engine.url)) as other, other.read() as connection:
            read_day(connection, day)

    def day_page(turn: int) -> None:
        absent(REPEATS + turn)
        timed(client, f"/day/{day}")

    found = {
        "Mark an absence": seconds(absent),
        "The same, nothing cached": seconds(fresh),
        "Change a shift": seconds(
            lambda n: daily.set_shift_change(db, "b", ShiftChange(people[n], day, None))
        ),
        "Mark downtime": seconds(lambda n: daily.add_downtime(db, "b", Downtime(cells[n], day, day))),
        "Read a day's input, nothing cached": seconds(day_input),
        "An absence, then the day page": seconds(day_page),
    }
    with db.write() as connection:
        for back in range(1, revisions):
            insert_plan(
                connection, replace(planned.stored.plan, date=day - timedelta(days=back)), "b", "", None
            )
    return found | {
        f"Rename a cell, {revisions} plans": seconds(lambda _: rename_cell(db, "b", cells[0], "new"), 1),
        f"Anonymise, {revisions} plans": seconds(lambda _: anonymise(db, "b", people[-1]), 1),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, nargs="+", default=[0, 1, 5])
    parser.add_argument("--plans", type=int, default=100, help="Stored plans, for renaming and anonymising.")
    asked = parser.parse_args()
    if not PLANT.is_dir():
        print("Skipped: the reference data is not at ../shared/reference.")
        return
    results = []
    for years in asked.years:
        with TemporaryDirectory() as folder, closing(open_database(sqlite_url(Path(folder) / "h.db"))) as db:
            results.append(measure(db, years, asked.plans))
    print(f"{'Seconds on SQLite, by years of history':<40}" + "".join(f"{years:>9}" for years in asked.years))
    for name in results[0]:
        print(f"{name:<40}" + "".join(f"{found[name]:>9.3f}" for found in results))


if __name__ == "__main__":
    main()
