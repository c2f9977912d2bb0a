import pytest

from planner.services.plant.reads import get_plant
from tests.small_plant import MONDAY, TUESDAY, contents, demand, plan, update
from tests.web.visitors import Visitor
from tests.week import EARLY, at, document, person, publish_the_night, shift

DAY = f"/day/{MONDAY}"


@pytest.fixture
def night(db):
    publish_the_night(db)


def test_a_sick_call_at_night_is_for_that_night_and_adds_nobody_to_the_morning(app, db, night):
    with at("02:35", 1):
        planner = Visitor(app, "planner")
        form = planner.open("/people/absences")
        asked = form.press("Add absence", {"operator": "n1"})
        assert str(MONDAY) in asked.press("Add absence", {"since": "start"}).notice
        listed = form.press("Add absence", {"operator": "e1"})
        assert str(TUESDAY) in listed.notice and len(listed.rows("Absences")) == 2
        assert {one.operator: one.first for one in get_plant(db).absences} == {"n1": MONDAY, "e1": TUESDAY}
        day = planner.open("/")
        assert day.address == DAY
        day = day.press("Replan").finished()
        assert day.stats["Units short"] == "235" and "Replanned from 02:35" in day.text
        assert "Replanned from 01:00" in day.press("Replan", {"from": "01:00"}).finished().text
        assert "Monday 4" in planner.open("/my-day", operator="n2").text
        assert "Tuesday 5" in planner.open("/my-day", operator="e2").text
        assert "night 22:00–06:00" in planner.open("/wall").text


def test_next_week_s_rota_shows_on_the_roster_and_leaves_this_week_alone(db, night, viewer):
    rota = {"code": "r", "from": "2100-01-11", "days": ["night"]}
    update(db, rotas=[rota], operators=[person("e1") | {"rota": "r"}])
    assert "Stale" not in viewer.open(DAY).text
    assert viewer.open("/people", find="rota r").rows("Skills by cell")[0].startswith("e1 early, then rota r")


def test_the_skills_of_a_shift_are_those_of_the_people_due_in_it(app, db, night):
    update(db, shift_changes=[{"operator": "e1", "date": str(MONDAY), "shift": "night"}])
    with at("05:00"):
        page = Visitor(app, "viewer").open("/people/skills", code="A")
    assert "Qualified in early ▲1 ▲1 Qualified in night 3 3" in page.text


@pytest.mark.parametrize(
    ("form", "button", "typed", "shown", "listed", "remove"),
    [
        (
            "",
            "Set overtime",
            {"cell": "A", "shift": "early", "minutes": "45"},
            "A runs 45 minutes of overtime after early",
            "",
            "Remove the overtime of A",
        ),
        (
            "/down?cell=A",
            "Mark down",
            {"start": "11:00"},
            "A is down from 11:00",
            "",
            "Remove this day's downtime of A",
        ),
        ("", "Change shift", {"operator": "e1"}, "e1 has the day off", "", "Remove the shift change of e1"),
        (
            "/person?operator=e1",
            "Mark absent",
            {"start": "10:30", "end": "12:00"},
            "Absent e1 10:30–12:00",
            "/person?operator=e1",
            "That was a mistake",
        ),
    ],
)
def test_the_day_takes_shows_and_removes_an_entry(
    night, planner, viewer, form, button, typed, shown, listed, remove
):
    page = planner.open(DAY + form).press(button, typed)
    assert shown in viewer.open(DAY).text and "Stale" in page.text
    page = planner.open(DAY + listed).press(remove)
    assert page.address == DAY and shown not in viewer.open(DAY).text and "Stale" not in page.text


def test_a_refused_entry_names_its_place_and_keeps_what_was_typed(db, night, planner):
    before, day, down = contents(db), planner.open(DAY), planner.open(f"{DAY}/down", cell="A")
    page = day.press("Set overtime", {"cell": "A", "shift": "night", "minutes": "5"})
    assert page.status == 422 and f"Overtime A, {MONDAY}, night: has no room" in page.text
    assert page.value("Set overtime", "minutes") == ["5"]
    assert "start: must be a time of day" in down.press("Mark down", {"start": "9"}).text
    assert contents(db) == before


def test_someone_of_an_overlapping_shift_is_shown_under_their_own(app, db):
    shifts = [EARLY, shift("late", "14:00", "22:00"), shift("day", "07:30", "16:00")]
    people = [person("e1"), person("l1", "late"), person("d1", "day")]
    update(db, **document(shifts=shifts, operators=people))
    demand(db, A=900)
    plan(db, publish=True)
    with at("15:00"):
        viewer = Visitor(app, "viewer")
        wall = viewer.open("/wall").text
        assert "day 07:30–16:00 · late 14:00–22:00" in wall and "d1" in wall and "l1" in wall
        assert "d1" in viewer.open("/wall", shift="day").text
        assert "· day 07:30–16:00" in viewer.open("/my-day", operator="d1").text
        assert [
            card.all("h2")[0].text for card in viewer.open(f"{DAY}/cards", shift="day").all(look="card")
        ] == ["d1"]
        assert "d1 day" in viewer.open(DAY).all(look="crew-tile")[0].text
