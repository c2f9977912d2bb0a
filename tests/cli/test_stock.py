import csv
import json

from tests.small_plant import MONDAY, TUESDAY
from tests.week import at, document, person


def start(planner, folder, **cell):
    (folder / "plant.json").write_text(json.dumps(document(cell, operators=[person("e1"), person("e2")])))
    (folder / "demand.csv").write_text(f"date,cell,quantity\n{MONDAY},A,100\n{TUESDAY},A,900\n")
    planner("import", "demand.csv", "plant.json")


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_the_commands_and_the_export_show_targets_and_take_counts(planner, tmp_path):
    start(planner, tmp_path, build_ahead_days=1)
    assert "has been levelled" in planner("levelling", "--date", MONDAY, exits=2)
    shown = lines(planner("plan", "--date", MONDAY, "--days", 2))
    assert "A 0 0 100 450 450 350 0" in shown and "Units short, by priority 100 450 100 0" in shown
    assert f"Tue {TUESDAY} A 900 550 0 0 100" in lines(planner("levelling", "--date", MONDAY))
    assert planner("plan", "--date", MONDAY, "--json")["levelling"]["to"] == str(TUESDAY)
    planner("export", "plans", "out.csv", "--date", MONDAY)
    row = next(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert (row["demand"], row["target"], row["stock"]) == ("100", "450", "350")
    with at("05:00", 1):
        assert "made: must not be negative" in planner("actual", "set", "A", -1, exits=2)
        assert "Stored 1 count" in planner("actual", "set", "A", 400, "--date", "yesterday")
        assert planner("actual", "list", "--date", MONDAY, "--json")["rows"][0]["made"] == 400
        planner("plan")
        assert "target 550 → 600" in " ".join(lines(planner("compare")))
        planner("stock", "set", 500, "--cell", "A")
        assert f"{TUESDAY} cell A 500" in lines(planner("stock", "list"))
        assert planner("plan", "--json")["plans"][0]["shortfall"] == 0
        assert "Deleted 1" in planner("stock", "delete")
        assert "Deleted 1" in planner("actual", "delete", "--date", MONDAY)


def test_the_outlook_says_what_building_ahead_would_save(planner, tmp_path):
    start(planner, tmp_path)
    asked = "outlook", "--date", MONDAY, "--days", 2, "--trainings", 0
    assert {"as now 450 2 3 1 0", "1 100 2 4 0 350"} <= set(lines(planner(*asked)))
    assert "Building ahead" not in planner(*asked, "--no-building-ahead")
