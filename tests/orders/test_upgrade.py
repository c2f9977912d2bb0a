"""Rows that an earlier release stored have no order number, and must not double their orders."""

import pytest
from sqlalchemy import text

from tests.history.site import MON, THU, TUE, WED
from tests.orders.book import ORDERS


def inherit(book, quantities):
    """As the upgrade leaves them."""
    book.forecast(quantities)
    with book.site.db.write() as connection:
        connection.execute(text("UPDATE forecasts SET inherited = TRUE"))


def test_the_same_orders_again_take_the_place_of_their_rows(book):
    inherit(book.start(), {TUE: 300, THU: 100})
    book.load(
        f"customer,{ORDERS}",
        ("North", "1", "PUMP", TUE, 120),
        ("South", "2", "PUMP", TUE, 180),
        ("South", "3", "PUMP", THU, 100),
    )
    assert book.figures("demand", TUE, 3) == [300, 0, 100]
    assert len(book.site.get("forecasts")["items"]) == 3


def test_any_later_row_replaces_one_but_not_once_it_has_been_confirmed_as_a_forecast(book):
    inherit(book.start(), {TUE: 300, WED: 300})
    book.forecast({WED: 300})
    book.load("customer,product,date,quantity", ("North", "PUMP", TUE, 50), ("North", "PUMP", WED, 50))
    assert book.figures("demand", TUE, 2) == [50, 350]


@pytest.mark.parametrize("line", [("1", "PUMP", MON, 400, "delivered"), ("1", "PUMP", MON, 100, "delivered")])
def test_what_was_shipped_for_one_does_not_come_back_into_stock(book, line):
    inherit(book.start(), {MON: 400, TUE: 100})
    book.at(MON, "15:00")
    book.count(MON, 400)
    book.at(TUE, "05:00")
    book.orders(line)
    assert book.opening(TUE)[0] == 0


def test_one_whose_order_may_have_moved_gets_a_warning(book):
    inherit(book.start(), {TUE: 300})
    assert f"or orders that have gone: PUMP on {TUE}" in book.orders(("1", "PUMP", THU, 300))


def test_a_release_warns_of_every_one_that_it_leaves(book):
    inherit(book.start(), {TUE: 300})
    assert f"PUMP on {TUE}" in book.orders(("1", "COIL", THU, 10), options=("--replace-from", "today"))
