"""Calendar and arithmetic: the faults that planning software is known for."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from planner.domain.demand import CellDemand
from planner.domain.shifts import WEEKDAYS, Break, Shift
from planner.staffing.day import plan_day
from planner.staffing.solving.milp import model
from tests.staffing.plants import EARLY, LATE, MONDAY, cell, crews, demand, of, person, plant

HOUR_MS = 3_600_000


def test_a_night_shift_belongs_to_the_date_on_which_it_starts():
    night = Shift(19 * 60, 9 * 60, code="night", breaks=(Break(60, 90),))
    (run,) = of(plan_day(plant(cell("A"), shifts=[night]), demand(A=100)), "A").runs
    assert run.net_ms == 13.5 * HOUR_MS
    assert (run.start.date(), run.end.date()) == (MONDAY, MONDAY + timedelta(days=1))


@pytest.mark.parametrize(
    ("day", "hours", "finish"),
    [
        (date(2026, 3, 28), 7, "2026-03-29T05:00:00+02:00"),
        (date(2026, 10, 24), 9, "2026-10-25T03:00:00+01:00"),
    ],
)
def test_a_clock_change_counts(day, hours, finish):
    night = Shift(22 * 60, 6 * 60, code="night", weekdays=WEEKDAYS)
    berlin = plant(cell("A", 60), shifts=[night], timezone="Europe/Berlin")
    planned = of(plan_day(berlin, demand(day, A=360)), "A")
    assert (planned.runs[0].net_ms, planned.capacity) == (hours * HOUR_MS, hours * 60)
    assert planned.explanation.finishes_at.isoformat() == finish


def test_takt_leaves_out_the_break():
    office = Shift(9 * 60, 18 * 60, code="day", breaks=(Break(13 * 60, 14 * 60),))
    assert of(plan_day(plant(cell("A"), shifts=[office]), demand(A=480)), "A").takt_ms == 60_000


@pytest.mark.parametrize(("efficiency", "operators"), [("1", 2), ("0.85", 4)])
def test_efficiency_counts_in_every_figure(efficiency, operators):
    # Two make 27,000 / 60 = 450 exactly, or 382 at 85 %; a third adds nothing.
    plan = plan_day(plant(cell("A", efficiency=Decimal(efficiency))), demand(A=450))
    assert [plan.operators, *crews(plan, "A"), plan.shifts[0].needed, plan.operators_bound] == [operators] * 4
    assert f"It takes {operators} operators" in of(plan, "A").explanation.text[0]


def test_a_tenth_and_two_tenths_make_three_tenths():
    plan = plan_day(plant(cell("A", 0.1, 0.2)), demand(A=90_000))
    assert (plan.operators, plan.shortfall) == (1, 0)
    assert plan_day(plant(cell("A", 0.1, 0.2)), demand(A=90_001)).operators == 2


def test_demand_on_a_closed_date_is_short():
    plan = plan_day(plant(cell("A", priority=2), closed_dates=(MONDAY,)), demand(A=100))
    planned = of(plan, "A")
    assert (planned.shortfall, planned.reason, planned.takt_ms, planned.runs) == (100, "closed", None, ())
    assert (plan.weighted_shortfall, plan.optimal) == (200, True)


def test_demand_above_the_bottleneck_gets_the_least_crew_that_reaches_it():
    plan = plan_day(plant(cell("A", 10, 10, 50, 10, 10, layout="L", max_operators=5)), demand(A=1000))
    planned = of(plan, "A")
    assert (crews(plan, "A"), planned.capacity, planned.reason) == ([3], 540, "bottleneck")
    assert planned.explanation.bottleneck_station == "P3"
    assert "station P3 takes 50 s" in " ".join(planned.explanation.text)


def test_a_plan_stopped_by_its_time_limit_is_marked_unproven():
    people = [person("a", "A", "B"), person("b", "B", "C")]
    chain = plant(cell("A"), cell("B"), cell("C"), people=people, links="AB BC")
    plan = plan_day(chain, demand(B=200, C=200), time_limit_s=0)
    assert not plan.optimal
    assert any("not proven" in warning for warning in plan.warnings)


def test_capacity_is_rounded_down_once_for_the_day():
    # Each shift makes 27,000 / 80 = 337.5.
    plan = plan_day(plant(cell("A", 40, 40), shifts=[EARLY, LATE]), demand(A=675))
    assert (crews(plan, "A"), plan.shortfall) == ([1, 1], 0)


def test_a_miss_by_a_hair_is_a_miss_even_where_the_solver_adds_up_floats(monkeypatch):
    # One operator makes 27,000 × 0.999999999 / 120 = 224.9999998.
    monkeypatch.setattr(model, "undominated_patterns", lambda *_: None)
    hair = plant(cell("A", efficiency=Decimal("0.999999999")), move_at_breaks=True)
    plan = plan_day(hair, demand(A=225))
    assert (plan.operators, plan.shortfall, plan.optimal) == (2, 0, True)


def test_the_largest_demand_and_priority_do_not_drown_a_single_unit():
    cells = cell("A", 0.001, 0.001, priority=1000), cell("B"), cell("C")
    people = [person("a", "A"), person("b", "B", "A", "C")]
    plan = plan_day(plant(*cells, people=people, links="AB BC"), demand(A=13_500_000, B=224, C=225))
    assert (crews(plan, "A"), crews(plan, "C"), plan.weighted_shortfall, plan.optimal) == (
        [1],
        [1],
        224,
        True,
    )
    plan = plan_day(plant(*cells, people=people, links="AB BC"), demand(A=10**9, B=224, C=225))
    assert (crews(plan, "A"), plan.optimal) == ([2], True)


def test_demand_is_split_evenly_over_the_shifts():
    line = cell("A", *[10] * 12)
    assert crews(plan_day(plant(line, shifts=[EARLY, LATE]), demand(A=900)), "A") == [2, 2]


def test_demand_tied_to_a_shift_is_made_in_it():
    plan = plan_day(plant(cell("A"), shifts=[EARLY, LATE]), demand(A=CellDemand(450, {"late": 400})))
    assert [(run.shift, run.operators) for run in of(plan, "A").runs] == [("late", 2)]


def test_demand_tied_to_a_shift_that_the_cell_does_not_work_is_short():
    only_early = plant(cell("A", shifts=("early",)), shifts=[EARLY, LATE])
    planned = of(plan_day(only_early, demand(A=CellDemand(300, {"late": 100}))), "A")
    assert (planned.shortfall, planned.reason, planned.runs[0].operators) == (100, "closed", 1)


def test_three_shifts_of_a_long_line_are_planned_exactly():
    # Sixty stations of 10 s: m operators make 2,700 / ⌈60 / m⌉ a shift, which is 45 each where m divides 60.
    night = Shift(1320, 360, code="night", breaks=(Break(120, 150),))
    long = plant(cell("A", *[10] * 60, layout="L"), shifts=[EARLY, LATE, night])
    plan = plan_day(long, demand(A=45 * 62))
    assert (sorted(crews(plan, "A")), plan.optimal) == ([12, 20, 30], True)
