"""What a later file does to the orders of an earlier one."""

import pytest

from tests.history.site import FRI, MON, NEXT_MON, THU, TUE, WED
from tests.orders.book import ORDERS

WEEK = (MON, TUE, WED, THU, FRI)

RELEASE = ("--replace-from", "today")
BY_CUSTOMER = f"customer,{ORDERS}"


def test_an_order_that_moves_counts_once(book):
    book.start().orders(("SO-91", "PUMP", TUE, 250), ("SO-92", "COIL", MON, 60))
    told = book.orders(("SO-91", "PUMP", THU, 250), ("SO-92", "COIL", MON, 60))
    assert f"moved, 1: SO-91 PUMP, 250 from {TUE} to {THU}" in told
    assert book.figures("demand", MON, 5) == [0, 0, 0, 250, 0]
    assert [row["date"] for row in book.site.get("forecasts?product=PUMP")["items"]] == [str(THU)]
    assert "Nothing changes" in book.orders(("SO-91", "PUMP", THU, 250), ("SO-92", "COIL", MON, 60))


def test_the_answer_lists_what_was_added_moved_changed_and_removed(book):
    book.start().orders(*((f"SO-{n}", "PUMP", TUE, 10) for n in (1, 2, 3, 4)))
    later = (
        ("SO-1", "PUMP", WED, 10),
        ("SO-2", "PUMP", TUE, 15),
        ("SO-4", "PUMP", TUE, 10),
        ("SO-5", "PUMP", TUE, 1),
    )
    change = book.orders(*later, options=(*RELEASE, "--json"))["forecast"]
    assert {one["order"]: one["change"] for one in change["orders"]} == {
        "SO-1": "moved",
        "SO-2": "changed",
        "SO-3": "cancelled",
        "SO-5": "added",
    }
    assert book.figures("demand", TUE, 2) == [26, 10]


def test_an_order_that_is_left_out_stays_with_a_warning_unless_it_is_a_release(book):
    book.start().orders(("SO-1", "PUMP", TUE, 100), ("SO-2", "PUMP", WED, 50))
    told = book.orders(("SO-1", "PUMP", TUE, 100))
    assert "SO-2" in told and "--replace-from" in told
    assert book.figures("demand", WED) == [50]
    book.orders(("SO-1", "PUMP", TUE, 100), options=("--replace-from", THU))
    assert book.figures("demand", WED) == [50]
    book.orders(("SO-1", "PUMP", TUE, 100), options=("--replace-from", WED))
    assert book.figures("demand", WED) == [0]


def test_one_customer_never_erases_another(book):
    book.start()
    for customer, quantity in (("North", 450), ("South", 300)):
        book.load("customer,product,date,quantity", (customer, "PUMP", TUE, quantity), options=RELEASE)
    assert book.figures("demand", TUE) == [750]


def test_a_release_speaks_for_its_kinds_and_with_no_customer_column_for_all_customers(book):
    book.start().load(BY_CUSTOMER, ("North", "1", "PUMP", TUE, 10), ("South", "2", "PUMP", TUE, 20))
    book.forecast({NEXT_MON: 70})
    book.orders(("3", "PUMP", TUE, 5), options=RELEASE)
    assert book.figures("demand", TUE) + book.figures("demand", NEXT_MON) == [5, 70]


def test_a_mapping_remembers_from_today_but_no_date(book):
    book.start().orders(("1", "PUMP", THU, 10), options=("--replace-from", MON, "--save-mapping", "erp"))
    book.orders(("2", "PUMP", THU, 20))
    assert book.figures("demand", THU) == [30]
    book.orders(("2", "PUMP", THU, 20), options=(*RELEASE, "--save-mapping", "erp"))
    book.at(TUE)
    book.orders(("3", "PUMP", THU, 5))
    assert book.figures("demand", THU) == [5]


@pytest.mark.parametrize(("lines", "kept", "asks"), [(11, 100, True), (10, 1, False), (11, 110, False)])
def test_a_release_that_leaves_out_most_of_a_customer_asks_first(book, lines, kept, asks):
    stays = ("North", "0", "PUMP", TUE, kept)
    book.start().load(BY_CUSTOMER, stays, *(("North", n + 1, "PUMP", TUE, 10) for n in range(lines)))
    if asks:
        with book.site.storing_nothing():
            assert "--yes" in book.load(BY_CUSTOMER, stays, options=RELEASE, exits=2)
            assert "11 lines of North" in book.load(BY_CUSTOMER, stays, options=(*RELEASE, "--dry-run"))
    book.load(BY_CUSTOMER, stays, options=(*RELEASE, *["--yes"] * asks))
    assert book.figures("demand", TUE) == [kept]


def test_a_bad_row_names_its_place_and_nothing_is_stored(book):
    book.start().orders(("1", "PUMP", TUE, 10))
    with book.site.storing_nothing():
        told = book.load(
            f"{ORDERS},kind",
            ("2", "PUMP", TUE, 1, "firm"),
            ("3", "PUMP", TUE, 1, "maybe"),
            options=RELEASE,
            exits=2,
        )
    assert "row 3" in told and "must be firm or forecast" in told


def test_only_the_open_quantity_is_owed(book):
    book.start(build_ahead_days=3)
    for _ in range(2):
        book.load("Order,Item Code,Delivery Date,Qty,Open Qty", ("SO-71", "PUMP", THU, 300, 180))
        assert sum(book.figures("made", MON, 5)) == 180
    (order,) = book.run("orders", "--json")["orders"]
    assert (order["quantity"], order["delivered"]) == (180, 120)


def test_forecast_set_and_delete_act_on_everything_for_the_item_and_date(book):
    book.start().load(BY_CUSTOMER, ("North", "1", "PUMP", TUE, 10), ("South", "2", "PUMP", WED, 20))
    book.run("forecast", "set", 70, "--product", "PUMP", "--date", TUE)
    assert book.site.send("DELETE", f"forecasts?from={WED}&to={WED}&product=PUMP") == {"deleted": 1}
    assert book.figures("demand", TUE, 2) == [70, 0]
    assert book.listed(MON) == []


def test_an_export_imports_again_with_no_change(book):
    book.start().orders(("1", "PUMP", MON, 100), ("2", "PUMP", THU, 50))
    book.load("customer,product,month,quantity", ("North", "COIL", "2027-02", 2000))
    book.site.plans(MON)
    book.at(WED)
    book.run("export", "forecast", "all.csv")
    assert "Nothing changes" in book.run("import", "all.csv")
