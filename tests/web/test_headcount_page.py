"""A demand of 450 on each working date takes two people, and one is employed."""

from datetime import timedelta

import pytest

from tests.small_plant import MONDAY, demand, update
from tests.week import document, person

ASK = "Work out the headcount"


@pytest.fixture
def form(db, viewer):
    update(db, **document(operators=[person("a")]))
    for days in range(5):
        demand(db, MONDAY + timedelta(days), A=450)
    return viewer.open("/horizon", date=MONDAY).follow("Headcount")


def test_it_advises_and_leaves_months_without_a_forecast_blank(form):
    page = form.press(ASK)
    assert "cell A" in page.all("ul", "rows")[0].text and page.warnings
    rows = page.rows("Cell A")
    assert rows[0].startswith("Jan 2100 2.0 1.0 ▲ 1.0") and rows[1].startswith("Feb 2100 – 1.0 –")


def test_by_week_with_an_absence(form):
    page = form.press(ASK, {"by": "week", "absence": "10 %"})
    assert page.rows("The whole plant")[0].startswith("2100-01-04 2.0 0.9")


@pytest.mark.parametrize("typed", [{"absence": "95"}, {"absence": "some"}, {"date": "soon"}])
def test_a_refusal_keeps_what_was_typed(form, typed):
    page = form.press(ASK, typed)
    assert page.status == 422 and all(page.value(ASK, name) == [text] for name, text in typed.items())
