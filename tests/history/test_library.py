"""A plant with scheduled changes, with no database."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from planner import DayInput, ForecastRow, check_horizon, check_plan, demand_on, level, plan_day
from planner.domain.update import apply_updates
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema
from tests.history.site import MON, TUE, WED, cell, document

KAIZEN = {"cells": [{"code": "A", "stations": [{"code": code, "manual_s": 30} for code in ("P1", "P2")]}]}
DOUBLED = {"products": [{"code": "X", "cells": [{"cell": "A", "per_unit": 2}]}]}


def plant_with(changes=None, **settings):
    """The changes hold from Tuesday."""
    scheduled = [{"valid_from": str(TUE), "changes": changes}] if changes else []
    cells = [cell(order=["P1", "P2"], **settings), cell("B", order=["P1", "P2"])]
    return apply_updates(None, load(PlantSchema(), document(cells=cells, scheduled=scheduled)))


def dues_of(plant, *quantities):
    days = zip((MON, TUE, WED), quantities, strict=False)
    return [demand_on(plant, day, [ForecastRow(day, "product", "X", Decimal(n))]) for day, n in days]


def levelled(plant, *quantities):
    dues = dues_of(plant, *quantities)
    plans = level(plant, [DayInput(due) for due in dues]).plans
    assert check_horizon(plant, dues, plans) == []
    return dues, plans


def altered(plan, **figures):
    return replace(plan, cells=(replace(plan.cells[0], **figures), *plan.cells[1:]))


def rules(breaches):
    return {breach.rule for breach in breaches}


def test_the_plant_of_a_date_knows_the_other_dates():
    plant = plant_with(KAIZEN)
    seen = (plant.on(MON), plant.on(TUE), plant.on(WED).on(MON), plant.on(MON).on(WED))
    assert [one.cells[0].stations[0].manual_ms for one in seen] == [60_000, 30_000, 60_000, 30_000]
    assert (len(plant.on(MON).scheduled), plant.on(TUE).scheduled) == (1, ())


def test_a_day_is_planned_and_checked_with_its_own_plant():
    plant = plant_with(KAIZEN)
    dues = dues_of(plant, 450, 450)
    plans = [plan_day(plant, due) for due in dues]
    assert [plan.operators for plan in plans] == [2, 1]
    assert plans[1] == plan_day(plant.on(TUE), dues[1])
    assert not check_plan(plant, dues[1], plans[1]) and check_plan(plant_with(), dues[1], plans[1])


def test_levelling_counts_on_a_kaizen_from_its_date_only():
    _, plans = levelled(plant_with(KAIZEN, build_ahead_days=1), 500, 800, 1000)
    assert [(plan.cells[0].made, plan.shortfall) for plan in plans] == [(450, 50), (900, 0), (900, 0)]


def test_stock_that_is_not_converted_to_another_per_unit_is_rejected():
    plant = plant_with(DOUBLED, build_ahead_days=1)
    dues, (monday, tuesday) = levelled(plant, 100, 300)
    built = monday.cells[0].stock
    assert built and (tuesday.cells[0].opening_stock, tuesday.shortfall) == (2 * built, 0)
    (flow,) = tuesday.cells[0].products
    for stock in (built, 2 * built - 1):
        flows = (replace(flow, opening=Fraction(stock), made=Fraction(600 - stock)),)
        wrong = altered(tuesday, opening_stock=stock, made=600 - stock, products=flows)
        assert rules(check_horizon(plant, dues, [monday, wrong])) == {"a_date_opens_as_the_last_closed"}


@pytest.mark.parametrize("owed", [0, 50, 101])
def test_a_backlog_that_is_not_converted_is_rejected(owed):
    plant = plant_with(DOUBLED, carry_over=True)
    dues, (monday, tuesday) = levelled(plant, 500, 100)
    assert (monday.cells[0].backlog, tuesday.cells[0].opening_backlog) == (50, 100)
    wrong = altered(tuesday, opening_backlog=owed, made=200 + owed, products=())
    assert "a_date_opens_as_the_last_closed" in rules(check_horizon(plant, dues, [monday, wrong]))


def test_a_cell_that_stops_carrying_over_owes_nothing():
    plant = plant_with({"cells": [{"code": "A", "carry_over": False}]}, carry_over=True)
    dues, plans = levelled(plant, 500, 100)
    assert [(one.cells[0].opening_backlog, one.cells[0].made) for one in plans] == [(0, 450), (0, 100)]
    _, owing = levelled(plant_with(carry_over=True), 500, 100)
    assert "a_date_opens_as_the_last_closed" in rules(check_horizon(plant, dues, owing))


@pytest.mark.parametrize("limit", [{"build_ahead_days": 0}, {"max_stock": 10}])
def test_stock_beyond_the_limit_of_its_own_date_is_rejected(limit):
    dues, plans = levelled(plant_with(build_ahead_days=1), 450, 100, 600)
    limited = plant_with({"cells": [{"code": "A", **limit}]}, build_ahead_days=1)
    assert rules(check_horizon(limited, dues, plans)) == {"stock_stays_within_its_limits"}
    assert levelled(limited, 450, 100, 600)[1][2].shortfall == 150 - limit.get("max_stock", 0)
