"""Advice on whom to train, and recording it."""

import pytest

from planner.domain.roster import Absence
from planner.services.plans.reads import get_plan
from planner.services.plant.dated_entries import add_absence
from planner.services.plant.reads import get_plant
from planner.services.plant.value_edits import Lesson, teach
from planner.services.scenarios.outlook import look_ahead
from tests.small_plant import MONDAY, document, plan, update
from tests.web.test_remedies import DAY, helps, op2


def test_the_day_and_the_training_page_advise_the_same_and_either_records_it(planned, admin, planner):
    # A route of two is half the cell, and op2 knows one station.
    op2(planned, skills={"A": ["P1"], "B": "all"})
    plan(planned)
    ((pupil, stations),) = get_plan(planned, MONDAY).plan.cells[0].explanation.skill_gaps
    assert (pupil, len(stations)) == ("op2", 1)
    advice = admin.open("/horizon/training", date=MONDAY, days=1).press("Find the best trainings")
    assert advice.rows("Trainings")[0].startswith(f"Operator 2 A {stations[0]} ")
    assert "Record the training" not in helps(planner).buttons()
    assert helps(admin).press("Record the training").finished().stats["Units short"] == "0"
    taught = get_plant(planned)
    op2(planned, skills={"A": ["P1"], "B": "all"})
    assert advice.press("Record the ticked trainings").stats["Units short"] == "0"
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
