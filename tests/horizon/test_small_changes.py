"""The cell has two stations of 60 s: one person makes 225 in the shift, and two 450."""

from datetime import timedelta

import pytest

from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.reads import get_plan
from planner.services.reports.levelling import levelling_if_any
from planner.staffing.effort import EFFORT
from tests.small_plant import MONDAY, demand, update
from tests.week import document, person

WEEK = [MONDAY + timedelta(days=n) for n in range(5)]


def targets(db):
    plan_dates(db, "test", WEEK, PlanChoices())
    return [get_plan(db, day).plan.cells[0].target for day in WEEK]


@pytest.fixture
def db(empty_db):
    update(empty_db, **document({"build_ahead_days": 1}, operators=[person("e1"), person("e2")]))
    for day in WEEK:
        demand(empty_db, day, A=220)
    return empty_db


@pytest.mark.parametrize("friday", [223, 228])
def test_a_small_change_takes_no_more_people_than_levelling_anew(db, monkeypatch, friday):
    monkeypatch.setattr(EFFORT, "cell_dates_that_take_long", 1)
    assert targets(db) == [220] * 5
    demand(db, WEEK[-1], A=friday)
    found = targets(db)
    assert (found[:3], sum(found), max(found)) == ([220] * 3, 880 + friday, min(friday, 225))


def test_a_stray_forecast_for_next_autumn_does_not_stretch_the_horizon(db):
    far = MONDAY + timedelta(weeks=40)
    demand(db, far, A=100)
    plan_dates(db, "test", [far], PlanChoices())
    assert targets(db) == [220] * 5
    assert levelling_if_any(db, MONDAY, MONDAY).whole.last < MONDAY + timedelta(weeks=10)


@pytest.mark.parametrize(
    ("long_from", "limit_s"),
    [(1, 30), (50, 30), (50, 0)],
    ids=["taken in", "levelled anew", "no time to search"],
)
def test_after_a_date_planned_by_mistake_two_more_units_redraft_only_their_own_date(
    db, monkeypatch, long_from, limit_s
):
    def figures():
        whole = levelling_if_any(db, MONDAY, MONDAY).whole
        return whole.last, whole.figures.weighted_shortfall, whole.figures.operator_shifts

    monkeypatch.setattr(EFFORT, "cell_dates_that_take_long", long_from)
    demand(db, WEEK[1], A=600)
    assert (targets(db), figures()) == ([370, 450, 220, 220, 220], (WEEK[-1], 0, 7))
    plan_dates(db, "test", [MONDAY + timedelta(weeks=48)], PlanChoices())
    demand(db, WEEK[-1], A=222)
    again = plan_dates(db, "test", WEEK, PlanChoices(time_limit_s=limit_s))
    assert [one.new for one in again] == [False] * 4 + [True]
    assert (targets(db), figures()) == ([370, 450, 220, 220, 222], (WEEK[-1], 0, 7))
