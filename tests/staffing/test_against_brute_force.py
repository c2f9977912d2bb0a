"""On tiny random plants the plan equals brute force on every objective."""

import os
from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

from planner.balancing.ladder import ladder
from planner.domain.demand import CellDemand
from planner.domain.line import Line, Station, Walking
from planner.domain.roster import Absence, Operator
from planner.staffing.budget import Budget
from planner.staffing.day import plan_day
from planner.staffing.pins import pin_conflicts
from planner.staffing.problem.clock import Clock
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.workload import Workload
from planner.staffing.solving.milp import model
from tests.staffing.brute_force import BruteForce, least_cycle
from tests.staffing.plants import MONDAY, cell
from tests.staffing.random_plants import random_demand, random_pins, random_plant

SEEDS = range(int(os.environ.get("PLANNER_TEST_SEEDS", "15")))
KINDS = {
    "whole cells": {},
    "two shifts": {"shifts": 2, "people": 6},
    "station skills": {"partial": 0.7},
    "station skills in two shifts": {"partial": 0.7, "shifts": 2, "cells": 2, "people": 7},
    "one break": {"breaks": 1, "people": 3},
    "two breaks": {"breaks": 2, "cells": 2, "people": 3},
    "everything": {"breaks": 1, "cells": 2, "people": 4, "shifts": 2, "partial": 0.5},
}
every_kind = pytest.mark.parametrize("kind", KINDS)


def case(kind, seed):
    random = Random(f"{kind} {seed}")
    plant = random_plant(random, **KINDS[kind])
    return random, plant, random_demand(random, plant)


def assert_optimal(plant, demand, pins=(), published=None):
    plan = plan_day(plant, demand, pins=pins, published=published)
    brute = BruteForce(plant, demand, pins, published)
    best = brute.best()
    assert brute.value_of(plan) == best
    assert plan.optimal
    assert plan.operators_bound == plan.operators
    assert best[:6] == (
        len(plan.pins_set_aside),
        plan.weighted_shortfall,
        plan.operators,
        plan.people_changed or 0,
        len(plan.transfers),
        sum(transfer.minutes for transfer in plan.transfers),
    )
    return plan


@pytest.mark.mostly_slow(quick=2)
@every_kind
def test_a_fresh_plan(kind):
    for seed in SEEDS:
        assert_optimal(*case(kind, seed)[1:])


@pytest.mark.mostly_slow(quick=2)
@every_kind
def test_a_plan_with_too_many_patterns_to_list(kind, monkeypatch):
    monkeypatch.setattr(model, "undominated_patterns", lambda *_: None)
    for seed in SEEDS:
        assert_optimal(*case(kind, f"unlisted {seed}")[1:])


@pytest.mark.mostly_slow(quick=2)
@every_kind
def test_a_plan_with_pins(kind):
    for seed in SEEDS:
        random, plant, demand = case(kind, f"pins {seed}")
        pins = random_pins(random, plant, random.randint(1, 4))
        plan = assert_optimal(plant, demand, pins)
        assert bool(pin_conflicts(plant, demand, pins)) == bool(plan.pins_set_aside)


@pytest.mark.mostly_slow(quick=2)
@every_kind
def test_an_absence_or_a_new_forecast_changes_no_more_people_than_it_must(kind):
    for seed in SEEDS:
        random, plant, demand = case(kind, f"replan {seed}")
        published = plan_day(plant, demand)
        if seed % 2:
            plant = replace(plant, absences=(Absence(random.choice(plant.operators).code, MONDAY, MONDAY),))
        else:
            demand = random_demand(random, plant)
        assert_optimal(plant, demand, published=published)


@every_kind
def test_with_no_time_at_all_the_plan_is_workable_and_claims_no_more_than_is_true(kind):
    for seed in SEEDS:
        random, plant, demand = case(kind, f"hurry {seed}")
        pins = random_pins(random, plant, seed % 3)
        plan = plan_day(plant, demand, pins=pins, time_limit_s=0)
        brute = BruteForce(plant, demand, pins)
        assert brute.value_of(plan)[:3] == (len(plan.pins_set_aside), plan.weighted_shortfall, plan.operators)
        assert not plan.optimal or brute.value_of(plan) == brute.best()


@pytest.mark.mostly_slow(quick=2)
@pytest.mark.parametrize("shifts", [1, 2])
@pytest.mark.parametrize("breaks", [0, 2])
def test_without_a_roster_the_plan_is_that_of_an_ample_one(shifts, breaks):
    """Two linked cells, so that a home gives nobody a wider reach than the cell in which they start."""
    for seed in range(12):
        random = Random(seed)
        plant = random_plant(random, cells=2, people=0, shifts=shifts, breaks=breaks)
        demand = random_demand(random, plant)
        ample = tuple(
            Operator(f"{home}{shift}{number}", home, shift, skills={"A": "all", "B": "all"})
            for home, shift, number in product("AB", plant.shift_by_code, range(8))
        )
        counted, named = plan_day(plant, demand), plan_day(replace(plant, operators=ample), demand)
        assert counted.optimal
        assert (counted.weighted_shortfall, counted.operators) == (named.weighted_shortfall, named.operators)
        assert len(counted.transfers) == len(named.transfers)


@pytest.mark.slow
def test_a_conflict_names_the_fewest_pins():
    found = 0
    for seed in range(35):
        random, plant, demand = case("station skills", f"conflict {seed}")
        pins = [pin for pin in random_pins(random, plant, 6) if not pin_conflicts(plant, demand, [pin])]
        for problem in pin_conflicts(plant, demand, pins):
            named = [pin for pin in pins if f'"{pin}"' in problem.cause]
            assert BruteForce(plant, demand, named).best()[0] > 0
            for fewer in combinations(named, len(named) - 1):
                assert BruteForce(plant, demand, fewer).best()[0] == 0
            found += 1
    assert found > 5


def test_a_crew_gets_the_fastest_balance_that_it_is_qualified_for():
    slower = 0
    for seed in range(400):
        random = Random(seed)
        count, layout = random.randint(2, 7), random.choice("LU")
        stations = tuple(
            Station(f"P{k}", random.choice((0, 5, 9, 14, 20, 31)) * 1000, 1000) for k in range(count)
        )
        line = Line(stations, random.choice((None, Walking())), layout)
        steps = ladder(line, layout, 4)
        skills = [
            {k for k in range(count) if random.random() < 0.75} for _ in range(random.randint(1, len(steps)))
        ]
        crew = tuple(sorted(sum(1 << place for place in skill) for skill in skills))
        balance = Pace(Workload(cell("A"), line, steps, CellDemand(1), Clock(())), Budget.of(600)).balance(
            crew
        )
        assert (balance and balance.cycle_ms) == least_cycle(line, tuple(map(frozenset, skills)))
        slower += bool(balance) and balance.cycle_ms > steps[len(crew) - 1].cycle_ms
    assert slower > 20
