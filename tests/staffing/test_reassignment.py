from random import Random

from planner.domain.pins import Pin
from planner.staffing.day import plan_day
from planner.staffing.problem.parts import DayInput
from planner.staffing.problem.preparation import prepare_day
from planner.staffing.problem.tours import Freedom, Tours
from planner.staffing.solving.objectives import OPERATORS, ranked, score, through
from planner.staffing.solving.reassignment import send_home
from tests.staffing.plants import MONDAY, cell, demand, moves, person, plant
from tests.staffing.random_plants import random_demand, random_pins, random_plant
from tests.staffing.test_windows import LATER, searches

PAIR = plant(cell("A"), cell("B"), people=[person("a", "A", "B"), person("b", "B", "A")], links="AB")


def swapped_and_sent_home(*pins):
    (part,) = prepare_day(PAIR, DayInput(demand(A=200, B=200), pins=pins)).parts
    swapped = {
        (group, group.staying(cell)): 1 for group in part.groups for cell in "AB" if cell != group.home
    }
    return {
        group.people[0].code: tour.cells[0]
        for group, tour in send_home(part, Tours(part.workloads, part.walks, Freedom()), swapped)
    }


def test_two_who_swapped_cells_go_home_unless_a_pin_keeps_them():
    assert swapped_and_sent_home() == {"a": "A", "b": "B"}
    assert swapped_and_sent_home(Pin(MONDAY, "assign", "B", "a")) == {"a": "B", "b": "A"}
    assert swapped_and_sent_home(Pin(MONDAY, "forbid", "A", "a")) == {"a": "B", "b": "A"}


def test_a_plan_with_no_time_at_all_has_no_needless_transfer():
    # C lacks someone. A start that takes a from A, and then b for A, overlooks that b can go to C directly.
    people = [person("a", "A", "C"), person("b", "B", "A", "C"), person("c", "C", A="P1")]
    three = plant(cell("A"), cell("B"), cell("C", priority=2), people=people, links="AB AC BC")
    assert moves(plan_day(three, demand(A=200, C=450), time_limit_s=0)) == [("b", "B", "C")]


def test_sending_home_is_workable_and_never_worse():
    for seed in range(30):
        random = Random(seed)
        made = random_plant(random, people=7, shifts=1 + seed % 2, breaks=2, partial=0.3)
        for search in searches(made, random_demand(random, made), random_pins(random, made, 2)):
            search.widen(Freedom(breaks=True))
            search.prove(LATER, through(OPERATORS))
            assert ranked(
                score(search.part, search.paces, send_home(search.part, search.tours, search.best))
            ) <= ranked(search.score)
