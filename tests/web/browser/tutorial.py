"""The steps of docs/tutorial.md, which are the first week of the month.

A unit takes 4 × 30 s, so one person makes one in 120 s, and two make one in 60 s. A shift has 27,000 s.
"""

from datetime import date
from pathlib import Path

from tests.web.browser.board import printed_pages

TEXT = " ".join((Path(__file__).parents[3] / "docs/tutorial.md").read_text(encoding="utf-8").split())


def march(day):
    """The 1st is a Monday."""
    return date(2027, 3, day)


def type_demand(board, first, *quantities):
    board.send("Save demand", {f"A on {march(day)}": units for day, units in enumerate(quantities, first)})


def quoted(board, *passages):
    for passage in passages:
        assert passage in board.text
        assert passage in TEXT


def make_a_token(board):
    board.follow("Access")
    board.send("Create token", {"Name of a person, display or system": "Planner", "Role": "admin"})
    board.token = board.page.get_by_label("Token, for the sign-in page").input_value()


def set_up_the_plant(board):
    board.follow("Day", "Set up the plant")
    typed = {"Time zone": "Europe/Paris", "Shift": "early", "Start": "06:00", "End": "14:00"}
    typed |= {"From 1": "09:00", "Until 1": "09:30", "Cell": "A"}
    for row in range(1, 5):
        typed |= {f"Station {row}": f"P{row}", f"Manual seconds {row}": 30}
    board.send("Set up the plant", typed)
    for code in ("op1", "op2", "op3"):
        board.follow("Add a person")
        board.send("Save", {"Code": code, "Home cell": "A", "Shift": "early"})


def shorten_friday(board):
    board.follow("Plant", "Change early", "Add other hours")
    board.send("Save", {"Friday": True, "Start": "06:00", "End": "12:00"})


def make_the_first_plan(board):
    board.follow("Day", "Type the quantities in")
    type_demand(board, 1, 450, 450, 200, 450, 300)
    board.follow("Week", "Next week")
    board.send("Plan this week")
    board.follow("Mon 1 Mar")
    quoted(board, "2 at work, 1 spare", "Met by 14:00")
    assert board.row("Cells", "A")[:4] == ["450", "60", "2 60 s", "450"]
    assert board.crews() == {"early · 06:00–14:00": ["op1", "op2"]}

    board.follow("Next working day", "Next working day")
    # 200 × 120 s are 6 h 40 min, and the break comes on top.
    quoted(board, "Met by 13:10")
    assert board.row("Cells", "A")[2:4] == ["1 120 s", "225"]

    board.follow("Next working day", "Next working day")
    # Friday has 19,800 s. 300 × 60 s are 5 h.
    quoted(board, "Met by 11:30")
    assert board.row("Cells", "A")[2:4] == ["2 60 s", "330"]


def publish_and_print_the_week(board):
    board.follow("Week", "Next week")
    board.send("Publish the drafts")
    quoted(board, "5 days are published.")
    # Nine of the fifteen shifts are needed, and the other six are shared out.
    spare = [board.row("People by day", code).count("early spare") for code in ("op1", "op2", "op3")]
    assert spare == [2, 2, 2]
    assert printed_pages(board.page, "A4") == 1


def take_a_sick_call(board):
    board.follow("Mon 1 Mar", "Someone is away", "op1 A")
    board.unfold("Is off until…")
    board.send("Mark absent", {"From time": "10:30"})
    board.send("Replan", {"Replan from": "10:30"})
    assert board.crews() == {"early · 06:00–10:30": ["op1", "op2"], "early · 10:30–14:00": ["op3", "op2"]}
    quoted(board, "all demand is met", "The floor still sees revision 1.")
    board.follow("What changed")
    quoted(board, "A 06:00–14:00 → A 06:00–10:30", "spare → A 10:30–14:00")
    board.send("Publish revision 3")
    quoted(board, "Revision 3 is published.")


STEPS = (
    make_a_token,
    set_up_the_plant,
    shorten_friday,
    make_the_first_plan,
    publish_and_print_the_week,
    take_a_sick_call,
)
