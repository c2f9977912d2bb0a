import pytest

from planner.services.plans.reads import plan_if_any
from tests.small_plant import MONDAY, TUESDAY, demand, plan, store, update
from tests.web.visitors import Visitor

DAY, WEEK = f"/day/{MONDAY}", f"/week?date={MONDAY}"
ALLOW = "Allow the breach and publish"
LATE = {"code": "late", "start": "14:00", "end": "22:00"}


@pytest.fixture
def breaching(db):
    """op4 works late on Monday, and so rests for 8 hours."""
    store(db)
    change = {"operator": "op4", "date": str(MONDAY), "shift": "late"}
    update(db, shifts=[LATE], shift_changes=[change], working_time={"rest_hours": 11})
    plan(db)
    return db


def published(db):
    return plan_if_any(db, MONDAY, "published")


@pytest.mark.parametrize(("address", "button"), [(DAY, "Publish"), (WEEK, "Publish the drafts")])
def test_a_breach_is_published_only_once_it_is_allowed(breaching, planner, address, button):
    page = planner.open(address)
    assert "op4 has only 8 hours of rest" in page.text and ALLOW not in page.buttons()
    page = page.press(button)
    assert page.status == 409 and not published(breaching)
    assert "op4 has only 8 hours of rest" in page.all("div", "bad")[0].text
    assert "is published" in page.press(ALLOW).notice and published(breaching)


def test_a_stale_plan_with_a_breach_takes_both_answers(breaching, planner):
    demand(breaching, A=400, B=450)
    planner.open(DAY).press("Publish it as it is").press(ALLOW)
    assert published(breaching).revision.stale


def test_allowing_a_breach_publishes_no_newer_revision_unseen(breaching, planner):
    page = planner.open(WEEK).press("Publish the drafts")
    demand(breaching, A=400, B=450)
    plan(breaching)
    assert "look at it first" in page.press(ALLOW).text and not published(breaching)


def test_the_week_marks_a_breach_on_its_date(breaching, viewer):
    page = viewer.open(WEEK)
    (row,) = (one for one in page.all("tr") if one.all("a", "breach"))
    assert row.text.startswith("op4") and row.text.endswith("38")
    (mark,) = row.all("td")[1].all("a", "breach")
    assert mark.text == "▲ Too little rest (1)"
    (note,) = (one for one in page.all("li") if f"#{one.attributes.get('id')}" == mark.attributes["href"])
    assert note.text.startswith("(1) ▲ Limit broken: op4 has only 8 hours of rest")
    assert "Limit broken" not in viewer.open(WEEK + "&home=A").text


def test_a_short_rest_is_told_after_saving_and_marked_as_a_warning(planned, planner):
    update(planned, shifts=[LATE])
    page = planner.open(WEEK).press("Save shifts", {f"{MONDAY}:op4": "late"})
    assert any("op4 has only 8 hours of rest" in one for one in page.warnings)
    assert [one.text for one in page.all("a", "breach")] == ["◇ Short rest (1)"]
    assert "Limit broken" not in page.text


def test_overtime_is_warned_of_and_counted(db, planner):
    store(db)
    demand(db, A=450, B=1000)
    update(db, working_time={"day_hours": 8})
    extra = {"cell": "B", "shift": "day", "date": str(MONDAY), "minutes": "90"}
    page = planner.open("/plant/overtime/entry").press("Save", extra)
    assert any("Nobody can work all the overtime" in one for one in page.warnings)
    plan(db)
    rows = planner.open(WEEK).rows("People by day")
    assert any(one.endswith("39 with 1.5 h overtime") and "Day too long" in one for one in rows)


def test_the_people_page_has_the_overtime_of_the_last_weeks(db, app, time_machine):
    store(db)
    demand(db, A=450, B=1000)
    update(db, overtime=[{"cell": "B", "shift": "day", "date": str(MONDAY), "minutes": 90}])
    plan(db, publish=True)
    time_machine.move_to(f"{TUESDAY}T12:00:00+00:00")
    assert any(" 1.5 " in one for one in Visitor(app, "viewer").open("/people").rows("Skills by cell"))
