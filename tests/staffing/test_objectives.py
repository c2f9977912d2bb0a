from dataclasses import replace

from planner.domain.pins import Pin
from planner.staffing.day import plan_day
from planner.staffing.solving.objectives import improves
from tests.staffing.plants import MONDAY, cell, demand, plant


def test_a_plan_that_keeps_a_pin_improves_on_one_with_fewer_people_that_does_not():
    pin = Pin(MONDAY, "headcount", "A", operators=3)
    kept = plan_day(plant(cell("A")), demand(A=200), pins=[pin])
    aside = replace(plan_day(plant(cell("A")), demand(A=200)), pins_set_aside=(pin,))
    assert (kept.operators, aside.operators) == (3, 1)
    assert improves(kept, aside) and not improves(aside, kept)


def test_proof_alone_improves_a_plan_that_is_no_worse():
    proven = plan_day(plant(cell("A")), demand(A=200))
    unproven = replace(proven, optimal=False)
    assert improves(proven, unproven) and not improves(proven, proven)
    assert not improves(replace(proven, people_changed=1), unproven)
