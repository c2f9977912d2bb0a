"""A cell's largest crew, efficiency and priority, changed in the browser."""

from decimal import Decimal

import pytest

from planner.services.plans.reads import get_plan
from planner.services.plant.reads import get_plant
from tests import small_plant
from tests.small_plant import MONDAY

PAGE = "/cell/settings?code=B"


def settings(db):
    cell = get_plant(db).cell_by_code["B"]
    return cell.max_operators, cell.efficiency, cell.priority


def test_the_remedy_of_a_larger_crew_leads_to_where_it_is_set(planned, admin):
    admin.open(PAGE).press("Save", {"max_operators": "1"})
    small_plant.demand(planned, B=900)
    small_plant.plan(planned)
    remedy = admin.open(f"/day/{MONDAY}").press("Find what helps in B").follow("Allow the cell a crew of 2")
    assert "Saved." in remedy.press("Save", {"max_operators": ""}).text
    small_plant.plan(planned)
    assert len(small_plant.crews(get_plan(planned, MONDAY))["B"]) == 2


def test_efficiency_is_typed_as_a_percentage(planned, admin):
    admin.open(PAGE).press("Save", {"efficiency": "87.5", "priority": "3"})
    assert settings(planned) == (None, Decimal("0.875"), 3)
    assert admin.open(PAGE).value("Save", "efficiency") == ["87.5"]


@pytest.mark.parametrize(
    ("name", "typed"),
    [("efficiency", "0.85"), ("priority", "1.5"), ("max_operators", "0"), ("priority", "x")],
)
def test_a_bad_setting_is_refused_and_stays_in_its_field(planned, admin, name, typed):
    page = admin.open(PAGE).press("Save", {name: typed})
    assert "That was not done" in page.text and page.value("Save", name) == [typed]
    assert settings(planned) == (None, 1, 1)
    assert page.fault(name)


def test_someone_elses_setting_is_not_overwritten_unseen(planned, admin):
    mine = admin.open(PAGE)
    admin.open(PAGE).press("Save", {"priority": "2"})
    assert "changed this to 2" in mine.press("Save", {"priority": "5"}).text
    assert settings(planned) == (None, 1, 2)
