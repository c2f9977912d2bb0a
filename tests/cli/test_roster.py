from pathlib import Path

from tests.small_plant import MONDAY, TUESDAY


def test_a_range_is_published_whole_or_not_at_all_and_exported(loaded):
    loaded("plan", "--date", MONDAY)
    assert f"{TUESDAY}: has not been planned" in loaded("publish", "--date", MONDAY, "--days", 2, exits=2)
    assert "has no published plan" in loaded("show", "--date", MONDAY, "--published", exits=2)
    assert "published" in loaded("publish", "--date", "2100-01-02", "--days", 3)
    loaded("export", "roster", "week.csv", "--date", MONDAY, "--days", 7, "--published")
    lines = Path("week.csv").read_text(encoding="utf-8-sig").splitlines()
    assert len(lines) == 1 + 4 * 7
    assert [lines[1], lines[-4]] == ["2100-01-04,op1,,A,day,A,working,", "2100-01-10,op1,,A,,,off,"]
