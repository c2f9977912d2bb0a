"""Only remedies that work are offered, and each gains what it says.

Crews of 1, 2, 3 and 4 make 225, 450, 450 and 900 in cell A of the small plant.
"""

import re

import pytest

from planner.domain.cell import Overtime
from planner.domain.roster import Absence, ShiftChange
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.reads import get_pins, get_plan
from planner.services.plant.dated_entries import add_absence, set_overtime, set_shift_change
from planner.services.plant.reads import get_plant
from tests.small_plant import MONDAY, TUESDAY, contents, demand, document, plan, update
from tests.web.visitors import Page, fields_of

DAY = f"/day/{MONDAY}"


def helps(visitor, cell="A", day=MONDAY):
    return visitor.open(f"/day/{day}").press(f"Find what helps in {cell}")


def offers(page, words=""):
    """The remedies with these words, each with the gain that it shows."""
    rows = (row for row in page.all("ul", "rows")[0].all("li") if words in row.text)
    return [(row, int(re.search(r"\d+", gain.text)[0])) for row in rows for gain in row.all("b", "good")]


def gains(page, words=""):
    return [gain for _, gain in offers(page, words)]


def take(visitor, row):
    (form,) = row.all("form")
    sent = visitor.client.post(form.attributes["action"], data=fields_of(form), follow_redirects=True)
    return Page(visitor, sent)


def short(db, day=MONDAY):
    return get_plan(db, day).plan.shortfall


def op2(db, **fields):
    update(db, operators=[document()["operators"][1] | fields])


def day_off(db):
    """Alone in A, op1 makes 225 of 450."""
    set_shift_change(db, "test", ShiftChange("op2", MONDAY, None))
    assert plan(db).stored.plan.shortfall == 225


def half_trained(db):
    """A route of two is half the cell, and op2 knows one station."""
    op2(db, skills={"A": ["P1"], "B": "all"})
    plan(db)


def two_are_off(db):
    """A third person adds nothing to A, and a fourth doubles it."""
    people = [{"code": code, "home": "A", "shift": "day"} for code in ("op5", "op6")]
    off = [{"operator": one["code"], "date": str(MONDAY), "shift": None} for one in people]
    update(db, operators=people, shift_changes=off)
    demand(db, A=900)
    plan(db)


def test_looking_for_remedies_stores_nothing_and_is_no_viewer_s_business(planned, planner, viewer):
    assert not any("helps" in button for button in planner.open(DAY).buttons())
    day_off(planned)
    before = contents(planned)
    assert gains(helps(planner)) and contents(planned) == before
    assert viewer.open(f"{DAY}/remedy", cell="A").status == 403


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("cause", [day_off, half_trained, two_are_off])
def test_each_button_gains_what_it_shows_and_is_undone(planned, admin, cause):
    cause(planned)
    before, plant = short(planned), get_plant(planned)
    buttons = [(row, gain) for row, gain in offers(helps(admin)) if row.all("form")]
    assert len(buttons) > 1
    for row, gain in buttons:
        done = take(admin, row)
        done.finished()
        assert before - short(planned) == gain > 0, row.text
        done.press("Undo")
        assert get_plant(planned) == plant, row.text
        plan(planned)
        assert short(planned) == before


def test_overtime_adds_to_what_is_entered_once(planned, planner):
    # Two in A make one a minute: 450, and 10 in the overtime.
    demand(planned, A=480)
    set_overtime(planned, "test", Overtime("A", MONDAY, "day", 10))
    plan(planned)
    page, other_tab = helps(planner), helps(planner)
    assert gains(page, "overtime") == [20]
    page.press("Add 20 min of overtime after day")
    assert other_tab.press("Add 20 min of overtime after day").finished().stats["Units short"] == "0"
    assert get_plant(planned).overtime == (Overtime("A", MONDAY, "day", 30),)


@pytest.mark.parametrize(("next_shift", "gained"), [("14:00", []), ("14:10", [10])])
def test_no_more_overtime_is_offered_than_there_is_room_for(planned, planner, next_shift, gained):
    # The plan on the page is from before the late shift, which nobody works.
    demand(planned, A=480)
    plan(planned)
    update(planned, shifts=[{"code": "late", "start": next_shift, "end": "22:00"}])
    assert gains(helps(planner), "overtime") == gained


def test_a_shortfall_that_a_replan_ends_needs_no_remedy(planned, planner):
    day_off(planned)
    demand(planned, A=200)
    assert helps(planner).press("Replan").finished().stats["Units short"] == "0"


def test_someone_who_is_off_is_called_in(planned, planner):
    day_off(planned)
    # The input is that of the published plan again, so no job is needed.
    assert helps(planner).press("Call in for day").stats["Units short"] == "0"
    assert get_plant(planned).shift_changes == ()


@pytest.mark.slow
def test_two_are_called_in_together_where_one_cannot_help(planned, planner):
    two_are_off(planned)
    page = helps(planner)
    assert gains(page, "Call in") == [450] and page.value("Call in for day", "operator") == ["op5", "op6"]
    add_absence(planned, "test", Absence("op6", MONDAY, MONDAY))
    assert gains(helps(planner), "Call in") == []


@pytest.mark.parametrize(
    "unfit",
    [
        lambda db: add_absence(db, "test", Absence("op2", MONDAY, MONDAY)),
        lambda db: op2(db, restrictions={"A": "all"}),
        lambda db: op2(db, skills_until={"A": "2100-01-03"}),
        lambda db: op2(db, skills={"B": "all"}),
        lambda db: update(
            db,
            shifts=[{"code": "sunday", "start": "14:00", "end": "22:00", "weekdays": ["sun"]}],
            shift_changes=[{"operator": "op2", "date": "2100-01-03", "shift": "sunday"}],
        ),
    ],
)
def test_nobody_sick_barred_unqualified_or_unrested_is_offered(planned, planner, unfit):
    unfit(planned)
    day_off(planned)
    assert gains(helps(planner), "Call in") == []


def test_only_the_pin_that_is_in_the_way_is_offered_for_removal(planned, planner):
    planner.open(DAY).press("Pin crew", {"cell": "B", "operators": "1"})
    planner.open(DAY).press("Pin crew", {"cell": "A", "operators": "1"}).finished()
    page = helps(planner)
    assert gains(page, "Remove the pin") == [225] == [short(planned)]
    assert page.press("Remove the pin").stats["Units short"] == "0"
    assert [one.pin.cell for one in get_pins(planned, MONDAY, MONDAY)] == ["B"]


def test_a_larger_crew_is_the_least_that_makes_more(planned, admin):
    people = [{"code": code, "home": "A", "shift": "day"} for code in ("op5", "op6")]
    update(planned, cells=[document()["cells"][0] | {"max_operators": 2}], operators=people)
    demand(planned, A=900)
    plan(planned)
    page = helps(admin)
    assert gains(page, "a crew of") == [450] == [short(planned)]
    page.follow("Allow the cell a crew of 4").press("Save", {"max_operators": "4"})
    assert plan(planned).stored.plan.shortfall == 0


def test_a_machine_is_added_at_the_bottleneck(planned, admin):
    # P2 lets a unit through every 90 s, which is 300 a shift.
    cell = document()["cells"][1]
    cell["stations"][1]["machine_s"] = 60
    update(planned, cells=[cell])
    plan(planned)
    page = helps(admin, "B")
    assert gains(page, "Add a machine") == [150] == [short(planned)]
    page.follow("Add a machine to P2").follow("P2").press("Save", {"copies": "2"})
    assert plan(planned).stored.plan.shortfall == 0


@pytest.mark.parametrize(("monday", "gained"), [(350, [100]), (450, [])])
def test_building_ahead_is_offered_if_the_day_before_has_room(planned, admin, monday, gained):
    demand(planned, A=monday)
    demand(planned, TUESDAY, A=600, B=450)
    plan_dates(planned, "test", [MONDAY, TUESDAY], PlanChoices())
    page = helps(admin, day=TUESDAY)
    assert (short(planned, TUESDAY), gains(page, "ahead")) == (150, gained)
    for gain in gained:
        page.follow("Let the cell build 1 day ahead").press("Save", {"build_ahead_days": "1"})
        plan_dates(planned, "test", [MONDAY, TUESDAY], PlanChoices())
        assert (short(planned), short(planned, TUESDAY)) == (0, 150 - gain)
