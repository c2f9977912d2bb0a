import os
from datetime import timedelta
from threading import Event

import pytest
import time_machine
from sqlalchemy.exc import OperationalError

from benchmarks.rig.service import wait_for
from planner import interpreter
from planner.files.source import Source
from planner.jobs.lease import Lease
from planner.jobs.runner import MOST_ATTEMPTS, run_job, run_pending
from planner.jobs.tasks import TASKS
from planner.jobs.triggers import queue_due_plans
from planner.jobs.worker import Worker
from planner.services.files.imports import ImportChoices
from planner.services.jobs.queue import queue_import, queue_plan, queue_relayout
from planner.services.plans.planning import PlanChoices
from planner.services.plans.reads import get_plan
from planner.services.plant.relayout import Search
from planner.services.running.health import check_health
from planner.services.running.runtime import Runtime
from planner.services.settings import Settings
from planner.store.forecasts import rows_on
from planner.store.jobs import find_job, open_jobs
from planner.store.tables.columns import now
from tests.files.samples import workbook
from tests.small_plant import MONDAY, demand

RUN_OUT = -1

# The real reader, which gets a signal in place of one of its calls.
_STOPPED_READER = """
import runpy, signal
from unittest.mock import patch

signal.signal(signal.SIGINT, signal.default_int_handler)
with patch("{call}", side_effect=lambda *_: signal.raise_signal(signal.{name})):
    runpy.run_module("planner.files.workbooks.reader", run_name="__main__")
"""
_PARSING, _ANSWERING = "python_calamine.CalamineWorkbook.from_filelike", "pickle.dump"


def plan_job(db):
    return queue_plan(db, "test", MONDAY, 1, PlanChoices())


def import_job(db, cell, quantity):
    file = Source("demand.csv", f"date,cell,quantity\n{MONDAY},{cell},{quantity}\n".encode())
    return queue_import(db, "test", [file], ImportChoices(), "planner")


def stored(db, job):
    with db.read() as connection:
        return find_job(connection, job.id)


def test_a_dead_runners_job_is_taken_up_within_a_minute_and_not_at_once(small_db, monkeypatch):
    job = plan_job(small_db)
    Lease.take(small_db, Settings().lease_s)
    assert run_pending(small_db, Settings()) == 0
    monkeypatch.setattr("planner.jobs.lease.now", lambda: now() + timedelta(seconds=45))
    assert run_pending(small_db, Settings()) == 1
    assert (stored(small_db, job).state, stored(small_db, job).attempts) == ("done", 2)


def test_a_runner_that_lost_its_lease_stores_nothing_of_an_import(small_db):
    job = import_job(small_db, "A", 7)
    slow = Lease.take(small_db, RUN_OUT)
    Lease.take(small_db, 30)
    slow.seconds = 30
    run_job(Runtime(small_db, Settings()), slow)
    with small_db.read() as connection:
        assert rows_on(connection, MONDAY)[0].quantity == 450
    assert stored(small_db, job).state == "running"


def test_a_plan_waits_for_the_import_before_it(small_db):
    import_job(small_db, "A", 7)
    plan_job(small_db)
    importing = Lease.take(small_db, 30)
    assert Lease.take(small_db, 30) is None
    run_job(Runtime(small_db, Settings()), importing)
    run_pending(small_db, Settings())
    assert get_plan(small_db, MONDAY).plan.cells[0].demand == 7


def test_failures_are_visible_with_their_cause(small_db, monkeypatch):
    monkeypatch.setitem(TASKS, "plan", lambda *_: 1 / 0)
    jobs = import_job(small_db, "Z", 7), plan_job(small_db)
    run_pending(small_db, Settings())
    refused, broken = (stored(small_db, job) for job in jobs)
    assert (refused.state, broken.state) == ("failed", "failed")
    assert "unknown cell 'Z'" in refused.errors[0]["detail"] and "demand.csv" in refused.errors[0]["field"]
    assert "division by zero" in broken.errors[0]["detail"]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no SIGTERM to stop cleanly on")
@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    ("name", "call"),
    [("SIGTERM", _PARSING), ("SIGINT", _PARSING), ("SIGINT", _ANSWERING)],
    ids=["stop", "Ctrl-C", "late Ctrl-C"],
)
def test_an_import_whose_workbook_reader_is_stopped_is_queued_again(small_db, monkeypatch, name, call):
    file = Source("demand.xlsx", workbook(("date", "cell", "quantity"), (MONDAY, "A", 7)))
    job = queue_import(small_db, "test", [file], ImportChoices(), "planner")
    reader = [interpreter.python(), "-c", _STOPPED_READER.format(name=name, call=call)]
    with monkeypatch.context() as patch:
        patch.setattr(interpreter, "command", lambda _: reader)
        run_job(Runtime(small_db, Settings()), Lease.take(small_db, 30))
    stopped = stored(small_db, job)
    assert (stopped.state, stopped.attempts) == ("queued", 0), stopped.errors
    run_pending(small_db, Settings())
    with small_db.read() as connection:
        assert (find_job(connection, job.id).state, rows_on(connection, MONDAY)[0].quantity) == ("done", 7)


def test_a_job_that_keeps_killing_its_runner_is_given_up(small_db):
    job = import_job(small_db, "A", 7)
    for _ in range(MOST_ATTEMPTS):
        Lease.take(small_db, RUN_OUT)
    run_pending(small_db, Settings())
    assert "given up" in stored(small_db, job).errors[0]["detail"]


def test_a_plan_job_is_never_given_up_but_waits_and_shows_in_the_health(small_db):
    job = plan_job(small_db)
    assert check_health(small_db)["jobs"] == "ok"
    for _ in range(MOST_ATTEMPTS):
        Lease.take(small_db, RUN_OUT)
    cut_short = stored(small_db, job)
    waits = [cut_short.paused_at(cut_short.lease_until + timedelta(seconds=s)) for s in (1, 3)]
    assert (waits, check_health(small_db)["jobs"]) == ([True, False], "retrying")
    with time_machine.travel(now() + timedelta(seconds=5)):
        run_pending(small_db, Settings())
    assert (stored(small_db, job).state, check_health(small_db)["jobs"]) == ("done", "ok")


def test_the_scheduler_queues_no_more_beside_a_job_that_keeps_killing_its_runner(small_db):
    job = queue_due_plans(small_db, Settings(), now())
    for _ in range(MOST_ATTEMPTS):
        Lease.take(small_db, RUN_OUT)
    demand(small_db, MONDAY, A=8)
    for later in (timedelta(minutes=1), timedelta(days=1), timedelta(days=2)):
        queue_due_plans(small_db, Settings(), now() + later)
    with small_db.read() as connection:
        assert [one.id for one in open_jobs(connection)] == [job.id]


def test_a_long_job_shows_progress_blocks_no_other_and_is_queued_again_at_a_stop(small_db, monkeypatch):
    released = Event()

    def long_solve(runtime, job, progress):
        progress("Solving", 1, 3)
        released.wait(60)
        progress("Solving", 2, 3)

    monkeypatch.setitem(TASKS, "plan", long_solve)
    monkeypatch.setattr("planner.jobs.worker.queue_due_plans", lambda *_: None)
    long, short = plan_job(small_db), import_job(small_db, "A", 7)
    worker = Worker(small_db, Settings())
    worker.start()
    try:
        wait_for(lambda: stored(small_db, short).state == "done")
        assert wait_for(lambda: stored(small_db, long).progress) == {"task": "Solving", "done": 1, "total": 3}
        assert stored(small_db, long).lease_until > stored(small_db, long).started_at + timedelta(
            seconds=30.5
        )
    finally:
        idle = worker.stop(patience_s=0)
        released.set()
    assert (idle, stored(small_db, long).state, stored(small_db, long).attempts) == (False, "queued", 0)


def test_order_searches_leave_a_runner_free_for_plans(small_db, monkeypatch):
    released = Event()
    monkeypatch.setitem(TASKS, "relayout", lambda *_: {"released": released.wait(60)})
    monkeypatch.setattr("planner.jobs.worker.queue_due_plans", lambda *_: None)
    searches = [queue_relayout(small_db, "test", cell, Search()) for cell in "AB"]
    job = plan_job(small_db)
    worker = Worker(small_db, Settings())
    worker.start()
    try:
        wait_for(lambda: stored(small_db, job).state == "done")
        assert all(stored(small_db, search).open for search in searches)
    finally:
        released.set()
        worker.stop()


def test_a_stop_without_the_database_leaves_the_job_to_its_lease(small_db, monkeypatch):
    def unreachable():
        raise OperationalError("", None, OSError("connection refused"))

    job = plan_job(small_db)
    lease = Lease.take(small_db, 30)
    monkeypatch.setattr(small_db, "write", unreachable)
    lease.give_back()
    assert stored(small_db, job).state == "running"
