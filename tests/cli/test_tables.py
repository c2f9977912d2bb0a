from fractions import Fraction
from random import Random

import pytest
from rich.table import Table

from planner.cli import terminal
from planner.cli.times import rounding
from tests.small_plant import MONDAY


def test_times_are_told_to_a_tenth_unless_that_would_hide_a_difference():
    assert list(map(rounding([71_428, 110_546, None]), [71_428, 110_546, 60_000, 0])) == [
        "71.4",
        "110.5",
        "60",
        "0",
    ]
    # At a tenth, a load of 71.46 would read as longer than its cycle.
    takt = Fraction(214_460, 3)
    assert list(map(rounding([71_468, takt]), [71_460, 71_468, takt])) == ["71.46", "71.47", "71.49"]


def test_a_plan_and_a_ladder_are_printed_rounded_and_json_is_exact(loaded, tmp_path):
    (tmp_path / "more.json").write_text(
        '{"cells": [{"code": "N", "stations": [{"code": "P1", "manual_s": 41.428}]}], '
        '"operators": [{"code": "n", "home": "N", "shift": "day"}]}'
    )
    (tmp_path / "more.csv").write_text(f"date,cell,quantity\n{MONDAY},N,100\n")
    loaded("import", "more.json", "more.csv")
    for command in (("plan", "--date", MONDAY), ("ladder", "N", "--routes", 1)):
        assert "41.4 " in loaded(*command) and "41.428" not in loaded(*command)
        assert "41.428" in str(loaded(*command, "--json"))


def test_a_caravan_shares_one_route(planner, tmp_path):
    # Two who follow each other halve the 90 s. Split, the better of the two routes takes 50 s.
    (tmp_path / "cell.csv").write_text("station,manual_s\nA,40\nB,25\nC,25\n")
    command = "balance", "cell.csv", "--operators", 2
    cycles = [
        planner(*command, *more, "--json")["balances"]["L"][1]["cycle_s"] for more in ((), ("--caravan", 2))
    ]
    assert cycles == [50, 45]
    assert "A → B → C (shared by 2)" in planner(*command, "--caravan", 2)


def long_table(title):
    random, grid = Random(1), terminal.table(title, "Operator", "Units>", "Note", "Share>")
    notes = ["", "[bold]P1[/bold]", ":warning: two  spaces", "Fräse → 組立"]
    for row in range(60):
        units, note = f"{random.randrange(10 ** (row % 8)):,}", random.choice(notes)
        grid.add_row(f"Operator {row}", units, note, "5%" * (row % 2), end_section=row % 20 == 19)
    return grid


@pytest.mark.parametrize("title", ["", "Who works where"])
def test_a_long_table_in_a_pipe_reads_as_rich_would_print_it(monkeypatch, capsys, title):
    def printed():
        terminal.console().print(long_table(title))
        return capsys.readouterr().out

    for name in ("FORCE_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)
    with monkeypatch.context() as patch:
        patch.setattr(Table, "__rich_console__", lambda *_: pytest.fail("Rich laid it out"))
        quick = printed()
    monkeypatch.setattr(terminal, "_MANY_ROWS", 1000)
    assert quick == printed() and "Operator 59" in quick
