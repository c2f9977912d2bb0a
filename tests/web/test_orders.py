"""The order book on the board. Cell A of the small plant makes at most 450 a day with its two people."""

from datetime import timedelta
from decimal import Decimal
from io import BytesIO

import pytest

from planner.domain.demand import given_row
from planner.schemas.forecast import terms_of
from planner.services.demand import get_forecast, set_forecast
from planner.services.plans.planning import plan_dates
from planner.services.plant.reads import get_plant
from planner.store.forecasts import RowFilter, delivered_so_far
from tests import small_plant
from tests.small_plant import MONDAY, TUESDAY, contents
from tests.web.plants import HOSTILE, ODD_CODE
from tests.web.test_escaping import assert_inert
from tests.week import at

WEDNESDAY = MONDAY + timedelta(days=2)
NEW = {"order": "SO-1", "customer": "North", "item": "cell:A", "date": str(TUESDAY), "quantity": "70"}


@pytest.fixture(autouse=True)
def before_mondays_shift(db):
    with at("05:00"):
        small_plant.update(db, **small_plant.document())
        yield


def order(number, quantity, day=MONDAY, customer="North", cell="A", **terms):
    return given_row(day, "cell", cell, Decimal(quantity), None, terms_of(number, customer=customer, **terms))


def enter(db, *rows):
    set_forecast(db, "test", rows)


def book(db):
    return [
        (row.terms.order, row.date, row.quantity) for row in get_forecast(db, RowFilter()) if row.quantity
    ]


def delivered(db):
    with db.read() as connection:
        return sum(delivered_so_far(connection, ["SO-1"]).values())


def change_cell(db, **fields):
    small_plant.update(db, cells=[small_plant.document()["cells"][0] | fields])


def listed(page):
    return [row.split()[0] for row in page.rows("Open orders")]


def press(page, words):
    """The first button that begins so."""
    return page.press(next(one for one in page.buttons() if one.startswith(words)))


def follow(page, words):
    return page.follow(next(link.text for link in page.all("a") if link.text.startswith(words)))


def test_late_orders_come_first_with_their_units_date_and_cause(db, viewer):
    change_cell(db, carry_over=True)
    enter(db, order("SO-1", 400), order("SO-2", 120, customer="South"), order("SO-3", 10, TUESDAY))
    plan_dates(db, "test", [MONDAY, TUESDAY])
    page = viewer.open("/cells").follow("Orders")
    assert listed(page) == ["SO-2", "SO-1", "SO-3"]
    (late,) = page.all("tr", "short")
    assert "▲ 70" in late.text and "Cell A" in late.text
    assert [link.attributes["href"] for link in late.all("a")] == [f"/day/{MONDAY}", f"/day/{TUESDAY}"]
    assert page.buttons() == ["Sign out", "Show"] and not page.all(look="warn")


def test_the_list_and_its_export_are_filtered_and_the_list_is_paged(db, viewer):
    enter(db, *(order(f"SO-{n}", 1) for n in range(101)), order("S-1", 5, TUESDAY, "South"))
    page = viewer.open("/orders")
    assert listed(page.follow("Next")) == ["SO-100", "S-1"]
    assert listed(page.press("Show", {"date": str(TUESDAY)})) == ["S-1"]
    south = page.press("Show", {"customer": "South"})
    assert listed(south) == ["S-1"]
    address = next(link.attributes["href"] for link in south.all("a") if link.text == "Orders as CSV")
    exported = viewer.client.get(address).text
    assert "S-1" in exported and "North" not in exported
    assert any("what=orders" in link.attributes["href"] for link in viewer.open("/data").all("a"))


def test_dates_without_a_plan_can_be_worked_out_or_planned(db, planner):
    enter(db, order("SO-1", 500))
    page, before = planner.open("/orders", customer="North"), contents(db)
    assert "not planned yet" in page.text
    assert "does not carry over" in page.follow("Work it out now").text and contents(db) == before
    after = page.press("Plan these days").finished()
    assert after.address == "/orders?customer=North" and "▲ 50" in after.text
    assert "Plan these days" not in after.buttons()


def test_a_backlog_can_be_followed_beyond_the_last_plan(db, viewer, monkeypatch):
    monkeypatch.setenv("PLANNER_HORIZON_DAYS", "1")
    change_cell(db, carry_over=True)
    enter(db, order("SO-1", 500))
    small_plant.plan(db)
    page = viewer.open("/orders")
    assert "after the last planned date" in page.rows("Open orders")[0]
    assert "Tue 5 Jan" in page.follow("Work it out now").rows("Open orders")[0]


def test_an_order_is_added_and_the_outcome_is_told(db, planner):
    page = planner.open("/orders").follow("Add an order").press("Save", NEW)
    assert listed(page) == ["SO-1"] and "SO-1" in page.all(look="good")[0].text
    assert book(db) == [("SO-1", TUESDAY, 70)]


@pytest.mark.parametrize(
    "wrong",
    [{"quantity": "0"}, {"quantity": "x"}, {"item": "cell:Z"}, {"date": ""}, {"order": "", "line": "1"}],
)
def test_a_refused_order_keeps_what_was_typed(db, planner, wrong):
    page = planner.open("/orders/order").press("Save", NEW | wrong)
    assert page.status == 422 and page.value("Save", "customer") == ["North"] and not book(db)


@pytest.mark.parametrize(("how", "kept"), [("add", [("SO-1", MONDAY, 100)]), ("replace", [])])
def test_a_number_that_is_on_the_book_is_not_replaced_unasked(db, planner, how, kept):
    enter(db, order("SO-1", 100))
    refused = planner.open("/orders/order").press("Save", NEW)
    assert refused.status == 409 and book(db) == [("SO-1", MONDAY, 100)]
    refused.press("Save", {"if_on_book": how})
    assert book(db) == [*kept, ("SO-1", TUESDAY, 70)] and not delivered(db)


@pytest.mark.parametrize(
    ("typed", "now"),
    [
        ({"quantity": "60"}, ("SO-1", MONDAY, 60)),
        ({"date": str(TUESDAY)}, ("SO-1", TUESDAY, 100)),
        ({"order": "SO-2"}, ("SO-2", MONDAY, 100)),
    ],
)
def test_a_change_is_no_delivery_and_keeps_the_other_dates(db, planner, typed, now):
    enter(db, order("SO-1", 100), order("SO-1", 30, WEDNESDAY))
    follow(planner.open("/orders"), "Change").press("Save", typed)
    assert book(db) == [now, ("SO-1", WEDNESDAY, 30)] and not delivered(db)


def test_an_order_without_a_number_moves_and_ends_too(db, planner):
    enter(db, order(None, "100.125", kind="firm"))
    page = follow(planner.open("/orders", language="en"), "Change").press("Save", {"date": str(TUESDAY)})
    assert book(db) == [("", TUESDAY, Decimal("100.125"))]
    assert press(page, "Cancel").status == 200 and not book(db)


@pytest.mark.parametrize(("button", "units"), [("Cancel", 0), ("Delivered", 100)])
def test_one_date_of_an_order_ends_once(db, planner, button, units):
    enter(db, order("SO-1", 100), order("SO-1", 30, WEDNESDAY))
    page, other_tab = (planner.open("/orders", customer="North") for _ in range(2))
    assert [press(page, button).address for _ in range(2)] == ["/orders?customer=North"] * 2
    assert press(other_tab, button).status == 409
    assert book(db) == [("SO-1", WEDNESDAY, 30)] and delivered(db) == units


def test_deliveries_of_several_dates_add_up(db, planner):
    enter(db, order("SO-1", 100), order("SO-1", 30, WEDNESDAY))
    press(press(planner.open("/orders"), "Delivered"), "Delivered")
    assert not book(db) and delivered(db) == 130


def test_units_that_were_not_on_the_screen_are_not_delivered(db, planner):
    enter(db, order("SO-1", 100))
    page = planner.open("/orders")
    enter(db, order("SO-1", 150))
    assert press(page, "Delivered").status == 409 and not delivered(db)


def test_an_order_entered_after_its_date_is_owed(db, planner):
    page = planner.open("/orders/order").press("Save", NEW | {"date": str(MONDAY - timedelta(days=3))})
    assert "▲ 70" in page.rows("Open orders")[0]
    assert press(page, "Delivered").status == 200 and not book(db) and delivered(db) == 70


def test_a_promise_stores_nothing_and_leads_on_to_the_order(db, planner, viewer):
    enter(db, order("SO-1", 400))
    asked = {"item": "cell:A", "quantity": "200", "date": str(MONDAY), "customer": "South"}
    before = contents(db)
    seen, page = (one.open("/orders/promise").press("Find the date", asked) for one in (viewer, planner))
    assert "50 of the 200" in seen.text and "Enter" not in seen.text and contents(db) == before
    saved = follow(page, "Enter 200").press("Save", {"order": "SO-2"})
    assert book(db)[1] == ("SO-2", TUESDAY, 200) and "South" in saved.rows("Open orders")[1]
    assert page.press("Find the date", {"date": "2099-01-01"}).status == 422


def test_a_replay_runs_as_a_job_and_its_advice_leads_to_the_form(db, planner, viewer):
    form = planner.open("/orders/replay")
    assert form.press("Start the replay").status == 409
    enter(db, order("SO-1", 100), order("SO-2", 600, TUESDAY))
    assert form.press("Start the replay", {"sizes": "1; many"}).status == 422
    page = form.press("Start the replay", {"sizes": "0, 1.5"}).finished()
    assert [row.split()[0] for row in page.rows("By size of safety stock")] == ["0", "1.5"]
    assert [len(chart.all("rect")) for chart in page.all("svg", "drawing")] == [2, 2, 2]
    assert page.follow("A").address == "/cell/settings?code=A"
    assert "Replay" in viewer.open("/jobs").rows("Jobs")[0]
    assert "Start the replay" not in viewer.open("/orders/replay").buttons()


def release(visitor, **typed):
    file = BytesIO(f"order,customer,cell,date,quantity\nSO-0,North,A,{TUESDAY},10\n".encode()), "orders.csv"
    return visitor.open("/data").press("Preview", {"files": file, **typed})


@pytest.mark.parametrize("typed", [{"from_today": "on"}, {"replace_from": str(MONDAY)}])
def test_a_release_that_leaves_out_much_takes_a_tick(db, planner, typed):
    enter(db, *(order(f"SO-{n}", 10, WEDNESDAY) for n in range(13)))
    preview = release(planner, **typed)
    assert len(preview.rows("Changes of orders")) == 13
    refused = preview.press("Import")
    assert refused.status >= 400 and len(book(db)) == 13
    assert refused.press("Import", {"yes": "on"}).status == 200 and book(db) == [("SO-0", TUESDAY, 10)]


def test_a_file_that_is_no_release_takes_no_tick_and_removes_nothing(db, planner):
    enter(db, *(order(f"SO-{n}", 10, WEDNESDAY) for n in range(13)))
    assert release(planner, from_today="on", replace_from=str(MONDAY)).status == 422
    assert release(planner).press("Import").status == 200 and len(book(db)) == 13


def test_the_demand_grid_shows_the_net_demand_where_it_differs(db, planner):
    small_plant.demand(db, A=300, B=200)
    assert not planner.open("/horizon", days=7).all("tr", "net")
    enter(db, order("SO-1", 100, TUESDAY))
    (net,) = planner.open("/horizon", days=7).all("tr", "net")
    assert [cell.text for cell in net.all("td")][:3] == ["200", "100", ""] and not net.all("input")


def test_safety_stock_that_is_lacking_is_shown(db, viewer):
    change_cell(db, safety_stock=1234)
    small_plant.demand(db, A=450)
    small_plant.plan(db)
    assert "1,234" in viewer.open("/cells").rows("Cells")[0]
    assert "Safety stock lacking" in viewer.open("/horizon", days=7).text


@pytest.mark.parametrize(
    ("address", "name", "owner", "blank"),
    [
        ("/cell/settings?code=A", "safety_stock", lambda plant: plant.cells[0], 0),
        ("/plant/product?code=X", "safety_stock", lambda plant: plant.products[0], 0),
        ("/plant/settings", "firm_days", lambda plant: plant, 0),
        ("/plant/settings", "frozen_days", lambda plant: plant, None),
    ],
)
def test_the_settings_of_the_order_book_save_also_blank(db, admin, address, name, owner, blank):
    for typed, stored in (("3", 3), ("0", 0), ("2", 2), ("", blank)):
        page = admin.open(address).press("Save", {name: typed})
        assert page.status == 200 and getattr(owner(get_plant(db)), name) == stored


def test_a_product_s_safety_stock_is_listed(db, viewer):
    small_plant.update(db, products=[small_plant.document()["products"][0] | {"safety_stock": 77}])
    assert "77" in viewer.open("/plant/products").rows("Products")[0]


def test_what_users_typed_stays_text(db, planner):
    small_plant.update(db, cells=[small_plant.document()["cells"][1] | {"code": ODD_CODE, "name": HOSTILE}])
    typed = NEW | dict.fromkeys(("order", "line", "customer"), HOSTILE) | {"item": f"cell:{ODD_CODE}"}
    page = planner.open("/orders/order").press("Save", typed).press("Show", {"customer": HOSTILE})
    again = planner.open("/orders/order").press("Save", typed)
    form = follow(page, "Change")
    assert form.value("Save", "order") == [HOSTILE] and HOSTILE in page.text and HOSTILE in again.text
    for one in (page, again, form, planner.open("/orders/promise"), press(page, "Cancel")):
        assert_inert(one)
    assert not book(db)
