from dataclasses import replace

from planner.domain.demand import CellDemand
from planner.domain.pins import Pin
from planner.domain.roster import Operator
from planner.staffing.day import plan_day
from tests.staffing.plants import EARLY, LATE, MONDAY, cell, crews, demand, of, person, plant


def test_only_a_short_cell_has_a_cause_and_it_names_people():
    people = [person("a", "A"), replace(person("b", "B"), name="Operator 2")]
    both = plant(cell("A"), cell("B"), people=people, links="AB")
    assert of(plan_day(both, demand(A=200)), "A").explanation.cause is None
    assert of(plan_day(both, demand(A=450)), "A").explanation.cause == (
        "It could make more, but Operator 2 (b) is not qualified for P3, P4."
    )


def test_training_is_not_said_to_close_what_too_few_people_leave():
    # Two make 450 of the 900, however well they are trained.
    both = plant(cell("A"), cell("B"), people=[person("a", "A"), person("b", "B")], links="AB")
    told = "Were all who can be spared qualified, they would still leave 450 units short."
    assert told in of(plan_day(both, demand(A=900)), "A").explanation.text
    assert "still leave" not in " ".join(of(plan_day(both, demand(A=450)), "A").explanation.text)


def test_a_station_that_nobody_knows_is_skills_though_the_crew_is_busy_elsewhere():
    both = plant(cell("A"), cell("B"), people=[person("a", "A", "B", A="P1 P2 P4")], links="AB")
    planned = of(plan_day(both, demand(A=200, B=200)), "A")
    assert (planned.reason, planned.explanation.missing_skills) == ("skills", ("P3",))
    assert planned.explanation.cause == "Nobody in the cell or its neighbours is qualified for P3."


def test_someone_who_could_fill_up_part_of_a_shift_but_for_training_is_skills():
    # b makes B's 100 in one stretch, and is the second of at most two in A for the other.
    people = [person("a", "A"), person("b", "B", "A"), Operator("c", "C", "early")]
    cells = cell("A", max_operators=2), cell("B", priority=9), cell("C")
    plan = plan_day(plant(*cells, people=people, links="AB AC", move_at_breaks=True), demand(A=450, B=100))
    assert (crews(plan, "A"), of(plan, "A").reason) == ([2, 1], "skills")


def test_staff_names_the_shift_when_people_are_spare_in_another():
    two = plant(cell("A"), people=[person("a", "A")], shifts=[EARLY, LATE])
    plan = plan_day(two, demand(A=CellDemand(100, {"late": 100})))
    assert len(plan.spare) == 1
    assert of(plan, "A").explanation.cause.endswith("its neighbours in shift late.")


def test_a_pinned_crew_is_the_cause_though_the_plant_would_gain_nothing_without_the_pin():
    both = plant(cell("A"), cell("B"), people=[person("a", "A", "B")], links="AB")
    plan = plan_day(both, demand(A=200, B=200), pins=[Pin(MONDAY, "headcount", "A", operators=0)])
    assert (of(plan, "A").reason, of(plan, "A").explanation.cause) == ("pinned", "A pin fixes its crew.")


def test_a_long_list_of_stations_is_cut_short_in_words_only():
    long = plant(cell("A", *[5] * 20), people=[person("a", "A", A="P1")])
    explanation = of(plan_day(long, demand(A=100)), "A").explanation
    assert explanation.cause.endswith("P8, P9 and 11 more.") and len(explanation.missing_skills) == 19
