"""People against work content: each way of working, and all together.

Run `python -m benchmarks.methods [PART...]`. It exits 1 if a target is missed.
"""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial, reduce
from typing import get_args

from benchmarks import REFERENCE
from benchmarks.generated_plants import MONDAY, generate
from benchmarks.timing import apart, head, row, run_parts
from planner import DayInput, Plan, Plant, demand_on, level, plan_day, read_files
from planner.domain.outlook import Method
from planner.domain.running import spells
from planner.staffing.analyses.methods import with_method
from planner.staffing.day import plan_input

_WAYS: dict[str, Sequence[Method]] = {
    "Whole shifts": (),
    "Moves at breaks": ("move_at_breaks",),
    "Shared routes": ("shared_routes",),
    "Caravans of two": ("caravans",),
    "All three": get_args(Method),
}
_AIM, _MOST_S, _A_DATE_S = 1.10, 10, 2


def _work_content(plant: Plant, plans: Iterable[Plan]) -> float:
    """In shifts of one person who never waits: the manual time of what is made, at the cell's efficiency."""
    total = 0.0
    for plan in plans:
        for one in (one for one in plan.cells if one.made):
            cell = plant.cell_by_code[one.cell]
            shift_ms = max(spell.net_ms for spell in spells(plant, cell, plan.date))
            total += one.made * one.line.work_ms / float(cell.efficiency) / shift_ms
    return total


def _unstaffed(plant: Plant, methods: Sequence[Method]) -> Plant:
    return reduce(with_method, methods, replace(plant, operators=(), absences=()))


def _missing() -> bool:
    if not REFERENCE.is_dir():
        print("\nA part is skipped: the reference data is not at ../shared/reference.")
    return not REFERENCE.is_dir()


def day() -> bool:
    if _missing():
        return True
    head("hundred-cells", "People", "Bound", "Work content", "Ratio", "Proven")
    folder, met = REFERENCE / "plants" / "hundred-cells", []
    plant, rows = read_files(folder / "plant.json", folder / "forecast.csv")
    for name, methods in _WAYS.items():
        timed = apart(partial(plan_day, _unstaffed(plant, methods), demand_on(plant, MONDAY, rows)))
        plan, work = timed.result, _work_content(plant, [timed.result])
        proven = "yes" if plan.optimal else "no"
        row(
            name,
            plan.operators,
            plan.operators_bound,
            f"{work:.0f}",
            f"{plan.operators / work:.3f}",
            proven,
            timed,
        )
        met.append(timed.wall_s <= _MOST_S or "move_at_breaks" in methods)
    return all(met) and plan.operators <= _AIM * work


def horizon() -> bool:
    if _missing():
        return True
    head("Real orders", "Levelled", "Units short", "Peak", "Operator-shifts", "Work content", "Ratio")
    folder = next(path for path in sorted((REFERENCE / "horizons").iterdir()) if "no-roster" in path.name)
    plant, rows = read_files(folder / "plant.json", folder / "forecast.csv")
    days = [DayInput(demand_on(plant, MONDAY + timedelta(days=n), rows)) for n in range(26)]
    plain = replace(plant, cells=tuple(replace(cell, build_ahead_days=0) for cell in plant.cells))
    for name, own in (*((name, plain) for name in _WAYS), ("Whole shifts", plant), ("All three", plant)):
        tried = _unstaffed(own, _WAYS[name])
        timed = apart(partial(level, tried, days, plan=partial(plan_input, tried, time_limit_s=_A_DATE_S)))
        figures, plans = timed.result.figures, timed.result.plans
        work, short = _work_content(plant, plans), sum(plan.shortfall for plan in plans)
        ratio = figures.operator_shifts / work
        people = figures.peak_operators, figures.operator_shifts
        row(
            name, "yes" if own is plant else "no", f"{short:,}", *people, f"{work:.0f}", f"{ratio:.3f}", timed
        )
    return bool(ratio <= _AIM)


def rosters() -> bool:
    """Shared routes among named people, who do not all know the cell next door."""
    head("Cells", "Shifts", "Whole shifts", "People", "Bound", "Shared routes", "Proven")
    for cells, shifts in ((12, 1), (100, 1), (6, 2), (100, 2)):
        made = generate(cells, shifts=shifts)
        plant = with_method(made.plant, "shared_routes")
        timed = apart(partial(plan_day, plant, made.demand(), ladders=made.ladders))
        plan = timed.result
        people = plan.operators + plan.people_saved, plan.operators, plan.operators_bound or "none"
        row(cells, shifts, *people, len(plan.shared_routes), "yes" if plan.optimal else "no", timed)
    return True


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (day, horizon, rosters)}, sys.argv[1:])
