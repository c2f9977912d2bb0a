"""Tables with a `valid from` column, and exports that hold the changes still to come."""

import json
import shutil
from pathlib import Path

import pytest

from tests.history.site import FEBRUARY, FRI, MON, THU, TUE, WED, cell, operator, product
from tests.week import EARLY, NIGHT

TABLES = {
    "operators": ("operator,shift", "op1,late", {"code": "op1", "shift": "late"}),
    "skills": ("operator,cell,station", "op1,B,P1", {"code": "op1", "skills": {"B": ["P1"]}}),
    "shifts": ("shift,start,end", "early,07:00,14:00", {"code": "early", "start": "07:00"}),
    "cells": ("cell,efficiency", "A,0.8", {"code": "A", "efficiency": 0.8}),
    "stations": (
        "cell,station,manual_s",
        "A,P1,45",
        {"code": "A", "stations": [{"code": "P1", "manual_s": 45}]},
    ),
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_row_holds_from_its_date_and_is_stored_once(site, kind):
    header, row, altered = TABLES[kind]
    text, before = f"{header},valid from\n{row},{WED}\n", site.get("plant")
    with site.storing_nothing():
        site.table(text, "--dry-run")
    site.table(text)
    assert site.scheduled() == [
        (str(WED), {{"skills": "operators", "stations": "cells"}.get(kind, kind): [altered]})
    ]
    assert site.get("plant") | {"scheduled": []} == before | {"scheduled": []}
    with site.storing_nothing():
        site.table(text)


def shifts(site, code, *days):
    return [site.item("operators", code, day)["shift"] for day in days]


def test_one_file_has_rows_for_now_and_for_two_dates(site):
    text = f"operator,shift,valid from\nop1,early,{FRI}\nop1,late,{WED}\nop2,late,\nop3,late,{FRI}\n"
    site.table(text)
    assert shifts(site, "op1", TUE, WED, THU, FRI) == ["early", "late", "late", "early"]
    assert shifts(site, "op2", MON) + shifts(site, "op3", THU, FRI) == ["late", "early", "late"]
    assert [day for day, _ in site.scheduled()] == [str(WED), str(FRI)]
    with site.storing_nothing():
        site.table(text)


def test_of_rows_with_past_dates_the_newest_holds_from_now(site):
    site.at(THU)
    site.table(f"operator,shift,valid from\nop1,late,{TUE}\nop1,early,{MON}\n")
    assert shifts(site, "op1", TUE, WED, THU) == ["early", "early", "late"] and site.scheduled() == []


def test_a_row_for_tomorrow_leaves_a_finished_today_alone(site):
    site.at(MON, "23:00")
    site.table(f"operator,shift,valid from\nop1,late,{TUE}\n")
    assert shifts(site, "op1", MON, TUE) == ["early", "late"]


def test_a_row_for_today_leaves_the_night_that_is_still_at_work_alone(site):
    site.change(shifts=[NIGHT])
    site.at(TUE, "02:00")
    site.table(f"operator,shift,valid from\nop1,late,{TUE}\n")
    assert shifts(site, "op1", MON, TUE) == ["early", "late"]


def test_a_rows_own_date_goes_before_that_of_the_command(site):
    site.table(f"operator,shift,valid from\nop1,late,{TUE}\nop2,late,\nop3,late,{FRI}\n", "--valid-from", THU)
    assert shifts(site, "op2", WED, THU) == shifts(site, "op3", THU, FRI) == ["early", "late"]
    assert shifts(site, "op1", MON, TUE) == ["early", "late"]


def test_a_row_that_cannot_hold_refuses_the_whole_file(site):
    site.change(cells=[cell("B", to=str(THU))])
    with site.storing_nothing():
        told = site.table(f"operator,home,valid from\nop1,B,{TUE}\nop2,B,{FEBRUARY}\n", exits=2)
    assert str(FEBRUARY) in told and "cell B is retired" in told


@pytest.fixture
def busy(site):
    site.change(TUE, operators=[operator(1, shift="late")], shifts=[EARLY | {"start": "07:00"}])
    site.change(
        WED, cells=[cell(seconds=45), cell("C")], products=[product(per_unit=2)], operators=[operator(4, "C")]
    )
    site.send("DELETE", f"operators/op2?valid_from={THU}")
    site.change(FRI, operators=[operator(1)])
    site.run("absence", "add", "op4", "--date", FRI)
    return site


@pytest.mark.parametrize("name", ["plant.json", "plant.xlsx"])
def test_an_export_that_is_imported_again_doubles_nothing(busy, name):
    busy.run("export", "plant", name)
    with busy.storing_nothing():
        busy.run("import", name)
        busy.run("import", name, "--prune")


@pytest.mark.parametrize("name", ["plant.json", "plant.xlsx"])
def test_an_export_loses_no_change_in_another_database(busy, name, monkeypatch, migrated_file, tmp_path):
    def exported():
        for day in (MON, WED, FRI):
            busy.run("export", "plant", "seen.json", "--date", day, "--force")
            yield json.loads(Path("seen.json").read_text("utf-8"))

    busy.run("export", "plant", name)
    before = list(exported())
    assert [len(plant.get("scheduled", ())) for plant in before] == [4, 2, 0]
    monkeypatch.setenv(
        "PLANNER_DATABASE_URL", f"sqlite:///{shutil.copy(migrated_file, tmp_path / 'other.db')}"
    )
    busy.run("import", name)
    assert list(exported()) == before


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("name", ["plant.json", "plant.xlsx"])
def test_an_export_is_imported_after_some_of_its_changes_have_come_due(busy, name):
    busy.run("export", "plant", name)
    busy.at(THU)
    busy.demand({FRI: 1})
    before = [busy.get(f"plant?date={day}") for day in (MON, WED, THU, FRI)]
    busy.run("import", name)
    assert [busy.get(f"plant?date={day}") for day in (MON, WED, THU, FRI)] == before


def test_the_plant_of_a_finished_date_reads_the_same_after_the_next_write(busy):
    busy.at(THU)
    before = busy.get(f"plant?date={WED}")
    busy.demand({FRI: 1})
    assert busy.get(f"plant?date={WED}") == before
