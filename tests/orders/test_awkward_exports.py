"""Exports that are out of the ordinary, and the moments at which they come."""

import pytest

from tests.history.site import DAY, FRI, MON, NEXT_MON, THU, TUE, WED
from tests.week import EARLY, shift

RELEASE = ("--replace-from", "today")


@pytest.mark.parametrize("counted", [False, True])
def test_an_order_that_is_first_seen_as_delivered_takes_what_was_made_for_its_forecast(book, counted):
    book.start(carry_over=True).forecast({MON: 400, NEXT_MON: 400})
    book.site.plans(MON, 1, "--publish")
    book.at(MON, "13:30")
    book.orders(("1", "PUMP", MON, 400, "delivered"))
    book.at(MON, "15:00")
    if counted:
        book.count(MON, 400)
    book.at(TUE, "05:00")
    assert book.opening(NEXT_MON) == (0, 0, 400, 400)


def test_it_also_takes_what_was_built_ahead_for_that_forecast(book):
    book.start(build_ahead_days=2).forecast({MON: 0, TUE: 900, NEXT_MON: 400})
    book.site.plans(MON, 1, "--publish")
    book.at(MON, "15:00")
    book.count(MON, 450)
    book.orders(("1", "PUMP", TUE, 450, "delivered"))
    book.at(TUE, "05:00")
    assert book.opening(TUE) == (0, 0, 450, 450)


def test_what_a_cancelled_order_had_delivered_stays_delivered(book):
    book.start().orders(("1", "PUMP", THU, 300), ("2", "PUMP", FRI, 400))
    book.stock(MON, 300)
    book.load(
        "order,product,date,quantity,delivered qty,status",
        ("1", "PUMP", THU, 300, 120, "cancelled"),
        ("2", "PUMP", FRI, 400, 0, "open"),
    )
    assert book.opening(FRI)[0] == 180


def test_an_old_cancelled_row_does_not_turn_a_delivery_into_stock(book):
    header = "product,date,quantity,status"
    book.start().load(
        header, ("PUMP", MON, 300, "open"), ("PUMP", MON, 50, "cancelled"), ("PUMP", TUE, 400, "open")
    )
    book.site.plans(MON, 1, "--publish")
    book.at(MON, "15:00")
    book.count(MON, 300)
    book.at(TUE, "05:00")
    book.load(
        header, ("PUMP", MON, 50, "cancelled"), ("PUMP", TUE, 400, "open"), options=("--replace-from", MON)
    )
    assert book.opening(TUE) == (0, 0, 400, 400)


def test_an_overdue_order_is_deleted_by_its_due_date(book):
    book.start().orders(("1", "PUMP", MON, 300))
    book.site.plans(MON)
    book.at(WED, "05:00")
    book.orders(("1", "PUMP", MON, 300))
    (row,) = book.site.get("forecasts?product=PUMP")["items"]
    book.site.send("DELETE", f"forecasts?from={row['date']}&to={row['date']}&product=PUMP")
    assert book.site.get("forecasts?product=PUMP")["items"] == []


def test_during_the_night_shift_an_order_of_the_new_date_is_due_today(book):
    book.start(plant={"shifts": [EARLY, shift("night", "22:00", "06:00", ("02:00", "02:30"))]})
    book.orders(("1", "PUMP", TUE, 300), ("2", "PUMP", FRI, 400))
    book.stock(MON, 300)
    book.at(TUE, "05:00")
    told = book.orders(("2", "PUMP", FRI, 400), options=RELEASE)
    book.at(TUE, "07:00")
    assert book.opening(FRI)[0] == 0, told


def test_one_of_two_dates_can_move_between_them(book):
    book.start().orders(("1", "PUMP", MON, 300), ("1", "PUMP", FRI, 100))
    book.stock(MON, 300)
    told = book.orders(("1", "PUMP", TUE, 300), ("1", "PUMP", FRI, 100))
    assert book.opening(TUE) == (300, 0, 300, 0), told


@pytest.mark.parametrize("word", ["confirmed", "released"])
def test_history_with_a_status_owes_nothing(book, word):
    book.start(carry_over=True).load(
        "product,date,quantity,status",
        *(("PUMP", MON - n * DAY, 400, word) for n in range(3, 8)),
        ("PUMP", MON, 100, word),
    )
    assert book.opening(MON)[2] == 100


def test_a_what_if_takes_a_delivery_off_a_counted_stock(book):
    book.start().orders(("1", "PUMP", THU, 300), ("2", "PUMP", FRI, 900))
    book.forecast({WED: 10}, "COIL")
    book.stock(MON, 500)
    book.run("forecast", "delete", "--product", "COIL", "--date", WED)
    file = book.site.file("x.csv", f"order,product,date,quantity,status\n1,PUMP,{THU},300,delivered")
    tried = book.site.what_if(MON, 5, "--import", file)["shortfall_after"]
    book.run("import", file)
    assert tried == sum(p["shortfall"] for p in book.site.plans(MON, 5))


def test_what_was_counted_for_an_overdue_order_stays_its_product(book):
    book.start().orders(("1", "PUMP", MON, 300), ("3", "VALVE", WED, 300))
    book.site.plans(MON, 1, "--publish")
    book.at(MON, "15:00")
    book.count(MON, 300)
    book.at(TUE, "05:00")
    book.orders(("1", "PUMP", MON, 300))
    book.orders(("1", "PUMP", MON, 300, "cancelled"))
    assert book.figures("target", WED) == [300]


def test_an_overdue_order_is_listed_under_its_due_date(book):
    book.start().site.plans(MON)
    book.at(WED, "05:00")
    book.orders(("9", "PUMP", TUE, 100))
    assert [o[0] for o in book.listed(TUE, 1)] == ["9"]


def test_correcting_an_earlier_count_brings_no_delivery_back(book):
    book.start().orders(("1", "PUMP", THU, 300), ("2", "PUMP", FRI, 400))
    book.stock(MON, 500)
    book.at(MON, "12:00")
    book.orders(("1", "PUMP", THU, 300, "delivered"))
    book.at(TUE, "05:00")
    book.stock(MON, 510)  # Monday's opening count is corrected
    assert book.opening(FRI)[0] == 210


@pytest.mark.parametrize("what", ["count", "early"])
def test_a_plan_is_stale_when_its_stock_has_left(book, what):
    book.start().orders(("1", "PUMP", FRI, 300), ("3", "PUMP", MON, 300))
    book.stock(MON, 300)
    assert book.figures("target", MON, 1, "--publish") == [0]
    book.stock(MON, 0) if what == "count" else book.orders(("1", "PUMP", FRI, 300, "delivered"))
    stale = book.site.get(f"plans/{MON}")["stale"]
    assert (stale, book.figures("target", MON)) == (True, [300])


@pytest.mark.parametrize("what", ["count", "cancel"])
def test_a_plan_is_stale_when_its_backlog_is_cancelled(book, what):
    book.start(carry_over=True).orders(("1", "PUMP", MON, 600), ("3", "PUMP", TUE, 100))
    book.site.plans(MON, 1, "--publish")
    book.at(TUE, "05:00")
    before = book.figures("target", TUE)
    book.count(MON, 400) if what == "count" else book.orders(("1", "PUMP", MON, 600, "cancelled"))
    stale = book.site.get(f"plans/{TUE}")["stale"]
    assert stale, (before, book.figures("target", TUE))


def test_units_ordered_beside_a_forecast_are_no_order_numbers(book):
    book.start().load("product,date,forecast,order", ("PUMP", TUE, 100, 40), ("PUMP", WED, 100, 0))
    book.load("product,date,forecast,order", ("PUMP", TUE, 100, 60), ("PUMP", WED, 100, 10))
    assert book.figures("demand", TUE, 2) == [100, 100]


def test_rows_with_no_number_can_be_closed_in_two_steps(book):
    header = "product,date,quantity,status"
    book.start().load(
        header,
        ("PUMP", THU, 100, "open"),
        ("PUMP", THU, 100, "open"),
        ("PUMP", THU, 100, "open"),
        ("PUMP", FRI, 400, "open"),
    )
    book.stock(MON, 300)
    book.load(header, ("PUMP", THU, 100, "delivered"), ("PUMP", THU, 200, "open"))
    book.load(
        header,
        ("PUMP", THU, 100, "delivered"),
        ("PUMP", THU, 100, "delivered"),
        ("PUMP", THU, 100, "cancelled"),
    )
    assert book.opening(FRI)[0] == 100


def test_the_rest_can_be_cancelled_after_a_part_was_delivered(book):
    book.start().orders(("1", "PUMP", THU, 300), ("2", "PUMP", FRI, 400))
    book.stock(MON, 300)
    book.orders(("1", "PUMP", THU, 120, "delivered"), ("1", "PUMP", THU, 180, "open"))
    told = book.orders(("1", "PUMP", THU, 120, "delivered"), ("1", "PUMP", THU, 180, "cancelled"))
    assert book.opening(FRI)[0] == 180, told


def test_a_release_warns_of_earlier_backlog_that_it_lacks(book):
    book.start(carry_over=True).orders(("SO-1", "PUMP", MON, 500), ("SO-2", "PUMP", TUE, 100))
    book.site.plans(MON, 1, "--publish")
    book.at(TUE, "05:00")
    assert "stay backlog: SO-1 PUMP" in book.orders(("SO-2", "PUMP", TUE, 100), options=RELEASE)
    assert "Warning" not in book.orders(("SO-2", "PUMP", TUE, 100), options=("--replace-from", MON))
    assert book.opening(TUE) == (0, 0, 100, 100)


def test_an_order_that_comes_again_with_a_customer_gets_a_warning(book):
    book.start().orders(("SO-1", "PUMP", THU, 300))
    told = book.load("customer,order,product,date,quantity", ("North", "SO-1", "PUMP", THU, 300))
    assert "may be the same orders" in told


def test_deliveries_from_before_the_book_warn_where_stock_has_been_counted(book):
    book.start().stock(MON, 500)
    told = book.load("order,product,date,quantity,open qty", ("1", "PUMP", FRI, 1000, 400))
    assert "600 units had been delivered" in told
    book.stock(MON, 500)
    assert book.opening(FRI) == (500, 0, 400, 0)
