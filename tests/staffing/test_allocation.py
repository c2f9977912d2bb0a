"""Who works where: transfers, skills, moves at breaks and replanning."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from benchmarks.generated_plants import cut_up, generate
from planner.domain.errors import InputError
from planner.domain.roster import Absence
from planner.staffing import targets
from planner.staffing.budget import Budget
from planner.staffing.checker import BreachError
from planner.staffing.day import plan_day
from planner.staffing.effort import EFFORT
from tests.staffing.plants import EARLY, LATE, MONDAY, cell, crews, demand, moves, of, person, plant, routes


def test_a_cell_without_demand_stops_and_no_forecast_is_not_zero():
    plan = plan_day(plant(cell("A"), cell("B"), people=[person("a", "A")]), demand(A=0))
    assert [(one.runs, one.forecast_missing) for one in plan.cells] == [((), False), ((), True)]
    assert ([idle.operator for idle in plan.spare], plan.forecast_missing) == (["a"], False)
    assert plan_day(plant(cell("A")), demand()).forecast_missing


def test_transfers_form_a_chain_since_nobody_goes_beyond_a_neighbour():
    people = [person("a", "A", "B", "C"), person("b", "B", "C")]
    plan = plan_day(
        plant(cell("A"), cell("B"), cell("C"), people=people, links="AB BC"), demand(B=200, C=200)
    )
    assert (moves(plan), plan.shortfall) == ([("a", "A", "B"), ("b", "B", "C")], 0)


def test_priority_decides_who_goes_short():
    both = plant(cell("A"), cell("B", priority=3), people=[person("a", "A", "B")], links="AB")
    plan = plan_day(both, demand(A=200, B=100))
    assert (of(plan, "A").shortfall, of(plan, "B").shortfall) == (200, 0)


def test_the_standard_routes_are_kept_where_the_crew_can_work_them():
    people = [person("a", "A", A="P3 P4"), person("b", "A")]
    plan = plan_day(plant(cell("A", layout="L"), people=people), demand(A=450))
    assert (routes(plan, "A"), of(plan, "A").runs[0].standard) == ({"b": "P1 P2", "a": "P3 P4"}, True)


def test_a_slower_balance_that_still_meets_the_demand_is_found():
    # Three stations and one make a cycle of 90 s, and so 300 units.
    people = [person("a", "A", A="P1 P2 P3"), person("b", "A", A="P4")]
    plan = plan_day(plant(cell("A", layout="L"), people=people), demand(A=300))
    assert (routes(plan, "A"), plan.shortfall, plan.optimal) == ({"a": "P1 P2 P3", "b": "P4"}, 0, True)
    assert not of(plan, "A").runs[0].standard


def test_a_search_for_routes_that_gives_up_leaves_the_plan_unproven(monkeypatch):
    monkeypatch.setattr(EFFORT, "steps_for_routes", 1)
    people = [person("a", "A", A="P1 P2 P3"), person("b", "A", A="P4")]
    plan = plan_day(plant(cell("A", layout="L"), people=people), demand(A=300))
    assert (plan.optimal, plan.operators_bound) == (False, None)


def sharing(minutes=3, people=None):
    """One person makes 225, or 345 with a second in the morning and 330 with one in the afternoon."""
    people = [person("a", "A", "B"), person("a2", "A"), person("b", "B")] if people is None else people
    return plant(cell("A"), cell("B"), people=people, links="AB", minutes=minutes, move_at_breaks=True)


def test_two_cells_share_a_person_at_a_break():
    plan = plan_day(sharing(), demand(A=345, B=330))
    assert (crews(plan, "A"), crews(plan, "B"), plan.operators, plan.shortfall) == ([2, 1], [1, 2], 3, 0)
    assert [(t.operator, t.to_cell, f"{t.at:%H:%M}") for t in plan.transfers] == [("a", "B", "10:00")]
    assert [f"{run.start:%H:%M}–{run.end:%H:%M}" for run in of(plan, "B").runs] == [
        "06:00–10:00",
        "10:30–14:00",
    ]


@pytest.mark.parametrize(("minutes", "operators"), [(30, 3), (31, 4)])
def test_a_move_needs_a_break_as_long_as_the_walk_also_without_a_roster(minutes, operators):
    plan = plan_day(sharing(minutes, people=[]), demand(A=345, B=330))
    assert (plan.operators, plan.people_saved, plan.part_shifts) == (operators, 4 - operators, ())
    assert all(one.operator is None for one in plan.transfers)


def test_replanning_after_an_absence_moves_one_person_and_keeps_the_others_on_their_routes():
    people = [person(f"a{n}", "A") for n in range(4)] + [person("b0", "B", "A"), person("b1", "B", "A")]
    before = plant(cell("A"), cell("B"), people=people, links="AB")
    published = plan_day(before, demand(A=900, B=200))
    after = replace(before, absences=(Absence("a1", MONDAY, MONDAY),))
    plan = plan_day(after, demand(A=900, B=200), published=published)
    expected = {"b1" if code == "a1" else code: route for code, route in routes(published, "A").items()}
    assert (routes(plan, "A"), routes(plan, "B")) == (expected, routes(published, "B"))
    assert (plan.people_changed, [idle.operator for idle in plan.absent]) == (1, ["a1"])


def test_replanning_without_a_roster_keeps_the_split_over_shifts():
    two = plant(cell("A", *[10] * 12), shifts=[EARLY, LATE])
    published = plan_day(replace(two, cells=(replace(two.cells[0], shifts=("late",)),)), demand(A=675))
    plan = plan_day(two, demand(A=900), published=published)
    assert (crews(published, "A"), crews(plan, "A"), plan.people_changed) == ([3], [1, 3], 1)


def test_the_same_input_gives_the_same_plan_in_any_thread_and_prints_nothing(capfd):
    made = generate(4, shifts=2, partly_skilled=0.2)
    with ThreadPoolExecutor(3) as pool:
        plans = list(pool.map(lambda _: plan_day(made.plant, made.demand(), time_limit_s=300), range(3)))
    assert plans[0].optimal
    assert plans == [plan_day(made.plant, made.demand(), ladders=made.ladders)] * 3
    assert capfd.readouterr().out == ""


def test_a_plan_that_breaks_a_rule_is_never_returned(monkeypatch):
    assemble = targets.assemble
    monkeypatch.setattr(targets, "assemble", lambda *given: replace(assemble(*given), operators=0))
    with pytest.raises(BreachError, match="totals_add_up"):
        plan_day(plant(cell("A")), demand(A=100))


@pytest.mark.parametrize("limit", [-1, float("nan"), float("inf")])
def test_a_senseless_time_limit_is_refused(limit):
    with pytest.raises(InputError, match="time_limit_s"):
        plan_day(plant(cell("A")), demand(A=100), time_limit_s=limit)


def test_a_cell_that_is_left_short_by_covering_the_gaps_of_others_is_covered_too():
    made = generate(5, 18)
    plan = plan_day(cut_up(made.plant, 18, False), made.demand(), ladders=made.ladders, time_limit_s=600)
    assert (plan.shortfall, plan.operators, plan.optimal) == (0, 36, True)


def test_a_plan_is_not_proven_if_there_was_no_time_to_cover_such_a_cell(monkeypatch):
    monkeypatch.setattr(Budget, "at_most", lambda budget, _: budget.anew(0))
    made = generate(5, 18)
    plan = plan_day(cut_up(made.plant, 18, False), made.demand(), ladders=made.ladders)
    assert (plan.shortfall > 0, plan.optimal, plan.people_proven) == (True, False, False)
