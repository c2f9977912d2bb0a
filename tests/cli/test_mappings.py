"""Mappings from the command line, and what `balance` makes of positions and of other sheets."""

from pathlib import Path

from click.testing import CliRunner

from planner.cli import main
from tests.files.samples import workbook
from tests.small_plant import MONDAY, TUESDAY


def added(planner, text, *flags, encoding="utf-8"):
    Path("file").write_text(text, encoding)
    return planner("import", "file", *flags, "--json")["forecast"]["added"]


def test_a_saved_mapping_reads_later_files_with_the_same_headers(loaded):
    flags = "--columns", "cell=Gniazdo", "--save-mapping", "weekly"
    assert added(loaded, f"Gniazdo,{TUESDAY}\nA,5", *flags, "--dry-run") == 1
    assert loaded("mapping", "list", "--json") == {"mappings": []}
    added(loaded, f"Gniazdo,{TUESDAY}\nA,5", *flags)
    assert '--columns "cell=Gniazdo"' in loaded("mapping", "list")
    assert added(loaded, f"Report\ngniazdo,{MONDAY},{TUESDAY}\nB,450,6") == 1
    assert "mapping weekly" in loaded("import", "file")
    assert "not recognised" in loaded("import", "file", "--mapping", "none", exits=2)
    assert "other headers" in loaded("import", "demand.csv", "--mapping", "weekly", exits=2)
    assert "did you mean 'weekly'" in loaded("import", "file", "--mapping", "weakly", exits=2)
    loaded("mapping", "remove", "weekly")
    assert "not recognised" in loaded("import", "file", exits=2)


def test_a_mapping_keeps_its_encoding_and_separator(loaded):
    flags = "--encoding", "cp1250", "--separator", "space", "--columns", "quantity=Ilość"
    added(loaded, f"date cell Ilość\n{TUESDAY} A 5", *flags, "--save-mapping", "m", encoding="cp1250")
    assert added(loaded, f"date cell Ilość\n{TUESDAY} B 5", encoding="cp1250") == 1


def test_a_mapping_of_a_table_with_no_header_is_used_only_by_name(loaded):
    columns = "date=column A; cell=column B; quantity=column C"
    added(loaded, f"{TUESDAY},A,5", "--columns", columns, "--save-mapping", "bare")
    assert added(loaded, f"{TUESDAY},B,5", "--mapping", "bare") == 1
    assert "not recognised" in loaded("import", "file", exits=2)


def test_balance_keeps_the_order_of_positions_unless_asked(planner):
    Path("line.csv").write_text("task,seq,time (s),after\nc,3,5,\na,1,50,\nb,2,45,\nd,4,9,a\ne,5,6,")
    assert planner("balance", "line.csv", "--json")["order"] == list("abcde")
    assert planner("balance", "line.csv", "--order", "levels", "--json")["order"][-1] == "d"


def test_balance_names_the_sheets_that_it_passes_over(tmp_path):
    (tmp_path / "book").write_bytes(workbook(a=[["task", "time (s)"], [1, 5]], Costs=[["x", "y"], [1, 2]]))
    result = CliRunner().invoke(main, ["balance", str(tmp_path / "book"), "--json"])
    assert "sheet 'Costs': skipped" in result.stderr
