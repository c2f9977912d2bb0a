"""A plan is stale, a draft is made and a person is warned only where something really changes."""

import pytest

from planner.domain.cell import Downtime, Overtime
from planner.domain.pins import Pin
from planner.domain.roster import Absence, ShiftChange
from planner.services.floor.pending import Pending, pending_changes
from planner.services.plans.pins import add_pin, decide_transfer, remove_pin
from planner.services.plans.publishing import publish
from planner.services.plans.reads import get_plan
from planner.services.plant import dated_entries as daily
from planner.services.plant.dated_entries import add_absence, remove_absence
from planner.services.scenarios.scenario import Scenario
from planner.services.scenarios.what_if import what_if
from tests.small_plant import MONDAY, crews, demand, event_types, plan


def state(db, which="latest"):
    revision = get_plan(db, MONDAY, which).revision
    return revision.revision, revision.state, revision.stale


def away(code, *times):
    return Absence(code, MONDAY, MONDAY, *times)


@pytest.fixture
def db(small_db):
    plan(small_db, publish=True)
    return small_db


def test_accepting_a_published_transfer_and_taking_that_back_outdate_nothing(db):
    accepted = decide_transfer(db, "test", MONDAY, "op2", accept=True)
    assert state(db) == (1, "published", False)
    assert not plan(db).new
    assert what_if(db, Scenario(MONDAY), 30).revision == 1
    remove_pin(db, "test", accepted.id)
    assert state(db) == (1, "published", False)
    assert "plan.stale" not in event_types(db)


def test_a_draft_can_be_published_after_its_transfer_is_accepted(small_db):
    plan(small_db)
    decide_transfer(small_db, "test", MONDAY, "op2", accept=True)
    assert publish(small_db, "test", MONDAY).revision.revision == 1


@pytest.mark.parametrize(
    ("pin", "stale"),
    [
        (Pin(MONDAY, "headcount", "A", operators=2), False),
        (Pin(MONDAY, "headcount", "B", operators=2), True),
        (Pin(MONDAY, "forbid", "B", "op1"), False),
        (Pin(MONDAY, "forbid", "A", from_cell="B"), True),
        (Pin(MONDAY, "assign", "B", "op2"), True),
    ],
)
def test_only_a_pin_that_the_plan_breaks_makes_it_stale(db, pin, stale):
    add_pin(db, "test", Pin(MONDAY, "assign", "A", "op1"))
    add_pin(db, "test", pin)
    assert state(db) == (1, "published", stale)


def test_a_kept_pin_binds_the_next_plan_which_is_stale_without_it(db):
    accepted = decide_transfer(db, "test", MONDAY, "op2", accept=True)
    demand(db, A=200)
    assert state(db) == (1, "published", True)
    assert "op2" in crews(plan(db).stored)["A"]
    remove_pin(db, "test", accepted.id)
    assert state(db) == (2, "draft", True)


@pytest.mark.parametrize(
    ("change", "undo"),
    [
        (lambda db: add_absence(db, "test", away("op2")), lambda db: remove_absence(db, "test", away("op2"))),
        (lambda db: demand(db, A=900), lambda db: demand(db, A=450)),
        (
            lambda db: decide_transfer(db, "test", MONDAY, "op2", accept=False),
            lambda db: remove_pin(db, "test", 1),
        ),
    ],
)
def test_a_change_that_is_undone_brings_back_the_published_plan_and_no_draft(db, change, undo):
    change(db)
    assert plan(db).stored.revision.revision == 2
    undo(db)
    assert state(db) == (1, "published", False)
    assert not plan(db).new
    demand(db, B=900)
    assert plan(db).stored.revision.revision == 3


def test_a_withdrawn_draft_that_fits_again_is_the_latest_once_published(db):
    demand(db, A=200)
    plan(db)
    demand(db, A=450)
    demand(db, A=200)
    publish(db, "test", MONDAY, 2)
    assert state(db) == (2, "published", False)


def test_a_sick_call_warns_the_sick_at_once_and_their_stand_in_once_planned(db):
    (sick,) = crews(get_plan(db, MONDAY))["B"]
    assert pending_changes(db, MONDAY) == Pending()
    add_absence(db, "test", away(sick, 12 * 60, 14 * 60))
    assert pending_changes(db, MONDAY) == Pending({sick}, {"B"})
    plan(db)
    assert pending_changes(db, MONDAY) == Pending({"op3", "op4"}, {"B"})
    publish(db, "test", MONDAY)
    assert pending_changes(db, MONDAY) == Pending()


def test_other_demand_for_the_same_crews_warns_no_person(db):
    demand(db, A=440)
    assert pending_changes(db, MONDAY) == Pending()
    plan(db)
    assert pending_changes(db, MONDAY) == Pending(set(), {"A"})


def test_downtime_warns_the_crew_and_a_day_off_the_spare_person(db):
    (spare,) = get_plan(db, MONDAY).plan.spare
    daily.set_shift_change(db, "test", ShiftChange(spare.operator, MONDAY, None))
    assert pending_changes(db, MONDAY) == Pending({spare.operator}, set())
    plan(db)
    assert pending_changes(db, MONDAY) == Pending({spare.operator}, set())
    daily.add_downtime(db, "test", Downtime("A", MONDAY, MONDAY, 7 * 60, 8 * 60))
    assert pending_changes(db, MONDAY) == Pending({spare.operator, "op1", "op2"}, {"A"})


def test_those_on_overtime_are_not_taken_to_be_away(db):
    demand(db, A=480)
    daily.set_overtime(db, "test", Overtime("A", MONDAY, "day", 30))
    plan(db, publish=True)
    demand(db, B=440)
    assert pending_changes(db, MONDAY) == Pending()
