"""The system clock is set, as by a time server after a start with a wrong one."""

from datetime import datetime, timedelta

import pytest

from benchmarks.rig.receiver import Receiver
from benchmarks.rig.service import wait_for
from planner.jobs.deliveries import deliver_due
from planner.jobs.lease import Lease
from planner.jobs.triggers import queue_due_plans
from planner.jobs.worker import Worker
from planner.services.jobs.queue import get_job, queue_plan
from planner.services.plans.planning import PlanChoices
from planner.services.running.health import beat, check_health
from planner.services.settings import Settings
from planner.services.webhooks.subscriptions import add_webhook
from planner.store.tables.columns import now
from tests.small_plant import MONDAY, demand, plan

HOUR = 3600


@pytest.fixture
def move_clock(monkeypatch):
    moves = []

    class Moved(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(seconds=sum(moves))

    for module in ("planner.store.tables.columns", "apscheduler.schedulers.base"):
        monkeypatch.setattr(f"{module}.datetime", Moved)
    return moves.append


@pytest.mark.parametrize("step", [-HOUR, 3 * 365 * 24 * HOUR], ids=["back", "forward"])
def test_a_worker_goes_on_running_jobs(small_db, move_clock, monkeypatch, step):
    monkeypatch.setattr("planner.jobs.worker.queue_due_plans", lambda *_: None)
    worker = Worker(small_db, Settings())
    worker.start()
    try:
        for move in (0, step, 0):
            move_clock(move)
            job = queue_plan(small_db, "test", MONDAY, 1, PlanChoices())
            wait_for(lambda job=job: get_job(small_db, job.id).state == "done", 60)
        wait_for(lambda: check_health(small_db)["status"] == "ok", 60)
    finally:
        worker.stop()


def test_a_heartbeat_from_the_future_is_no_sign_of_life(small_db, move_clock):
    beat(small_db)
    move_clock(-HOUR)
    assert check_health(small_db)["status"] == "degraded"
    beat(small_db)
    assert check_health(small_db)["status"] == "ok"


def test_a_lease_neither_ends_at_once_nor_lasts_the_hour(small_db, move_clock):
    job = queue_plan(small_db, "test", MONDAY, 1, PlanChoices())
    Lease.take(small_db, 30)
    move_clock(-HOUR)
    beat(small_db, 30)
    assert Lease.take(small_db, 30) is None
    move_clock(31)
    assert Lease.take(small_db, 30).job.id == job.id


def test_a_pause_keeps_its_length_however_many_processes_notice(small_db, move_clock):
    with Receiver() as receiver:
        add_webhook(small_db, "test", receiver.url)
        plan(small_db, publish=True)
        demand(small_db, A=100)
        receiver.answers, receiver.headers = [429], {"Retry-After": "600"}
        arrived = []
        for move in (0, -HOUR, 500, 200):
            move_clock(move)
            beat(small_db)
            beat(small_db)
            arrived.append(deliver_due(small_db, 30))
    assert arrived == [0, 0, 0, 2]


def test_a_change_from_before_the_step_is_replanned(small_db, move_clock, monkeypatch):
    monkeypatch.setattr("planner.jobs.triggers._daily_trigger", lambda *_: None)
    demand(small_db, A=100)
    move_clock(-HOUR)
    assert queue_due_plans(small_db, Settings(), now()).created_by == "scheduler"


def test_a_date_that_a_wrong_clock_showed_still_gets_its_daily_run(small_db, move_clock):
    move_clock(48 * HOUR)
    beat(small_db)
    moment = now()
    trigger = queue_due_plans(small_db, Settings(), moment).trigger
    move_clock(-48 * HOUR)
    beat(small_db)
    assert queue_due_plans(small_db, Settings(), moment).trigger == trigger
