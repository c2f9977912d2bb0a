"""Changes from a date, made on the forms."""

from datetime import timedelta
from io import BytesIO

import pytest

from planner.services.plant.edits import scheduled_changes
from planner.services.plant.reads import master_data_on
from tests import small_plant
from tests.small_plant import MONDAY
from tests.web.plants import schedule
from tests.web.visitors import Visitor
from tests.week import at

FIRST, SECOND = MONDAY + timedelta(weeks=1), MONDAY + timedelta(weeks=2)
LATE = {"code": "late", "start": "14:00", "end": "22:00"}


@pytest.fixture(autouse=True)
def plant(db):
    small_plant.store(db)
    small_plant.update(db, shifts=[LATE])


def person(db, day, code="op2"):
    return master_data_on(db, day).operator_by_code.get(code)


def paths(db):
    return [(one.valid_from, *path) for one in scheduled_changes(db) for path in one.edits.paths()]


def test_a_dated_save_stores_only_what_was_changed(db, admin):
    page = admin.open("/people/person", code="op2").press("Save", {"shift": "late", "valid_from": str(FIRST)})
    assert f"Saved. The change holds from {FIRST}." in page.text
    assert "as it will be on Monday 11 January 2100" in page.text and page.value("Save", "shift") == ["late"]
    assert paths(db) == [(FIRST, "operators", ("op2",), "shift")]
    now = page.follow("Show it as it is now")
    assert f"From {FIRST}: Operator op2, Shift: late" in now.text and now.value("Save", "valid_from") == [""]
    now.press("Save", {"name": "Operator 12"})
    assert [(one.name, one.shift) for one in (person(db, None), person(db, FIRST))] == [
        ("Operator 12", "day"),
        ("Operator 12", "late"),
    ]


def test_a_scheduled_value_is_not_someone_else_s_change(db, admin):
    page = admin.open("/plant/shift", code="day")
    page.press("Save", {"start": "05:00", "end": "13:00", "valid_from": str(FIRST)})
    assert page.press("Save", {"start": "07:00", "valid_from": str(SECOND)}).status == 200
    shift = master_data_on(db, SECOND).shift_by_code["day"]
    assert (shift.start, shift.end) == (7 * 60, 13 * 60)


def test_someone_else_s_change_is_still_noticed(db, admin):
    page = admin.open("/people/person", code="op2")
    page.press("Save", {"name": "Operator 12"})
    page = page.press("Save", {"name": "Operator 13", "valid_from": str(FIRST)})
    assert page.status == 409 and "changed this to Operator 12" in page.fault("name")
    page.press("Save")
    assert (person(db, None).name, person(db, FIRST).name) == ("Operator 12", "Operator 13")


def test_summer_hours_are_set_back_from_the_form_of_their_date(db, planner):
    planner.open("/plant/shift", code="day").press("Save", {"start": "05:00", "valid_from": str(FIRST)})
    summer = planner.open("/plant/shift", code="day").follow(f"Open as on {FIRST}")
    summer.press("Save", {"start": "06:00", "valid_from": str(SECOND)})
    starts = [master_data_on(db, day).shift_by_code["day"].start for day in (None, FIRST, SECOND)]
    assert starts == [360, 300, 360]


def test_a_dated_save_that_alters_nothing_says_how_to_take_a_value_back(admin):
    admin.open("/people/person", code="op2").press("Save", {"shift": "late", "valid_from": str(FIRST)})
    told = admin.open("/people/person", code="op2").press("Save", {"valid_from": str(SECOND)}).text
    assert "Nothing changed." in told and "open the form as on the date of that change" in told


def test_warnings_are_shown_in_the_board_s_words(app, admin):
    page = admin.open("/people/person", code="op2")
    page.press("Save", {"name": "Operator 12", "valid_from": str(FIRST)})
    told = page.press("Save", {"name": "Operator 13"}).text
    assert f"alters “Operator op2, Name” too, and takes over on {FIRST}." in told
    with at("08:00"):
        page = Visitor(app, "planner").open("/people/person", code="op1")
        told = page.press("Save", {"shift": "late", "valid_from": "2099-12-01"}).text
    assert "It holds at once." in told and "2099-12-01 has finished" in told


def test_someone_added_from_a_date_can_be_changed_and_removed(db, admin):
    small_plant.plan(db)
    hire = {"code": "op12", "home": "A", "shift": "day", "valid_from": str(FIRST)}
    page = admin.open("/people/person").press("Save", hire)
    assert page.status == 200 and "Show it as it is now" not in page.text
    page = admin.open("/people/person", code="op12")
    assert "only added later" in page.press("Save", {"name": "Operator 12", "valid_from": ""}).text
    assert f"does not exist on {MONDAY}" in page.press("Save", {"valid_from": str(MONDAY)}).text
    page = page.press("Save", {"name": "Operator 12"})
    page = page.press("Add a cell", {"cell": "B"}).press("Save", {"skills": ["all"]})
    assert (person(db, FIRST, "op12").name, person(db, FIRST, "op12").skill("B")) == ("Operator 12", "all")
    assert (
        f"Removed. The change holds from {SECOND}." in page.press("Remove", {"valid_from": str(SECOND)}).text
    )
    assert [bool(person(db, day, "op12")) for day in (None, FIRST, SECOND)] == [False, True, False]


def test_a_refusal_shows_its_date_and_cause(db, admin):
    schedule(db, SECOND, operators=[{"code": "op12", "home": "A", "shift": "late"}])
    page = admin.open("/plant/shift", code="late").press("Remove", {"valid_from": str(FIRST)})
    assert page.status == 422 and f"It was to hold from {FIRST}." in page.text
    assert f"cannot hold from {SECOND}" in page.text and page.value("Remove", "valid_from") == [str(FIRST)]
    page = admin.open("/plant/shift", code="late").press("Save", {"start": "15:00", "valid_from": "soon"})
    assert "Valid from: must be a real date" in page.text and page.value("Save", "start") == ["15:00"]


@pytest.mark.parametrize("path", ["/plant/closure", "/plant/downtime/entry", "/plant/overtime/entry"])
def test_an_entry_with_its_own_dates_has_no_such_field(admin, path):
    assert admin.open(path).value("Save", "valid_from") == []


def test_times_and_skills_from_a_date(db, admin):
    times, skills = admin.open("/cell/stations", code="A"), admin.open("/people/skills", code="A")
    for day, seconds, known in ((FIRST, "20", ["at:P1"]), (SECOND, "25", ["at:P2"])):
        page = times.press("Save times", {"manual:P1": seconds, "valid_from": str(day)})
        assert f"holds from {day}" in page.text and page.value("Save times", "manual:P1") == [seconds]
        page = skills.press("Save skills", {"skill:op3": known, "valid_from": str(day)})
        assert f"holds from {day}" in page.text and page.value("Save skills", "skill:op3") == known
    plants = [master_data_on(db, day) for day in (None, FIRST, SECOND)]
    assert [one.cell_by_code["A"].stations[0].manual_ms for one in plants] == [30_000, 20_000, 25_000]
    assert [one.operator_by_code["op3"].skill("A") for one in plants] == [(), ("P1",), ("P2",)]


def test_a_re_layout_from_a_date(db, admin):
    small_plant.update(db, cells=[small_plant.GRAPH_CELL | {"order": list("abcd")}])
    proposal = admin.open("/cell/relayout", code="G").press("Make a proposal").finished()
    assert f"holds from {FIRST}" in proposal.press("Apply the new order", {"valid_from": str(FIRST)}).text
    orders = ["".join(master_data_on(db, day).cell_by_code["G"].order) for day in (None, FIRST)]
    assert orders == ["abcd", "acbd"]


def test_an_upload_keeps_its_date_to_the_end(db, admin):
    file = BytesIO(b"operator,home,shift\nop2,B,late\n"), "people.csv"
    page = admin.open("/data").press("Preview", {"files": [file], "valid_from": str(FIRST)})
    page = page.press("Read again").press("Read this way")
    assert f"valid from {FIRST}" in page.text
    assert f"Imported. The change holds from {FIRST}." in page.press("Import").text
    assert (person(db, None).shift, person(db, FIRST).shift) == ("day", "late")


def test_changes_are_listed_and_withdrawn_within_the_role(db, viewer, planner):
    schedule(db, FIRST, shifts=[LATE | {"start": "15:00", "end": "23:00"}])
    schedule(db, SECOND, move_at_breaks=True)
    page = viewer.open("/plant/shifts").follow("Scheduled changes")
    assert page.rows("Scheduled changes") == [
        "Mon 11 Jan 2100 Shift late, Start 15:00",
        "Mon 11 Jan 2100 Shift late, End 23:00 Same change",
        "Mon 18 Jan 2100 People may change cell at a break Yes",
    ]
    assert page.follow("Shift late, End").status == 200
    page = planner.open("/plant/scheduled").press("Withdraw Shift late, Start")
    assert "The change is withdrawn." in page.text and paths(db) == [(SECOND, "move_at_breaks")]
    page = page.press("Withdraw People may change cell at a break")
    assert page.status == 403 and "takes the admin role" in page.text


def test_the_list_is_paged(db, viewer):
    schedule(db, FIRST, operators=[{"code": f"n{n}", "home": "A", "shift": "day"} for n in range(101)])
    assert len(viewer.open("/plant/scheduled").follow("Next").rows("Scheduled changes")) == 1
