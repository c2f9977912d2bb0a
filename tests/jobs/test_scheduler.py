from datetime import UTC, datetime, timedelta

import pytest

from planner.domain.shifts import WEEKDAYS
from planner.jobs.housekeeping import tidy
from planner.jobs.runner import run_pending
from planner.jobs.triggers import queue_due_plans
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import get_plant
from planner.services.settings import Settings
from planner.store.jobs import find_job
from planner.store.marks import set_mark
from planner.store.tables.columns import now
from tests.small_plant import MONDAY, demand, event_types, plan, update

MINUTE, DAY = timedelta(minutes=1), timedelta(days=1)


@pytest.fixture
def quiet_db(small_db):
    with small_db.write() as connection:
        set_mark(connection, "first_change", None)
    return small_db


@pytest.mark.parametrize(
    ("midnight", "expected"),
    [
        (datetime(2026, 3, 28, 23, tzinfo=UTC), "2026-03-29 01:00"),
        (datetime(2026, 10, 24, 22, tzinfo=UTC), "2026-10-25 00:30"),
    ],
    ids=["skipped hour", "repeated hour"],
)
def test_a_planning_time_in_a_clock_change_gives_one_run(quiet_db, midnight, expected):
    settings = Settings(plan_at=150)
    queue_due_plans(quiet_db, settings, midnight)
    ticks = (midnight + 10 * step * MINUTE for step in range(23 * 6))
    assert [f"{at:%Y-%m-%d %H:%M}" for at in ticks if queue_due_plans(quiet_db, settings, at)] == [expected]


def test_days_of_downtime_are_caught_up_by_one_run(quiet_db):
    before = datetime(2027, 1, 4, 12, tzinfo=UTC)
    assert queue_due_plans(quiet_db, Settings(), before).trigger == "daily 2027-01-04"
    jobs = [queue_due_plans(quiet_db, Settings(), before + 3 * DAY + step * MINUTE) for step in range(3)]
    assert [job and job.trigger for job in jobs] == ["daily 2027-01-07", None, None]


def test_a_burst_of_changes_is_replanned_once_and_only_where_it_bears(quiet_db, monkeypatch):
    monkeypatch.setattr("planner.jobs.triggers._daily_trigger", lambda *_: None)
    settings = Settings(replan_delay_s=600)
    demand(quiet_db, MONDAY + DAY, A=100)
    plan(quiet_db)
    plan(quiet_db, MONDAY + DAY)
    for quantity in (100, 200, 300):
        demand(quiet_db, A=quantity)
        assert queue_due_plans(quiet_db, settings, now()) is None
    job = queue_due_plans(quiet_db, settings, now() + 10 * MINUTE)
    assert queue_due_plans(quiet_db, settings, now() + 11 * MINUTE) is None
    assert run_pending(quiet_db, settings) == 1
    with quiet_db.read() as connection:
        planned = find_job(connection, job.id).result["plans"]
    assert [(one["date"], one["revision"]) for one in planned] == [(str(MONDAY), 2)]


def test_input_that_never_pauses_is_replanned_all_the_same(quiet_db, monkeypatch):
    monkeypatch.setattr("planner.jobs.triggers._daily_trigger", lambda *_: None)
    with quiet_db.write() as connection:
        set_mark(connection, "first_change", now() - 61 * MINUTE)
    demand(quiet_db, A=1)
    assert queue_due_plans(quiet_db, Settings(replan_delay_s=600), now()).created_by == "scheduler"


@pytest.mark.parametrize("auto_publish", [False, True])
def test_the_horizon_is_planned_and_published_only_if_asked(small_db, auto_publish):
    update(small_db, shifts=[{"code": "day", "start": "06:00", "end": "14:00", "weekdays": list(WEEKDAYS)}])
    tomorrow = get_plant(small_db).today() + DAY
    demand(small_db, tomorrow, A=100)
    demand(small_db, tomorrow + 5 * DAY, A=100)
    settings = Settings(horizon_days=3, auto_publish=auto_publish)
    job = queue_due_plans(small_db, settings, now())
    run_pending(small_db, settings)
    with small_db.read() as connection:
        result = find_job(connection, job.id).result
    assert ([one["date"] for one in result["plans"]], len(result["forecast_missing"])) == ([str(tomorrow)], 2)
    assert event_types(small_db) == ["plan.published"] * auto_publish

    tidy(small_db, now() + 91 * DAY)
    with small_db.read() as connection:
        assert find_job(connection, job.id) is None
    assert get_plan(small_db, tomorrow).plan.operators == 1
