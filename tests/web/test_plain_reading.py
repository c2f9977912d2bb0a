"""Words and figures that a supervisor could take for something else."""

from datetime import timedelta

import pytest

from planner.domain.line import Line, Station
from planner.web.drawings.svg import fit
from planner.web.wording import station_list
from tests import small_plant
from tests.small_plant import MONDAY


@pytest.mark.parametrize(
    ("order", "route", "written"),
    [
        ("P8 P9 P10 P11 P12", "P8 P9 P10 P12", "P8 … P10, P12"),
        ("10 20 30 40", "10 20 30", "10 … 30"),
        ("1 11 7 2 3 4", "1 11 7 2 3 4", "1, 11, 7, 2 … 4"),
        ("1 2 4 3", "1 2 4", "1, 2, 4"),
        ("Cut Glue Pack", "Cut Glue Pack", "Cut, Glue, Pack"),
    ],
)
def test_a_range_of_stations_hides_only_the_codes_between_its_ends(order, route, written):
    line = Line(tuple(Station(code, 1000) for code in order.split()))
    assert station_list(route.split(), line) == written


def test_a_demand_typed_with_a_point_for_thousands_is_not_read_as_a_fraction(planned, planner):
    field = f"{MONDAY}:cell:0:A"
    page = planner.open("/horizon", date=MONDAY).press("Save demand", {field: "1.200"})
    assert "write 1200 or 1.2000" in page.text
    assert page.press("Save demand", {field: "1.2000"}).value("Save demand", field) == ["1.2"]


def test_a_closed_day_tells_of_its_demand_before_it_is_planned(planned, viewer):
    sunday = MONDAY + timedelta(days=6)
    small_plant.demand(planned, sunday, A=0)
    assert "has demand" not in viewer.open(f"/day/{sunday}").text
    small_plant.demand(planned, sunday, A=5)
    assert "has demand all the same" in viewer.open(f"/day/{sunday}").text


def test_people_are_called_by_name_in_notices(planned, planner):
    page = planner.open(f"/day/{MONDAY}/person", operator="op2").press("Will not come")
    assert "Operator 2" in page.notice and "op2" not in page.notice


def test_a_sheet_says_why_its_cycle_is_over_takt(planned, viewer):
    assert "over takt" not in viewer.open(f"/day/{MONDAY}/charts").text
    small_plant.demand(planned, B=1000)
    small_plant.plan(planned)
    assert "planned 100 short of 1,000" in viewer.open(f"/day/{MONDAY}/charts").text


def test_a_cell_whose_shifts_have_different_crews_says_so(db, viewer):
    # In 8 h, one makes 480 and two make 960, so 1,400 takes two in one shift and one in the other.
    shifts = [
        {"code": "a", "start": "06:00", "end": "14:00"},
        {"code": "b", "start": "14:00", "end": "22:00"},
    ]
    cells = small_plant.document()["cells"][1:]
    small_plant.update(db, timezone="UTC", shifts=shifts, cells=cells)
    small_plant.demand(db, B=1400)
    small_plant.plan(db)
    assert viewer.open(f"/day/{MONDAY}/charts").text.count("A faster crew at another time") == 1
    assert "the plan makes 1,440" in viewer.open("/cell", code="B", date=MONDAY, crew=2).text


@pytest.mark.parametrize(
    "codes", [("OP-0010-PRESSFIT", "OP-0020-PRESSFIT"), ("WC-ASSEMBLY-0042-NORTH", "WC-ASSEMBLY-0042-SOUTH")]
)
def test_shortened_codes_still_differ(codes):
    assert len({fit(code, 104, 12.5, keep_end=True) for code in codes}) == 2
