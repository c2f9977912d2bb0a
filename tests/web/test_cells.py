"""A cell's pages, and the editing of times, skills and absences."""

from planner.services.plant.reads import cell_ladders, get_plant
from tests import small_plant
from tests.small_plant import GRAPH_CELL, MONDAY

TIMES, SKILLS = "/cell/stations?code=A", "/people/skills?code=A"


def manual(db):
    return [station.manual_ms for station in get_plant(db).cell_by_code["A"].stations]


def skills(db, operator):
    return dict(get_plant(db).operator_by_code[operator].skills)


def test_a_cell_opens_on_its_planned_crew_and_steps_through_the_others(planned, viewer):
    page = viewer.open("/cell", code="A", date=MONDAY)
    assert (page.stats["Takt"], page.stats["Cycle with 2"], page.stats["Capacity with 2 a shift"]) == (
        "60 s",
        "60 s",
        "450",
    )
    assert sum("Operator 2" in row for row in page.rows("Routes")) == 1
    assert page.rows("Ladder")[2] == "3 = 60 450 = 60 450 0 %"
    alone = page.follow("1")
    assert alone.rows("Routes") == ["1 P1 → P2 → P3 → P4 120 – 0"] and "225 short" in alone.text
    assert "Not from a plan" in alone.follow("L, to compare").follow("Standard work").text


def test_a_cell_is_balanced_for_the_day_s_mix(planned, viewer):
    # Half of the 900 are X, which takes 60 s at P1: 45 s on average.
    small_plant.demand(planned, kind="product", X=450)
    page = viewer.open("/cell", code="A", date=MONDAY, crew=99)
    assert page.stats["Cycle with 4"] == "45 s" and "weighted for the day's product mix" in page.text


def test_a_cell_shows_on_a_day_without_shift_or_forecast(planned, viewer):
    page = viewer.open("/cell", code="A", date="2100-01-03")
    assert (page.stats["Demand"], page.stats["Takt"]) == ("–", "–") and "has no shift" in page.text


def test_new_times_rebalance_the_cell(planned, admin):
    page = admin.open(TIMES).press("Save times", {"manual:P2": "7.5", "machine:P2": "100"})
    assert "2 times changed" in page.text and manual(planned) == [30_000, 7_500, 30_000, 30_000]
    assert cell_ladders(planned, "A")[1].U[-1].cycle_ms == 107_500


def test_bad_times_are_named_and_stay_typed(planned, admin):
    page = admin.open(TIMES).press("Save times", {"manual:P1": "", "manual:P2": "12", "machine:P3": "1e9"})
    assert page.status == 422 and manual(planned) == [30_000] * 4
    assert "P1, manual time: must be a number" in page.text and "P3, machine time:" in page.text
    assert page.value("Save times", "manual:P2") == ["12"]


def test_two_people_s_times_merge_unless_they_touch_the_same_one(planned, admin):
    first, second, third = (admin.open(TIMES) for _ in range(3))
    first.press("Save times", {"manual:P1": "11"})
    second.press("Save times", {"manual:P2": "12"})
    # A slip in another field must not make the page forget which value it showed.
    third = third.press("Save times", {"manual:P1": "13", "manual:P3": "x"})
    third = third.press("Save times", {"manual:P3": "30"})
    assert third.status == 409 and "changed this to 11 s" in third.text
    assert manual(planned)[:2] == [11_000, 12_000]
    third.press("Save times")
    assert manual(planned)[:2] == [13_000, 12_000]


def test_skills_are_edited_by_station(planned, admin):
    typed = {"skill:op3": ["at:P1", "at:P4"], "skill:op2": [], "skill:op4": ["all"], "skill:op1": []}
    page = admin.open(SKILLS).press("Save skills", typed)
    assert skills(planned, "op3") == {"B": "all", "A": ("P1", "P4")}
    assert (skills(planned, "op2"), skills(planned, "op4")) == ({"B": "all"}, {"B": "all", "A": "all"})
    assert not get_plant(planned).operator_by_code["op1"].qualified("A", "P1")
    assert page.all("tfoot")[0].text == "Qualified in day 2 ▲1 ▲1 2"
    assert "The skills of 0 people changed" in page.press("Save skills").text
    assert admin.open("/people", find="OP3").rows("Skills by cell") == [
        "op3 day 0 0 0 ◐ 2/4 ● All , home cell"
    ]


def test_someone_else_s_skills_are_not_overwritten_unseen(planned, admin):
    first, second = admin.open(SKILLS), admin.open(SKILLS)
    first.press("Save skills", {"skill:op3": ["at:P1"], "skill:op2": ["at:P4"]})
    second = second.press("Save skills", {"skill:op3": ["at:P2"]})
    assert second.status == 409 and "op3: someone else has changed this to P1" in second.text
    assert skills(planned, "op3")["A"] == ("P1",) and second.value("Save skills", "skill:op3") == ["at:P2"]
    second.press("Save skills")
    assert (skills(planned, "op3")["A"], skills(planned, "op2")["A"]) == (("P2",), ("P4",))


def test_absences_are_added_and_removed(planned, planner):
    typed = {"operator": "op3", "from": "2100-01-06", "to": "2100-01-05"}
    page = planner.open("/people/absences").press("Add absence", typed)
    assert page.status == 422 and "before it starts" in page.text
    page = page.press("Add absence", {"to": "2100-01-08"})
    assert page.rows("Absences")[0].startswith("op3 B day Wed 6 Jan 2100 Fri 8 Jan 2100 All day 3")
    page.press("Remove the absence of op3")
    assert not get_plant(planned).absences


def test_a_relayout_is_proposed_and_only_then_applied(planned, admin):
    small_plant.update(planned, cells=[GRAPH_CELL | {"order": list("abcd")}])
    form = admin.open("/cell/relayout", code="G")
    refused = form.press("Make a proposal", {"weighted": "on"}).finished()
    assert "has no demand from today on" in refused.text
    small_plant.demand(planned, G=400)
    page = form.press("Make a proposal").finished()
    assert page.rows("Ladders")[1] == "2 80 60 -25.0 % 1"
    assert page.rows("Stations that move") == ["c 3 2", "b 2 3"]
    assert get_plant(planned).cell_by_code["G"].order == tuple("abcd")
    assert "The new order" in page.press("Apply the new order").text
    assert get_plant(planned).cell_by_code["G"].order == tuple("acbd")
