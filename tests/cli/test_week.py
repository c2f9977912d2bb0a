import json
from contextlib import closing
from pathlib import Path

import pytest

from planner.store.database import open_database
from tests.small_plant import MONDAY, TUESDAY, contents
from tests.week import at, person, publish_the_night

ON_MONDAY = ("--date", MONDAY)


@pytest.fixture
def db(planner):
    with closing(open_database()) as opened:
        publish_the_night(opened)
        yield opened


def imported(planner, exits=0, **parts):
    Path("more.json").write_text(json.dumps(parts))
    return planner("import", "more.json", exits=exits)


def test_a_sick_call_at_night_is_for_that_night_and_adds_nobody_to_the_morning(planner, db):
    with at("02:35", 1):
        assert f"n1 {MONDAY}" in planner("absence", "add", "n1")
        assert f"e1 {TUESDAY}" in planner("absence", "add", "e1")
        assert f"n2 {TUESDAY}" in planner("absence", "add", "n2", "--date", "today")
        assert len(planner("absence", "list", "--json")["absences"]) == 3
        (made,) = planner("plan", "--date", "yesterday", "--json")["plans"]
        assert (made["shortfall"], made["from"]) == (235, f"{TUESDAY}T02:35:00+01:00")
        printed = planner("plan", "--from", "01:00")
        assert f"Monday {MONDAY} (revision 3" in printed and "Replanned from Tue 01:00" in printed
        assert planner("plan", "--json")["plans"][0]["date"] == str(TUESDAY)


def test_next_week_s_rota_leaves_this_week_s_shifts(planner, db):
    rota = {"code": "r", "from": "2100-01-11", "days": ["night"]}
    imported(planner, rotas=[rota], operators=[person(code) | {"rota": "r"} for code in ("e1", "e2")])
    assert not planner("show", *ON_MONDAY, "--json")["plans"][0]["stale"]
    planner("absence", "add", "e1", *ON_MONDAY)
    runs = planner("plan", *ON_MONDAY, "--json")["plans"][0]["cells"][0]["runs"]
    assert [(run["shift"], sorted(r["operator"] for r in run["routes"])) for run in runs] == [
        ("early", ["e2"]),
        ("night", ["n1", "n2"]),
    ]


@pytest.mark.parametrize(
    ("group", "add", "remove", "listed"),
    [
        ("absence", ("add", "e1", "--start", "10:30"), ("e1", "--start", "10:30"), "from 10:30"),
        ("downtime", ("add", "A", "--start", "09:00", "--end", "12:00"), ("A",), "12:00"),
        ("overtime", ("set", "A", "early", 45), ("A", "early"), "45"),
        ("shift-change", ("set", "e1", "night"), ("e1",), "night"),
        ("shift-change", ("set", "e1", "--off"), ("e1",), "day off"),
    ],
)
def test_a_daily_entry_is_added_listed_and_removed(planner, db, group, add, remove, listed):
    assert "1 added" in planner(group, *add, *ON_MONDAY)
    assert listed in planner(group, "list", *ON_MONDAY)
    assert planner("show", *ON_MONDAY, "--json")["plans"][0]["stale"]
    assert "1 removed" in planner(group, "remove", *remove, *ON_MONDAY)
    assert list(planner(group, "list", *ON_MONDAY, "--json").values()) == [[]]
    assert not planner("show", *ON_MONDAY, "--json")["plans"][0]["stale"]


def test_what_if_takes_part_of_a_day_and_a_moment(planner, db):
    answer = planner("what-if", *ON_MONDAY, "--away", "n1=02:00-", "--from", "23:00", "--json")
    assert answer["plan"]["shortfall"] == 115


def test_bad_entries_are_refused_by_place_and_store_nothing(planner, db):
    before, change = contents(db), {"operator": "e1", "date": str(MONDAY), "shift": None}
    for arguments, told in (
        (("overtime", "set", "A", "night", 5), f"overtime[A, {MONDAY}, night]: has no room"),
        (("overtime", "remove", "A", "night"), f"no entry for 'A' and '{MONDAY}' and 'night'"),
        (("downtime", "add", "A", "--to", "2100-01-01"), "to: ends on 2100-01-01, before it starts"),
        (("downtime", "add", "Z"), "cell 'Z'"),
        (("absence", "add", "e1", "--start", "25:00"), "--start"),
        (("shift-change", "set", "e1", "nigth"), "did you mean 'night'?"),
        (("shift-change", "set", "e1"), "either a SHIFT or --off"),
        (("what-if", "--away", "e1=10:00"), "--away e1"),
    ):
        assert told in planner(*arguments, *ON_MONDAY, exits=2)
    assert "no published plan" in planner("plan", "--date", TUESDAY, "--from", "10:00", exits=2)
    assert "rotas[r].days" in imported(planner, 2, rotas=[{"code": "r", "from": str(MONDAY), "days": ["x"]}])
    assert f"e1 on {MONDAY}" in imported(planner, 2, shift_changes=[change, change])
    assert contents(db) == before
