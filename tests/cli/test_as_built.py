"""Teams and routes through two cells in the terminal."""

import json
from contextlib import closing

from planner.store.database import open_database
from tests import built_plant, small_plant
from tests.small_plant import MONDAY


def test_balance_reads_copies_and_a_caravan_and_says_who_shares(planner, tmp_path):
    (tmp_path / "line.csv").write_text("station,manual_s,copies\na,30,\nb,90,3\nc,30,\n")
    assert "2–4 b (shared by 3)" in " ".join(planner("balance", "line.csv", "--layout", "L").split())
    steps = planner("balance", "line.csv", "--caravan", 2, "--json")["balances"]["L"]
    assert [step["cycle_s"] for step in steps] == [150, 75, 60, 45, 30]


def test_a_plan_and_a_workday_say_what_is_made_on_each_trip(planner, tmp_path):
    with closing(open_database(f"sqlite:///{tmp_path}/planner.db")) as db:
        built_plant.store(db)
    shown = " ".join(planner("show", "--date", MONDAY).split())
    assert "op2 makes 3 parts in A and 1 part in B on each trip of 93 s" in shown and "80 % pace" in shown
    duties = planner("show", "--date", MONDAY, "--operator", "op2", "--json")["days"][0]["duties"]
    assert [(one["cell"], one["sharing"]["parts"]) for one in duties] == [("A", 3), ("B", 1)]


def test_the_outlook_advises_on_methods_and_copies_unless_told_not_to(planner, tmp_path):
    (tmp_path / "plant.json").write_text(json.dumps(small_plant.document(operators=[])))
    (tmp_path / "demand.csv").write_text(f"date,cell,quantity\n{MONDAY},A,50\n{MONDAY},B,1000\n")
    planner("import", "demand.csv", "plant.json")
    asked = "outlook", "--date", MONDAY, "--days", 1
    shown = " ".join(planner(*asked).split())
    assert "Caravans: Up to 2 people" in shown and "B P1 P2 30 15 100 1" in shown
    assert planner(*asked, "--no-methods", "--json")["methods"] == []
