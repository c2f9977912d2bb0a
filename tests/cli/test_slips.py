"""Entries of who works when that would not do what was meant."""

import json
from datetime import timedelta

import pytest

from tests.small_plant import MONDAY

SWAPPED = ("--date", MONDAY, "--start", "12:00", "--end", "10:00")


@pytest.fixture
def load(planner, tmp_path):
    def run(exits=0, **parts):
        (tmp_path / "part.json").write_text(json.dumps(parts))
        return planner("import", "part.json", exits=exits)

    run(
        timezone="UTC",
        shifts=[{"code": "day", "start": "06:00", "end": "14:00"}],
        cells=[{"code": "A", "stations": [{"code": "s", "manual_s": 60}]}],
        operators=[{"code": "op1", "home": "A", "shift": "day"}],
    )
    return run


def test_an_end_before_the_start_is_refused_where_nobody_works_past_midnight(planner, load):
    assert f"absences[op1, {MONDAY}].end" in planner("absence", "add", "op1", *SWAPPED, exits=2)
    assert f"downtime[A, {MONDAY}].end" in planner("downtime", "add", "A", *SWAPPED, exits=2)
    entry = {"cell": "A", "from": str(MONDAY), "to": str(MONDAY), "start": "12:00", "end": "10:00"}
    assert "10:00 is before the start" in load(downtime=[entry], exits=2)
    assert "1 added" in load(downtime=[entry | {"start": "14:00"}])


def test_overtime_past_midnight_allows_it_and_a_stored_entry_blocks_nothing(planner, load):
    planner("overtime", "set", "A", "day", 660, "--date", MONDAY)
    planner("absence", "add", "op1", *SWAPPED)
    planner("overtime", "set", "A", "day", 0, "--date", MONDAY)
    assert "1 added" in planner("downtime", "add", "A", "--date", MONDAY)
    assert "holidays" in load(holidays="FR")


def test_a_night_shift_allows_it(planner, load):
    load(shifts=[{"code": "night", "start": "22:00", "end": "06:00"}])
    assert "1 added" in planner("absence", "add", "op1", *SWAPPED)


def test_a_change_onto_a_shift_that_does_not_run_says_so(planner, load):
    assert "Warning" not in planner("shift-change", "set", "op1", "day", "--date", MONDAY)
    sunday = MONDAY + timedelta(days=6)
    assert f"does not run on {sunday}" in planner("shift-change", "set", "op1", "day", "--date", sunday)


def test_empty_holidays_clear_them(load):
    load(holidays="FR")
    assert "holidays" in load(holidays="")
    assert "Nothing changes" in load(holidays="")
