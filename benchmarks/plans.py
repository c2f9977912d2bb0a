"""Planning a day: the whole command, moves at breaks, a month, growth, days that are cut up, and the limit.

Run `python -m benchmarks.plans [PART...]`. It exits 1 if a target is missed.
"""

import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import count, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import REFERENCE
from benchmarks.generated_plants import MONDAY, Generated, cut_up, everyone_everywhere, generate
from benchmarks.rig.service import planner, timed_command
from benchmarks.timing import Timed, apart, head, row, run_parts
from planner import Plan, demand_on, ladders, plan_day, read_files
from planner.services.plans.reads import get_plan
from planner.store.database import open_database

HUNDRED_CELLS = REFERENCE / "plants" / "hundred-cells"
ALL_SKILLED = REFERENCE / "hard-days" / "all-skilled-30"
MOST_MB, OVERRUN_S = 300, 3
_OUTCOME = ("Short", "Operators", "Bound", "Transfers", "Proven")


def _working_days(days: int) -> Iterator[date]:
    dates = (MONDAY + timedelta(days=offset) for offset in count())
    return islice((day for day in dates if day.weekday() < 5), days)


def _plan(made: Generated, days: int, limit_s: float, as_usual: bool) -> list[Plan]:
    demands = (made.demand(day, 0 if as_usual else 0.25) for day in _working_days(days))
    return [plan_day(made.plant, demand, ladders=made.ladders, time_limit_s=limit_s) for demand in demands]


def _timed(made: Generated, days: int = 1, limit_s: float = 30, as_usual: bool = False) -> Timed:
    return apart(partial(_plan, made, days, limit_s, as_usual))


def _outcome(plan: Plan) -> tuple[object, ...]:
    bound = "none" if plan.operators_bound is None else plan.operators_bound
    return plan.shortfall, plan.operators, bound, len(plan.transfers), "yes" if plan.optimal else "no"


def _hundred_cells() -> Generated | None:
    if not HUNDRED_CELLS.is_dir():
        print("\nA part is skipped: the reference data is not at ../shared/reference.")
        return None
    plant, rows = read_files(HUNDRED_CELLS / "plant.json", HUNDRED_CELLS / "forecast.csv")
    usual = {code: wanted.units for code, wanted in demand_on(plant, MONDAY, rows).cells.items()}
    return Generated(
        plant, {cell.code: ladders(cell.line, cell.max_operators) for cell in plant.cells}, usual
    )


def _command(folder: Path, *options: str) -> Timed:
    """All of `planner plan`, from the start of the process to the stored and printed plan."""
    with TemporaryDirectory() as scratch:
        url = f"sqlite:///{scratch}/planner.db"
        planner(url, "import", str(folder / "plant.json"), str(folder / "forecast.csv"))
        timed = timed_command(url, "plan", "--date", str(MONDAY), *options)
        with closing(open_database(url)) as db:
            return replace(timed, result=get_plan(db, MONDAY).plan)


def command() -> bool:
    if not ALL_SKILLED.is_dir() or not HUNDRED_CELLS.is_dir():
        print("\nThe command is skipped: the reference data is not at ../shared/reference.")
        return True
    head("Plant", *_OUTCOME)
    plain, hard = _command(HUNDRED_CELLS), _command(ALL_SKILLED, "--time-limit", "10")
    row("hundred-cells", *_outcome(plain.result), plain)
    row("all-skilled-30, with `--time-limit 10`", *_outcome(hard.result), hard)
    at_bound = hard.result.operators == hard.result.operators_bound
    return plain.wall_s <= 3 and at_bound and max(plain.peak_mb, hard.peak_mb) <= MOST_MB


def breaks() -> bool:
    head("Cells", "Seed", "Whole shifts", "Saved", *_OUTCOME)
    near = []
    for cells, seed in ((6, 1), (12, 1), (20, 1), (100, 1), (100, 2), (100, 3)):
        timed = _timed(generate(cells, seed, move_at_breaks=True))
        (plan,) = timed.result
        whole = plan.operators + plan.people_saved
        row(
            cells,
            seed,
            whole,
            f"{plan.people_saved} ({100 * plan.people_saved / whole:.1f} %)",
            *_outcome(plan),
            timed,
        )
        near.append(plan.operators <= 1.005 * (plan.operators_bound or 0))
    return all(near)


def month() -> bool:
    if (made := _hundred_cells()) is None:
        return True
    timed = _timed(made, 30)
    head("Days", "Days short", "Days proven")
    row(
        30,
        sum(plan.shortfall > 0 for plan in timed.result),
        sum(plan.optimal for plan in timed.result),
        timed,
    )
    return timed.wall_s <= 30


def growth() -> bool:
    head("Cells", "Operators", "Days proven of 5", "Time against a tenth of the cells")
    ratios: list[float] = []
    before = None
    for cells in (10, 100, 1000):
        made = generate(cells)
        timed = _timed(made, 5)
        ratios += [timed.wall_s / before] if before else []
        proven = sum(plan.optimal for plan in timed.result)
        row(cells, len(made.plant.operators), proven, f"{ratios[-1]:.1f} ×" if before else "", timed)
        before = timed.wall_s
    return max(ratios) <= 20


def part_days() -> bool:
    if (made := _hundred_cells()) is None:
        return True
    head("Cells also work the day shift", "Seed", *_OUTCOME)
    times = []
    for held in (True, False):
        for seed in (1, 2, 3):
            timed = _timed(replace(made, plant=cut_up(made.plant, seed, held)), as_usual=True)
            row("yes" if held else "no", seed, *_outcome(timed.result[0]), timed)
            times.append(timed.wall_s)
    return max(times) <= 10


def hard() -> bool:
    """Each must end within its limit and a little."""
    moves: dict[str, Any] = {"move_at_breaks": True}
    busy = generate(100, shifts=3, partly_skilled=0.3, **moves)
    cases = (
        ("100 cells, 2 shifts", generate(100, shifts=2), 30),
        ("20 cells, 3 shifts", generate(20, shifts=3), 30),
        ("100 cells, 30 % of skills partial", generate(100, partly_skilled=0.3), 30),
        ("20 cells, 80 % of skills partial", generate(20, partly_skilled=0.8), 30),
        ("12 cells, no roster, moves", generate(12, roster=False, **moves), 30),
        ("6 cells, 30 % partial, moves", generate(6, partly_skilled=0.3, **moves), 30),
        ("6 cells, 2 shifts, moves", generate(6, shifts=2, **moves), 30),
        ("20 cells, 2 shifts, moves", generate(20, shifts=2, **moves), 30),
        ("100 cells, everyone everywhere, moves", everyone_everywhere(generate(100, **moves)), 10),
        (
            "100 cells, 3 shifts, 30 % partial, cut up, moves",
            replace(busy, plant=cut_up(busy.plant, 1, True)),
            10,
        ),
        ("The same", replace(busy, plant=cut_up(busy.plant, 1, True)), 1),
    )
    head("Plant", "Limit s", "Saved", *_OUTCOME)
    overruns = []
    for name, made, limit_s in cases:
        timed = _timed(made, limit_s=limit_s)
        row(name, limit_s, timed.result[0].people_saved, *_outcome(timed.result[0]), timed)
        overruns.append(timed.wall_s - limit_s)
    return max(overruns) <= OVERRUN_S


if __name__ == "__main__":
    run_parts(
        {part.__name__: part for part in (command, breaks, month, growth, part_days, hard)}, sys.argv[1:]
    )
