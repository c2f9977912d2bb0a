"""What the counts make of a day, and those that cannot be true."""

import pytest

from tests.floor.leader import part, stints
from tests.history.site import MON, TUE, cell, of_cell, product


def store(leader, made, **typed):
    return leader.open("/counts").press("Store count", {"cell": "A", "made": str(made), **typed})


def by_the_hour(leader):
    (row,) = leader.open().rows("Made against planned by the hour")
    return row


@pytest.mark.parametrize(("made", "short"), [(306, "24"), (330, "0"), (400, "0")])
def test_a_finished_day_is_as_short_as_its_count(leader, made, short):
    leader.start((330, 0))
    leader.at(TUE)
    store(leader, made)
    page = leader.open()
    assert page.stats["Units short, by the counts"] == short
    assert (f"{short} short" in page.rows("Cells")[0], "all demand is met" in page.text) == (
        made < 330,
        made >= 330,
    )


def test_a_day_that_was_planned_short_is_met_by_its_count(leader):
    leader.start((460, 0))
    leader.at(TUE)
    store(leader, 460)
    assert leader.open().stats["Units short, by the counts"] == "0"


def test_units_that_were_only_for_stock_are_not_short(leader):
    leader.start((200, 0), cells=[cell("A", build_ahead_days=1), cell("B")])
    leader.site.demand({TUE: 650})
    assert of_cell(leader.replan())["target"] >= 400
    leader.at(MON, "15:00")
    store(leader, 250)
    assert leader.open().stats["Units short, by the counts"] == "0"


def test_more_of_one_product_does_not_make_up_for_another(leader):
    leader.start((0, 0), products=[product("X"), product("Y")])
    for code in "XY":
        leader.site.demand({MON: 200}, product=code)
    leader.replan()
    leader.at(TUE)
    leader.send_counts((None, 250), product="X")
    leader.send_counts((None, 150), product="Y")
    assert leader.open().stats["Units short, by the counts"] == "50"


def test_the_planned_figure_of_a_past_hour_never_changes(leader):
    leader.start()
    leader.at(MON, "09:00")
    store(leader, 130)
    assert (
        leader.open().stats["Units short, by the counts"] == "50"
        and "130/180" in part(leader.open(), "behind").text
    )
    before = by_the_hour(leader).partition("130 180 –")[0]
    for number, time in ((1, "09:00"), (2, "09:40")):
        leader.at(MON, time)
        leader.replan()
        assert by_the_hour(leader).startswith(before + "130 180 –")
        leader.person(number).press("Did not come")
    leader.site.run("publish", "--date", MON, "--revision", 1, "--allow-stale")
    assert by_the_hour(leader).startswith(before + "130 180 –")


def test_replan_takes_in_a_corrected_count_and_says_when_nothing_has_changed(leader):
    leader.start()
    leader.at(MON, "09:10")
    store(leader, 160, time="09:00")
    assert leader.replan()["shortfall"] == 20
    store(leader, 170, time="09:00")
    leader.open().press("Replan").finished()
    assert leader.get(f"plans/{MON}")["shortfall"] == 10
    assert "Nothing has changed" in leader.open().press("Replan").finished().text


def test_the_time_of_a_count_is_now_and_one_count_can_be_deleted(leader):
    leader.start()
    leader.at(MON, "09:00")
    left_open = store(leader, 180)
    assert left_open.value("Store count", "time") == ["09:00"]
    leader.at(MON, "09:45")
    left_open.press("Store count", {"cell": "A", "made": "220"})
    leader.at(MON, "09:50")
    store(leader, 225, time="")
    page = store(leader, 230, final="on")
    assert [one[:2] for one in leader.counts()] == [
        ("09:00", 180),
        ("09:45", 220),
        ("09:50", 225),
        (None, 230),
    ]
    assert "final figure" in page.text
    deleted = page.press(f"Delete 230 in A for all of {MON}")
    assert len(leader.counts()) == 3
    deleted.press("Undo")
    store(leader, 170, time="09:00").press("Undo")
    assert [one[1] for one in leader.counts()] == [180, 220, 225, 230]


IMPOSSIBLE = [("10:00", 20, "falls"), ("05:30", 40, "before_work"), ("10:00", 45_000, "too_many")]


@pytest.mark.parametrize(
    ("time", "made", "doubt"), [*IMPOSSIBLE, ("09:30", 450, "too_many"), (None, 45_000, "too_many")]
)
def test_plans_ignore_an_impossible_count_until_it_is_confirmed(leader, time, made, doubt):
    leader.start(days=(MON, TUE))
    leader.at(MON, "10:00")
    leader.send_counts(("09:00", 180))
    answer = leader.send_counts((time, made))
    assert (answer["stored"], answer["outdated"], len(answer["warnings"])) == (1, [], 1)
    assert (time, made, doubt) in leader.counts()
    assert [stints(leader.replan(day)) for day in (MON, TUE)] == [[("06:00", "14:00", "op1", "op2")]] * 2
    assert not leader.send_counts((time, made), confirmed=True)["doubted"]
    assert leader.send_counts((time, made))["unchanged"] == 1
    assert (time, made, None) in leader.counts()


def test_a_confirmed_count_is_taken_in(leader):
    leader.start()
    leader.at(MON, "10:00")
    assert "--confirm" in leader.site.run("actual", "set", "A", 450, "--time", "10:00")
    assert "Warning" in leader.site.run("actual", "list")
    page = leader.open("/counts")
    page.press(next(words for words in page.buttons() if words.startswith("It is right")))
    assert of_cell(leader.replan())["capacity"] == 450 + 210


@pytest.mark.parametrize(("time", "made", "doubt"), IMPOSSIBLE)
def test_the_form_asks_first(leader, time, made, doubt):
    leader.start()
    leader.at(MON, "10:05")
    store(leader, 30, time="06:30")
    store(leader, 180, time="09:00")
    asked = store(leader, made, time=time)
    assert (asked.status, len(leader.counts())) == (409, 2)
    asked.press("It is right, store it")
    assert (time, made, None) in leader.counts()


def test_a_counter_that_was_reset_stays_in_doubt_and_a_slip_does_not(leader):
    leader.start()
    leader.at(MON, "14:00")
    leader.send_counts(("07:00", 60), ("08:00", 10), ("09:00", 70), ("10:00", 130))
    assert [one[2] for one in leader.counts()] == [None, "falls", "after_reset", "after_reset"]
    leader.send_counts(("09:00", 180), ("10:00", 240))
    assert [one[2] for one in leader.counts()] == [None, "falls", None, None]
    leader.site.send("DELETE", f"actuals?from={MON}&to={MON}&cell=A&time=07:00")
    assert leader.counts()[0] == ("08:00", 10, None)


def test_one_bad_reading_does_not_hide_the_true_ones_after_it(leader):
    leader.start(cells=[cell("A", seconds=20, stations=6), cell("B")])
    leader.at(MON, "14:00")
    leader.send_counts(("07:00", 50), ("08:00", 0), ("09:00", 130), ("10:00", 185), (None, 350))
    assert [one[2] for one in leader.counts()] == [None, "falls", None, None, None]


def test_a_leap_that_nobody_could_make_is_doubted(leader):
    leader.start()
    leader.at(MON, "14:00")
    leader.send_counts(("13:50", 58), ("13:55", 450))
    assert leader.counts()[-1] == ("13:55", 450, "too_many")


def test_a_final_figure_that_is_a_little_lower_stands_with_a_warning(leader):
    leader.start()
    leader.at(TUE)
    assert len(leader.send_counts(("14:00", 400), (None, 380))["warnings"]) == 1
    assert of_cell(leader.site.records()[str(MON)])["made"] == 380


def test_what_could_have_been_made_is_not_doubted(leader):
    quick = [{"code": "X", "cells": [{"cell": "B", "manual_s": {"P1": 6, "P2": 6}}]}]
    leader.start(products=quick)
    leader.at(TUE)
    rows = [("A", MON, "05:55", 0), ("A", MON, "07:00", 70), ("A", MON, None, 700), ("B", MON, None, 4500)]
    sent = [dict(zip(("cell", "date", "time", "made"), map(_json, row), strict=True)) for row in rows]
    assert not leader.site.send("POST", "actuals", {"rows": sent})["doubted"]


def _json(value):
    return str(value) if value == MON else value


def test_two_rows_that_disagree_get_a_warning_also_in_a_preview(leader):
    leader.start()
    leader.at(MON, "10:00")
    assert not leader.send_counts(("08:00", 120), ("08:00", 120))["warnings"]
    (warning,) = leader.send_counts(("09:00", 160), ("09:00", 170))["warnings"]
    assert "160" in warning and leader.counts()[-1][1] == 170
    table = f"date,cell,time,made\n{MON},A,09:30,200\n{MON},A,09:30,90000\n"
    assert (
        leader.site.table(table, "--dry-run").count("Warning")
        == leader.site.table(table).count("Warning")
        > 0
    )
