"""A plan that counts on stock which the published plan of an earlier date does not make."""

import pytest

from tests.cli.test_stock import start
from tests.small_plant import MONDAY, TUESDAY
from tests.week import at

WARNING = f"Plan and publish {MONDAY} as well."


def words(text):
    return " ".join(text.split())


def tuesday(planner):
    return planner("show", "--date", TUESDAY, "--json")["plans"][0]


@pytest.fixture
def raised(planner, tmp_path):
    """Tuesday's demand rises after both dates were published, and only Tuesday is published again."""
    with at("04:00"):
        start(planner, tmp_path, build_ahead_days=1)
        for units, asked in ((400, (MONDAY, "--days", 2)), (700, (TUESDAY,))):
            (tmp_path / "demand.csv").write_text(f"date,cell,quantity\n{TUESDAY},A,{units}\n")
            planner("import", "demand.csv")
            shown = words(planner("plan", "--publish", "--date", *asked))
            assert (WARNING in shown) == (units == 700)
        yield


def test_the_earlier_date_is_named_until_it_is_published(planner, raised):
    assert WARNING in words(planner("publish", "--date", TUESDAY))
    planner("plan", "--date", MONDAY)
    assert tuesday(planner)["plan_first"] == [str(MONDAY)]
    planner("publish", "--date", MONDAY)
    assert "plan_first" not in tuesday(planner)
    with at("05:00", 1):
        assert not tuesday(planner)["stale"]


def test_the_plan_goes_stale_once_the_earlier_date_is_over(planner, raised):
    with at("09:00"):
        assert not tuesday(planner)["stale"]
    with at("05:00", 1):
        assert tuesday(planner)["stale"]
        planner("plan", "--date", TUESDAY, "--publish")
        assert (tuesday(planner)["stale"], tuesday(planner)["shortfall"]) == (False, 250)


def test_a_draft_of_the_earlier_date_is_not_enough_to_publish_on(planner, tmp_path):
    with at("04:00"):
        start(planner, tmp_path, build_ahead_days=1)
        assert WARNING not in words(planner("plan", "--date", MONDAY, "--days", 2))
        assert planner("publish", "--date", TUESDAY, "--json")["plan_first"] == [str(MONDAY)]
