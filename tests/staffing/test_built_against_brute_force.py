"""Cells as built: tiny plants equal brute force, and every mix with the real week passes the checker."""

import json
import os
from dataclasses import replace
from datetime import timedelta
from itertools import count
from random import Random

import pytest

from planner.domain.calendar import instant
from planner.domain.demand import Demand
from planner.domain.roster import Absence, Operator
from planner.schemas.base import load
from planner.schemas.plan import PlanSchema
from planner.staffing.checker import check_plan
from planner.staffing.day import plan_day
from tests.staffing.brute_built import BruteBuilt
from tests.staffing.plants import MONDAY
from tests.staffing.random_plants import as_built, random_demand, random_pins, random_plant, real_week

SEEDS = range(int(os.environ.get("PLANNER_TEST_SEEDS", "6")))
ALL = ("teams", "people", "set-up", "shared")
KINDS = {
    "teams": (["teams"], {"partial": 0.4}),
    "people": (["people"], {"partial": 0.2}),
    "set-up": (["set-up"], {"shifts": 2, "cells": 2}),
    "shared": (["shared"], {"people": 4}),
    "shared in two shifts": (["shared"], {"shifts": 2, "cells": 2}),
    "shared with skills": (["shared", "people"], {"cells": 2, "people": 4, "partial": 0.25}),
    "everything": (ALL, {"shifts": 2, "cells": 2, "partial": 0.2}),
}


def case(seed, kinds, **options):
    random = Random(f"{kinds} {options} {seed}")
    plant = random_plant(random, **options)
    demand = random_demand(random, plant)
    if "shared" in kinds:
        # Sharing pays where cells need a fraction of a person.
        demand = Demand(
            MONDAY,
            {
                c: replace(one, units=max(one.units * 2 // 3, sum(one.by_shift.values())))
                for c, one in demand.cells.items()
            },
        )
    return random, *as_built(random, plant, demand, kinds)


def value(plan):
    return plan.weighted_shortfall, plan.operators, len(plan.shared_routes), len(plan.transfers)


def unshared(plant):
    return replace(plant, neighbours=tuple(replace(link, walk_ms=None) for link in plant.neighbours))


@pytest.mark.mostly_slow(quick=2)
@pytest.mark.parametrize("kind", KINDS)
def test_the_plan_is_the_optimum(kind):
    """It goes on until some plan has shared a route, where one can."""
    (kinds, options), wanted = KINDS[kind], "shared" in KINDS[kind][0]
    for seed in count():
        _, plant, demand = case(seed, kinds, **options)
        plan = plan_day(plant, demand)
        assert (value(plan), plan.optimal) == (BruteBuilt(plant, demand).best(), True), seed
        wanted &= not plan.shared_routes
        if seed >= SEEDS[-1] and not wanted:
            break
        assert seed < 10 * len(SEEDS)


@pytest.mark.parametrize("seed", SEEDS)
def test_without_a_roster_it_is_as_with_everyone_everywhere(seed):
    _, plant, demand = case(seed, ("teams", "set-up", "shared"), cells=2, people=0, shifts=1 + seed % 2)
    people = [
        Operator(f"{cell.code}{shift.code}{n}", cell.code, shift.code, skills={"A": "all", "B": "all"})
        for cell in plant.cells
        for shift in plant.shifts
        for n in range(4)
    ]
    counted, named = plan_day(plant, demand), plan_day(replace(plant, operators=tuple(people)), demand)
    assert (value(counted), counted.optimal) == (value(named), True)


@pytest.mark.mostly_slow(quick=2)
@pytest.mark.parametrize("people", [0, 4])
@pytest.mark.parametrize("seed", SEEDS)
def test_with_moves_part_days_and_pins_sharing_never_makes_a_plan_worse(seed, people):
    random, plant, demand = case(
        seed, ALL, cells=2, people=people, shifts=1 + seed % 2, breaks=seed % 3, partial=0.1
    )
    plant = real_week(random, plant) if seed % 4 < 2 else plant
    pins = random_pins(random, plant, seed % 2)
    plans = [plan_day(one, demand, pins=pins) for one in (plant, unshared(plant))]
    shared, alone = ((len(plan.pins_set_aside), *value(plan)) for plan in plans)
    assert shared <= alone


@pytest.mark.mostly_slow(quick=2)
@pytest.mark.parametrize("people", [0, 5])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_shared_route_survives_the_store_and_replans_from_any_moment(seed, people):
    for attempt in range(50):
        random, plant, demand = case(
            (seed, attempt), ALL, cells=2, people=people, shifts=1 + seed % 2, breaks=seed % 3 // 2
        )
        if (plan := plan_day(plant, demand)).shared_routes:
            break
    stored = load(PlanSchema(), json.loads(json.dumps(PlanSchema().dump(plan))))
    assert (stored.shared_routes, check_plan(plant, demand, stored)) == (plan.shared_routes, [])
    now = instant(MONDAY, random.choice((400, 500, 615)), plant.zone)
    for moment in (None, now):
        same = plan_day(plant, demand, published=stored, replan_from=moment)
        assert value(same)[:2] <= value(plan)[:2]
        assert value(same)[:2] < value(plan)[:2] or not same.people_changed
    for _ in range(3):
        if plant.operators:
            away = Absence(
                random.choice(plant.operators).code, MONDAY, MONDAY, random.choice((None, 420, 720))
            )
            plant = replace(plant, absences=(*plant.absences, away))
        scaled = {c: replace(one, units=one.units * random.randint(1, 2)) for c, one in demand.cells.items()}
        demand = Demand(MONDAY, scaled)
        plan = plan_day(plant, demand, published=plan, replan_from=now)
        assert plan.replanned_from == now
        now += timedelta(minutes=random.choice((45, 130)))
