"""The page of a day, on the small plant: op2 is lent from B to A, and one of op3 and op4 is spare."""

from planner.services.plans.reads import get_plan
from planner.services.plant.reads import get_plant
from tests import small_plant
from tests.small_plant import MONDAY, TUESDAY

DAY = f"/day/{MONDAY}"


def test_the_day_shows_people_cells_and_transfers(planned, viewer):
    page = viewer.open(DAY)
    figures = {
        "People needed": "3",
        "Available": "4",
        "People short": "0",
        "Units short": "0",
        "Transfers": "1",
    }
    assert page.stats == figures
    assert page.rows("Cells") == [
        "A Pumps 450 60 2 60 s 450 ✓ Met by 14:00",
        "B 450 60 1 60 s 450 ✓ Met by 14:00",
    ]
    assert page.rows("Transfers") == ["Operator 2 B → A 06:00 · 3 min walk Suggested"]
    assert [arrow.all("title")[0].text for arrow in page.all("g", "transfer")] == [
        "1 transfer from B to A: op2 at 06:00"
    ]


def test_a_sick_call_is_replanned_compared_and_published(planned, planner):
    page = planner.open(DAY).follow("Someone is away").follow("Operator 2 B").press("Will not come")
    assert "Stale" in page.text and "Publish" not in page.buttons()
    page = page.finished()
    # op1 alone makes 225 of 450; the other 225 take 120 s each.
    assert page.address == DAY and "The floor still sees revision 1" in page.text
    (shortfall,) = page.all("ul", "shortfalls")
    assert "225 of 450 short Missing skills" in shortfall.text
    changes = page.follow("What changed")
    assert "Operator 2 A 06:00–14:00 → absent" in changes.text
    assert changes.rows("Cells that change") == ["A Pumps 450 2 day → 1 day 450 → 225 0 → 225 Missing skills"]
    assert "Revision 2 is published" in changes.press("Publish revision 2").text
    assert get_plan(planned, MONDAY, "published").revision.published_by == "the planner"
    planner.open(DAY).follow("Operator 2").press("That was a mistake")
    assert not get_plant(planned).absences


def test_a_draft_that_went_stale_on_the_screen_is_not_published_unasked(planned, planner):
    small_plant.demand(planned, A=200)
    small_plant.plan(planned)
    page = planner.open(DAY)
    small_plant.demand(planned, A=210)
    page = page.press("Publish")
    assert page.status == 409 and get_plan(planned, MONDAY, "published").revision.revision == 1
    assert "Revision 2 is published" in page.press("Publish it as it is").text


def test_a_transfer_is_accepted_then_rejected(planned, planner):
    page = planner.open(DAY).press("Accept the transfer of Operator 2")
    assert "Accepted" in page.rows("Transfers")[0] and "Stale" not in page.text
    page = page.press("Reject the transfer of Operator 2")
    assert "Rejected" in page.rows("Transfers")[0]
    page = page.finished()
    assert "Nobody changes cell" in page.text and page.stats["Units short"] == "225"
    page = page.press("Remove the pin Operator 2 does not work in A")
    assert page.stats["Units short"] == "0" and "Published Revision 1" in page.text
    assert "not the current plan" in page.follow("Revision 2").text


def test_pins_fix_a_crew_and_a_person(planned, planner):
    page = planner.open(DAY).press("Pin crew", {"cell": "B", "operators": "2"})
    page = page.press("Pin person", {"operator": "op4", "cell": "B"})
    assert "op4 works in B" in page.finished().text
    assert small_plant.crews(get_plan(planned, MONDAY))["B"] == ["op3", "op4"]


def test_a_pin_that_cannot_hold_is_refused_and_stays_typed(planned, planner):
    page = planner.open(DAY).press("Pin person", {"operator": "op1", "cell": "B"})
    assert page.status == 409 and "op1" in page.all("ul", "problems")[0].text
    assert (page.value("Pin person", "operator"), page.value("Pin person", "cell")) == (["op1"], ["B"])
    assert page.value("Pin crew", "cell") == [""]


def test_days_without_a_forecast_or_a_shift_say_so(planned, planner):
    page = planner.open(f"/day/{TUESDAY}")
    assert "Not planned yet" in page.text and "The forecast is missing" in page.text
    page = page.press("Plan this day").finished()
    assert "The forecast is missing" in page.text and not page.stats
    assert "No shift works on this day" in planner.open("/day/2100-01-03").text
    assert f"/day/{MONDAY}" in planner.open("/day/2100-01-01").response.text


def test_demand_on_a_closed_date_is_a_shortfall(planned, planner):
    small_plant.update(planned, closed_dates=[str(MONDAY)])
    small_plant.plan(planned)
    page = planner.open(DAY)
    assert page.stats["Units short"] == "900"
    assert page.press("Find what helps in A").follow("move the demand").address.startswith("/horizon")


def test_a_plan_stays_readable_after_its_cell_and_people_are_gone(planned, viewer):
    small_plant.demand(planned, A=0, B=0)
    new = {"cells": [{"code": "Z", "stations": [{"code": "z", "manual_s": 5}]}]}
    small_plant.update(planned, prune=True, **new, products=[], neighbours=[], operators=[])
    assert "Operator 2 B → A" in viewer.open(DAY).rows("Transfers")[0]
    assert [sheet.all("h2")[0].text for sheet in viewer.open(f"{DAY}/charts").all("article")] == [
        "A Pumps",
        "B",
    ]
    assert len(viewer.open(f"{DAY}/cards").all("article")) == 3
    assert "Operator 2" in viewer.open("/wall", date=MONDAY).text
    assert "A Pumps" in viewer.open("/my-day", date=MONDAY, operator="op2").text
    assert viewer.open("/horizon", date=MONDAY, days=1).rows("Crews by cell and day") == [
        "Z",
        "A Pumps 2 450",
        "B 1 450",
    ]
