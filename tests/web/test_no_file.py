"""A plant is set up and run from the board alone."""

from datetime import date, timedelta
from decimal import Decimal

from planner.domain.presence import roster_on
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import get_plant, plant_if_any
from planner.services.reports.expiries import expiries
from tests import small_plant
from tests.small_plant import MONDAY

FIRST = {
    "timezone": "Europe/Paris",
    "shift": "day",
    "start": "06:00",
    "end": "14:00",
    "breaks": ["10:00", "10:30"],
    "cell": "A",
    "stations": ["P1", "30", "", "", "", "", "P2", "30", "5"],
}


def day(offset):
    return MONDAY + timedelta(days=offset)


def hours(db, offset):
    return [
        (f"{s.start:%H:%M}-{s.end:%H:%M}", len(s.stretches)) for s in get_plant(db).shifts_on(day(offset))
    ]


def test_the_start_page_leads_from_an_empty_database_to_a_plan_with_names(db, admin):
    start = admin.open("/").follow("Set up the plant").press("Set up the plant", FIRST)
    for code in ("op1", "op2", "op3"):
        start = start.follow("Add a person").press("Save", {"code": code, "home": "A", "shift": "day"})
    assert "3 operators" in start.text
    admin.open("/horizon", date=MONDAY).press("Save demand", {f"{MONDAY}:cell:0:A": "700"})
    admin.open("/").press("Make the first plan").finished()
    # 27,000 s ÷ 700 is 38.6 s, which takes one person at each station.
    assert len(small_plant.crews(get_plan(db, MONDAY))["A"]) == 2


def test_the_first_form_tells_all_its_faults_and_stores_nothing(db, admin):
    typed = FIRST | {"end": "09:00", "stations": ["P1", "30", "", "P1", "30", ""]}
    page = admin.open("/start/plant").press("Set up the plant", typed)
    assert "outside its shift" in page.fault("breaks") and "repeated" in page.fault("stations")
    assert plant_if_any(db) is None


def test_a_second_first_form_does_not_replace_the_plant(db, admin):
    late = admin.open("/start/plant")
    small_plant.store(db)
    assert late.press("Set up the plant", FIRST).status == 409 and len(get_plant(db).cells) == 2


def test_a_short_friday_and_one_saturday(planned, planner):
    shift = planner.open("/plant/shifts").follow("Change day")
    shift = shift.follow("Add other hours").press(
        "Save", {"weekdays": "fri", "start": "06:00", "end": "12:00"}
    )
    saturday = {"dates": str(day(5)), "start": "06:00", "end": "11:00", "unbroken": "yes"}
    shift = shift.follow("Add other hours").press("Save", saturday)
    assert [hours(planned, n) for n in (4, 5, 12)] == [[("06:00-12:00", 2)], [("06:00-11:00", 1)], []]
    shift.follow("Change Friday").press("Remove")
    assert hours(planned, 4) == [("06:00-14:00", 2)]


def test_a_temp_on_a_rota_works_its_days_between_their_dates(planned, planner):
    rota = planner.open("/plant/rotas").follow("Add a rota")
    rota = rota.press("Save", {"code": "two", "from": str(MONDAY), "days": ["2", "day", "", "day"]})
    assert "day 3 has a shift" in rota.fault("days")
    rota.press("Save", {"days": ["2", "day"]})
    temp = {"code": "t", "home": "A", "from": str(day(1)), "to": str(day(7))}
    page = planner.open("/people").follow("Add a person").press("Save", temp)
    assert "unless the operator has a rota" in page.fault("shift")
    page.press("Save", {"rota": "two"})
    assert [n for n in range(14) if "t" in roster_on(get_plant(planned), day(n))] == [2, 4]


def test_closed_dates_are_typed_listed_and_changed_as_a_range(planned, planner):
    page = planner.open("/plant/closure").press("Save", {"from": str(day(1)), "to": "2190-01-01"})
    assert "limit" in page.fault("to")
    page = page.press("Save", {"to": str(day(3))})
    assert len(page.rows("Closed dates")) == 1 and len(get_plant(planned).closed_dates) == 3
    page = page.follow("Change Tuesday 5 January 2100").press("Save", {"to": ""})
    assert get_plant(planned).closed_dates == (day(1),)
    page.follow("Change Tuesday 5 January 2100").press("Remove")
    assert get_plant(planned).closed_dates == ()


def test_settings(planned, admin):
    page = admin.open("/plant/settings").press("Save", {"holidays": "DE-BX"})
    assert "did you mean" in page.fault("holidays")
    page.press("Save", {"holidays": "DE-BY", "timezone": "Europe/Berlin", "move_at_breaks": "yes"})
    plant = get_plant(planned)
    assert plant.closed_on(date(2100, 1, 6)) and plant.move_at_breaks and plant.timezone == "Europe/Berlin"
    assert "6 January" in admin.open("/plant/closed-dates").text


def test_downtime_and_overtime(planned, planner):
    planner.open("/plant/downtime/entry").press("Save", {"cell": "A", "from": str(MONDAY), "start": "09:00"})
    assert [(s.last, s.start, s.end) for s in get_plant(planned).downtime] == [(MONDAY, 540, None)]
    extra = {"cell": "B", "date": str(day(5)), "shift": "day", "minutes": "45"}
    page = planner.open("/plant/overtime/entry").press("Save", extra)
    assert "no crew to keep on" in page.text
    page.press("Save", {"date": str(MONDAY)}).follow("Change B").press("Save", {"minutes": "30"})
    assert get_plant(planned).overtime_minutes == {("B", MONDAY, "day"): 30}


def test_a_new_station_takes_its_place_and_moves_no_other(planned, admin):
    new = {"code": "P9", "manual_s": "7.5", "copies": "2", "place": "2", "after": "P1"}
    admin.open("/cell/stations?code=A").follow("Add a station").press("Save", new)
    cell = get_plant(planned).cell_by_code["A"]
    assert cell.order == ("P1", "P9", "P2", "P3", "P4")
    assert (cell.station_by_code["P9"].manual_ms, cell.station_by_code["P9"].copies) == (7500, 2)


def test_a_removed_station_leaves_precedence_skills_and_products_whole(planned, admin):
    skilled = {"skills": {"G": ["a", "b"]}, "restrictions": {"G": ["b"]}}
    small_plant.update(
        planned,
        cells=[small_plant.GRAPH_CELL],
        products=[{"code": "Y", "cells": [{"cell": "G", "manual_s": {"b": 1, "c": 2}}]}],
        operators=[{"code": "g", "home": "G", "shift": "day", **skilled}],
    )
    admin.open("/cell/station?of=G&code=b").press("Remove")
    plant = get_plant(planned)
    assert plant.cell_by_code["G"].station_by_code["d"].after == ("a", "c")
    assert plant.operator_by_code["g"].skills == {"G": ("a",)}
    assert plant.product_by_code["Y"].cells[0].manual_ms == {"c": 2000}


def test_a_cell_a_product_and_a_link(planned, admin):
    cell = {"code": "C", "stations": ["Q1", "10", "", "Q2", "20", ""], "caravan": "2", "shifts": "at:day"}
    admin.open("/cells").follow("Add a cell").press("Save", cell)
    link = admin.open("/plant/neighbours/entry").press("Save", {"one": "C", "other": "C"})
    assert "its own neighbour" in link.fault("other")
    link.press("Save", {"other": "A", "walk_s": "4.5", "batch": "3"})
    product = admin.open("/plant/product").press("Save", {"code": "Y", "made_in": "A"})
    use = {"setup_minutes": "12", "manual_s": ["Q1", "", "Q2", "0"]}
    product.press("Add a cell", {"cell": "C"}).press("Save", use)
    plant = get_plant(planned)
    assert (plant.cell_by_code["C"].caravan, plant.cell_by_code["C"].shifts) == (2, ("day",))
    assert (plant.neighbours[1].walk_ms, plant.neighbours[1].batch) == (4500, 3)
    uses = [(use.cell, use.setup_minutes, use.manual_ms) for use in plant.product_by_code["Y"].cells]
    assert uses == [("A", 0, {}), ("C", 12, {"Q2": 0})]


def test_walking_figures_are_not_dropped_unseen(planned, admin):
    page = admin.open("/cell/settings?code=A").press("Save", {"pitch_m": "2"})
    assert "tick this" in page.fault("walks")
    page.press("Save", {"walks": "yes"})
    assert get_plant(planned).cell_by_code["A"].walking.pitch_m == 2


def test_a_trainee_s_skill_is_warned_of_before_it_expires(planned, admin):
    today = get_plant(planned).today()
    skill = {"skills": ["at:P1"], "pace": "70", "skills_until": str(today + timedelta(days=28))}
    admin.open("/people/person?code=op1").press("Add a cell", {"cell": "B"}).press("Save", skill)
    plant = get_plant(planned)
    assert plant.operator_by_code["op1"].skills == {"A": "all", "B": ("P1",)}
    assert plant.operator_by_code["op1"].pace == {"B": Decimal("0.7")}
    assert "The skill of op1 in cell B expires after" in admin.open("/people").text
    assert [n for n in (-1, 0, 56, 57) if expiries(plant, today + timedelta(days=n))] == [0, 56]
    admin.open("/people/person?code=op1").press("Save", {"to": skill["skills_until"]})
    assert "Skills to renew" not in admin.open("/people").text


def test_taking_away_the_last_skill_does_not_give_all_of_the_home_cell(planned, admin):
    admin.open("/people/person/skill?of=op1&code=A").press("Remove")
    assert get_plant(planned).operator_by_code["op1"].skill("A") == ()


def test_a_retired_cell_and_a_leaver_keep_their_published_day(planned, admin):
    before = get_plan(planned, MONDAY)
    admin.open("/cell/settings?code=B").press("Save", {"to": str(day(1))})
    admin.open("/people/person?code=op2").press("Save", {"to": str(MONDAY)})
    assert get_plant(planned).cell_by_code["B"].retired_on(day(2))
    assert get_plan(planned, MONDAY).plan == before.plan


def test_a_cell_and_a_person_take_new_codes_with_their_history(planned, admin):
    page = admin.open("/cell/settings?code=A").press("Change the code", {"new_code": "B"})
    assert page.status == 409 and page.value("Change the code", "new_code") == ["B"]
    assert "The code is changed." in page.press("Change the code", {"new_code": "Pumps"}).text
    admin.open("/people/person?code=op2").press("Change the code", {"new_code": "4711"})
    stored = get_plan(planned, MONDAY)
    assert small_plant.crews(stored)["Pumps"] == ["4711", "op1"] and not stored.revision.stale
