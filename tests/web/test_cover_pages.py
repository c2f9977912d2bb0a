"""Two people make 450 in the shift, so a demand of 480 takes half an hour more of both."""

import pytest

from planner.jobs.runner import run_pending
from planner.services.plans.planning import Planning
from tests.small_plant import MONDAY, demand, plan, update
from tests.week import document, person

RATES = {"currency": "EUR", "hour": 30, "overtime_hour": 40, "extra_shift_hour": 45, "temp_hour": 42}


@pytest.fixture
def short(db):
    update(db, **document(operators=[person("a") | {"name": "Ada"}, person("b")], costs=RATES))
    demand(db, A=480)
    plan(db)


def found(planner):
    form = planner.open("/week", date=MONDAY).follow("Cover the shortfall")
    assert form.value("Find the cheapest cover", "days") == ["7"]
    return form.press("Find the cheapest cover", {"days": "1"}).finished()


def test_a_cover_is_found_applied_and_undone(short, planner, viewer):
    page = found(planner)
    assert "Ada" in page.text and "40.00 EUR" in page.text and "Temps alone" in page.text
    assert "EUR" not in viewer.open(page.address).text
    applied = page.press("Apply the mix").finished()
    assert "stored as cover 1" in applied.text
    assert "Cover the shortfall" not in planner.open("/horizon", date=MONDAY).text
    assert page.press("Apply overtime alone").status == 409
    assert len(planner.open("/cover").rows("Applied covers")) == 1
    assert "is undone" in applied.press("Undo cover 1").text
    assert run_pending(planner.runtime.db, planner.runtime.settings)
    assert "Cover the shortfall" in planner.open("/horizon", date=MONDAY).text
    assert "undone since" in planner.open(applied.address).text
    assert "Cover the shortfall" not in viewer.open("/week", date=MONDAY).text


@pytest.mark.parametrize("cancelled", [False, True])
def test_a_job_that_ends_after_storing_says_so(short, planner, monkeypatch, cancelled):
    waiting = found(planner).press("Apply overtime alone")

    def end(*_):
        if cancelled:
            waiting.press("Cancel job 2")
        raise RuntimeError

    monkeypatch.setattr(Planning, "dates", end)
    page = waiting.finished()
    assert "Nothing was stored" not in page.text and "Undo cover 1" in page.buttons()
    assert ("was cancelled" in page.text) == cancelled


def test_a_plant_without_rates_is_told_where_they_go(planned, planner):
    page = planner.open("/cover", date=MONDAY)
    assert page.follow("Rates").status == 200
    assert page.press("Find the cheapest cover").status == 409
    assert "real date" in page.press("Find the cheapest cover", {"date": "soon"}).text
