"""A week in which people, a cell, a product and a shift come, others go, and dated entries name them all."""

import pytest

from planner.services.plans.planning import PlanChoices
from planner.services.plant.value_edits import Lesson, teach
from planner.store.jobs import OF_A_COMMAND, insert_job, update_job
from tests.history.site import FEBRUARY, FRI, LATE, MON, THU, TUE, WED, cell, of_cell, operator, product
from tests.week import EARLY, shift


def on(day, **more):
    return {"from": str(day), "to": str(day), **more}


@pytest.fixture
def week(empty_site):
    """Cell N comes on Wednesday, and cell G goes on Thursday. A needs two people, and only op3 is near."""
    site = empty_site
    site.start(
        cells=[cell("A"), cell("B"), cell("G")],
        operators=[operator(1), operator(3, "B"), operator(5, "G")],
        neighbours=[{"cells": ["A", "B"], "minutes": 0}],
    )
    site.change(
        WED,
        cells=[cell("N")],
        products=[product("Y", cells="N")],
        shifts=[shift("night", "22:00", "05:00")],
        operators=[operator(8, "N"), operator(9, "N", "night")],
        neighbours=[{"cells": ["B", "N"], "minutes": 0}],
    )
    site.change(
        absences=[on(FRI, operator="op9"), on(TUE, operator="op5")],
        shift_changes=[{"operator": "op8", "date": str(FRI), "shift": "late"}],
        downtime=[on(FRI, cell="N", start="10:00", end="11:00")],
        overtime=[{"cell": one, "date": str(THU), "shift": "night", "minutes": 30} for one in "AN"],
    )
    for gone in ("operators/op5", "cells/G"):
        site.send("DELETE", f"{gone}?valid_from={THU}")
    site.demand({MON: 400})
    site.demand({THU: 100}, product="Y")
    return site


def advised(answer):
    return [(one["operator"], one["cell"], one["shortfall_removed"]) for one in answer["trainings"]]


def test_training_is_advised_before_the_others_have_come(week):
    assert advised(week.what_if(MON, 5)) == [("op3", "A", 175)]
    assert advised(week.get(f"outlook?date={MON}&days=5")) == [("op3", "A", 175)]


def test_a_station_order_is_weighed_before_they_have_come(week):
    assert week.run("relayout", "A", "--json")["forecast_days"] == 1


def test_a_training_that_names_what_is_to_come_holds_from_when_that_is_there(week):
    week.demand({WED: 600}, product="Y")
    page = week.visitor().open("/horizon/training", date=MON, days=3).press("Find the best trainings")
    boxes = [one.attributes["value"] for one in page.all("input") if one.attributes["name"] == "lessons"]
    assert page.press("Record the ticked trainings", {"lessons": boxes}).status == 200
    assert [sorted(week.item("operators", "op3", day)["skills"]) for day in (TUE, WED)] == [
        ["A", "B"],
        ["A", "B", "N"],
    ]
    assert [plan["shortfall"] for plan in week.plans(MON, 3)] == [0, 0, 0]


def test_building_ahead_is_tried_in_a_cell_that_is_to_come(week):
    """On Thursday the early shift and the night with its overtime make 225 each."""
    week.demand({MON: 0})
    week.demand({WED: 0, THU: 800}, product="Y")
    savings = week.run("outlook", "--date", MON, "--days", 4, "--no-methods", "--json")["building_ahead"]
    assert [one["shortfall"] for one in savings] == [350, 0, 0, 0]


@pytest.mark.parametrize("today", [MON, FRI])
def test_the_horizon_links_each_cell_on_a_date_that_has_it(week, today):
    week.plans(MON, 5)
    week.at(today)
    visitor = week.visitor()
    links = [one.attributes["href"] for one in visitor.open("/horizon", date=MON, days=5).all("a")]
    assert [visitor.open(link).status for link in links if link.startswith("/cell?")] == [200] * 4


def test_the_past_absences_of_someone_who_has_gone_are_still_listed(week):
    week.at(FRI)
    week.plan(FRI)
    page = week.visitor().open("/people/absences", past=1)
    assert [row.split()[0] for row in page.rows("Absences")] == ["op5"]
    assert "Remove" not in page.rows("Absences")[0]


def test_a_hire_who_is_removed_on_their_first_date_takes_their_absences_along(week):
    week.send("DELETE", f"operators/op9?valid_from={WED}")
    assert "op9" not in week.codes("operators", FRI)
    assert [one["operator"] for one in week.get(f"absences?from={MON}&to={FRI}")["items"]] == ["op5"]


def test_demand_that_stops_a_removal_is_named_once(week):
    week.demand({TUE: 1, WED: 1, THU: 1}, product="X")
    (error,) = week.api("DELETE", "products/X").json["errors"]
    assert f"first on {TUE}" in error["detail"]


def test_the_card_of_a_hire_who_is_withdrawn_opens_nobody_elses_day(site):
    site.change(WED, operators=[operator(9)])
    card = site.send("POST", "day-links", {"operator": "op9"})["url"]
    assert site.visitor(None).open(card).status == 200
    site.send("DELETE", f"scheduled/{site.get('scheduled')['items'][0]['id']}")
    site.change(operators=[operator(9, name="Operator 12")])
    assert site.visitor(None).open(card).status == 404


def test_someone_is_anonymised_while_a_horizon_is_half_planned(site):
    with site.db.write() as connection:
        job = insert_job(connection, "plan", {"date": str(MON), **vars(PlanChoices())}, "x", run=OF_A_COMMAND)
        update_job(connection, job, state="done", result={"revision": 1, "new": True})
    site.send("POST", "operators/op1/anonymise", {})
    assert "op1" not in site.codes("operators", MON)


def by_day(site, item):
    rows = site.get(f"forecasts?from={MON}&to={FRI}")["items"]
    return [row["quantity"] for row in rows if item in (row.get("product"), row.get("cell"))]


def test_a_week_is_spread_over_the_days_of_the_cell_that_makes_the_product_then(site):
    site.change(WED, products=[product(cells="B")])
    site.change(downtime=[{"cell": "A", "from": str(WED), "to": str(FRI)}, on(FRI, cell="B")])
    site.table("week,product,quantity\n2100-W01,X,2000\n")
    assert by_day(site, "X") == [500, 500, 500, 500, 0]


def test_a_week_is_spread_over_the_days_that_have_the_product(site):
    site.change(WED, products=[product("Z")])
    site.send("DELETE", f"products/X?valid_from={THU}")
    site.table("week,product,quantity\n2100-W01,X,600\n2100-W01,Z,1200\n")
    assert (by_day(site, "X"), by_day(site, "Z")) == ([200] * 3, [400] * 3)
    site.at(THU)
    site.table("week,product,quantity\n2100-W01,Z,1200\n")
    assert by_day(site, "Z") == [400] * 3


EARLIER = shift("early", "05:00", "13:00")


def overtime(day, code):
    return {"cell": "A", "date": str(day), "shift": code, "minutes": 60}


def test_hours_that_overtime_needs_cannot_be_withdrawn(site):
    site.change(WED, shifts=[EARLIER])
    site.change(overtime=[overtime(THU, "early")])
    with site.storing_nothing():
        assert f"overtime[A, {THU}, early]: has no room" in site.run("scheduled", "remove", 1, exits=2)


def test_new_hours_are_not_held_against_the_overtime_before_them(empty_site):
    empty_site.start(shifts=[EARLIER, LATE], overtime=[overtime(TUE, "early")])
    later = [shift("early", "06:00", "14:00")]
    assert empty_site.api("PUT", f"plant?valid_from={TUE}", {"shifts": later}).status_code == 422
    empty_site.change(WED, shifts=later)
    assert empty_site.get(f"overtime?from={TUE}&to={TUE}")["total"] == 1


@pytest.mark.parametrize("today", [MON, WED])
def test_a_shift_that_goes_keeps_its_earlier_entries_and_is_stopped_by_later_ones(site, today):
    moved = {"operator": "op1", "date": str(TUE), "shift": "late"}
    site.change(overtime=[overtime(TUE, "late")], shift_changes=[moved])
    site.demand({TUE: 480})
    assert site.api("DELETE", f"shifts/late?valid_from={TUE}").status_code == 409
    site.at(today)
    site.send("DELETE", f"shifts/late?valid_from={WED}")
    site.at(THU)
    site.demand({FRI: 1})
    assert site.codes("shifts", THU) == ["early"]
    assert site.get(f"plant?date={TUE}")["shift_changes"] == [moved]
    assert of_cell(site.records()[str(TUE)])["running_s"] == 2 * 27_000 + 3600
    site.change(shift_changes=[corrected := moved | {"shift": "early"}])
    assert site.get(f"plant?date={TUE}")["shift_changes"] == [corrected]


def test_the_export_of_a_past_date_has_the_changes_that_can_hold_on_it(site, monkeypatch):
    site.change(WED, operators=[operator(9)], shifts=[EARLIER])
    site.change(overtime=[overtime(FRI, "early")])
    for number in (1, 9):
        site.change(FEBRUARY, operators=[operator(number, shift="late")])
    site.at(THU)
    site.run("export", "plant", "then.json", "--date", TUE)
    monkeypatch.setenv("PLANNER_DATABASE_URL", "sqlite:///other.db")
    site.run("import", "then.json")
    (change,) = site.run("scheduled", "list", "--json")["scheduled"]
    assert change["changes"] == {"operators": [{"code": "op1", "shift": "late"}]}


def test_the_export_of_a_past_date_has_the_absences_of_those_still_to_come(week):
    week.at(TUE)
    assert {one["operator"] for one in week.get(f"plant?date={MON}")["absences"]} == {"op5", "op9"}


@pytest.mark.parametrize(("given", "later"), [({}, "all"), ({"B": ["P1"]}, ["P1"])])
def test_a_hire_who_starts_early_in_another_cell_learns_their_later_home(site, given, later):
    site.change(WED, operators=[operator(9, "B")])
    site.change(operators=[operator(9, "A", skills={"A": "all", **given})])
    assert site.item("operators", "op9", WED)["skills"] == {"A": "all", "B": later}


def test_other_demand_is_tried_on_the_dates_that_have_the_item(week):
    plans = week.what_if(MON, 5, "--product", "Y=50", "--cell", "G=60")["plans"]
    due = [{one["cell"]: one["demand"] for one in plan["cells"] if one["cell"] in "NG"} for plan in plans]
    assert due == [{"G": 60}, {"G": 60}, {"G": 60, "N": 50}, {"N": 50}, {"N": 50}]


def test_a_hire_is_off_before_they_start_and_keeps_their_card_over_a_gap(site):
    site.change(TUE, operators=[operator(9)])
    card = site.send("POST", "day-links", {"operator": "op9"})["url"]
    assert "Operator 9" in site.visitor(None).open(card, date=MON).text
    site.send("DELETE", f"operators/op9?valid_from={WED}")
    site.change(FRI, operators=[operator(9)])
    site.at(THU)
    site.demand({FRI: 1})
    assert site.visitor(None).open(card).status == 200


def test_the_week_shows_the_people_and_cells_of_any_of_its_dates(empty_site):
    site = empty_site
    site.start(operators=[])
    site.change(TUE, cells=[cell("N")], operators=[operator(9, "N")])
    for gone in ("operators/op9", "cells/N"):
        site.send("DELETE", f"{gone}?valid_from={THU}")
    for today in (MON, FRI):
        site.at(today)
        (row,) = site.visitor().open("/week", date=MON, home="N").rows("People by day")
        assert "Operator 9" in row and "Operator 9" in site.roster(MON, 5)


def test_a_station_order_is_proposed_for_a_cell_that_is_to_come(week):
    assert week.run("relayout", "N", "--json")["forecast_days"] == 1
    assert week.api.finish(week.api("POST", "cells/N/relayout-proposals", {}))["state"] == "done"


def test_only_the_part_that_a_newer_change_replaces_is_told_as_withdrawn(site):
    site.change(WED, cells=[cell("A", 50)], operators=[operator(1, shift="late")])
    (told,) = site.change(WED, operators=[operator(1)])["summary"]
    assert told.endswith(f"Withdrawn: From {WED}: Operators: 1 changed (op1)") and "Cells" not in told


@pytest.mark.parametrize("valid_from", [WED, None])
def test_a_count_of_a_product_from_before_it_was_added_is_stored_with_a_warning(site, valid_from):
    site.demand({TUE: 0}, cell="B")
    site.at(MON if valid_from else WED, "05:00")
    site.change(valid_from, products=[product("Y", cells="B")])
    site.at(WED, "05:00")
    told = " ".join(site.run("actual", "set", "B", 70, "--product", "Y", "--date", TUE).split())
    assert f"cell B did not yet make Y on {TUE}, so that count leaves no stock" in told
    assert "Warning" not in site.run("actual", "set", "A", 70, "--product", "X", "--date", TUE)


def test_going_earlier_than_was_scheduled_deletes_no_entry(site):
    site.change(absences=[on(MON, operator="op1")], overtime=[overtime(MON, "late")])
    site.demand({MON: 100})
    site.at(TUE)
    records = site.records()
    for day in (FRI, THU):
        for gone in ("operators/op1", "shifts/late"):
            site.send("DELETE", f"{gone}?valid_from={day}")
        site.change(FEBRUARY, operators=[operator(1)], shifts=[LATE])
    assert [site.get(f"{part}?from={MON}&to={MON}")["total"] for part in ("absences", "overtime")] == [1, 1]
    assert site.records() == records


def test_pruning_a_shift_from_a_date_takes_only_its_later_entries(site):
    site.change(overtime=[overtime(day, "late") for day in (TUE, FRI)])
    site.send("PUT", f"plant?valid_from={WED}&prune=true", {"shifts": [EARLY], "overtime": []})
    assert [one["date"] for one in site.get(f"overtime?from={MON}&to={FRI}")["items"]] == [str(TUE)]


def test_a_lesson_that_waits_builds_on_one_that_does_not(site):
    site.change(WED, cells=[cell("A", stations=3, order=["P1", "P2", "P3"])])
    teach(site.db, "test", [Lesson("op3", "A", (code,), THU) for code in ("P3", "P1")])
    assert [site.item("operators", "op3", day)["skills"]["A"] for day in (TUE, THU)] == [["P1"], ["P1", "P3"]]
