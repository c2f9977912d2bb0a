"""Covering a fortnight, a year's report and a headcount plan, all on the levelled twelve-cells plant.

Run `python -m benchmarks.cover [PART...]`. It exits 1 if a target is missed.
"""

import json
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, redirect_stdout
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from io import StringIO
from os import environ
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.generated_plants import MONDAY
from benchmarks.rig import year
from benchmarks.timing import Timed, apart, head, row, run_parts
from planner.cli import main
from planner.domain.plant import Plant
from planner.domain.update import PlantUpdate
from planner.domain.working_time import Costs, WorkingTime
from planner.services.counts.recording import record_counts
from planner.services.demand import set_forecast
from planner.services.plant.edits import update_plant
from planner.store.database import Database, open_database

_LIMITS = WorkingTime(Decimal(11), Decimal(10), Decimal(48), 6)
_RATES = Costs("EUR", Decimal(30), Decimal("37.5"), Decimal(45), Decimal(42))
_FORTNIGHTS = [MONDAY + timedelta(weeks=2 * n) for n in range(26)]
_MOST_MB = 300


@contextmanager
def _site() -> Iterator[tuple[Database, Plant]]:
    with TemporaryDirectory() as folder:
        environ["PLANNER_DATABASE_URL"] = url = f"sqlite:///{Path(folder) / 'planner.db'}"
        with closing(open_database(url)) as db:
            year.import_plant(db)
            yield db, update_plant(db, year.ACTOR, PlantUpdate(working_time=_LIMITS, costs=_RATES)).plant


def _command(plant: Plant, today: date, *arguments: str) -> Any:
    with year.clock_at(plant, today, 1), redirect_stdout(StringIO()) as printed:
        main([*arguments, "--json"], standalone_mode=False)
    return json.loads(printed.getvalue())


def _timed(plant: Plant, today: date, *arguments: object) -> Timed:
    return apart(partial(_command, replace(plant, history=None), today, *map(str, arguments)))


def fortnight() -> bool:
    head("Demand", "Planned first", "Short before", "Short after", "Measures", "Cost", "Bound", "Gap")
    met = []
    for percent, planned in ((105, True), (110, True), (115, True), (130, True), (115, False)):
        scale = Decimal(percent) / 100
        with _site() as (db, plant):
            rows = (
                one._replace(quantity=round(one.quantity * scale, 0)) for one in year.forecast(plant, MONDAY)
            )
            set_forecast(db, year.ACTOR, list(rows))
            if planned:
                _timed(plant, MONDAY, "plan", "--date", MONDAY, "--days", 14, "--time-limit", 10)
            timed = _timed(plant, MONDAY, "cover", "--date", MONDAY, "--days", 14)
        found = timed.result
        figures = (f"{found[name]:,.0f}" for name in ("shortfall_before", "shortfall_after"))
        money = (f"{found[name]:,.0f}" for name in ("cost", "cost_bound"))
        row(
            f"{percent} %",
            "yes" if planned else "no",
            *figures,
            len(found["measures"]),
            *money,
            f"{found['gap']:.1%}",
            timed,
        )
        met += [
            timed.wall_s < 30,
            found["gap"] <= 0.02,
            found["weighted_shortfall"] <= found["shortfall_bound"],
        ]
    return all(met)


def report() -> bool:
    head("Work", "Weeks", "Units made")
    with _site() as (db, plant):
        fortnights = year.Fortnights(plant)
        for first in _FORTNIGHTS:
            with year.clock_at(plant, first, 1):
                counts = fortnights.publish(db, first)
            with year.clock_at(plant, first + timedelta(days=13), 12):
                record_counts(db, year.ACTOR, [one for own in counts.values() for one in own])
        timed = _timed(plant, MONDAY + timedelta(weeks=52), "report", "--date", MONDAY, "--days", 364)
    row("A year's report", len(timed.result["plant"]["weeks"]), f"{timed.result['plant']['made']:,}", timed)
    return timed.wall_s < 2 and timed.peak_mb <= _MOST_MB


def headcount() -> bool:
    head("Work", "Periods", "Advice")
    met = []
    with _site() as (db, plant):
        set_forecast(db, year.ACTOR, [one for first in _FORTNIGHTS for one in year.forecast(plant, first)])
        for by in ("month", "week"):
            timed = _timed(plant, MONDAY, "outlook", "--by", by, "--date", MONDAY, "--absence", 5)
            row(f"Twelve months by {by}", len(timed.result["periods"]), len(timed.result["advice"]), timed)
            met += [timed.wall_s < 20, timed.peak_mb <= _MOST_MB]
    return all(met)


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (fortnight, report, headcount)}, sys.argv[1:])
