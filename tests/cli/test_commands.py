import json
import re
from pathlib import Path

import pytest

from planner.cli import COMMANDS
from tests.reference import reference
from tests.small_plant import GRAPH_CELL, MONDAY, TUESDAY, document

ON = "--date", MONDAY


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("name", ["six-cells", "six-cells-short", "twelve-cells", "hundred-cells"])
def test_import_and_plan_reach_the_optimum_of_the_reference_plants(planner, name):
    folder = reference("plants", name)
    expected = json.loads((folder / "expected.json").read_text())
    planner("import", folder / "plant.json", folder / "forecast.csv")
    (plan,) = planner("plan", "--date", expected["date"], "--json")["plans"]
    assert (plan["weighted_shortfall"], plan["operators"], len(plan["transfers"]), plan["optimal"]) == (
        *(expected[figure] for figure in ("weighted_shortfall", "operators", "transfers")),
        True,
    )


@pytest.mark.parametrize(("efficiency", "crew"), [(1, 2), (0.85, 4)])
def test_every_output_gives_the_same_crew(planner, efficiency, crew):
    cell = document()["cells"][0] | {"efficiency": efficiency, "name": "[bold]Pumps"}
    Path("plant.json").write_text(json.dumps(document(cells=[cell], operators=[], neighbours=[])))
    planner("import", "plant.json")
    planner("forecast", "set", 450, "--cell", "A", *ON)
    (run,) = planner("plan", *ON, "--json")["plans"][0]["cells"][0]["runs"]
    assert (run["operators"], [route["operator"] for route in run["routes"]]) == (crew, [None] * crew)
    assert re.search(rf"A \[bold\]Pumps +450 +60 +day +06:00–14:00 +{crew} ", planner("show", *ON))
    planner("export", "plans", "plan.csv", *ON)
    assert len(Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()) == 1 + crew


def test_a_supervisors_morning(loaded):
    assert re.search(r"op2 +B +A +day +06:00", loaded("plan", *ON))
    assert "No new revision" in loaded("plan", *ON)
    assert "revision 1, published" in loaded("publish", *ON)
    loaded("absence", "add", "op2", *ON, "--to", TUESDAY)
    assert "published, stale" in loaded("show", *ON, "--published", "--brief")
    assert "225 (skills)" in loaded("plan", *ON)
    assert [one["state"] for one in loaded("revisions", *ON, "--json")["revisions"]] == ["draft", "published"]
    compared = loaded("compare", *ON)
    assert re.search(r"(?s)People who move \(1\).*op2 Operator 2 +A 06:00–14:00 → absent", compared)
    assert re.search(r"(?s)Cells that change.*A Pumps +crew 2", compared)
    assert re.search(r"op[34] +A .* 225", loaded("outlook", *ON, "--days", 2))
    assert re.search(r"Shortfall +225 +0", loaded("what-if", *ON, "--present", "op2"))
    assert loaded("what-if", *ON, "--cell", "A=200", "--json")["plan"]["shortfall"] == 0
    assert "absent" in loaded("show", *ON, "--operator", "op2")
    loaded("absence", "remove", "op2", *ON)
    assert loaded("absence", "list", "--json")["absences"][0]["from"] == str(TUESDAY)
    assert "forecast is missing" in loaded("plan", *ON, "--days", 2)
    assert "op2 does not work in A" in loaded("transfer", "reject", "op2", *ON)
    assert "op2 does not work in A" in loaded("pin", "headcount", "A", 2, *ON, exits=2)
    loaded("pin", "remove", loaded("pin", "list", "--json")["pins"][0]["id"])
    loaded("pin", "headcount", "B", 2, *ON)
    assert loaded("plan", *ON, "--json")["plans"][0]["operators"] == 4


def test_relayout_prints_the_command_that_applies_its_proposal(loaded):
    Path("cell.json").write_text(json.dumps({"cells": [GRAPH_CELL | {"order": list("abcd")}]}))
    loaded("import", "cell.json")
    command = loaded("relayout", "G").split("To apply it: planner ")[1].split()
    assert loaded("ladder", "G", "--json")["order"] == list("abcd")
    assert "New station order in: G" in loaded(*command)
    assert "a → c → b → d" in loaded("ladder", "G")


def test_a_dry_run_tells_what_would_change_and_stores_nothing(loaded):
    Path("more.csv").write_text(f"date,cell,quantity\n{MONDAY},A,1\n{TUESDAY},A,2\n")
    assert "1 added, 1 replaced" in loaded("import", "more.csv", "--dry-run")
    assert [row["quantity"] for row in loaded("forecast", "list", *ON, "--json")["rows"]] == [450, 450]


def test_the_template_plans_and_no_file_is_overwritten_unasked(planner):
    planner("template")
    assert "--force" in planner("template", exits=2)
    planner("import", "plant.xlsx")
    assert any(plan["operators"] for plan in planner("plan", "--days", 7, "--json")["plans"])
    planner("export", "plant", "again.xlsx")
    assert "Nothing changes." in planner("import", "again.xlsx", "--prune")


def test_tokens_and_backups(loaded, monkeypatch):
    assert re.fullmatch(r"plt_\S+\n", loaded("token", "create", "mes", "--role", "planner"))
    assert "/sign-in/" in loaded("token", "link", "mes")
    loaded("backup", "backup.db")
    loaded("token", "revoke", "mes")
    assert loaded("token", "list", "--json")["tokens"][0]["revoked_at"]
    monkeypatch.setenv("PLANNER_DATABASE_URL", "sqlite:///restored.db")
    loaded("restore", "backup.db")
    assert loaded("token", "list", "--json")["tokens"][0]["revoked_at"] is None


@pytest.mark.slow
def test_the_demo_is_brief_and_leaves_the_configured_database_alone(planner):
    told = planner("demo", "--no-serve")
    assert re.search(r"(?s)operators.*Overview.*Transfers.*planner show", told)
    assert len(told.splitlines()) < 25
    assert not Path("planner.db").exists()


def test_every_command_has_help_and_a_line_in_the_manual(planner):
    manual = (Path(__file__).parents[2] / "docs" / "commands.md").read_text(encoding="utf-8")
    for command in COMMANDS:
        assert "Usage:" in planner(command, "--help")
        assert f"`planner {command}" in manual
