"""Cancelled units are stock again, and delivered ones have left it for good."""

import pytest

from tests.history.site import DAY, FRI, MON, SAT, THU, TUE, WED
from tests.orders.book import WITH_STATUS

WEEK = (MON, TUE, WED, THU, FRI)

RELEASE = ("--replace-from", "today")


def work(book, day, made):
    book.at(day, "05:00")
    book.site.plans(day, 1, "--publish")
    book.at(day, "15:00")
    book.count(day, made)


@pytest.mark.parametrize("carry_over", [False, True])
@pytest.mark.parametrize("numbered", [False, True])
def test_orders_that_were_made_and_shipped_leave_no_stock(book, carry_over, numbered):
    def export(*statuses):
        rows = [
            (f"SO-{n}", "PUMP", day, 400, status)
            for n, (day, status) in enumerate(zip(WEEK, statuses, strict=False))
        ]
        book.load(WITH_STATUS.removeprefix("order," * (not numbered)), *(row[not numbered :] for row in rows))

    book.start(carry_over=carry_over)
    export(*["open"] * 4)
    for day in WEEK[:3]:
        work(book, day, 400)
    book.at(THU, "05:00")
    for _ in range(2):
        export(*["delivered"] * 3, "open")
        assert book.opening(THU) == (0, 0, 400, 400)


@pytest.mark.parametrize(("status", "stock"), [("cancelled", 300), ("delivered", 0), ("closed", 0)])
@pytest.mark.parametrize("counted", [False, True])
def test_what_was_made_for_a_cancelled_order_is_stock(book, status, stock, counted):
    book.start().orders(("1", "PUMP", MON, 300), ("2", "PUMP", TUE, 400))
    work(book, MON, 300) if counted else book.site.plans(MON, 1, "--publish")
    book.at(TUE, "05:00")
    book.orders(("1", "PUMP", MON, 300, status))
    assert book.opening(TUE) == (stock, 0, 400, 400 - stock)


@pytest.mark.parametrize(
    ("due", "options", "stock"), [(MON, (), 200), (WED, (), 500), (WED, ("--left-out", "delivered"), 200)]
)
@pytest.mark.parametrize("by_release", [False, True])
def test_what_a_file_lacks_is_delivered_if_due_and_else_cancelled(book, due, options, stock, by_release):
    book.start().orders(("1", "PUMP", due, 300), ("2", "PUMP", FRI, 600))
    book.stock(MON, 500)
    lacking = [] if by_release else [("1", "PUMP", due, 0)]
    book.orders(*lacking, ("2", "PUMP", FRI, 600), options=(*RELEASE, *options))
    assert book.opening(FRI) == (stock, 0, 600, 600 - stock)


@pytest.mark.parametrize("counted_on", [MON, TUE])
def test_delivered_units_are_not_taken_off_again_after_a_count(book, counted_on):
    book.start().orders(("1", "PUMP", THU, 300), ("2", "PUMP", FRI, 400))
    book.stock(MON, 500)
    book.orders(("1", "PUMP", THU, 300, "delivered"))
    book.at(counted_on, "05:00")
    book.stock(counted_on, 500)
    book.orders(("1", "PUMP", THU, 300, "delivered"))
    assert book.opening(FRI)[0] == 500


def test_a_delivery_of_what_was_built_that_morning_leaves_no_stock(book):
    book.start(build_ahead_days=2).orders(("1", "PUMP", TUE, 900), ("2", "PUMP", THU, 100))
    assert book.figures("made", MON, 1, "--publish") == [450]
    book.at(MON, "13:00")
    book.orders(("1", "PUMP", TUE, 450), options=("--left-out", "delivered"))
    assert book.opening(TUE)[:3] == (0, 0, 450)
    book.at(TUE, "05:00")
    assert book.opening(TUE)[:3] == (0, 0, 450)


def test_a_delivery_during_its_own_shift_keeps_the_plan(book):
    book.start().orders(("1", "PUMP", MON, 300), ("2", "PUMP", MON, 100))
    book.site.plans(MON, 1, "--publish")
    book.at(MON, "12:00")
    book.orders(("1", "PUMP", MON, 300, "delivered"))
    assert not book.site.get(f"plans/{MON}")["stale"]


@pytest.mark.parametrize("caught_up", [0, 50])
def test_a_delivered_order_is_no_backlog_and_catching_up_with_it_is_no_stock(book, caught_up):
    book.start(carry_over=True).orders(("1", "PUMP", MON, 500), ("2", "PUMP", WED, 100))
    work(book, MON, 450)
    work(book, TUE, caught_up)
    book.at(WED, "05:00")
    book.orders(("1", "PUMP", MON, 500, "delivered"))
    assert book.opening(WED) == (0, 0, 100, 100)


@pytest.mark.parametrize("carry_over", [False, True])
@pytest.mark.parametrize(("still_open", "stock"), [(500, 450), (50, 0)])
def test_an_order_still_open_after_its_date_is_owed_today_once(book, carry_over, still_open, stock):
    book.start(carry_over=carry_over).orders(("1", "PUMP", MON, 500))
    work(book, MON, 450)
    work(book, TUE, 0)
    book.at(WED, "05:00")
    for _ in range(2):
        book.orders(("1", "PUMP", MON, still_open))
        opening_stock, backlog, demand, target = book.opening(WED)
        assert (opening_stock, backlog, demand) == (stock, 0, still_open)
        assert target == 50
    assert book.figures("demand", THU) == [0]
    assert book.listed(WED) == [("1", still_open, str(WED))]


def test_an_open_order_that_is_imported_on_a_saturday_is_owed_on_monday(book):
    book.start().site.plans(MON)
    book.at(SAT)
    book.orders(("1", "PUMP", THU, 100))
    assert book.figures("demand", SAT, 3) == [0, 0, 100]


def test_history_from_before_the_first_plan_owes_nothing(book):
    book.start(carry_over=True)
    past = [(n, "PUMP", MON - n * DAY, 900) for n in range(3, 8)]
    assert "history" in book.orders(*past)
    for _ in range(2):
        assert book.opening(MON) == (0, 0, 0, 0)
        book.orders(*past)
    book.orders((*past[0], "open"))
    assert book.figures("demand", MON) == [900]


def test_the_dates_of_a_call_off_that_have_gone_by_are_delivered(book):
    book.start().orders(*(("1", "PUMP", day, 100) for day in WEEK[:3]))
    work(book, MON, 100)
    book.at(TUE, "05:00")
    book.orders(*(("1", "PUMP", day, 100) for day in WEEK[1:4]))
    assert book.opening(TUE) == (0, 0, 100, 100)
