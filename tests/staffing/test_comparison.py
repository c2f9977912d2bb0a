from dataclasses import replace

from planner.domain.roster import Absence
from planner.schemas.comparison import ComparisonSchema
from planner.staffing.compare import compare_plans
from planner.staffing.day import plan_day
from tests.staffing.plants import MONDAY, cell, demand, person, plant

PLANT = plant(cell("A", layout="L"), cell("B"), people=[person("a", "A"), person("b", "B", "A")], links="AB")


def test_a_plan_is_the_same_as_itself():
    plan = plan_day(PLANT, demand(A=200, B=200))
    assert compare_plans(plan, plan).same


def test_who_moves_who_only_changes_route_and_which_cells_change():
    comparison = compare_plans(plan_day(PLANT, demand(A=200, B=200)), plan_day(PLANT, demand(A=400, B=0)))
    assert [(one.operator, one.text) for one in comparison.people] == [("b", "B 06:00–14:00 → A 06:00–14:00")]
    assert [(one.operator, one.text) for one in comparison.rerouted] == [("a", "A (P1 P2 P3 P4) → A (P1 P2)")]
    assert comparison.cells[0].text == (
        "demand 200 → 400; crew 1 early → 2 early; cycle 120 s → 60 s; capacity 225 → 450"
    )
    document = ComparisonSchema().dump(comparison)
    assert (document["same"], document["before"]["transfers"], document["after"]["transfers"]) == (
        False,
        0,
        1,
    )


def test_an_absence_and_a_new_cell_are_named():
    later = replace(PLANT, cells=(*PLANT.cells, cell("C")), absences=(Absence("a", MONDAY, MONDAY),))
    comparison = compare_plans(plan_day(PLANT, demand(A=200)), plan_day(later, demand(A=200)))
    assert [one.text for one in comparison.people] == [
        "A 06:00–14:00 → absent",
        "spare → A 06:00–14:00",
    ]
    assert [(one.cell, one.text) for one in comparison.cells] == [("C", "new cell")]
