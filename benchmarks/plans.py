"""Planning: the whole command, people saved at breaks, a month of a large plant, growth, and hard days.

Run `python -m benchmarks.plans [PART...]`. It exits 1 if a target is missed.
"""

import csv
import json
import os
import re
import resource
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import count, islice
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, process_time
from typing import Any

from benchmarks import REFERENCE
from benchmarks.generated_plants import MONDAY, Generated, generate
from benchmarks.rig.service import environment, planner
from planner.balancing.ladder import ladders
from planner.domain.plan import Plan
from planner.domain.update import apply_updates
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema
from planner.staffing.day import plan_day

HUNDRED_CELLS = REFERENCE / "plants" / "hundred-cells"
COMMAND_TARGET_S = 3
COMMAND_TARGET_MB = 300
MONTH_TARGET_S = 30
GROWTH_TARGET = 20


@dataclass(frozen=True)
class Timed:
    plans: list[Plan]
    wall_s: float
    cpu_s: float
    peak_mb: float

    def __str__(self) -> str:
        return f"{self.wall_s:.1f} | {self.cpu_s:.1f} | {self.peak_mb:.0f}"


def _working_days(days: int) -> Iterator[date]:
    dates = (MONDAY + timedelta(days=offset) for offset in count())
    return islice((day for day in dates if day.weekday() < 5), days)


def _megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _own_peak_mb() -> float:
    """On Linux the usual figure starts from the parent's peak, and this one does not."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) / 2**10 if found else _megabytes(resource.getrusage(resource.RUSAGE_SELF))


def _plan(made: Generated, days: int) -> Timed:
    wall, cpu = perf_counter(), process_time()
    plans = [plan_day(made.plant, made.demand(day), ladders=made.ladders) for day in _working_days(days)]
    return Timed(plans, perf_counter() - wall, process_time() - cpu, _own_peak_mb())


def _apart(made: Generated, days: int = 1) -> Timed:
    """In a process of its own, so that the peak memory is this plant's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_plan, made, days).result()


def _head(*columns: str) -> None:
    columns += ("Wall s", "CPU s", "Peak MB")
    print(f"\n| {' | '.join(columns)} |\n|{' --- |' * len(columns)}")


def _row(*values: object) -> None:
    print(f"| {' | '.join(map(str, values))} |", flush=True)


def _outcome(plan: Plan) -> tuple[object, ...]:
    bound = "none" if plan.operators_bound is None else plan.operators_bound
    return plan.shortfall, plan.operators, bound, len(plan.transfers), "yes" if plan.optimal else "no"


_OUTCOME = ("Short", "Operators", "Bound", "Transfers", "Proven")


def breaks() -> bool:
    _head("Cells", "Whole shifts", "Saved", *_OUTCOME)
    for cells in (6, 12, 20, 100):
        timed = _apart(generate(cells, move_at_breaks=True))
        plan = timed.plans[0]
        whole = plan.operators + plan.people_saved
        _row(
            cells,
            whole,
            f"{plan.people_saved} ({100 * plan.people_saved / whole:.1f} %)",
            *_outcome(plan),
            timed,
        )
    return True


def month() -> bool:
    if not HUNDRED_CELLS.is_dir():
        print("\nThe month is skipped: the reference data is not at ../shared/reference.")
        return True
    document = json.loads((HUNDRED_CELLS / "plant.json").read_text(), parse_float=Decimal)
    plant = apply_updates(None, load(PlantSchema(), document))
    rows = csv.DictReader((HUNDRED_CELLS / "forecast.csv").read_text().splitlines())
    usual = {row["cell"]: int(row["quantity"]) for row in rows}
    steps = {cell.code: ladders(cell.line, cell.max_operators) for cell in plant.cells}
    timed = _apart(Generated(plant, steps, usual), 30)
    _head("Days", "Days short", "Days proven")
    _row(
        30, sum(plan.shortfall > 0 for plan in timed.plans), sum(plan.optimal for plan in timed.plans), timed
    )
    return timed.wall_s <= MONTH_TARGET_S


def command() -> bool:
    """All of `planner plan`, from the start of the process to the stored and printed plan."""
    if not HUNDRED_CELLS.is_dir():
        print("\nThe command is skipped: the reference data is not at ../shared/reference.")
        return True
    with TemporaryDirectory() as folder:
        url = f"sqlite:///{folder}/planner.db"
        planner(url, "import", str(HUNDRED_CELLS / "plant.json"), str(HUNDRED_CELLS / "forecast.csv"))
        # A child starts with its parent's peak memory, so this part runs first, while that is small.
        started = perf_counter()
        arguments = [sys.executable, "-m", "planner", "plan", "--date", "2027-01-04"]
        with subprocess.Popen(arguments, env=environment(url), stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
    timed = Timed([], perf_counter() - started, usage.ru_utime + usage.ru_stime, _megabytes(usage))
    _head("Command")
    _row("planner plan", timed)
    return process.returncode == 0 and timed.wall_s <= COMMAND_TARGET_S and timed.peak_mb <= COMMAND_TARGET_MB


def growth() -> bool:
    _head("Cells", "Operators", "Days proven of 5", "Time against a tenth of the cells")
    ratios: list[float] = []
    before = None
    for cells in (10, 100, 1000):
        made = generate(cells)
        timed = _apart(made, 5)
        ratios += [timed.wall_s / before] if before else []
        proven = sum(plan.optimal for plan in timed.plans)
        _row(cells, len(made.plant.operators), proven, f"{ratios[-1]:.1f} ×" if before else "", timed)
        before = timed.wall_s
    return max(ratios) <= GROWTH_TARGET


def hard() -> bool:
    cases: dict[str, dict[str, Any]] = {
        "100 cells, 2 shifts": {"cells": 100, "shifts": 2},
        "20 cells, 3 shifts": {"cells": 20, "shifts": 3},
        "100 cells, 30 % of skills partial": {"cells": 100, "partly_skilled": 0.3},
        "20 cells, 80 % of skills partial": {"cells": 20, "partly_skilled": 0.8},
        "12 cells, no roster, moves": {"cells": 12, "roster": False, "move_at_breaks": True},
        "6 cells, 30 % partial, moves": {"cells": 6, "partly_skilled": 0.3, "move_at_breaks": True},
        "6 cells, 2 shifts, moves": {"cells": 6, "shifts": 2, "move_at_breaks": True},
        "20 cells, 2 shifts, moves": {"cells": 20, "shifts": 2, "move_at_breaks": True},
    }
    _head("Plant", "Saved", *_OUTCOME)
    for name, options in cases.items():
        timed = _apart(generate(**options))
        _row(name, timed.plans[0].people_saved, *_outcome(timed.plans[0]), timed)
    return True


PARTS: dict[str, Callable[[], bool]] = {
    part.__name__: part for part in (command, breaks, month, growth, hard)
}


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in PARTS]:
        sys.exit(f"unknown part {unknown[0]!r}; the parts are {', '.join(PARTS)}")
    if missed := [name for name in names or PARTS if not PARTS[name]()]:
        sys.exit(f"\nTargets missed: {', '.join(missed)}")


if __name__ == "__main__":
    main(sys.argv[1:])
