"""The stock checker knows safety stock, deliveries and the targets that no longer stand."""

from dataclasses import replace
from decimal import Decimal

import pytest

from planner import Position, check_horizon, level
from planner.domain.counts import DeliveredUnits
from planner.staffing.checker.stock import Allowances
from tests.staffing.test_levelling import PAIR, cell, days_of, plant


def breaches(made, days, plans, *allowances):
    return {one.rule for one in check_horizon(made, [day.demand for day in days], plans, *allowances)}


@pytest.mark.parametrize(
    ("settings", "breached"), [({}, False), ({"safety_stock": 99}, True), ({"max_stock": 99}, True)]
)
def test_no_more_is_kept_than_the_safety_stock(settings, breached):
    made, days = plant(cell("A", safety_stock=100), people=PAIR), days_of(100, 100)
    other = replace(made, cells=(replace(made.cells[0], **settings),))
    assert (
        list(breaches(other, days, level(made, days).plans)) == ["stock_stays_within_its_limits"] * breached
    )


@pytest.mark.parametrize(("told", "breached"), [(60, False), (30, True), (0, True)])
def test_stock_falls_between_dates_only_by_what_was_delivered(told, breached):
    made, days = plant(cell("A"), people=PAIR), days_of(0, 100)
    gone = DeliveredUnits(days[1].demand.date, "cell", "A", Decimal(60), early=True)
    plans = level(made, days, opening={"A": Position({None: 80})}, counts=[gone]).plans
    assert [plan.cells[0].opening_stock for plan in plans] == [80, 20]
    allowances = Allowances(deliveries=[replace(gone, quantity=Decimal(told))])
    assert ("a_date_opens_as_the_last_closed" in breaches(made, days, plans, allowances)) == breached
