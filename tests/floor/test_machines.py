"""One machine is down. Cell A's press takes 120 s a part, so its two copies make 60 an hour, and one 30."""

from dataclasses import replace

import pytest

from planner.domain.demand import CellDemand, Demand
from planner.domain.update import apply_updates
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import get_plant
from planner.staffing.checker import check_plan
from tests.floor.leader import notice, stints
from tests.history.site import LATE, MON, TUE, WED, cell, of_cell
from tests.week import EARLY, NIGHT

PRESSES = {
    "code": "A",
    "stations": [
        {"code": "P1", "manual_s": 60},
        {"code": "PRESS", "manual_s": 60, "machine_s": 60, "copies": 2},
    ],
}


@pytest.fixture
def leader(leader):
    leader.start(cells=[PRESSES, cell("B")])
    return leader


def down(leader, day=MON, **fields):
    return leader.site.api("POST", "downtime", {"cell": "A", "from": str(day), "to": str(day)} | fields)


@pytest.mark.parametrize(
    ("fields", "short"),
    [
        ({"station": "PRESS"}, 225),
        ({"station": "PRESS", "start": "08:00", "end": "11:00"}, 75),
        ({"station": "PRESS", "start": "08:00", "end": "11:00", "copies": 2}, 150),
        ({"station": "P1", "start": "08:00", "end": "11:00"}, 150),
    ],
)
def test_with_a_copy_the_cell_runs_on_and_without_one_it_stops(leader, fields, short):
    assert down(leader, **fields).status_code == 201
    assert leader.get(f"plans/{MON}")["stale"]
    assert leader.replan()["shortfall"] == short


def test_a_slower_cell_takes_fewer_people_and_says_why(leader):
    down(leader, station="PRESS")
    own = of_cell(leader.replan())
    assert (len(own["runs"][0]["routes"]), own["reason"]) == (1, "bottleneck")
    assert own["explanation"]["bottleneck_station"] == "PRESS" and "down" in own["explanation"]["cause"]


def test_it_stops_in_mid_shift_and_runs_again(leader):
    leader.at(MON, "08:00")
    answer = leader.open("/down", cell="A").press("Has just stopped", {"station": "PRESS", "to": str(TUE)})
    assert "1 machine" in notice(answer) and leader.replan()["shortfall"] == 165
    leader.at(MON, "09:00")
    leader.open().press("Runs again Runs again: A")
    plan = leader.replan()
    assert (plan["shortfall"], stints(plan)[-1]) == (30, ("09:00", "14:00", "op1", "op2"))
    assert [(one["to"], one["end"]) for one in leader.get("downtime")["items"]] == [(str(MON), "09:00")]


def test_one_that_is_entered_late_slows_the_past(leader):
    leader.at(MON, "09:00")
    down(leader, station="PRESS", start="07:00", end="08:00")
    assert leader.replan()["shortfall"] == 30


def test_one_that_was_back_sooner_gives_the_past_its_pace_again(leader):
    leader.at(MON, "07:00")
    down(leader, station="PRESS", start="07:00")
    leader.replan()
    leader.at(MON, "09:00")
    leader.site.send("DELETE", f"downtime?cell=A&station=PRESS&from={MON}&to={MON}&start=08:00")
    assert leader.replan()["shortfall"] == 30


def test_a_second_machine_is_never_lost(leader):
    leader.at(MON, "08:00")
    leader.open("/down", cell="A").press("Has just stopped", {"station": "PRESS"})
    leader.at(MON, "09:00")
    asked = leader.open("/down", cell="A").press("Has just stopped", {"station": "PRESS"})
    assert asked.status == 409
    asked.press("Has just stopped", {"copies": "2"})
    assert of_cell(leader.replan())["made"] == 120 + 30
    leader.at(MON, "11:00")
    leader.open().press("One runs again")
    assert of_cell(leader.replan())["made"] == 120 + 30 + 90


def test_the_next_date_asks_about_what_was_left_down(leader):
    leader.site.demand({TUE: 450})
    leader.replan(TUE)
    leader.at(MON, "13:30")
    leader.open("/down", cell="A").press("Has just stopped", {"station": "PRESS"})
    leader.at(TUE, "06:05")
    assert "Is still down" not in leader.open(day=TUE).press("Is still down").buttons()
    assert leader.replan(TUE)["shortfall"] == 225


def test_a_cell_with_a_count_that_is_said_not_to_have_run_gets_a_warning(leader):
    leader.at(MON, "09:00")
    leader.send_counts(("09:00", 170))
    assert "count of 170" in leader.open("/down", cell="A").press("Has not run on this day").text


def test_a_set_up_can_fall_in_the_time_after_it(leader):
    leader.site.change(products=[{"code": "X", "cells": [{"cell": "A", "setup_minutes": 30}]}])
    leader.site.demand({MON: 500}, product="X")
    down(leader, station="PRESS", end="09:00")
    for code in ("op1", "op2"):
        leader.site.send("POST", "absences", {"operator": code, "from": str(MON), "end": "09:00"})
    assert of_cell(leader.replan())["made"] == 240


def test_the_plan_says_that_it_rules_out_a_route_through_two_cells(leader):
    leader.site.change(neighbours=[{"cells": ["A", "B"], "walk_s": 4}])
    down(leader, station="PRESS")
    assert ["shares no route" in warning for warning in leader.replan()["warnings"]] == [True]


def test_downtime_that_is_entered_after_midnight_reaches_into_the_morning(leader):
    leader.site.change(shifts=[EARLY, LATE, NIGHT])
    leader.at(TUE, "01:50")
    leader.open("/down", cell="A").press("Mark down", {"start": "01:45", "end": "10:00"})
    stored = [(one["from"], one.get("start"), one.get("end")) for one in leader.get("downtime")["items"]]
    assert stored == [(str(MON), "01:45", None), (str(TUE), None, "10:00")]


def test_an_export_can_be_imported_after_the_station_has_gone(leader):
    down(leader, station="PRESS")
    leader.site.change(cells=[cell("A", order=["P1", "P2"])])
    plant = apply_updates(None, load(PlantSchema(), leader.get("plant")))
    assert [one.station for one in plant.downtime] == ["PRESS"] and leader.replan()["shortfall"] == 0


def test_a_cell_that_is_down_for_the_rest_of_the_day_is_not_said_to_lack_people(leader):
    leader.at(MON, "09:00")
    leader.open("/down", cell="A").press("Has just stopped")
    assert of_cell(leader.replan())["reason"] == "closed"


def test_levelling_builds_ahead_of_it(leader):
    leader.site.change(cells=[PRESSES | {"build_ahead_days": 1}])
    leader.site.demand({TUE: 100, WED: 400})
    down(leader, WED, station="PRESS")
    assert [plan["shortfall"] for plan in leader.site.plans(TUE, 2)] == [0, 0]


def test_the_checker_finds_a_plan_that_counts_on_it(leader):
    plan, demand = get_plan(leader.db, MON).plan, Demand(MON, {"A": CellDemand(450), "B": CellDemand(0)})
    assert not check_plan(get_plant(leader.db), demand, plan)
    down(leader, station="PRESS", start="08:00")
    plant = get_plant(leader.db)
    all_day = replace(plant, downtime=(replace(plant.downtime[0], start=None),))
    assert [check_plan(one, demand, plan)[0].subject for one in (plant, all_day)] == ["A", "A"]


@pytest.mark.parametrize("fields", [{"station": "P9"}, {"station": "PRESS", "copies": 3}, {"copies": 1}])
def test_a_machine_that_the_cell_does_not_have_is_refused(leader, fields):
    with leader.site.storing_nothing():
        assert down(leader, **fields).status_code == 422


def test_commands_and_tables_name_the_station(leader):
    site = leader.site
    site.run("downtime", "add", "A", "--date", MON, "--station", "PRESS")
    site.table(
        f"cell,station,from,to,start,end\nA,press,{TUE},{TUE},08:00,09:00\nA,,{WED},{WED},08:00,09:00\n"
    )
    site.run("downtime", "remove", "A", "--date", MON, "--to", WED)
    assert [(one["from"], one["station"]) for one in leader.get("downtime")["items"]] == [
        (str(MON), "PRESS"),
        (str(TUE), "PRESS"),
    ]
    assert "whole cells" in site.table(f"cell,station,from,to\nB,Hall 4,{WED},{WED}\n")
    assert "P9" in site.table(f"cell,station,from,to\nA,P1,{WED},{WED}\nA,P9,{WED},{WED}\n", exits=2)
