"""Orders use up the forecast, and the firm and frozen days move with the calendar."""

import pytest

from tests.history.site import DAY, FEBRUARY, FRI, MON, NEXT_MON, THU, TUE, WED, of_cell
from tests.orders.book import ORDERS

WEEK = (MON, TUE, WED, THU, FRI)

KINDS = "product,date,quantity,kind"


@pytest.mark.parametrize(
    ("ordered", "demand"),
    [(600, [20, 20, 620, 20, 20]), (800, [0, 0, 800, 0, 0]), (603, [20, 19, 623, 19, 19])],
)
def test_what_is_left_of_a_weeks_forecast_stays_on_its_dates(book, ordered, demand):
    book.start().load(KINDS, ("PUMP", f"{MON:%G-W%V}", 700, "forecast"), ("PUMP", WED, ordered, "firm"))
    assert book.figures("demand", MON, 5) == demand


def test_orders_use_up_the_period_that_a_forecast_was_given_for(book):
    book.start().load("product,month,quantity", ("PUMP", f"{FEBRUARY:%Y-%m}", 2000))
    book.forecast({MON: 100, NEXT_MON: 100})
    book.orders(("1", "PUMP", FEBRUARY + 23 * DAY, 1000), ("2", "PUMP", FRI, 150))
    assert [book.figures("demand", day)[0] for day in (MON, NEXT_MON, FEBRUARY)] == [0, 100, 50]


def test_a_customers_forecast_is_used_up_by_that_customer_alone(book):
    book.start().load(
        "customer,product,date,quantity", ("North", "PUMP", MON, 100), ("South", "PUMP", TUE, 100)
    )
    book.load(f"customer,{ORDERS}", ("North", "1", "PUMP", WED, 130))
    assert book.figures("demand", MON, 3) == [0, 100, 130]


def test_a_products_orders_use_up_its_cells_forecast_in_the_cells_units(book):
    book.start(pump={"cells": [{"cell": "A", "per_unit": 2}]}).site.demand({MON: 300})
    book.orders(("1", "PUMP", WED, 100))
    assert book.figures("demand", MON, 3) == [100, 0, 200]


def test_an_order_outdates_the_plans_whose_forecast_it_uses_up(book):
    book.start().forecast({MON: 100})
    book.site.plans(MON)
    book.orders(("1", "PUMP", FRI, 40))
    assert book.site.get(f"plans/{MON}")["stale"]


def test_delivered_units_still_use_up_the_forecast(book):
    book.start().forecast({THU: 100})
    book.orders(("1", "PUMP", WED, 60, "delivered"))
    assert book.figures("demand", WED, 2) == [0, 40]


@pytest.mark.parametrize(("made", "opening"), [(100, (40, 0)), (60, (0, 0)), (50, (0, 10))])
def test_forecast_that_expires_is_neither_shipped_nor_owed(book, made, opening):
    book.start(carry_over=True).forecast({MON: 100})
    book.orders(("1", "PUMP", MON, 60))
    book.site.plans(MON, 1, "--publish")
    book.at(MON, "15:00")
    book.count(MON, made)
    assert book.opening(TUE)[:2] == opening
    assert not book.site.get(f"plans/{MON}")["stale"]


def test_a_finished_date_is_not_netted_again(book):
    book.start(carry_over=True).forecast({MON: 100, TUE: 100})
    book.at(MON, "15:00")
    book.count(MON, 100)
    book.orders(("1", "PUMP", FRI, 200))
    assert book.opening(TUE) == (0, 0, 0, 0)
    assert of_cell(book.site.records()[str(MON)])["due"] == 100


def test_in_the_firm_days_only_orders_are_demand_and_a_new_day_outdates_a_plan(book):
    book.start(plant={"firm_days": 2}).forecast(dict.fromkeys(WEEK, 100))
    book.orders(("1", "PUMP", MON, 50))
    assert book.figures("demand", MON, 5) == [50, 0, 90, 90, 90]
    book.at(TUE, "00:01")
    with book.site.storing_nothing():
        assert [book.site.get(f"plans/{day}")["stale"] for day in WEEK] == [False, False, True, False, False]
    assert book.figures("demand", TUE, 4) == [0, 0, 90, 90]


def published_week(book, **plant):
    book.start(build_ahead_days=3, plant=plant)
    book.orders(*((n, "PUMP", day, 450) for n, day in enumerate(WEEK)))
    assert book.figures("target", MON, 5, "--publish") == [450] * 5


@pytest.mark.parametrize(
    ("plant", "targets"),
    [({}, [450, 450, 0, 0, 0]), ({"frozen_days": 3}, [450, 450, 450, 0, 0]), ({"frozen_days": 0}, [0] * 5)],
)
def test_nothing_is_built_for_cancelled_orders_after_the_frozen_days(book, plant, targets):
    published_week(book, **plant)
    book.orders(*((n, "PUMP", day, 450, "cancelled") for n, day in enumerate(WEEK)))
    assert book.figures("target", MON, 5) == targets


def test_published_targets_stand_when_only_a_forecast_shrinks(book):
    book.start(build_ahead_days=3).forecast(dict.fromkeys(WEEK, 450))
    book.site.plans(MON, 5, "--publish")
    book.forecast(dict.fromkeys(WEEK, 0))
    assert book.figures("target", MON, 5) == [450] * 5


def test_frozen_days_can_be_unset_again(book):
    book.start(plant={"frozen_days": 3})
    book.site.change(firm_days=1)
    assert book.site.get("plant")["frozen_days"] == 3
    book.site.change(frozen_days=None)
    assert "frozen_days" not in book.site.get("plant")


def test_a_finished_date_reads_the_same_before_and_after_it_is_closed(book):
    book.start().forecast({MON: 100})
    book.site.plans(MON, 1, "--publish")
    book.site.change(firm_days=1)
    book.orders(("1", "PUMP", FRI, 60))
    book.at(WED)
    before = book.site.records()
    book.forecast({NEXT_MON: 1})
    assert book.site.records() == before
