"""The cell has two stations of 60 s: one person makes 225 in the shift, and two 450."""

from datetime import timedelta

import pytest

from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.reads import get_plan
from planner.services.reports.levelling import figure_rows, levelling_if_any, notes_on
from planner.staffing.effort import EFFORT
from tests.small_plant import MONDAY, demand, update
from tests.week import EARLY, document, person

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


def test_small_changes_are_told_and_add_up_until_the_horizon_is_levelled_anew(db, monkeypatch):
    monkeypatch.setattr(EFFORT, "cell_dates_that_take_long", 1)
    targets(db)
    seen = []
    for friday in (216, 212, 208):
        demand(db, WEEK[-1], A=friday)
        assert sum(targets(db)) == 880 + friday
        whole = levelling_if_any(db, MONDAY, MONDAY).whole
        seen.append((whole.changed_units, len(notes_on(whole)), figure_rows(whole)[2].bound))
    assert seen == [(4, 1, None), (8, 1, None), (0, 0, 1)]


def test_a_change_of_people_beside_a_small_one_of_demand_is_levelled_anew(empty_db, monkeypatch):
    """On Monday e1 leaves A short, to build ahead for B. That ends once e2 is back on Tuesday."""

    def away(*days):
        return [{"operator": "e2", "from": str(day), "to": str(day)} for day in days]

    def short():
        return sum(one.stored.plan.shortfall for one in plan_dates(empty_db, "test", WEEK[:3]))

    monkeypatch.setattr(EFFORT, "cell_dates_that_take_long", 1)
    stations = [{"code": code, "manual_s": 60} for code in ("P1", "P2")]
    update(
        empty_db,
        timezone="Europe/Paris",
        shifts=[EARLY],
        cells=[
            {"code": code, "stations": stations, "build_ahead_days": 1, "priority": priority}
            for code, priority in (("A", 1), ("B", 5))
        ],
        neighbours=[{"cells": ["A", "B"], "minutes": 0}],
        operators=[
            {"code": "e1", "home": "A", "shift": "early", "skills": {"A": "all", "B": "all"}},
            {"code": "e2", "home": "B", "shift": "early"},
        ],
        absences=away(*WEEK[:2]),
    )
    demand(empty_db, MONDAY, A=200)
    demand(empty_db, WEEK[1], B=440)
    assert short() == 200
    update(empty_db, prune=True, absences=away(MONDAY))
    demand(empty_db, WEEK[1], B=441)
    assert short() == 0


def test_the_empty_weeks_before_a_far_date_work_off_a_backlog(empty_db):
    update(empty_db, **document({"carry_over": True}, operators=[person("e1")]))
    demand(empty_db, MONDAY, A=1000)
    demand(empty_db, far := MONDAY + timedelta(weeks=6), A=100)
    plan_dates(empty_db, "test", [MONDAY])
    (cell,) = plan_dates(empty_db, "test", [far])[0].stored.plan.cells
    assert (cell.opening_backlog, cell.target, cell.shortfall) == (0, 100, 0)


def test_components_do_not_stretch_a_far_date_s_horizon_back_to_the_dates_before_the_gap(empty_db):
    (cell,) = (plant := document(operators=[]))["cells"]
    products = [
        {"code": "PUMP", "cells": [{"cell": "A"}], "components": [{"product": "VALVE", "quantity": 1}]},
        {"code": "VALVE", "cells": [{"cell": "B"}]},
    ]
    update(empty_db, **plant | {"cells": [cell, cell | {"code": "B"}], "products": products})
    for day in (MONDAY, far := MONDAY + timedelta(weeks=48)):
        demand(empty_db, day, A=100)
        plan_dates(empty_db, "test", [day])
    assert far - levelling_if_any(empty_db, far, far).whole.first < timedelta(weeks=1)
