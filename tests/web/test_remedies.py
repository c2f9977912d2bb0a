from dataclasses import replace

import pytest
from planner.services.reports.remedies import remedies

from planner.domain.cell import Overtime
from planner.domain.plan import REASONS, Explanation
from planner.domain.roster import Absence, ShiftChange
from planner.services.plans.reads import get_plan
from planner.services.plant.dated_entries import add_absence, set_overtime, set_shift_change
from planner.services.plant.reads import get_plant
from planner.services.plant.value_edits import Lesson, teach
from planner.services.scenarios.outlook import look_ahead
from planner.services.scenarios.remedies.trials import Remedy
from tests.small_plant import MONDAY, demand, document, plan, update

FACTS = Explanation(overtime_minutes=30, bottleneck_station="P2", missing_skills=("P3",))
WORDS = {
    "bottleneck": ["Shorten station P2"],
    "max_operators": ["Allow the cell a larger crew"],
    "staff": ["Bring in more people", "Find whom to train"],
    "skills": ["Bring in more people", "Train for P3"],
    "closed": ["Move the demand to a time when the cell works"],
    "pinned": ["Remove a pin"],
}


def test_remedies_carry_their_facts_and_a_cell_that_is_not_short_has_none(planned):
    cell = get_plan(planned, MONDAY).plan.cells[0]
    assert remedies(cell) == []
    short = replace(cell, shortfall=5, reason="skills", explanation=FACTS)
    training = Remedy("train_for_cell", stations=("P3",))
    call_in = Remedy("call_in")
    assert remedies(short) == [Remedy("overtime", minutes=30), call_in, training, Remedy("build_ahead")]
    assert remedies(replace(short, explanation=Explanation(), tied_short=5)) == [
        call_in,
        Remedy("train_for_cell"),
    ]


@pytest.mark.parametrize("reason", REASONS)
def test_the_day_words_the_remedies_of_every_reason(planned, viewer, monkeypatch, reason):
    plan = get_plan(planned, MONDAY).plan
    short = replace(plan.cells[0], shortfall=5, reason=reason, explanation=FACTS)
    monkeypatch.setattr("planner.store.plans.StoredPlan.plan", replace(plan, cells=(short, *plan.cells[1:])))
    shown = viewer.open(f"/day/{MONDAY}").all("ul", "remedies")[0].all("li")
    assert [one.text for one in shown] == ["Work 30 min of overtime", *WORDS[reason], "Build ahead"]
    assert all(one.all("a") for one in shown)


DAY = f"/day/{MONDAY}"


def op2(db, **fields):
    update(db, operators=[document()["operators"][1] | fields])


def day_off(db):
    """Alone in A, op1 makes 225 of 450."""
    set_shift_change(db, "test", ShiftChange("op2", MONDAY, None))
    assert plan(db).stored.plan.shortfall == 225


def test_overtime_is_one_click_and_adds_to_what_is_entered(planned, planner):
    # Two in A make one a minute: 450, and 10 in the overtime.
    demand(planned, A=480)
    set_overtime(planned, "test", Overtime("A", MONDAY, "day", 10))
    plan(planned)
    page = planner.open(DAY)
    page.press("Add 20 min of overtime in A")
    assert page.press("Add 20 min of overtime in A").finished().stats["Units short"] == "0"
    assert get_plant(planned).overtime == (Overtime("A", MONDAY, "day", 30),)


def test_overtime_with_no_room_or_from_a_stale_plan_is_no_button(planned, planner):
    demand(planned, A=480)
    plan(planned)
    update(planned, shifts=[{"code": "late", "start": "14:10", "end": "22:00"}])
    assert not any("min of overtime" in button for button in planner.open(DAY).buttons())
    plan(planned)
    assert not any("min of overtime" in button for button in planner.open(DAY).buttons())


def test_someone_who_is_off_is_called_in_with_one_click(planned, planner):
    day_off(planned)
    assert planner.open(DAY).press("Call in for day in A").finished().stats["Units short"] == "0"
    assert get_plant(planned).shift_changes == ()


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
    assert not any(button.startswith("Call in") for button in planner.open(DAY).buttons())


def test_the_day_and_the_training_page_advise_the_same_and_either_records_it(planned, admin, planner):
    # A route of two is half the cell, and op2 knows one station.
    op2(planned, skills={"A": ["P1"], "B": "all"})
    plan(planned)
    ((pupil, stations),) = get_plan(planned, MONDAY).plan.cells[0].explanation.skill_gaps
    assert (pupil, len(stations)) == ("op2", 1)
    advice = admin.open("/horizon/training", date=MONDAY, days=1).press("Find the best trainings")
    assert advice.rows("Trainings")[0].startswith(f"Operator 2 A {stations[0]} ")
    assert "Record the training for A" not in planner.open(DAY).buttons()
    assert admin.open(DAY).press("Record the training for A").finished().stats["Units short"] == "0"
    taught = get_plant(planned)
    op2(planned, skills={"A": ["P1"], "B": "all"})
    assert advice.press("Record the ticked trainings").finished().stats["Units short"] == "0"
    assert get_plant(planned) == taught


@pytest.mark.parametrize(
    "value",
    [
        "{",
        "3",
        '[["2100-01-04", "op3", "A"]]',
        '[["2100-01-04", "op3", "A", "P9"]]',
        '[["2100-01-04", "op3", "A", "P1"], ["2100-01-04", "op2", "A", "P4"]]',
    ],
)
def test_a_faulty_or_barred_training_is_refused_whole(planned, admin, value):
    op2(planned, restrictions={"A": ["P4"]})
    before = get_plant(planned)
    sent = admin.client.post(f"{DAY}/remedy/training", data={"csrf": admin.csrf, "lessons": value})
    assert (sent.status_code, get_plant(planned)) == (422, before)


def test_training_brings_back_of_a_lapsed_skill_only_what_is_taught(planned):
    op2(planned, skills_until={"A": "2020-01-01"})
    taught = teach(planned, "test", [Lesson("op2", "A", ("P1",), MONDAY)]).plant.operator_by_code["op2"]
    assert (taught.skill("A"), taught.skills_until) == (("P1",), {})


@pytest.mark.parametrize("last", ["2020-01-01", "2100-01-03"])
def test_a_skill_that_runs_out_is_advised_again_and_recording_it_closes_the_shortfall(planned, admin, last):
    update(planned, operators=document()["operators"][:3], prune=True)
    op2(planned, skills_until={"A": last})
    update(planned, operators=[document()["operators"][2] | {"restrictions": {"A": "all"}}])
    advice = admin.open("/horizon/training", date=MONDAY, days=1).press("Find the best trainings")
    (row,) = advice.rows("Trainings")
    assert row.startswith("Operator 2 A") and row.count("P") == 2
    assert advice.press("Record the ticked trainings").finished().stats["Units short"] == "0"


def test_no_barred_station_is_advised_and_a_barred_person_hides_no_colleague(planned):
    # op3 and op4 differ only in what they may do. Two in A need two stations each.
    add_absence(planned, "test", Absence("op2", MONDAY, MONDAY))
    barred = {"op3": ["P1", "P2", "P3"], "op4": ["P1", "P4"]}
    update(
        planned,
        operators=[p | {"restrictions": {"A": barred[p["code"]]}} for p in document()["operators"][2:]],
    )
    (training,) = look_ahead(planned, [MONDAY], trainings=1, time_limit_s=30).trainings
    assert (training.operator, training.stations, training.shortfall_removed) == ("op4", ("P2", "P3"), 225)
