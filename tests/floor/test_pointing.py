"""Swaps, routes and pins that are changed in place."""

import pytest

from planner.domain.demand import CellDemand, Demand
from planner.domain.pins import Pin
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import get_plant
from planner.staffing.checker import check_plan
from tests.floor.leader import BOTH
from tests.history.site import MON, operator

LINK = [{"cells": ["A", "B"], "minutes": 2}]


@pytest.fixture
def leader(leader):
    """Operators 1 and 2 work in A and 3 in B. Operator 4 knows only P1 of A, and is spare."""
    people = [operator(n, home, skills=BOTH) for n, home in ((1, "A"), (2, "A"), (3, "B"))]
    people.append(operator(4, "B", skills={"A": ["P1"]}))
    leader.start((450, 225), operators=people, neighbours=LINK)
    return leader


def routes(plan, run=-1):
    return {
        one["operator"]: (own["cell"], *one["stations"])
        for own in plan["cells"]
        for one in own["runs"][run]["routes"]
    }


def swap(leader, one, other):
    return leader.site.api("POST", f"plans/{MON}/swaps", {"operator": one, "other": other})


@pytest.mark.parametrize("time", ["05:00", "09:00"])
@pytest.mark.parametrize("other", ["op2", "op3"])
def test_two_people_take_each_others_routes_from_now_on(leader, other, time):
    leader.at(MON, time)
    before = routes(leader.get(f"plans/{MON}"))
    assert swap(leader, "op1", other).status_code == 201
    plan = leader.replan()
    assert routes(plan) == before | {"op1": before[other], other: before["op1"]}
    assert not plan["pins_set_aside"] and (routes(plan, 0) == before) == (time == "09:00")


@pytest.mark.parametrize("other", ["op2", "op3"])
def test_a_swap_can_be_swapped_back_or_undone(leader, other):
    before = routes(leader.get(f"plans/{MON}"))
    for _ in range(2):
        leader.site.run("pin", "swap", "op1", other, "--date", MON)
        plan = leader.replan()
    assert routes(plan) == before and len(leader.get("pins")["items"]) == 2
    leader.at(MON, "09:00")
    answer = leader.person(1).press(f"Swap with Operator {other[-1]}")
    assert routes(leader.replan()) != before
    leader.at(MON, "09:04")
    answer.press("Undo")
    assert routes(leader.replan()) == before


def test_no_route_is_offered_to_someone_who_has_left(leader):
    leader.at(MON, "09:00")
    assert "Swap with Operator 2" in " ".join(leader.person(1).buttons())
    leader.person(1).press("Has just left")
    assert not [one for one in leader.person(1).buttons() if one.startswith(("Swap", "Put here"))]


def test_whoever_swaps_with_someone_spare_stays_out(leader):
    on_p1 = next(code for code, own in routes(leader.get(f"plans/{MON}")).items() if own == ("A", "P1"))
    assert swap(leader, on_p1, "op4").status_code == 201
    plan = leader.replan()
    assert routes(plan)["op4"] == ("A", "P1") and routes(plan).get(on_p1, "-")[0] != "A"


@pytest.mark.parametrize(
    ("other", "status", "named"), [("op4", 409, "P1, P2"), ("op3", 422, "two"), ("op9", 422, "op9")]
)
def test_a_swap_that_cannot_be_worked_stores_nothing(leader, other, status, named):
    with leader.site.storing_nothing():
        refused = swap(leader, "op3", other)
    assert refused.status_code == status and named in refused.text


def test_only_routes_that_someone_could_work_are_offered(leader):
    offered = [words for words in leader.person(4).buttons() if "Put on" in words or "Swap with" in words]
    assert len(offered) == 2 and offered[1].endswith("P1 of A")


def test_someone_is_put_on_a_route_and_the_checker_knows_the_rule(leader):
    leader.person(3).press("Put here Put on the route P2 of A")
    assert routes(leader.replan())["op3"] == ("A", "P2")
    plan, demand = get_plan(leader.db, MON).plan, Demand(MON, {"A": CellDemand(450), "B": CellDemand(225)})
    broken = [
        bool(
            check_plan(get_plant(leader.db), demand, plan, [Pin(MON, "assign", "A", "op3", station=station)])
        )
        for station in ("P1", "P2")
    ]
    assert broken == [True, False]


def test_of_two_pins_on_one_route_the_plan_sets_one_aside_with_a_warning(leader):
    for code in ("op1", "op2"):
        leader.site.run("pin", "assign", code, "A", "--station", "P1", "--date", MON)
    plan = leader.replan()
    assert len(plan["pins_set_aside"]) == len(plan["warnings"]) == 1
    assert "P2" in leader.site.run("pin", "assign", "op4", "A", "--station", "P2", "--date", MON, exits=2)


def test_a_pin_is_changed_in_place_or_stays_as_it_was(leader):
    pin = {"date": str(MON), "kind": "headcount", "cell": "A", "operators": 2}
    number = leader.site.send("POST", "pins", pin)["id"]
    assert leader.site.api("PUT", f"pins/{number}", pin | {"operators": 9}).status_code == 409
    assert leader.get(f"pins/{number}")["operators"] == 2
    assert leader.site.send("PUT", f"pins/{number}", pin | {"operators": 1})["id"] == number
    assert leader.replan()["shortfall"] == 225
    leader.site.run("pin", "headcount", "A", 2, "--date", MON, "--replace")
    assert [one["operators"] for one in leader.get("pins")["items"]] == [2]
