"""From which moment a date is planned again."""

from dataclasses import replace

import pytest

from planner.domain.errors import ConflictError
from planner.domain.pins import Pin
from planner.domain.roster import Absence
from planner.domain.working_days import replan_moment
from planner.jobs.runner import run_pending
from planner.services.plans.day_input import StoredDay
from planner.services.plans.pins import add_pin
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.reads import get_plan
from planner.services.plant.dated_entries import add_absence
from planner.services.plant.reads import get_plant
from planner.services.scenarios.outlook import look_ahead
from planner.services.scenarios.scenario import Scenario
from planner.services.scenarios.what_if import what_if
from planner.services.settings import Settings
from planner.store.jobs import insert_job
from planner.store.tables.columns import now as the_time
from tests.small_plant import MONDAY, TUESDAY, demand, plan, update
from tests.week import at, publish_the_night

SICK = Absence("n1", MONDAY, MONDAY)


@pytest.fixture
def db(empty_db):
    publish_the_night(empty_db)
    return empty_db


def told(moment):
    return moment and f"{moment:%a %H:%M}"


@pytest.mark.parametrize(
    ("now", "asked", "moment"),
    [
        (("05:59", 0), None, None),
        (("06:00:01", 0), None, "Mon 06:01"),
        (("02:35", 1), None, "Tue 02:35"),
        (("06:00", 1), None, None),
        (("12:00", 0), 600, "Mon 10:00"),
        (("12:00", 0), 155, "Tue 02:35"),
        (("12:00", 0), 360, None),
    ],
)
def test_a_date_under_way_is_replanned_from_now_unless_a_time_is_asked_for(db, now, asked, moment):
    with at(*now):
        assert told(replan_moment(get_plant(db), MONDAY, the_time(), True, asked)) == moment


def test_a_date_is_under_way_until_midnight_or_the_end_of_its_overtime(db):
    def under_way(clock, days):
        with at(clock, days):
            return bool(replan_moment(get_plant(db), MONDAY, the_time(), True))

    update(db, shifts=[{"code": "night", "start": "14:00", "end": "22:00"}])
    assert (under_way("23:59", 0), under_way("00:00", 1)) == (True, False)
    update(db, overtime=[{"cell": "A", "date": str(MONDAY), "shift": "night", "minutes": 150}])
    assert (under_way("00:29", 1), under_way("00:30", 1)) == (True, False)


def test_only_another_moment_asked_for_makes_a_revision_of_unchanged_input(db):
    with at("09:00"):
        assert not plan(db).new
        assert [plan(db, replan_from=minutes).new for minutes in (480, 480, 510)] == [True, False, True]
    with at("11:00"):
        assert not plan(db).new


def test_a_draft_of_the_whole_day_is_made_again_once_the_day_has_begun(db):
    with at("05:00"):
        add_absence(db, "test", SICK)
        assert (plan(db).stored.plan.shortfall, plan(db).new) == (10, False)
    with at("15:00"):
        again = plan(db, publish=True).stored
    assert (again.revision.revision, told(again.plan.replanned_from), again.plan.shortfall) == (
        3,
        "Mon 15:00",
        235,
    )


def test_a_moment_is_for_the_first_date_and_needs_a_published_plan(db):
    demand(db, TUESDAY, A=700)
    both = plan_dates(db, "test", [MONDAY, TUESDAY], PlanChoices(replan_from=600))
    assert [told(one.stored.plan.replanned_from) for one in both] == ["Mon 10:00", None]
    with pytest.raises(ConflictError, match=f"from: {TUESDAY} has no published plan"):
        plan(db, TUESDAY, replan_from=600)


def test_a_second_search_has_no_more_freedom_than_the_first(db, monkeypatch):
    moments, solve = [], StoredDay.solve

    def unproven(day, *rest):
        moments.append(told(day.moment))
        return replace(solve(day, *rest), optimal=False)

    monkeypatch.setattr(StoredDay, "solve", unproven)
    add_absence(db, "test", SICK)
    for now, choices in (
        (("15:00", 0), {}),
        (("16:00", 0), {"publish": True}),
        (("17:00", 0), {}),
        (("12:00", 3), {}),
    ):
        with at(*now):
            assert plan(db, again=True, **choices).stored.plan.shortfall == 235
    assert moments == ["Mon 15:00", "Mon 15:00", "Mon 17:00", "Mon 15:00"]


def test_the_scheduler_and_the_outlook_keep_the_past_of_the_night(db):
    with at("02:35", 1):
        add_absence(db, "test", SICK)
        assert look_ahead(db, [MONDAY], trainings=0, time_limit_s=10).shortfall == 235
        with db.write() as connection:
            insert_job(connection, "plan", {"days": 1, "time_limit_s": 10, "publish": False}, "scheduler")
        run_pending(db, Settings())
    made = get_plan(db, MONDAY).plan
    assert (told(made.replanned_from), made.shortfall) == ("Tue 02:35", 235)


def test_what_if_keeps_the_past_too(db):
    def short(**scenario):
        return what_if(db, Scenario(MONDAY, **scenario), 10).plan.shortfall

    with at("02:35", 1):
        assert (short(absent=["n1"]), short(absent=["n1"], replan_from=360)) == (235, 10)
        # Two make 240 until 02:00 and one 120 after it, on top of the morning's 225.
        assert short(absences=[replace(SICK, start=120)]) == 115


def test_a_new_pin_is_checked_against_what_is_left_of_the_day(db):
    pin = Pin(MONDAY, "headcount", "A", operators=2, shift="early")
    with at("12:00"):
        add_pin(db, "test", pin)
        runs = plan(db).stored.plan.cells[0].runs
    assert [(f"{run.start:%H:%M}", run.operators) for run in runs[:2]] == [("06:00", 1), ("12:00", 2)]
