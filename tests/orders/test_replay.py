"""Living through the stored demand with several sizes of safety stock."""

import pytest

from tests.history.site import FRI, MON, THU, TUE, WED, operator

WEEK = (MON, TUE, WED, THU, FRI)

TWO = {"operators": [operator(1), operator(2)]}


def replayed(book, *options):
    return book.run("replay", "--date", MON, "--days", 5, "--sizes", "0,1", *options, "--json")


def test_a_days_safety_stock_covers_a_surprise_and_is_advised(book):
    book.start(plant=TWO).forecast(dict(zip(WEEK, (200, 200, 200, 600, 200), strict=True)))
    with book.site.storing_nothing():
        found = replayed(book)
    assert [(run["safety_days"], run["missed"]) for run in found["runs"]] == [(0, 150), (1, 0)]
    assert [(one["product"], one["safety_stock"]) for one in found["advice"]] == [("PUMP", 280)]


def test_knowing_a_day_more_lets_a_cell_build_ahead(book):
    book.start(build_ahead_days=1, plant=TWO).forecast(
        dict(zip(WEEK, (200, 200, 200, 600, 200), strict=True))
    )
    assert [replayed(book, "--known-days", n)["runs"][0]["missed"] for n in (1, 2)] == [150, 0]


@pytest.mark.parametrize(("forecast", "same"), [("past", True), ("mean", False)])
def test_a_morning_uses_nothing_that_came_later_unless_it_says_so(book, forecast, same):
    book.start(build_ahead_days=2, plant=TWO)
    early = []
    for friday in (100, 3000):
        book.forecast(dict.fromkeys(WEEK, 200) | {FRI: friday})
        found = replayed(book, "--forecast", forecast)
        early.append([run["days"][:4] for run in found["runs"]])
    assert (early[0] == early[1]) == same
    assert any("nobody knew" in note for note in found["notes"]) != same


def test_the_real_demand_of_an_item_with_orders_is_its_orders(book):
    book.start().forecast(dict.fromkeys(WEEK, 400))
    book.orders(
        ("1", "PUMP", TUE, 100, "delivered"),
        ("2", "PUMP", WED, 50, "open"),
        ("3", "PUMP", WED, 9, "cancelled"),
    )
    assert replayed(book)["demand"] == 150


def test_dates_with_no_demand_are_refused(book):
    assert "nothing to replay" in book.start().run("replay", exits=2)
