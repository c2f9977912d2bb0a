"""Pins by pointing, on the small plant: op1 and op2 work A, and one of op3 and op4 works B."""

import pytest

from planner.services.plans.reads import get_pins, get_plan
from tests.small_plant import MONDAY, crews, demand, plan

DAY = f"/day/{MONDAY}"


def routes(db):
    cells = get_plan(db, MONDAY).plan.cells
    return {
        one.operator: (cell.cell, one.route.stations)
        for cell in cells
        for run in cell.runs
        for one in run.assignments
    }


def pins(db):
    return get_pins(db, MONDAY, MONDAY)


def page_of(visitor, operator):
    return visitor.open(f"{DAY}/person", operator=operator)


@pytest.mark.parametrize("button", ["Change pin", "Pin crew"])
def test_a_crew_pin_is_changed_without_removing_it(planned, planner, button):
    page = planner.open(DAY).press("Pin crew", {"cell": "B", "operators": "1"})
    assert page.value("Change pin", "operators") == ["1"]
    changed = page.press(button, {"cell": "B", "operators": "2"})
    changed.finished()
    assert [one.pin.operators for one in pins(planned)] == [2]
    assert crews(get_plan(planned, MONDAY))["B"] == ["op3", "op4"]
    changed.press("Undo")
    assert [one.pin.operators for one in pins(planned)] == [1]


def test_two_people_of_a_cell_swap_routes(planned, planner):
    before = routes(planned)
    swapped = page_of(planner, "op1").press("Swap with Operator 2")
    swapped.finished()
    assert routes(planned) == before | {"op1": before["op2"], "op2": before["op1"]}
    swapped.press("Undo")
    assert not pins(planned)


@pytest.mark.parametrize("words", ["Swap with", "Put here"])
def test_a_spare_person_takes_a_colleague_s_route(planned, planner, words):
    before = routes(planned)
    (working,) = crews(get_plan(planned, MONDAY))["B"]
    (spare,) = {"op3", "op4"} - {working}
    page = page_of(planner, spare)
    (button,) = (one for one in page.buttons() if one.startswith(words) and one.endswith((working, "of B")))
    page.press(button).finished()
    assert routes(planned)[spare] == before[working] and working not in routes(planned)


def test_put_here_moves_someone_to_another_route_of_their_cell(planned, planner):
    before, page = routes(planned), page_of(planner, "op1")
    (button,) = (one for one in page.buttons() if one.startswith("Put here") and one.endswith("of A"))
    page.press(button).finished()
    assert routes(planned)["op1"] == before["op2"]


def test_a_swap_onto_unknown_stations_is_refused_on_the_person_s_page(planned, planner):
    (working,) = crews(get_plan(planned, MONDAY))["B"]
    page = page_of(planner, "op1").press("Swap with Operator 2", {"other": working})
    assert page.status == 409 and page.all("h1")[0].text == "op1" and not pins(planned)


def test_a_person_s_page_offers_no_route_of_a_cell_that_does_not_run(planned, planner):
    demand(planned, B=0)
    plan(planned)
    page = page_of(planner, "op1")
    assert page.status == 200 and [one.text for one in page.all("h3")] == ["A Pumps 06:00–14:00"]
