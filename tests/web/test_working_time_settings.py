from decimal import Decimal

import pytest

from planner.domain.working_time import Costs, WorkingTime
from planner.services.plant.reads import get_plant
from tests.small_plant import MONDAY, TUESDAY, update
from tests.web.visitors import Visitor

LIMITS, RATES = "/plant/working-time", "/plant/rates"


def test_limits_and_rates_are_saved_and_outlive_the_other_settings(planned, admin):
    page = admin.open("/plant/settings").follow("Working time")
    assert "not legal advice" in page.text
    page = page.press("Save", {"rest_hours": "11", "week_hours": "47.5"})
    assert page.notice == "Saved."
    page.follow("Rates").press("Save", {"currency": "EUR", "hour": "30"})
    admin.open("/plant/settings").press("Save", {"firm_days": "3"})
    plant = get_plant(planned)
    assert plant.firm_days == 3
    assert plant.working_time == WorkingTime(Decimal(11), week_hours=Decimal("47.5"))
    assert plant.costs == Costs("EUR", Decimal(30))
    admin.open(LIMITS).press("Save", {"rest_hours": "", "week_hours": ""})
    assert not get_plant(planned).working_time


def test_a_planner_who_saves_the_settings_keeps_the_rates(planned, planner):
    update(planned, costs={"hour": 30}, working_time={"day_hours": 10})
    assert planner.open("/plant/settings").press("Save", {"holidays": "FR"}).notice == "Saved."
    assert (get_plant(planned).costs.hour, get_plant(planned).working_time.day_hours) == (30, 10)


def test_a_rate_holds_from_a_date_and_is_mentioned_on_its_own_form(planned, admin, viewer):
    admin.open(RATES).press("Save", {"hour": "31.5", "valid_from": str(TUESDAY)})
    plant = get_plant(planned)
    assert (plant.on(MONDAY).costs.hour, plant.on(TUESDAY).costs.hour) == (None, Decimal("31.5"))
    assert "Rates, A normal hour: 31.5" in admin.open(RATES).text
    assert "31.5" not in admin.open("/plant/settings").text + viewer.open("/plant/scheduled").text


@pytest.mark.parametrize(
    ("address", "name", "value"),
    [(RATES, "temp_hour", "-1"), (LIMITS, "day_hours", "25"), (LIMITS, "days_in_a_row", "0")],
)
def test_an_impossible_value_is_refused_at_its_field(planned, admin, address, name, value):
    page = admin.open(address).press("Save", {name: value})
    assert page.status == 422 and page.fault(name)
    assert page.value("Save", name) == [value]


def test_planners_read_the_rates_and_nobody_below_them(planned, app, planner, viewer):
    update(planned, costs={"hour": 31.5})
    page = planner.open(RATES)
    assert "A normal hour 31.5" in page.text and "Save" not in page.buttons()
    assert planner.client.post(RATES, data={"csrf": planner.csrf}).status_code == 403
    assert "Rates" not in viewer.open(LIMITS).text
    assert viewer.open(RATES).status == Visitor(app, "display").open(RATES).status == 403


def test_a_planner_marks_someone_as_a_temp(planned, planner):
    planner.open("/people/person?code=op2").press("Save", {"temp": "yes"})
    assert get_plant(planned).operator_by_code["op2"].temp
