"""`planner cell` and `planner operator`."""

from tests.small_plant import MONDAY


def test_renaming_and_anonymising_keep_the_plan(loaded):
    loaded("plan", "--date", MONDAY)
    assert loaded("cell", "rename", "A", "Z") == "Cell A is now Z.\n"
    loaded("operator", "rename", "op2", "op9")
    assert "'op1' is in use already" in loaded("operator", "rename", "op9", "op1", exits=2)
    done = loaded("operator", "anonymise", "op9", "--json")
    (shown,) = loaded("show", "--date", MONDAY, "--json")["plans"]
    assert [(one["operator"], one["to"]) for one in shown["transfers"]] == [(done["code"], "Z")]
    assert not shown["stale"]
    assert "unknown operator 'op9'" in loaded("operator", "anonymise", "op9", exits=2)
    assert "Backups, exports and webhook receivers" in loaded("operator", "anonymise", "op1")
