"""Three Mondays are planned at 400. The first makes 300, the second is not counted, the third makes 400."""

from datetime import timedelta

import pytest

from planner.domain.counts import Actual
from planner.services.counts.recording import record_counts
from tests.small_plant import MONDAY, demand, plan, update
from tests.web.visitors import Visitor
from tests.week import at, document, person


@pytest.fixture(autouse=True)
def worked(db):
    with at("12:00", -1):
        update(db, **document(operators=[person("a"), person("b")], costs={"currency": "EUR", "hour": 30}))
    for days, made in ((0, 300), (7, None), (14, 400)):
        with at("05:00", days):
            demand(db, day := MONDAY + timedelta(days), A=400)
            plan(db, day, publish=True)
        with at("15:00", days):
            record_counts(db, "test", [Actual(day, "A", made)] if made else [])
    with at("12:00", 30):
        yield


def test_last_month_has_gaps_where_counts_are_missing(app):
    page = Visitor(app, "planner").open("/report")
    assert page.value("Show", "to") == ["2100-01-31"]
    assert (page.stats["Plan attainment"], page.stats["Scrap rate"]) == ("87.5 %", "–")
    assert page.rows("By week, part 1")[1].startswith("2100-01-11 ▲ – –")
    attainment = page.all("g", "series-1")[0]
    assert len(attainment.all("circle")) == 2 and not attainment.all("polyline")
    assert any("Counts are missing" in one for one in page.warnings)
    assert page.follow("A").stats == page.stats
    assert "No finished date" in page.follow("This month").text


def test_a_viewer_sees_no_money(app):
    text = Visitor(app, "viewer").open("/report").text
    assert "EUR" not in text and "Cost per unit" not in text


def test_without_a_record_last_month_it_is_four_weeks(app):
    with at("12:00", 70):
        assert Visitor(app, "viewer").open("/report").value("Show", "date") == ["2100-02-15"]


@pytest.mark.parametrize("asked", [{"to": "2100-01-03"}, {"to": "2102-01-01"}, {"cell": "Z"}])
def test_a_wrong_period_or_cell_is_refused(app, asked):
    assert Visitor(app, "viewer").open("/report", date=MONDAY, **asked).status == 422


def test_an_export_shows_its_warnings_first(app):
    viewer = Visitor(app, "viewer")
    page = viewer.open("/data").press("CSV", {"what": "report", "date": str(MONDAY), "days": "21"})
    assert any("Counts are missing" in one for one in page.warnings)
    assert viewer.client.get(page.all("a", "primary")[0].attributes["href"]).mimetype == "text/csv"
