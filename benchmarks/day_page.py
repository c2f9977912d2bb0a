"""How long the server takes for the page of a date under way, on the twelve-cells reference plant.

An argument such as `de` gives its language.
"""

import sys
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import time_machine

from benchmarks import REFERENCE
from benchmarks.pages import REPEATS, signed_in, timed
from planner.domain.counts import Actual
from planner.domain.roster import Absence
from planner.files.source import Source
from planner.services.counts.recording import record_counts
from planner.services.files.imports import import_files
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plant.away_and_down import mark
from planner.store.database import open_database
from planner.store.engine import sqlite_url

PLANT = REFERENCE / "plants" / "twelve-cells"
TARGET_S = 0.1
HOURS = 6


def main(language: str = "en") -> None:
    if not PLANT.is_dir():
        print("Skipped: the reference data is not at ../shared/reference.")
        return
    with TemporaryDirectory() as folder, closing(open_database(sqlite_url(Path(folder) / "day.db"))) as db:
        sources = [Source.from_path(PLANT / name) for name in ("plant.json", "forecast.csv")]
        outcome = import_files(db, "benchmark", sources)
        (day,) = outcome.changes.forecast.dates
        start = outcome.plant.shifts_on(day)[0].start
        with time_machine.travel(start - timedelta(hours=1)):
            plan = plan_dates(db, "benchmark", [day], PlanChoices(publish=True))[0].stored.plan
        with time_machine.travel(start + timedelta(hours=HOURS, minutes=5)):
            counts = [
                Actual(day, cell.cell, cell.made * minutes // 1000, time=start.hour * 60 + minutes)
                for cell in plan.cells
                for minutes in range(1, HOURS * 60)
            ]
            record_counts(db, "benchmark", counts)
            sick = next(one.operator for cell in plan.cells for run in cell.runs for one in run.assignments)
            mark(db, "benchmark", Absence(sick or "", day, day), "now")
            plan_dates(db, "benchmark", [day])
            client = signed_in(db, language)
            first, size = timed(client, f"/day/{day}")
            times = [timed(client, f"/day/{day}")[0] for _ in range(REPEATS)]
    print(
        f"{len(plan.cells)} cells, {plan.operators} people, {len(counts):,} counts and a draft, in {language}"
    )
    print(
        f"first {first:.3f} s, median {median(times):.3f} s, slowest {max(times):.3f} s, {size / 1000:.0f} kB"
    )
    if median(times) > TARGET_S:
        sys.exit(f"The day page took longer than {TARGET_S} s.")


if __name__ == "__main__":
    main(*sys.argv[1:2])
