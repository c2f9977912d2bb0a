"""March in a plant of one cell, from an empty database and with no upload. Its first week is the tutorial.

In a whole shift one person makes 225 and two make 450. A third adds nothing.
"""

from datetime import UTC, datetime

import pytest
import time_machine

from tests.web.browser import tutorial
from tests.web.browser.board import Board, printed_pages
from tests.web.browser.tutorial import march, type_demand


@pytest.fixture
def clock():
    with time_machine.travel(datetime(2027, 2, 26, 9, tzinfo=UTC), tick=False) as traveller:
        yield traveller


def test_a_month_by_the_forms_alone(clock, page, app):
    board = Board(page, app.extensions["planner"], clock)
    for event in (
        *tutorial.STEPS,
        a_late_shift_starts_with_a_rota,
        someone_is_hired,
        one_saturday_is_worked,
        someone_falls_sick_at_half_past_ten,
        someone_leaves_and_a_temp_comes,
        overtime_closes_a_shortfall_in_one_step,
        the_cell_is_down_for_an_hour,
        a_trainee_starts,
        a_peak_is_built_ahead,
        a_low_count_leaves_a_backlog,
        the_week_is_printed,
        the_first_week_still_names_the_leaver,
    ):
        event(board)


def at(day, time):
    return datetime.fromisoformat(f"{march(day)}T{time}+01:00")


def add_person(board, code, typed):
    board.follow("People", "Add a person")
    board.send("Save", {"Code": code, "Home cell": "A", **typed})


def change_person(board, code, typed):
    board.follow("People", code)
    board.send("Save", typed)


def forecast(board, first, *quantities):
    board.open("Horizon", march(first))
    type_demand(board, first, *quantities)


def publish_week(board, monday):
    board.open("Week", march(monday))
    board.send("Plan this week")
    board.send("Publish the drafts")
    assert "draft" not in board.text and "stale" not in board.text


def horizon(board, first, days, table="Crews by cell and day"):
    """By default, each day's crews (early + late) and then its target or shortfall."""
    board.open("Horizon", march(first))
    return board.row(table, "A")[:days]


def a_late_shift_starts_with_a_rota(board):
    board.arrive(at(5, "15:00"))
    board.follow("Plant", "Add a shift")
    late = {"Shift": "late", "Start": "14:00", "End": "22:00", "From 1": "18:00", "Until 1": "18:30"}
    board.send("Save", late)
    board.follow("Plant", "Rotas", "Add a rota")
    days = {f"Day {n}": "late" for n in range(1, 6)} | {f"Day {n}": "early" for n in range(8, 13)}
    board.send("Save", {"Rota": "swap", "Date of day 1": march(8), **days})
    change_person(board, "op3", {"Rota": "swap"})
    for monday, shift in ((8, "late"), (15, "early"), (22, "late")):
        board.open("Week", march(monday))
        assert board.row("People by day", "op3")[:5] == [shift] * 5


def someone_is_hired(board):
    add_person(board, "op4", {"Rota": "swap", "First day": march(10)})
    forecast(board, 8, 675, 675, 900, 900, 780)
    publish_week(board, 8)
    # 450 + 225 until the hire comes, then 450 + 450, and on the short Friday 330 + 450.
    assert horizon(board, 8, 5) == ["2 + 1 675", "2 + 1 675", "2 + 2 900", "2 + 2 900", "2 + 2 780"]
    board.open("Week", march(8))
    assert board.row("People by day", "op4")[:5] == ["", "", "late A", "late A", "late A"]


def one_saturday_is_worked(board):
    board.follow("Plant", "Change early", "Add other hours")
    board.send("Save", {"Date 1": march(13), "Start": "06:00", "End": "11:00"})
    forecast(board, 13, 270)
    board.open("Week", march(8))
    board.send("Save shifts", {"Shift of op2 on Sat 13 Mar": "Off", "Shift of op3 on Sat 13 Mar": "early"})
    publish_week(board, 8)
    board.open("Day", march(13))
    # Five hours less the break are 16,200 s.
    assert board.row("Cells", "A")[2:] == ["2 60 s", "270", "✓ Met by 11:00"]
    assert sorted(board.crews()["early · 06:00–11:00"]) == ["op1", "op3"]
    board.open("Day", march(20))
    assert "No shift works on this day." in board.text


def someone_falls_sick_at_half_past_ten(board):
    board.arrive(at(9, "10:30"))
    before = board.crews()
    board.follow("Someone is away", "op2 A")
    board.send("Has just left")
    assert "Replanned from 10:30." in board.text
    assert board.crews() == {
        "early · 06:00–10:30": before["early · 06:00–14:00"],
        "early · 10:30–14:00": ["op1"],
        "late · 14:00–22:00": ["op3"],
    }
    # Two made 240 in four hours, one makes 105 in three and a half, and the late shift 225.
    assert board.row("Cells", "A")[-2:] == ["570", "▲ 105 short"]
    board.send("Publish the new plan")


def someone_leaves_and_a_temp_comes(board):
    board.arrive(at(12, "15:00"))
    change_person(board, "op2", {"Last day": march(12)})
    add_person(board, "op5", {"Shift": "late", "First day": march(15), "Last day": march(17)})
    forecast(board, 15, 700, 675, 675, 500, 330)
    publish_week(board, 15)
    assert board.row("People by day", "op2") == []
    assert board.row("People by day", "op5")[:5] == ["late A", "late A", "late A", "", ""]
    # With the temp the plant makes 675, and without 450.
    crews = ["2 + 1 ▲ 25 of 700", "2 + 1 675", "2 + 1 675", "2 + 0 ▲ 50 of 500", "2 + 0 330"]
    assert horizon(board, 15, 5) == crews


def overtime_closes_a_shortfall_in_one_step(board):
    board.open("Day", march(15))
    # The temp, alone, takes 120 s for each of the 25.
    board.send("Find what helps in A")
    board.send("Add 50 min of overtime after late")
    assert board.row("Cells", "A")[-2:] == ["700", "✓ Met by 22:50 Overtime"]
    board.send("Publish")


def the_cell_is_down_for_an_hour(board):
    board.open("Day", march(16))
    board.follow("A cell is down", "A")
    board.unfold("Is down until…")
    board.send("Mark down", {"From time": "07:00", "Until time": "08:00"})
    assert board.row("Cells", "A")[-2:] == ["615", "▲ 60 short Down"]
    board.send("Publish")


def a_trainee_starts(board):
    board.arrive(at(19, "15:00"))
    add_person(board, "op6", {"Shift": "early", "First day": march(22)})
    board.follow("People", "op6", "Change A")
    board.send("Save", {"Pace in %": 50})
    forecast(board, 22, 750, 750, 600, 900, 400)
    board.open("Day", march(22))
    board.send("Plan this day")
    # The trainee takes 60 s for one station, and op1 90 s for three: 300, and the late shift 450.
    assert board.row("Cells", "A")[2:] == ["2 90 s", "2 60 s", "750", "✓ Met by 22:00"]


def stock(board):
    """Due, target, and stock or backlog, from Wednesday to Friday."""
    return horizon(board, 24, 4, "Due, target and stock by cell and day")[1:]


def a_peak_is_built_ahead(board):
    board.open("Day", march(25))
    board.send("Plan this day")
    assert board.figure("Units short") == 900 - 750
    board.follow("Cells", "A", "Settings")
    board.send("Save", {"Days ahead": 1, "Carry over": True})
    publish_week(board, 22)
    assert stock(board) == ["600 750 150", "900 750 0", "400 400 0"]


def a_low_count_leaves_a_backlog(board):
    board.arrive(at(24, "22:30"))
    board.open("Day", march(24))
    board.follow("Enter or delete a count")
    board.send("Store count", {"Cell": "A", "Good units of the day so far": 690})
    board.open("Day", march(24))
    assert board.row("Made against planned by the hour", "A")[0] == "▼ 690 750 in all"
    board.arrive(at(25, "05:00"))
    publish_week(board, 22)
    # Thursday opens with 90, so it needs 810 and makes 750. Friday makes up for it.
    assert stock(board)[1:] == ["900 810 ▲ 60", "400 460 0"]
    board.open("Day", march(26))
    assert board.row("Cells", "A")[:2] == ["400 + 60 owed", "460"]
    assert board.figure("Units short") == 0


def the_week_is_printed(board):
    board.open("Week", march(22))
    board.follow("Published")
    board.page.emulate_media(media="print")
    for code, shift in {"op1": "early", "op3": "late", "op4": "late", "op6": "early"}.items():
        assert board.row("People by day", code)[:4] == [f"{shift} A"] * 4
    assert "early 06:00–12:00" in board.row("People by day", "Hours")[4]
    assert [printed_pages(board.page, paper) for paper in ("A4", "Letter")] == [1, 1]
    board.page.emulate_media(media="screen")


def the_first_week_still_names_the_leaver(board):
    board.open("Day", march(1))
    assert board.crews() == {"early · 06:00–10:30": ["op1", "op2"], "early · 10:30–14:00": ["op3", "op2"]}
