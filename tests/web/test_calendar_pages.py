"""What the pages say of weekdays, other hours, holidays and last days."""

import pytest

from planner.domain.errors import InputError
from planner.services.plant.reads import get_plant
from tests.small_plant import MONDAY, update
from tests.week import EARLY, at, document, person

EPIPHANY = "2100-01-06"
SHORT_FRIDAY = {"weekdays": ["fri"], "start": "06:00", "end": "12:00"}


@pytest.fixture(autouse=True)
def plant(db):
    shifts = [EARLY | {"hours": [{"dates": ["2100-02-01"], "off": True}, SHORT_FRIDAY]}]
    rotas = [{"code": "swap", "from": "2100-01-07", "days": ["early", None]}]
    with at("09:00", 1):
        parts = document({"to": "2100-06-30"}, shifts=shifts, rotas=rotas, operators=[person("e1")])
        update(db, **parts, holidays="DE-BY")
        yield


def test_a_rota_s_days_have_their_weekdays_and_a_new_one_starts_on_a_monday(planner):
    for query, first in (({"code": "swap"}, ["Thursday", "Friday"]), ({}, ["Monday", "Tuesday"])):
        (days,) = planner.open("/plant/rota", **query).all(look="week")
        assert [one.text for one in days.all("b")[:2]] == first
    refused = planner.open("/plant/rota").press("Save", {"code": "other", "from": "soon"})
    assert refused.fault("from")


def test_the_list_of_shifts_has_their_other_hours(viewer):
    (row,) = viewer.open("/plant/shifts").rows("Shifts")
    assert "Friday 06:00–12:00; 2100-02-01 Off" in row


@pytest.mark.parametrize(
    ("language", "name"), [("en", "Epiphany"), ("de", "Heilige Drei Könige"), ("es", "Heilige Drei Könige")]
)
def test_a_holiday_is_named_wherever_it_closes_the_plant(viewer, language, name):
    for address in ("/plant/closed-dates", "/week", "/horizon", "/cell", "/my-day"):
        assert name in viewer.open(address, date=EPIPHANY, code="A", operator="e1", language=language).text
    assert name not in viewer.open("/my-day", date=MONDAY, operator="e1").text


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("de-nw", "DE-NW"),
        ("de_nw", "DE-NW"),
        (" DE NW", "DE-NW"),
        ("fr", "FR"),
        ("", ""),
        ("de-xx", "DE-BY"),
    ],
)
def test_a_region_is_read_however_it_is_spelt(db, admin, typed, stored):
    page = admin.open("/plant/settings").press("Save", {"holidays": typed})
    assert (get_plant(db).holidays, page.status) == (stored, 422 if typed == "de-xx" else 200)


def test_a_cell_s_last_day_is_in_the_list_and_on_its_page(viewer):
    assert "2100-06-30" in viewer.open("/cells").rows("Cells")[0]
    assert "30 June 2100" in viewer.open("/cell", code="A").text


def test_a_weekday_in_a_fault_is_named_on_a_page_and_coded_elsewhere(db, planner):
    form = planner.open("/plant/shift/hours", of="early", language="de")
    page = form.press("Speichern", {"weekdays": ["thu", "fri"], "start": "06:00", "end": "11:00"})
    (alert,) = page.all("div", "banner")
    assert "Freitag" in alert.text and "fri" not in alert.text
    with pytest.raises(InputError, match="weekday 'fri' is repeated"):
        update(db, shifts=[EARLY | {"hours": [SHORT_FRIDAY] * 2}])
