"""Targets, stock, counts and turns on the board. The cell's crews of one and two make 225 and 450."""

from decimal import Decimal

import pytest

from planner.services.plant.reads import get_plant
from tests.small_plant import MONDAY, TUESDAY, contents, demand, plan, update
from tests.week import at, document, person

DAY = f"/day/{MONDAY}"


@pytest.fixture(autouse=True)
def monday_morning():
    with at("09:10"):
        yield


def start(db, monday, tuesday, **cell):
    update(db, **document(cell, operators=[person("e1"), person("e2")]))
    demand(db, A=monday)
    demand(db, TUESDAY, A=tuesday)
    with at("05:00"):
        return [plan(db, day, publish=True) for day in (MONDAY, TUESDAY)]


def test_the_horizon_the_day_and_the_cell_show_due_target_and_stock(db, viewer):
    start(db, 100, 900, build_ahead_days=1, carry_over=True)
    page = viewer.open("/horizon", date=MONDAY, days=2)
    assert page.rows("Due, target and stock by cell and day") == [
        "A due target stock 100 450 350 900 550 ▲ 100"
    ]
    assert page.rows("Levelled against day by day")[0] == "Units short, by priority 100 450 100 0"
    assert "No cell builds ahead" not in page.text
    assert viewer.open(DAY).rows("Cells")[0].startswith("A 100 450 stock 0 → 350 2 60 s 450")
    assert "100 carried over" in viewer.open(f"/day/{TUESDAY}").rows("Cells")[0]
    assert viewer.open("/cell", code="A", date=MONDAY).stats["Target"] == "450"
    assert "Shift target 450 · Day: 450" in viewer.open("/wall").text


def test_a_plant_that_does_not_build_ahead_is_told_what_it_would_save(db, viewer):
    start(db, 100, 600)
    before = contents(db)
    page = viewer.open("/horizon", date=MONDAY, days=2).follow("See what 1, 2 and 3 days would save")
    rows = page.press("Find the savings").rows("Savings")
    assert rows[0].startswith("As now 150 2 3") and rows[1].startswith("1 day 0 −150 2 4 +1")
    assert len(rows) == 4 and contents(db) == before


def test_the_three_settings_are_edited_with_the_others(db, admin):
    update(db, **document())
    typed = {"build_ahead_days": "2", "max_stock": "0", "carry_over": "yes"}
    page = admin.open("/cell/settings", code="A").press("Save", typed)
    cell = get_plant(db).cells[0]
    assert (cell.build_ahead_days, cell.max_stock, cell.carry_over) == (2, 0, True)
    assert "must be a whole number" in page.press("Save", {"build_ahead_days": "1.5"}).text
    page.press("Save", {"build_ahead_days": "", "max_stock": "", "carry_over": []})
    cell = get_plant(db).cells[0]
    assert (cell.build_ahead_days, cell.max_stock, cell.carry_over) == (0, None, False)


def test_typed_counts_show_against_the_plan_by_the_hour_on_the_day_and_the_wall(db, planner):
    start(db, 450, 100)
    page = planner.open(DAY).follow("Enter a count")
    for time, made in (("07:00", "60"), ("08:30", "100")):
        page = page.press("Store count", {"cell": "A", "made": made, "time": time})
    assert f"The plan of {MONDAY} no longer fits the counts" in page.text
    (row,) = planner.open(DAY).rows("Made against planned by the hour")
    assert row.startswith("A ▼ 100 150 by 08:30 60 60 – 120 ▼ 100 150 – 240 – 270")
    assert "07:00 60 /60 08:30 ▼ 100 /150" in planner.open("/wall").text
    refused = page.press("Store count", {"cell": "A", "made": "130", "time": "09:11"})
    assert refused.status == 422 and "time: 09:11 on 2100-01-04 is yet to come" in refused.text
    assert refused.value("Store count", "made") == ["130"]
    assert "Deleted 2 counts" in planner.open(DAY).press("Clear the counts of A").text
    assert "/counts" not in planner.open(f"/day/{TUESDAY}").response.text


def test_a_typed_stock_count_lowers_the_target(db, planner):
    start(db, 450, 100)
    page = planner.open(f"{DAY}/counts").press("Set stock", {"cell": "A", "stock": "50"})
    assert "A had 50 units in stock at the start of the day" in page.text
    assert plan(db).stored.plan.cells[0].target == 400
    page.press("Remove the stock count of A")
    assert plan(db).stored.plan.cells[0].target == 450


def test_the_implied_efficiency_changes_nothing_until_it_is_accepted(db, admin, planner):
    start(db, 450, 100)
    planner.open(f"{DAY}/counts").press("Store count", {"cell": "A", "made": "144", "time": "09:00"})
    seen = planner.open("/cells")
    assert "100 % 80 % 1 day" in seen.rows("Cells")[0] and seen.buttons() == ["Sign out"]
    assert get_plant(db).cells[0].efficiency == 1
    admin.open("/cells").press("Accept 80 % for A")
    done = admin.open("/cell/stations", code="A")
    assert get_plant(db).cells[0].efficiency == Decimal("0.8")
    assert "imply an efficiency of 80 %" in done.text and "Accept 80 % for A" not in done.buttons()


def test_people_show_their_turns(db, viewer):
    spare = start(db, 100, 100)[0].stored.plan.spare[0].operator
    rows = viewer.open("/people").rows("Skills by cell")
    assert [row.split()[0] for row in rows if "early 1 0" in row] == [spare]


def test_the_horizon_says_when_the_levelling_covers_other_dates(db, viewer):
    start(db, 100, 900, build_ahead_days=1, carry_over=True)

    def notes(page):
        return [one.text for one in page.all("p") if one.attributes.get("id") == "other-dates"]

    (note,) = notes(page := viewer.open("/horizon", date=TUESDAY, days=1))
    assert str(MONDAY) in note and "stock is 0" in note
    assert "stock is 350" in notes(viewer.open("/horizon", date=MONDAY, days=1))[0]
    assert notes(page.follow("Show the levelled dates")) == notes(viewer.open("/horizon", date=MONDAY)) == []
