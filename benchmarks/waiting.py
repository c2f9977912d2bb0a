"""How long a planner waits on a plant with two shifts and moves at breaks.

Run `python -m benchmarks.waiting [PART...]`. It exits 1 if a target is missed.
"""

import json
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks import REFERENCE
from benchmarks.cp_sat import Found, plan_with_cp_sat
from benchmarks.generated_plants import MONDAY, Generated, generate
from benchmarks.rig import plants
from benchmarks.rig.service import Client, Service, is_settled, planner, timed_command, wait_for
from benchmarks.timing import Timed, apart, head, row, run_parts
from planner import CellDemand, DayInput, Demand, Plant, demand_on, ladders, level, plan_day, read_files
from planner.schemas.plant import PlantSchema
from planner.services.plans.reads import get_plan, get_plans
from planner.services.reports.levelling import levelling_if_any
from planner.staffing.analyses.methods import with_method
from planner.store.database import open_database

TWO_SHIFTS = REFERENCE / "hard-days" / "two-shifts-8"
_MOST_MB, _CP_SAT_S = 300, 10


def _missing() -> bool:
    if not TWO_SHIFTS.is_dir():
        print("\nA part is skipped: the reference data is not at ../shared/reference.")
    return not TWO_SHIFTS.is_dir()


@contextmanager
def _stored(plant: Plant, forecast: str) -> Iterator[str]:
    with TemporaryDirectory() as scratch:
        files = Path(scratch, "plant.json"), Path(scratch, "forecast.csv")
        files[0].write_text(json.dumps(PlantSchema().dump(plant), default=float), "utf-8")
        files[1].write_text(forecast, "utf-8")
        planner(url := f"sqlite:///{scratch}/planner.db", "import", *map(str, files))
        yield url


def _plan(url: str, first: date, days: int, *options: str) -> Timed:
    return timed_command(url, "plan", "--date", str(first), "--days", str(days), "--brief", *options)


def fortnight() -> bool:
    if _missing():
        return True
    plant, _ = read_files(TWO_SHIFTS / "plant.json")
    expected, times = json.loads((TWO_SHIFTS / "expected.json").read_text()), []
    head("two-shifts-8", "Operator-shifts", "Transfers", "Dates with people proven", "Fully proven")
    for moves in (False, True):
        with _stored(replace(plant, move_at_breaks=moves), (TWO_SHIFTS / "forecast.csv").read_text()) as url:
            times.append(_plan(url, MONDAY, 12))
            with closing(open_database(url)) as db:
                stored = get_plans(db, [MONDAY + timedelta(days=n) for n in range(12)])
        plans = [one.plan for one in stored if one.plan.operators]
        people, transfers = [one.operators for one in plans], sum(len(one.transfers) for one in plans)
        proven = sum(one.people_proven for one in plans), sum(one.optimal for one in plans)
        row("Moves at breaks" if moves else "Whole shifts", sum(people), transfers, *proven, times[-1])
    as_good = people == expected["operators_by_working_day"] and transfers <= 1.1 * expected["transfers"]
    return as_good and times[1].wall_s <= 5 * times[0].wall_s and times[1].peak_mb <= _MOST_MB


def _swinging(made: Generated, seed: int) -> dict[tuple[date, str], int]:
    random = Random(seed)
    return {
        (day, code): round(0.8 * usual * random.lognormvariate(0, 0.55))
        for day in plants.working_days(10)
        for code, usual in made.usual.items()
    }


def _table(due: dict[tuple[date, str], int]) -> str:
    return "date,cell,quantity\n" + "".join(f"{day},{code},{units}\n" for (day, code), units in due.items())


def levelled() -> bool:
    head("Seed", "Weighted short", "Peak", "First date s", "Small change s", "Sick call s")
    met = []
    for seed in (1, 2, 3):
        made = generate(12, seed, shifts=2, move_at_breaks=True)
        cells = tuple(replace(cell, build_ahead_days=3) for cell in made.plant.cells)
        due, first = _swinging(made, seed), plants.MONDAY
        with _stored(replace(made.plant, cells=cells), _table(due)) as url:
            started = datetime.now().astimezone()
            whole = _plan(url, first, 12, "--publish")
            with closing(open_database(url)) as db:
                first_s = (get_plan(db, first, 1).revision.created_at - started).total_seconds()
                found = levelling_if_any(db, first, first)
            assert found and found.whole.bounds
            key = first + timedelta(days=10), cells[0].code
            with TemporaryDirectory() as scratch:
                (more := Path(scratch, "more.csv")).write_text(_table({key: due[key] + 10}), "utf-8")
                planner(url, "import", str(more))
            change_s, sick_s = (
                _plan(url, key[0], 1, "--publish").wall_s,
                _sick_call(url, first + timedelta(days=2)),
            )
        figures = (f"{found.whole.figures[n]:,} ({found.whole.bounds[n]:,})" for n in (0, 2))
        row(seed, *figures, *(f"{seconds:.1f}" for seconds in (first_s, change_s, sick_s)), whole)
        met += [whole.wall_s <= 30, first_s <= 5, change_s <= 3, sick_s <= 2, whole.peak_mb <= _MOST_MB]
    return all(met)


def short_limits() -> bool:
    """The target is that each is at most 1 % of the demand more short than under the longest."""
    made = generate(6, shifts=2, move_at_breaks=True)
    plant = replace(made.plant, cells=tuple(replace(cell, build_ahead_days=3) for cell in made.plant.cells))
    due = _swinging(made, 1)
    days = [
        DayInput(Demand(day, {c: CellDemand(n) for (on, c), n in due.items() if on == day}), made.ladders)
        for day in (plants.MONDAY + timedelta(days=n) for n in range(12))
    ]
    head("Limit s", "Weighted short", "Day by day", "Peak", "Operator-shifts")
    shorts: list[int] = []
    for limit_s in (0.5, 1, 2, 6, 30):
        timed = apart(partial(level, plant, days, time_limit_s=limit_s))
        found, plain = timed.result.figures, timed.result.day_by_day.weighted_shortfall
        shorts.append(found.weighted_shortfall)
        row(limit_s, f"{shorts[-1]:,}", f"{plain:,}", found.peak_operators, found.operator_shifts, timed)
    return max(shorts) <= shorts[-1] + 0.01 * sum(due.values())


def _sick_call(url: str, day: date) -> float:
    """From the absence to the end of the date's job, on a server that has planned before."""
    token = plants.admin_token(url, "waiting")
    with Service(url, replan_delay_s=3600) as service:
        client = Client(service.port, token)
        wait_for(lambda: is_settled(client, 1), 120)
        client.finished(client.call("POST", "plans", {"date": str(day), "again": False}))
        runs = (run for cell in client.call("GET", f"plans/{day}").json["cells"] for run in cell["runs"])
        absence = {"operator": next(runs)["routes"][0]["operator"], "from": str(day), "to": str(day)}
        started = time.monotonic()
        client.call("POST", "absences", absence)
        client.finished(client.call("POST", "plans", {"date": str(day)}), every_s=0.05)
        return time.monotonic() - started


def shared_routes() -> bool:
    head("Seed", "Whole shifts", "People", "Bound", "Shared routes")
    met = []
    for seed in (1, 2, 3, 4):
        made = generate(20, seed, shifts=2)
        plant = with_method(made.plant, "shared_routes")
        timed = apart(partial(plan_day, plant, made.demand(), ladders=made.ladders))
        plan = timed.result
        people = plan.operators + plan.people_saved, plan.operators, plan.operators_bound or "none"
        row(seed, *people, len(plan.shared_routes), timed)
        met += [
            plan.operators <= 1.01 * (plan.operators_bound or 0),
            timed.wall_s <= 10,
            timed.peak_mb <= _MOST_MB,
        ]
    return all(met)


def _days(plant: Plant, demands: Sequence[Demand], by_cp_sat: bool) -> list[Found]:
    steps = {cell.code: ladders(cell.line, cell.max_operators) for cell in plant.cells}
    if by_cp_sat:
        return [plan_with_cp_sat(plant, demand, steps, _CP_SAT_S) for demand in demands]
    plans = (plan_day(plant, demand, ladders=steps) for demand in demands)
    return [Found(one.weighted_shortfall, one.operators, len(one.transfers), one.optimal) for one in plans]


def cp_sat() -> bool:
    """The target is that the planner's solver is as good, and quicker."""
    if not find_spec("ortools"):
        print('\nCP-SAT is skipped: it takes pip install ".[benchmarks]".')
        return True
    if _missing():
        return True
    plant, rows = read_files(TWO_SHIFTS / "plant.json", TWO_SHIFTS / "forecast.csv")
    demands = [demand_on(plant, MONDAY + timedelta(days=n), rows) for n in range(5)]
    head(
        "First week of two-shifts-8",
        "Solver",
        "Weighted short",
        "Operator-shifts",
        "Transfers",
        "Dates proven",
    )
    met = []
    for moves in (False, True):
        ranks = []
        for by_cp_sat in (False, True):
            timed = apart(partial(_days, replace(plant, move_at_breaks=moves), demands, by_cp_sat))
            sums = [sum(own) for own in zip(*(vars(one).values() for one in timed.result), strict=True)]
            row(
                "Moves at breaks" if moves else "Whole shifts",
                "CP-SAT" if by_cp_sat else "The planner",
                *sums,
                timed,
            )
            ranks.append((*sums[:3], timed.wall_s))
        met.append(ranks[0] <= ranks[1])
    return all(met)


if __name__ == "__main__":
    run_parts(
        {part.__name__: part for part in (fortnight, levelled, short_limits, shared_routes, cp_sat)},
        sys.argv[1:],
    )
