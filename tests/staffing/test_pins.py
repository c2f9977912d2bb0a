from dataclasses import replace
from datetime import timedelta

import pytest

from benchmarks.generated_plants import generate
from planner.domain.pins import Pin
from planner.domain.roster import Absence
from planner.staffing.analyses.methods import with_method
from planner.staffing.day import plan_day
from planner.staffing.effort import EFFORT
from planner.staffing.pins import pin_conflicts
from tests.staffing.plants import MONDAY, cell, crews, demand, moves, person, plant, routes

PEOPLE = [person("a", "A", "B"), person("b", "B", "A", "C"), person("c", "C")]
ROW = plant(cell("A"), cell("B"), cell("C"), people=PEOPLE, links="AB BC")
DEMAND = demand(A=100, B=100, C=100)


def assign(operator, code, **more):
    return Pin(MONDAY, "assign", code, operator, **more)


def headcount(code, operators):
    return Pin(MONDAY, "headcount", code, operators=operators)


def test_the_others_make_room_for_a_pinned_person():
    plan = plan_day(ROW, DEMAND, pins=[assign("a", "B")])
    assert (moves(plan), plan.shortfall) == ([("a", "A", "B"), ("b", "B", "A")], 0)


def test_a_fixed_headcount_holds_even_at_the_cost_of_a_shortfall():
    assert pin_conflicts(ROW, DEMAND, [headcount("A", 2)]) == []
    plan = plan_day(ROW, DEMAND, pins=[headcount("A", 2)])
    assert (crews(plan, "A"), plan.shortfall) == ([2], 100)


def test_a_pin_of_another_date_is_ignored():
    tomorrow = replace(assign("a", "B"), date=MONDAY + timedelta(days=1))
    assert plan_day(ROW, DEMAND, pins=[tomorrow]) == plan_day(ROW, DEMAND)


@pytest.mark.parametrize(
    ("pins", "cause"),
    [
        ([assign("a", "C")], "not a neighbour of a's home cell A"),
        ([assign("c", "B")], "c is not qualified"),
        ([assign("nobody", "B")], "unknown operator"),
        ([headcount("A", 5)], "at most 4"),
        ([headcount("A", 3)], "too few qualified people"),
        ([assign("a", "A"), assign("a", "B")], "a cannot work in A and B"),
        ([assign("a", "B"), Pin(MONDAY, "forbid", "B", from_cell="A")], "one rules out the other"),
        ([headcount("A", 1), headcount("A", 2)], "one rules out the other"),
        ([headcount("A", 1), assign("a", "A"), assign("b", "A")], "routes for 1, with 2 pinned"),
    ],
)
def test_pins_that_cannot_hold_are_named_with_the_cause(pins, cause):
    bystander = assign("c", "C")
    (problem,) = pin_conflicts(ROW, DEMAND, [bystander, *pins])
    assert cause in problem.cause
    assert all(str(pin) in problem.cause for pin in pins)
    assert str(bystander) not in problem.cause


def test_a_stopped_cell_takes_no_pin_but_one_that_awaits_its_forecast_does():
    assert "no demand" in pin_conflicts(ROW, demand(A=0), [assign("a", "A")])[0].cause
    assert pin_conflicts(ROW, demand(), [assign("a", "A")]) == []


def test_with_moves_at_breaks_one_person_can_be_pinned_to_two_cells():
    pins = [assign("a", "A", part_shift=True), assign("a", "B", part_shift=True)]
    assert pin_conflicts(ROW, DEMAND, pins)
    assert pin_conflicts(replace(ROW, move_at_breaks=True), DEMAND, pins) == []
    assert plan_day(replace(ROW, move_at_breaks=True), DEMAND, pins=pins).pins_set_aside == ()


def test_the_pin_of_someone_who_falls_sick_is_set_aside_and_the_others_hold():
    sick = replace(ROW, absences=(Absence("a", MONDAY, MONDAY),))
    plan = plan_day(sick, DEMAND, pins=[assign("a", "B"), assign("b", "A")])
    assert (plan.pins_set_aside, list(routes(plan, "A"))) == ((assign("a", "B"),), ["b"])
    assert plan.warnings == ('The pin "a works in B" is set aside: a is absent on 2027-01-04.',)


def test_clashing_pins_are_found_among_more_shared_routes_than_a_plan_searches_whole(monkeypatch):
    monkeypatch.setattr(EFFORT, "most_cells_that_share", 5)
    monkeypatch.setattr(EFFORT, "few_links", 1)
    made = generate(6, shifts=2)
    shared, due, one = with_method(made.plant, "shared_routes"), made.demand(), made.plant.operators[0]
    pins = [Pin(due.date, kind, one.home, one.code) for kind in ("assign", "forbid")]
    (problem,) = pin_conflicts(shared, due, pins, ladders=made.ladders)
    assert all(str(pin) in problem.cause for pin in pins)
