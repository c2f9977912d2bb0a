"""Levelling beside planning day by day: on real orders, and on ever more cells.

Run `python -m benchmarks.horizons [PART...]`. It exits 1 if a target is missed.
"""

import json
import sys
from dataclasses import replace
from datetime import timedelta
from functools import partial
from random import Random

from benchmarks import REFERENCE
from benchmarks.generated_plants import MONDAY, generate
from benchmarks.timing import Timed, apart, head, row, run_parts
from planner import CellDemand, DayInput, Demand, Levelling, Plant, demand_on, level, read_files

HORIZONS = REFERENCE / "horizons"
_COLUMNS = (
    "Plant",
    "Planned",
    "Units short",
    "Weighted",
    "Peak",
    "Operator-shifts",
    "Crew changes",
    "Mean stock",
)


def _compare(name: str, plant: Plant, days: list[DayInput]) -> Timed:
    plain = replace(plant, cells=tuple(replace(cell, build_ahead_days=0) for cell in plant.cells))
    for label, own in (("day by day", plain), ("levelled", plant)):
        timed = apart(partial(level, own, days))
        found: Levelling = timed.result
        figures, bounds = found.figures, found.bounds
        bounded = [f"{figures[n]:,}" + (f" ({bounds[n]:,})" if bounds else "") for n in (0, 2, 3)]
        short = sum(plan.shortfall for plan in found.plans)
        row(
            name,
            label,
            f"{short:,}",
            *bounded,
            figures.crew_changes,
            f"{figures.stock // len(days):,}",
            timed,
        )
    return timed


def orders() -> bool:
    if not HORIZONS.is_dir():
        print("\nThe real orders are skipped: the reference data is not at ../shared/reference.")
        return True
    head(*_COLUMNS)
    met = []
    for folder in sorted(HORIZONS.iterdir()):
        best = json.loads((folder / "expected.json").read_text())["levelled"]
        plant, rows = read_files(folder / "plant.json", folder / "forecast.csv")
        days = [DayInput(demand_on(plant, MONDAY + timedelta(days=n), rows)) for n in range(26)]
        timed = _compare(folder.name, plant, days)
        found = timed.result.figures
        met += [
            found.weighted_shortfall <= best["weighted_shortfall"],
            found.peak_operators <= best["peak_operators"] + 1,
            found.operator_shifts <= best["operator_shifts"] * 1.02,
            timed.wall_s <= 60,
        ]
    return all(met)


def growth() -> bool:
    head(*_COLUMNS)
    near: list[bool] = []
    for cells in (10, 30, 100):
        made, random = generate(cells), Random(1)
        plant = replace(
            made.plant, cells=tuple(replace(cell, build_ahead_days=3) for cell in made.plant.cells)
        )
        days = []
        for day in (MONDAY + timedelta(days=n) for n in range(14)):
            due = {
                code: round(0.8 * usual * random.lognormvariate(0, 0.55))
                for code, usual in made.usual.items()
            }
            wanted = {code: CellDemand(units) for code, units in due.items() if plant.shifts_on(day)}
            days.append(DayInput(Demand(day, wanted), made.ladders))
        timed = _compare(f"{cells} cells", plant, days)
        near += [timed.result.figures[n] <= 1.03 * timed.result.bounds[n] for n in (0, 2, 3)]
    return all(near) and timed.wall_s <= 120 and timed.peak_mb <= 500


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (orders, growth)}, sys.argv[1:])
