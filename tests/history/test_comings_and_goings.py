"""A week in which people, a cell, a product and a shift come, others go, and dated entries name them all."""

import pytest

from planner.services.plans.planning import PlanChoices
from planner.store.jobs import OF_A_COMMAND, insert_job, update_job
from tests.history.site import FRI, MON, THU, TUE, WED, cell, operator, product
from tests.week import shift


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
