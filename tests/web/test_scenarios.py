"""Questions that store nothing. Only op1 and op2 know A, and one of them alone makes 225 of its 450."""

from datetime import timedelta
from io import BytesIO

import pytest

from planner.domain.roster import Absence
from planner.services.plant.reads import get_plant
from tests import small_plant
from tests.small_plant import MONDAY, TUESDAY

WEDNESDAY = TUESDAY + timedelta(days=1)
ASK = "What would it do?"


def file(text):
    return [(BytesIO(text.encode()), "change.csv")]


def test_what_if_over_several_days(planned, viewer):
    small_plant.demand(planned, TUESDAY, A=450)
    before = small_plant.contents(planned)
    page = viewer.open("/horizon/what-if", date=MONDAY).press("Compare", {"days": "3", "absent": ["op2"]})
    assert [page.stats[name] for name in ("Units short now", "Units short with the change")] == ["0", "450"]
    assert page.rows("Day by day") == [
        "Mon 4 Jan 3 2 3 3 0 → 225",
        "Tue 5 Jan 2 1 2 3 0 → 225",
        "Wed 6 Jan no forecast",
    ]
    assert page.stats["People needed"] == "3" and page.rows("Trainings")[0].endswith(
        "450 Mon 4 Jan, Tue 5 Jan"
    )
    assert f"There is no forecast for {WEDNESDAY}" in page.text and "Absences: 1 added" in page.text
    assert "Tuesday 5 January 2100: what changes" in page.text
    assert small_plant.contents(planned) == before


def test_what_if_a_file_held_from_a_date(planned, viewer):
    small_plant.demand(planned, TUESDAY, A=450)
    skills = file("operator,cell,stations\nop2,A,none\n")
    form = viewer.open("/horizon/what-if", date=MONDAY, days=2)
    page = form.press("Compare", {"files": skills, "valid_from": str(TUESDAY)})
    assert [row.split()[-1] for row in page.rows("Day by day")] == ["0", "225"]
    assert f"From {TUESDAY}" in page.text and "Last sent: change.csv" in page.text
    page = form.press("Compare", {"files": file("date,cell,quantity\n2100-01-04,Z,1\n")})
    assert page.status == 422 and "change.csv" in page.text


def test_training_for_a_scenario(planned, viewer):
    form = viewer.open("/horizon/training", date=MONDAY, days=1)
    assert "open" not in form.all("details")[0].attributes
    assert "Nothing is short" in form.press("Find the best trainings").text
    page = form.press("Find the best trainings", {"absent": ["op2"]})
    assert page.rows("Trainings")[0].endswith("225 Mon 4 Jan") and "None of them is stored" in page.text
    assert "open" in page.all("details")[0].attributes
    assert page.value("Find the best trainings", "absent") == ["op2"]


@pytest.mark.parametrize(
    ("path", "answer"), [("/horizon/building-ahead", "As now 225"), ("/horizon/methods", "Ask again")]
)
def test_the_savings_take_a_scenario(planned, viewer, path, answer):
    form = viewer.open(path, date=MONDAY, days=1)
    assert answer in form.press("Find the savings", {"absent": ["op2"]}).text
    assert form.press("Find the savings", {"absent": ["nobody"]}).status == 422


def test_an_absence_is_weighed_and_then_added(planned, planner):
    before = small_plant.contents(planned)
    leave = {"operator": "op2", "from": str(MONDAY), "to": str(TUESDAY)}
    page = planner.open("/people/absences").press(ASK, leave)
    assert (page.stats["Units short now"], page.stats["Units short with the change"]) == ("0", "225")
    assert page.rows("Dates and cells hit") == ["Mon 4 Jan A Pumps 0 225 Missing skills"]
    assert page.rows("Trainings") and f"There is no forecast for {TUESDAY}" in page.text
    assert small_plant.contents(planned) == before
    assert page.press("Add absence").rows("Absences")[0].startswith("op2 Operator 2")
    assert get_plant(planned).absences == (Absence("op2", MONDAY, TUESDAY),)


def test_an_absence_that_costs_nothing_or_has_no_forecast(planned, planner):
    form = planner.open("/people/absences")
    assert (
        "No cell would fall further short." in form.press(ASK, {"operator": "op4", "from": str(MONDAY)}).text
    )
    page = form.press(ASK, {"operator": "op2", "from": str(TUESDAY)})
    assert "There is no forecast" in page.text and not page.stats and "No cell would" not in page.text
    page = form.press(ASK, {"operator": "op2", "from": str(TUESDAY), "to": str(MONDAY)})
    assert page.status == 422 and page.value("Add absence", "operator") == ["op2"]
