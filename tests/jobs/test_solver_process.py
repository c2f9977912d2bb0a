"""A solver that overruns or dies costs the proof, and neither the plan nor a stray process."""

import subprocess
from dataclasses import replace
from datetime import timedelta

import pytest

from benchmarks.generated_plants import MONDAY, generate
from planner import interpreter
from planner.schemas.plant import PlantSchema
from planner.services.plans.planning import plan_dates
from planner.staffing.checker import check_plan
from planner.staffing.day import plan_day
from planner.staffing.levelling import level
from planner.staffing.problem.parts import DayInput
from planner.staffing.solving import highs
from planner.wording import Sentence
from tests import small_plant
from tests.small_plant import demand, update
from tests.staffing import plants

# The real solver, but it never says that it has finished, nor how good its solution is.
_FAULTY = """
import os, sys, time
from planner.staffing.solving import highs_process as solver

def faulty(task, send, solve=solver._solve):
    solve(task, lambda values=None, **_: values and send(values=values))
    {fault}

solver._solve = faulty
solver._serve(sys.stdin.buffer, sys.stdout.buffer)
"""


@pytest.fixture
def solvers(monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(highs, "_idle", [])
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1])
    yield started
    highs._end_idle()


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("fault", ["time.sleep(3600)", "os.kill(os.getpid(), 9)"], ids=["overruns", "killed"])
def test_the_best_checked_plan_is_left_and_no_process(solvers, monkeypatch, fault):
    made = generate(6)
    demand, options = made.demand(MONDAY, 0.25), {"ladders": made.ladders}
    greedy, best = (plan_day(made.plant, demand, time_limit_s=limit, **options) for limit in (0, 60))
    highs._end_idle()
    highs._idle.clear()
    monkeypatch.setattr(
        interpreter, "command", lambda _: [interpreter.python(), "-c", _FAULTY.format(fault=fault)]
    )
    # A process that is already up, so that a slow start does not take its time.
    highs.warm_up()
    highs._idle[0].ready = highs._idle[0].answers.get(timeout=120) == {"ready": True}
    plan = plan_day(made.plant, demand, time_limit_s=5, **options)
    assert (plan.optimal, check_plan(made.plant, demand, plan)) == (False, [])
    assert best.weighted_shortfall == plan.weighted_shortfall < greedy.weighted_shortfall
    assert (Sentence("solver_died") in plan.warnings) == ("kill" in fault)
    # What still runs has been given no task, and waits for one.
    assert {one for one in solvers if one.poll() is None} == {idle.popen for idle in highs._idle}
    highs._end_idle()
    assert all(one.poll() is not None for one in solvers)


@pytest.mark.slow
def test_the_plans_say_so_when_the_solver_dies_while_levelling(solvers, monkeypatch):
    dying = [interpreter.python(), "-c", _FAULTY.format(fault="os._exit(1)")]
    monkeypatch.setattr(interpreter, "command", lambda _: dying)
    made = plants.plant(
        plants.cell("A", build_ahead_days=1), people=[plants.person(code, "A") for code in "ab"]
    )
    days = [
        DayInput(plants.demand(plants.MONDAY + timedelta(days=n), A=units))
        for n, units in enumerate((100, 600, 50, 300))
    ]
    plans = level(made, days).plans
    assert [(plan.optimal, Sentence("solver_died_levelling") in plan.warnings) for plan in plans] == [
        (False, True)
    ] * 4


@pytest.mark.slow
@pytest.mark.parametrize("days_ahead", [0, 1], ids=["a date", "levelling"])
def test_planning_again_makes_up_for_a_solver_that_died(empty_db, solvers, monkeypatch, days_ahead):
    made = generate(8)
    cells = tuple(replace(cell, build_ahead_days=days_ahead) for cell in made.plant.cells)
    update(empty_db, **PlantSchema().dump(replace(made.plant, cells=cells)))
    dates = [small_plant.MONDAY, small_plant.TUESDAY]
    for day, share in zip(dates, (0.9, 1.2), strict=True):
        demand(empty_db, day, **{code: round(share * units) for code, units in made.usual.items()})
    with monkeypatch.context() as patch:
        dying = [interpreter.python(), "-c", _FAULTY.format(fault="os._exit(1)")]
        patch.setattr(interpreter, "command", lambda _: dying)
        assert any(one.stored.solver_died for one in plan_dates(empty_db, "test", dates))
    highs._end_idle()
    assert not any(one.stored.solver_died for one in plan_dates(empty_db, "test", dates))
