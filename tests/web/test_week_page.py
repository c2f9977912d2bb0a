import csv
from dataclasses import replace
from datetime import timedelta
from io import BytesIO, StringIO

import pytest
from python_calamine import CalamineWorkbook

from planner.domain.roster import Absence, ShiftChange
from planner.domain.week import people_by_day
from planner.services.floor.pending import Pending, changes_between
from planner.services.plans.reads import get_plan, plan_if_any
from planner.services.plant.dated_entries import add_absence, set_shift_change
from planner.services.plant.reads import get_plant
from tests.small_plant import MONDAY, TUESDAY, contents, demand, document, plan, update

WEEK = f"/week?date={TUESDAY}"
SATURDAY = MONDAY + timedelta(days=5)
LATE = {"code": "late", "start": "14:00", "end": "22:00"}


def row(page, start):
    return next(text for text in page.rows("People by day") if text.startswith(start))


def changes(db):
    return {(one.operator, one.date, one.shift) for one in get_plant(db).shift_changes}


def test_the_week_shows_shift_and_cell_from_monday_on(planned, viewer):
    add_absence(planned, "test", Absence("op2", TUESDAY, TUESDAY))
    add_absence(planned, "test", Absence("op2", MONDAY, MONDAY, 630, None))
    page = viewer.open(WEEK)
    assert row(page, "Operator 2") == "Operator 2 B day A away 10:30–14:00 day absent day day day 26.5"
    assert sum("day spare" in text for text in page.rows("People by day")) == 1
    assert "Mon 4 Jan published, stale Tue 5 Jan not planned" in page.text
    assert "Save shifts" not in page.buttons()
    assert len(viewer.open(WEEK + "&home=A").rows("People by day")) == 1


def test_a_shift_is_edited_in_place_and_going_back_leaves_no_trace(planned, planner, viewer):
    update(planned, shifts=[LATE])
    plan(planned, publish=True)
    page = planner.open(WEEK).press("Save shifts", {f"{MONDAY}:op1": "late", f"{TUESDAY}:op2": ""})
    assert changes(planned) == {("op1", MONDAY, "late"), ("op2", TUESDAY, None)}
    assert row(viewer.open(WEEK), "op1") == "op1 A late * day ◇ Short rest (1) day day day 38"
    page.press("Save shifts", {f"{MONDAY}:op1": "day", f"{TUESDAY}:op2": "day"})
    assert changes(planned) == set()
    assert not get_plan(planned, MONDAY).revision.stale


def test_an_edit_moves_nobody_else_on_a_saturday_that_names_nobody(planned, planner, viewer):
    opened = {"hours": [{"dates": [str(SATURDAY)], "start": "06:00", "end": "11:00"}]}
    late = LATE | {"hours": [{"dates": [str(SATURDAY)], "start": "14:00", "end": "18:00"}]}
    hire = {"code": "op5", "home": "B", "shift": "late"}
    update(planned, shifts=[document()["shifts"][0] | opened, late], operators=[hire])
    planner.open(WEEK).press("Save shifts", {f"{SATURDAY}:op1": "late"})
    assert changes(planned) == {("op1", SATURDAY, "late"), ("op5", SATURDAY, "late")}


@pytest.mark.parametrize(
    ("shift", "status", "told"),
    [("night", 422, "shift 'night' does not work on that date"), ("", 409, "late")],
)
def test_a_bad_or_overtaken_edit_stores_none_of_them(planned, planner, shift, status, told):
    update(planned, shifts=[LATE])
    page = planner.open(WEEK)
    set_shift_change(planned, "other", ShiftChange("op1", MONDAY, "late"))
    before = contents(planned)
    page = page.press("Save shifts", {f"{MONDAY}:op1": shift, f"{TUESDAY}:op2": "late"})
    assert page.status == status and told in page.all(look="bad")[0].text
    assert page.value("Save shifts", f"{TUESDAY}:op2") == ["late"]
    assert contents(planned) == before


def test_the_week_is_planned_and_its_drafts_published_all_or_none(planned, planner):
    demand(planned, A=200)
    demand(planned, TUESDAY, A=450)
    page = planner.open(WEEK).press("Plan this week").finished()
    demand(planned, TUESDAY, A=200)
    assert "2100-01-05: the input has changed" in page.press("Publish the drafts").text
    plan(planned, TUESDAY)
    assert "revision 2 has taken the place of revision 1" in page.press("Publish the drafts").text
    assert get_plan(planned, MONDAY, "published").revision.revision == 1
    page = planner.open(WEEK).press("Publish the drafts")
    assert "2 days are published." in page.text and "Publish the drafts" not in page.buttons()
    assert plan_if_any(planned, TUESDAY + timedelta(days=1), "published") is None


def test_the_published_week_leaves_drafts_out(planned, viewer):
    demand(planned, A=200)
    plan(planned)
    assert "day A" not in row(viewer.open(WEEK), "Operator 2")
    assert "day A" in row(viewer.open(WEEK).follow("Published"), "Operator 2")


def test_the_week_exports_with_names_as_text(planned, viewer):
    update(
        planned, operators=[{"code": "op1", "name": "=1+1", "home": "A", "shift": "day", "to": str(TUESDAY)}]
    )
    links = {a.text: a.attributes["href"] for a in viewer.open(WEEK).all("a")}
    rows = list(csv.reader(StringIO(viewer.client.get(links["Export as CSV"]).data.decode("utf-8-sig"))))
    assert [one for one in rows if one[1] in ("operator", "op1")] == [
        ["date", "operator", "operator_name", "home", "shift", "cell", "status", "away"],
        ["2100-01-04", "op1", "'=1+1", "A", "day", "A", "working", ""],
        ["2100-01-05", "op1", "'=1+1", "A", "day", "", "unplanned", ""],
    ]
    sheet = CalamineWorkbook.from_filelike(BytesIO(viewer.client.get(links["Export as a workbook"]).data))
    assert sheet.get_sheet_by_name("Roster", load_merged_cells=False).to_python()[1][:6] == [
        "op1",
        "=1+1",
        "A",
        "day: A",
        "day",
        "",
    ]


def test_a_date_that_is_over_stays_as_planned_whatever_the_roster_says_now(planned):
    plant, made = get_plant(planned), get_plan(planned, MONDAY).plan
    later = replace(plant, operators=plant.operators[1:], shift_changes=(ShiftChange("op2", MONDAY, None),))
    days = {one.operator: one.days[MONDAY] for one in people_by_day(later, [MONDAY], {MONDAY: made}, TUESDAY)}
    assert (days["op1"].where, days["op2"].where) == ("A", "A")


def test_someone_in_two_cells_at_once_is_shown_in_both(planned):
    made = get_plan(planned, MONDAY).plan
    (run,) = made.cells[1].runs
    shared = replace(run, assignments=(replace(run.assignments[0], operator="op2"),))
    both = replace(made, cells=(made.cells[0], replace(made.cells[1], runs=(shared,))))
    people = people_by_day(get_plant(planned), [MONDAY], {MONDAY: both}, MONDAY)
    assert people[1].days[MONDAY].where == "A + B"
    # A run that is cut in two changes nobody's day.
    (whole,) = made.cells[0].runs
    noon = whole.start + timedelta(hours=6)
    halves = replace(made.cells[0], runs=(replace(whole, end=noon), replace(whole, start=noon)))
    assert changes_between(both, replace(both, cells=(halves, both.cells[1]))) == Pending()


def test_a_route_through_two_cells_is_on_the_day_and_in_the_week(planned, viewer):
    update(planned, neighbours=[{"cells": ["A", "B"], "minutes": 3, "walk_s": 5}])
    demand(planned, A=100, B=100)
    assert plan(planned).stored.plan.operators == 1
    day = viewer.open(f"/day/{MONDAY}").text
    assert "Operator 2 works one route through B and A" in day and "Also in A" in day
    assert "day A + B" in row(viewer.open(WEEK), "Operator 2")
