"""`planner balance` and `planner paper`."""

import json

import pytest
from click.testing import CliRunner

from planner.cli import main

CHAIN = "station,manual_s,machine_s\nA,3,0\nB,6,0.5\nC,3,0\n"
# Listed out of order. On L two operators need 7 s by levels (A B C | D), and 6 s with A C | B D.
GRAPH = "station,manual_s,after\nD,5,B C\nA,1,\nB,1,A\nC,5,A\n"


@pytest.fixture
def balance(tmp_path):
    def run(content, *flags):
        (tmp_path / "cell.csv").write_text(content)
        return CliRunner().invoke(main, ["balance", str(tmp_path / "cell.csv"), *flags])

    return run


def test_json_has_the_ladders_with_routes_and_figures(balance):
    document = json.loads(balance(CHAIN, "--json").stdout)
    assert document["order"] == ["A", "B", "C"]
    assert document["bottleneck"] == {"station": "B", "cycle_s": 6.5}
    assert [step["cycle_s"] for step in document["balances"]["L"]] == [12, 9, 6.5]
    assert [step["adds_output"] for step in document["balances"]["U"]] == [True, True, False]
    times = {"load_s": 6, "manual_s": 6, "walk_s": 0, "wait_s": 0.5, "legs_s": [], "shared_by": 1}
    assert document["balances"]["U"][1] == {
        "operators": 2,
        "cycle_s": 6.5,
        "routes": [{"stations": ["A", "C"], **times}, {"stations": ["B"], **times}],
        "idle_s": 1,
        "efficiency": 0.9231,
        "adds_output": True,
        "at_bottleneck": True,
        "heaviest_route": 1,
        "hand_overs": [
            {"from_station": "A", "to_station": "B", "from_route": 1, "to_route": 2},
            {"from_station": "B", "to_station": "C", "from_route": 2, "to_route": 1},
        ],
        "gain_of_u": 0.2778,
    }


def test_a_spacing_switches_walking_on(balance):
    # A and C face each other across the aisle: 2 × 0.4 m at 2 m/s.
    document = json.loads(balance(CHAIN, "--aisle", "0.4", "--speed", "2", "--json").stdout)
    route = document["balances"]["U"][1]["routes"][0]
    assert (route["legs_s"], route["walk_s"], route["load_s"], route["wait_s"]) == ([0.2, 0.2], 0.4, 6.4, 0.1)


@pytest.mark.parametrize(("flags", "order", "cycle"), [(["--order", "levels"], "ABCD", 7), ([], "ACBD", 6)])
def test_a_graph_gets_the_best_order_unless_told_otherwise(balance, flags, order, cycle):
    document = json.loads(balance(GRAPH, "--layout", "L", "--operators", "2", "--json", *flags).stdout)
    assert (document["order"], document["balances"]["L"][-1]["cycle_s"]) == (list(order), cycle)


def test_free_order_shows_what_the_fixed_order_costs(balance):
    flags = "--order", "levels", "--operators", "2", "--free-order"
    free = json.loads(balance(GRAPH, *flags, "--json").stdout)["free_order"]["L"][1]
    assert free == {"operators": 2, "cycle_s": 6, "bound_s": 6, "proven": True, "order": list("ACBD")}
    assert "2 7 6 14.3 % 6 6 0.0 %" in " ".join(balance(GRAPH, *flags).stdout.split())


def test_tables_show_the_ladders_and_one_crews_routes(balance):
    text = " ".join(balance(CHAIN, "--routes", "2").stdout.split())
    assert "bottleneck B at 6.5 s" in text
    assert "2 9 400.0 67 % 6.5 553.8 92 % 27.8 % U: at bottleneck" in text
    assert "U: no more output" in text
    assert "1 A → C 6 0 0.5 after A to route 2" in text


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        (GRAPH, ["--order", "given"], "cell.csv: the listing puts 'D' before its predecessor 'B'"),
        ("station,manual_s,after\nA,1,B\nB,1,A\n", [], "precedence cycle"),
        (CHAIN, ["--operators", "0"], "--operators"),
        (CHAIN, ["--operators", "101"], "100"),
        (CHAIN, ["--seconds", "nan"], "--seconds: must be a finite number"),
        (CHAIN, ["--solve-seconds", "-1"], "--solve-seconds: must not be negative"),
        (CHAIN, ["--routes", "4"], "the ladder has 1 to 3 operators"),
        (CHAIN, ["--speed", "0"], "must be at least 0.01"),
        (CHAIN, ["--pitch", "wide"], "'wide' is not a number"),
        (CHAIN, ["--aisle", "inf"], "must be a finite number"),
        (CHAIN, ["--walking", "--free-order"], "neglect walking"),
    ],
)
def test_bad_input_exits_2_with_its_cause(balance, content, flags, cause):
    result = balance(content, *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_the_paper_is_reproduced_but_for_three_errata():
    document = json.loads(CliRunner().invoke(main, ["paper", "--json"]).stdout)
    assert document["values"] == 738
    assert [tuple(erratum.values())[:5] for erratum in document["errata"]] == [
        ("Case 22", "L", 4, 90, 88),
        ("Jackson", "U", 3, 13, 16),
        ("Lutz1", "L", 2, 7296, 7236),
    ]
    text = " ".join(CliRunner().invoke(main, ["paper"]).stdout.split())
    assert "735 of 738 cycle times agree" in text
    assert "U 46 24 13* 12 10 9 8 7 46 24 16* 12 10 9 8 7" in text
