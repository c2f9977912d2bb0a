"""Ordinary edits, and the finished and published dates that they must leave alone."""

import pytest

from tests.history.site import (
    DAY,
    FEBRUARY,
    FRI,
    LATE,
    MON,
    THU,
    TUE,
    WED,
    cell,
    crew,
    of_cell,
    operator,
    product,
)
from tests.week import EARLY, shift


def opening(plan):
    return of_cell(plan)["opening_stock"], of_cell(plan)["opening_backlog"]


def work_three_days(site, made, planned):
    site.demand(dict.fromkeys((MON, TUE, WED, THU, FRI), 100), product="X")
    for day in (MON, TUE, WED):
        if planned:
            site.at(day, "05:00")
            site.plan(day, "--publish")
        site.at(day, "23:00")
        site.count(day, made)


@pytest.mark.mostly_slow(quick=2)
@pytest.mark.parametrize("planned", [True, False])
@pytest.mark.parametrize(("old", "new"), [(1, 2), (2, 1)])
def test_another_per_unit_invents_no_backlog_and_no_stock(empty_site, old, new, planned):
    site = empty_site
    site.start(cells=[cell(carry_over=True), cell("B")], products=[product(per_unit=old)])
    work_three_days(site, 100 * old, planned)
    records = site.records()
    site.change(products=[product(per_unit=new)])
    plan = site.plan(THU)
    assert (opening(plan), of_cell(plan)["target"], len(crew(plan))) == ((0, 0), 100 * new, 1)
    assert site.records() == records and len(records) == 3


def test_stock_keeps_its_number_of_products(site):
    site.demand({MON: 100, TUE: 100}, product="X")
    site.at(MON, "23:00")
    site.send("POST", "actuals", {"rows": [{"date": str(MON), "cell": "A", "product": "X", "made": 130}]})
    site.change(products=[product(per_unit=2)])
    plan = site.plan(TUE)
    assert (opening(plan), of_cell(plan)["target"]) == ((60, 0), 140)


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("planned", [True, False])
def test_carry_over_owes_from_now_on_only(site, planned):
    work_three_days(site, 0, planned)
    site.change(cells=[cell(carry_over=True)])
    assert opening(site.plan(THU)) == (0, 0)
    site.at(THU, "23:00")
    site.count(THU, 60)
    assert opening(site.plan(FRI)) == (0, 40)


def test_a_corrected_count_carries_forward_with_the_plant_of_its_date(empty_site):
    site = empty_site
    site.start(cells=[cell(carry_over=True), cell("B")])
    work_three_days(site, 100, planned=True)
    site.change(products=[product(per_unit=2)])
    site.count(MON, 70)
    assert [of_cell(record)["backlog"] for record in site.records().values()] == [30, 30, 30]
    assert opening(site.plan(THU)) == (0, 60)


def test_another_rota_changes_the_shifts_on_its_date(site):
    rotas = [
        {"code": code, "from": str(day), "days": [code]} for code, day in (("early", MON), ("late", FEBRUARY))
    ]
    site.change(rotas=rotas, operators=[operator(1, shift=None, rota="early")])
    site.at(WED)
    january = site.roster(MON, 28)
    site.table("operator,rota\nop1,late\n", "--valid-from", FEBRUARY)
    assert site.roster(MON, 28) == january
    days = (FEBRUARY - 3 * DAY, FEBRUARY)
    site.demand(dict.fromkeys(days, 600))
    for day in days:
        site.plan(day)
    assert [site.get(f"operators/op1/days/{day}?plan=latest")["shift"] for day in days] == ["early", "late"]


EDITS = {
    "home": {"operators": [operator(1, "B")]},
    "shift start": {"shifts": [shift("early", "09:00", "14:00")]},
    "station time": {"cells": [cell(seconds=90)]},
}


@pytest.mark.parametrize("edit", EDITS)
def test_a_past_published_day_reads_as_it_did(site, edit):
    site.demand({MON: 450})
    site.plan(MON, "--publish")
    site.at(WED)
    viewer = site.visitor("viewer")

    def read():
        pages = [f"/day/{MON}", f"/cell?code=A&date={MON}", f"/day/{MON}/cards", f"/day/{MON}/charts"]
        opened = [viewer.open(address) for address in pages]
        assert {page.status for page in opened} == {200}
        routes = [f"plans/{MON}/published", f"plans/{MON}", f"operators/op1/days/{MON}", f"plant?date={MON}"]
        return {
            **{page.address: page.text for page in opened},
            **{route: site.get(route) for route in (*routes, f"cells/A/balances?date={MON}", "records")},
            **{which: site.roster(MON, plan=which) for which in ("latest", "published")},
            "show": site.run("show", "--date", MON),
        }

    before = read()
    assert site.change(**EDITS[edit])["changed"]
    for name, after in read().items():
        assert after == before[name], name


UNPUBLISHED = {
    "shift change": {"shift_changes": [{"operator": "op1", "date": str(WED), "shift": "late"}]},
    "temp": {"operators": [operator(9, **{"from": str(TUE), "to": str(THU)})]},
    "closed date": {"closed_dates": [str(WED)]},
    "hours": {"shifts": [EARLY | {"start": "07:00"}, LATE]},
}


@pytest.mark.parametrize("edit", UNPUBLISHED)
def test_the_published_week_shows_what_was_published(site, edit):
    site.demand(dict.fromkeys((MON, TUE, WED, THU, FRI), 450))
    site.plans(MON, 5, "--publish")
    viewer = site.visitor("viewer")

    def read(which):
        page = viewer.open("/week", date=MON, plans=which)
        return [row.text for body in page.all("tbody") for row in body.all("tr")], site.roster(MON, 7, which)

    published, latest, phone = (
        read("published"),
        read("latest"),
        site.get(f"operators/op1/days/{WED}?plan=published"),
    )
    assert "Operator 1" in published[1]
    site.change(**UNPUBLISHED[edit])
    assert read("published") == published
    site.plans(MON, 5)
    assert read("published") == published
    assert edit == "hours" or read("latest") != latest
    assert site.get(f"operators/op1/days/{WED}?plan=published")["duties"] == phone["duties"]


def test_a_record_has_the_hours_demand_output_and_stock(site):
    site.demand({MON: 100})
    site.change(absences=[{"operator": "op2", "from": str(MON), "to": str(MON), "start": "12:00"}])
    site.at(MON, "21:59")
    site.count(MON, 130)
    assert site.records() == {}
    site.at(MON, "22:00")
    (record,) = site.records().values()
    assert of_cell(record) == {
        **{"cell": "A", "running_s": 54000, "due": 100, "made": 130, "counted": True},
        **{"opening_stock": 0, "opening_backlog": 0, "stock": 30, "backlog": 0},
    }
    assert {one["operator"]: one["present_s"] for one in record["operators"]}["op2"] == 19800


def test_a_past_date_with_no_record_is_planned_with_the_present_plant(site):
    site.at(THU)
    site.change(cells=[cell(seconds=30)])
    site.demand({TUE: 450})
    assert len(crew(site.plan(TUE))) == 1


@pytest.mark.parametrize("valid_from", [None, THU], ids=["now", "from a date"])
def test_someone_who_is_removed_stays_absent_on_a_finished_date(site, valid_from):
    site.demand({MON: 200})
    site.run("absence", "add", "op1", "--date", MON)
    site.at(WED)
    before = site.records(), site.roster(MON)
    site.send("DELETE", f"operators/op1?valid_from={valid_from}" if valid_from else "operators/op1")
    site.at(FRI)
    site.demand({FRI: 200})
    assert site.records() == before[0]
    assert site.roster(MON) == before[1]


def test_a_cell_that_is_removed_keeps_the_downtime_of_a_finished_date(site):
    site.change(cells=[cell("C")])
    site.demand({MON: 200}, cell="C")
    site.run("downtime", "add", "C", "--date", MON, "--start", "06:00", "--end", "09:00")
    site.at(WED)
    before = site.records()
    site.send("DELETE", "cells/C")
    assert site.records() == before
