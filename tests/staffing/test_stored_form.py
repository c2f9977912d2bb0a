import json
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from planner.domain.errors import InputError
from planner.domain.pins import Pin
from planner.schemas.base import load
from planner.schemas.pin import PinSchema
from planner.schemas.plan import PlanSchema
from planner.staffing.checker import check_plan
from planner.staffing.day import plan_day
from tests.staffing.plants import MONDAY, cell, demand, plant
from tests.staffing.random_plants import random_demand, random_pins, random_plant


def stored(plan):
    return json.loads(json.dumps(PlanSchema().dump(plan)))


def test_a_stored_plan_comes_back_the_same_and_passes_the_checker():
    for seed in range(30):
        random = Random(seed)
        made = random_plant(random, people=5 * (seed % 4 > 0), shifts=2, breaks=seed % 2, partial=0.3)
        wanted, pins = random_demand(random, made), random_pins(random, made, 2)
        plan = plan_day(made, wanted, pins=pins)
        cells = tuple(replace(c, takt_ms=c.takt_ms and Fraction(round(c.takt_ms))) for c in plan.cells)
        back = load(PlanSchema(), stored(plan))
        assert back == replace(plan, cells=cells)
        assert check_plan(made, wanted, back, pins) == []


def test_the_json_has_the_public_names():
    document = stored(plan_day(plant(cell("A", 30, 20, 25, layout="L")), demand(A=400)))
    assert {"date": "2027-01-04", "operators": 2, "shortfall": 0, "optimal": True}.items() <= document.items()
    (planned,) = document["cells"]
    assert {
        "cell": "A",
        "demand": 400,
        "takt_s": 67.5,
        "capacity": 600,
        "reason": None,
    }.items() <= planned.items()
    (run,) = planned["runs"]
    assert (run["start"], run["operators"], run["cycle_s"]) == ("2027-01-04T06:00:00+01:00", 2, 45)
    route = {"operator": None, "stations": ["P1"], "manual_s": 30, "walk_s": 0, "wait_s": 15}
    assert route.items() <= run["routes"][0].items()


def test_fields_of_other_releases_are_ignored_or_defaulted():
    plan = plan_day(plant(cell("A")), demand(A=400), pins=[Pin(MONDAY, "headcount", "A", operators=9)])
    document = stored(plan)
    for part in (
        document,
        document["cells"][0],
        document["cells"][0]["runs"][0],
        document["pins_set_aside"][0],
    ):
        part["from_a_later_release"] = 1
    del document["part_shifts"], document["cells"][0]["warnings"]
    assert load(PlanSchema(), document) == plan


def test_a_pin_with_the_wrong_fields_is_refused():
    with pytest.raises(InputError, match="operators: is required"):
        load(PinSchema(), {"date": "2027-01-04", "kind": "headcount", "cell": "A"})
