"""Which order is late, until when, and the event that says so."""

import pytest

from tests.history.site import DAY, FRI, MON, NEXT_MON, THU, TUE, WED
from tests.orders.book import ORDERS

WEEK = (MON, TUE, WED, THU, FRI)


def events(book):
    return [
        (one["data"]["order"], one["data"]["late"])
        for one in book.site.get("events")["items"]
        if one["type"] == "order.late"
    ]


@pytest.mark.parametrize("planned", [False, True])
@pytest.mark.parametrize(("carry_over", "expected"), [(True, str(WED)), (False, None)])
def test_output_goes_by_order_number_and_late_orders_come_first(book, planned, carry_over, expected):
    book.start(carry_over=carry_over).orders(("SO-10", "PUMP", TUE, 300), ("SO-9", "VALVE", TUE, 300))
    if planned:
        book.site.plans(TUE)
    with book.site.storing_nothing():
        assert book.listed(TUE, 1) == [("SO-10", 150, expected), ("SO-9", 0, str(TUE))]


def test_firm_rows_come_before_a_forecast_and_earlier_ones_before_both(book):
    book.start(carry_over=True).forecast({TUE: 400}, "VALVE")
    book.orders(("1", "PUMP", TUE, 400), ("2", "PUMP", WED, 200))
    assert book.listed(MON) == [("2", 100, str(THU)), ("1", 0, str(TUE))]


def test_an_order_that_its_own_stock_covers_is_not_late(book):
    book.start().orders(("1", "VALVE", MON, 500), ("2", "PUMP", MON, 100))
    book.stock(MON, 100)
    assert book.listed(MON) == [("1", 50, None), ("2", 0, str(MON))]


def test_a_backlog_is_followed_over_the_weekend_and_into_the_next_days_list(book):
    book.start(carry_over=True).orders(("1", "PUMP", FRI, 1000))
    assert book.listed(FRI, 1) == [("1", 550, str(NEXT_MON + DAY))]
    book.site.plans(FRI, 5, "--publish")
    book.at(NEXT_MON, "05:00")
    assert book.listed(NEXT_MON) == [("1", 550, str(NEXT_MON + DAY))]


def test_the_cause_names_the_cell_and_the_list_can_be_of_one_customer(book):
    book.start().load(f"customer,{ORDERS}", ("North", "1", "PUMP", MON, 500), ("South", "2", "COIL", MON, 10))
    (order,) = book.site.get("orders?customer=North")["orders"]
    assert order["cause"].startswith("Cell A: ") and "50" in order["cause"]


def test_an_order_that_becomes_late_gives_one_event(book):
    book.start()
    for quantity, told in ((400, 0), (500, 1), (510, 1), (400, 1), (600, 2)):
        book.orders(("1", "PUMP", TUE, quantity))
        book.site.plans(TUE)
        assert events(book) == [("1", 50), ("1", 150)][:told]


def test_the_export_keeps_a_customers_text_as_text(book):
    book.start().site.send(
        "POST",
        "forecasts",
        {"rows": [{"order": 7, "customer": "=1+1", "product": "PUMP", "date": str(MON), "quantity": 500}]},
    )
    book.site.plans(MON)
    assert f"7,,'=1+1,PUMP,,{MON},500,0,50,," in book.site.api("GET", "exports/orders?format=csv").text


def test_a_stale_plan_calls_no_order_on_time(book):
    book.start().orders(("1", "PUMP", TUE, 100))
    book.site.plans(TUE)
    book.orders(("2", "PUMP", TUE, 900))
    assert book.listed(MON, 7, "--stored") == [("1", 0, None), ("2", 0, None)]
    found = book.run("orders", "--json")
    assert ([one["late"] for one in found["orders"]], found["outdated"]) == ([550, 0], [])
