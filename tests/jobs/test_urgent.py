"""What goes first, what is dropped, and cancelling."""

from contextlib import contextmanager
from datetime import timedelta
from threading import Event

import pytest

from benchmarks.rig.service import wait_for
from planner.domain.counts import Actual
from planner.domain.roster import Absence
from planner.jobs.lease import Lease
from planner.jobs.runner import run_job, run_pending
from planner.jobs.triggers import queue_due_plans
from planner.jobs.worker import Worker
from planner.services.counts.recording import record_counts
from planner.services.jobs.queue import cancel_job, get_job, queue_plan
from planner.services.plans.day_input import StoredDay
from planner.services.plans.interruption import MOST_DROPS
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.reads import get_plan, plan_if_any
from planner.services.plant.dated_entries import add_absence
from planner.services.running.runtime import Runtime
from planner.services.settings import Settings
from planner.staffing.checker import Breach, BreachError
from planner.store.tables.columns import now
from tests.api.conftest import Api
from tests.horizon.test_levelling import WEEK, levellings, start  # noqa: F401
from tests.jobs.test_runner import import_job
from tests.small_plant import MONDAY, TUESDAY, contents, demand, plan, queued_dates, update
from tests.web.visitors import Visitor
from tests.week import at

WEDNESDAY, THURSDAY = WEEK[2:4]
HARD = PlanChoices(time_limit_s=3600)


def ask(db, first, days=1, choices=None):
    return queue_plan(db, "test", first, days, choices or PlanChoices())


def before_solves(monkeypatch, act):
    """Returns the dates whose solve has begun. `act` is given the input, the time limit and the progress."""
    begun, solve = [], StoredDay.solve

    def solving(given, limit_s, progress):
        begun.append(given.demand.date)
        act(given, limit_s, progress)
        return solve(given, 30, progress)

    monkeypatch.setattr(StoredDay, "solve", solving)
    return begun


@contextmanager
def hard_solves(db, monkeypatch, workers=1):
    """Workers of one core, whose solves under the limit of `HARD` last until they are stopped or released."""
    released, under_way = Event(), []

    def hold(given, limit_s, progress):
        under_way.append(given.demand.date)
        try:
            while limit_s == HARD.time_limit_s and not released.wait(0.02):
                progress("", 0, 1)
        finally:
            under_way.remove(given.demand.date)

    begun = before_solves(monkeypatch, hold)
    monkeypatch.setattr("planner.jobs.worker.queue_due_plans", lambda *_: None)
    running = [Worker(db, Settings(cores=1)) for _ in range(workers)]
    for worker in running:
        worker.start()
    try:
        yield begun, under_way, released
    finally:
        for worker in running:
            worker.stop(patience_s=0)


@pytest.fixture
def db(small_db):
    for day in WEEK[1:4]:
        demand(small_db, day, A=100)
    return small_db


def ended(db, *jobs):
    wait_for(lambda: not any(get_job(db, job.id).open for job in jobs))
    return [get_job(db, job.id) for job in jobs]


def test_one_date_goes_first_then_the_nearest_horizon_and_the_same_request_waits(db):
    far, near, one, same = ask(db, WEDNESDAY, 2), ask(db, MONDAY, 2), ask(db, THURSDAY), ask(db, THURSDAY)
    assert [Lease.take(db, 30).job.id for _ in range(3)] == [one.id, near.id, far.id]
    assert (Lease.take(db, 30), get_job(db, same.id).state) == (None, "queued")


def test_a_replan_passes_two_hard_horizons_which_plan_each_date_once_nearest_first(db, monkeypatch):
    with hard_solves(db, monkeypatch) as (begun, _, released):
        far = ask(db, TUESDAY, 3, HARD)
        wait_for(lambda: begun)
        near = ask(db, MONDAY, 3, HARD)
        wait_for(lambda: len(queued_dates(db)) == 6)
        assert ended(db, ask(db, THURSDAY))[0].state == "done"
        released.set()
        results = [job.result["plans"] for job in ended(db, far, near)]
    assert begun == [TUESDAY, THURSDAY, MONDAY, WEDNESDAY]
    assert [[one["new"] for one in plans] for plans in results] == [[True, True, False], [True, False, False]]
    assert queued_dates(db) == []


def test_a_replan_takes_its_date_from_the_horizon_that_is_at_work_on_it(db, monkeypatch):
    with hard_solves(db, monkeypatch) as (begun, under_way, _):
        ask(db, MONDAY, 2, HARD)
        wait_for(lambda: begun)
        ended(db, ask(db, MONDAY))
        wait_for(lambda: under_way == [TUESDAY])
    assert get_plan(db, MONDAY).revision.revision == 1


def test_two_workers_share_a_horizon(db, monkeypatch):
    with hard_solves(db, monkeypatch, workers=2) as (begun, under_way, released):
        job = ask(db, MONDAY, 4, HARD)
        wait_for(lambda: sorted(under_way) == [MONDAY, TUESDAY])
        released.set()
        assert (ended(db, job)[0].state, sorted(begun)) == ("done", WEEK[:4])


def test_the_scheduler_gives_a_sick_call_a_job_of_its_own_while_a_horizon_is_open(db):
    plan(db, TUESDAY)
    ask(db, MONDAY, 4)
    add_absence(db, "test", Absence("op1", TUESDAY, TUESDAY))
    queue_due_plans(db, Settings(), now() + timedelta(minutes=1))
    job = Lease.take(db, 30).job
    assert (job.created_by, job.arguments["date"], job.arguments["days"]) == ("scheduler", str(TUESDAY), 1)


def test_a_solve_whose_input_changes_is_dropped_while_it_runs(db, monkeypatch):
    with hard_solves(db, monkeypatch) as (begun, _, released):
        job = ask(db, MONDAY, 1, HARD)
        wait_for(lambda: begun)
        demand(db, A=100)
        wait_for(lambda: len(begun) == 2)
        released.set()
        ended(db, job)
    stored = get_plan(db, MONDAY)
    assert (stored.revision.revision, stored.revision.stale, stored.plan.cells[0].demand) == (1, False, 100)


def test_input_that_never_pauses_gets_a_stale_plan_and_then_the_scheduler(db, monkeypatch):
    with monkeypatch.context() as patch:
        begun = before_solves(patch, lambda *_: demand(db, A=len(begun)))
        assert plan(db).stored.revision.stale
    assert len(begun) == MOST_DROPS + 1
    queue_due_plans(db, Settings(), now() + timedelta(minutes=1))
    run_pending(db, Settings())
    assert get_plan(db, MONDAY).plan.cells[0].demand == MOST_DROPS + 1


def test_not_even_then_is_a_plan_stored_with_someone_who_has_gone(db, monkeypatch):
    def change(*_):
        if len(begun) <= MOST_DROPS:
            demand(db, A=len(begun))
        elif len(begun) == MOST_DROPS + 1:
            update(db, prune=True, operators=[{"code": "op1", "home": "A", "shift": "day"}])

    begun = before_solves(monkeypatch, change)
    assert "op3" not in plan(db).stored.document


@pytest.mark.parametrize("days", [1, 3])
def test_a_cancelled_job_stops_its_solve_and_stores_nothing(db, monkeypatch, days):
    with hard_solves(db, monkeypatch) as (begun, under_way, _):
        job = ask(db, MONDAY, days, HARD)
        wait_for(lambda: under_way)
        cancel_job(db, "test", job.id)
        wait_for(lambda: not under_way and not queued_dates(db))
    assert (begun, contents(db)["plans"], get_job(db, job.id).state) == ([MONDAY], [], "failed")


def test_a_job_cancelled_at_the_last_moment_keeps_only_the_dates_that_it_had_finished(db, monkeypatch):
    job = ask(db, MONDAY, 3)
    before_solves(monkeypatch, lambda given, *_: given.demand.date == TUESDAY and cancel_job(db, "x", job.id))
    run_pending(db, Settings())
    assert [bool(plan_if_any(db, day)) for day in WEEK[:3]] == [True, False, False]


def test_a_cancelled_import_stores_nothing_and_holds_up_no_plan(db):
    job, _ = import_job(db, "A", 7), ask(db, MONDAY)
    lease = Lease.take(db, 30)
    cancel_job(db, "test", job.id)
    run_job(Runtime(db, Settings()), lease)
    run_pending(db, Settings())
    assert get_plan(db, MONDAY).plan.cells[0].demand == 450


def test_cancelling_by_the_api(db):
    api = Api(db)
    where = api("POST", "plans", {"date": str(MONDAY)}).headers["Location"]
    first, again = (api("DELETE", where, role="planner").json for _ in range(2))
    assert first == again == api.get(where)
    assert (first["state"], first["errors"][0]["detail"]) == ("failed", "cancelled by the planner")
    assert (first["cancelled"], run_pending(db, Settings())) == (True, 0)
    done = api.finish(api("POST", "plans", {"date": str(MONDAY)}))
    assert done["cancelled"] is False
    assert [api("DELETE", f"jobs/{n}").status_code for n in (done["id"], 99)] == [409, 404]
    file = f"date,cell,quantity\n{MONDAY},A,7\n"
    upload = api(
        "POST", "imports", data=file, headers={"Prefer": "respond-async", "Content-Type": "text/csv"}
    )
    assert api("DELETE", upload.headers["Location"], role="planner").status_code == 403


def test_cancelling_on_the_board(db):
    app, job = Api(db).app, ask(db, MONDAY)
    button = f"Cancel job {job.id}"
    assert button not in Visitor(app, "viewer").open(f"/jobs/{job.id}").buttons()
    planner = Visitor(app, "planner")
    assert button in planner.open("/jobs").buttons()
    page = planner.open(f"/jobs/{job.id}").press(button)
    assert "This job was cancelled" in page.text and button not in page.buttons()
    assert "Cancelled" in planner.open("/jobs").rows("Jobs")[0]


@pytest.mark.parametrize("all_planned", [True, False])
def test_a_sick_call_is_replanned_before_levelling(empty_db, levellings, all_planned):  # noqa: F811
    db = empty_db
    with at("12:00", -1):
        start(db, [100, 600], build_ahead_days=1)
        plan_dates(db, "test", WEEK[:2] if all_planned else [TUESDAY])
        add_absence(db, "test", Absence("e1", TUESDAY, TUESDAY))
        ask(db, TUESDAY)
        run_pending(db, Settings())
        # Monday has built 150 ahead, and the one person makes 225 of the other 450.
        at_once = get_plan(db, TUESDAY)
        assert (len(levellings), at_once.revision.stale, at_once.plan.shortfall) == (1, False, 225)
        queue_due_plans(db, Settings(), now() + timedelta(minutes=1))
        run_pending(db, Settings())
        # Monday's two people make 350 ahead.
        assert (len(levellings), get_plan(db, TUESDAY).plan.shortfall) == (2, 25)


def test_a_replan_with_other_stock_or_dues_is_levelled_first(empty_db):
    db = empty_db
    with at("12:00", -1):
        start(db, [100, 600], build_ahead_days=1)
        plan_dates(db, "test", WEEK[:2])
        demand(db, TUESDAY, A=700)
        ask(db, TUESDAY)
        run_pending(db, Settings())
        assert get_plan(db, TUESDAY).plan.shortfall == 0
        plan(db, publish=True)
    with at("15:00"):
        record_counts(db, "test", [Actual(MONDAY, "A", 130)])
        ask(db, TUESDAY)
        run_pending(db, Settings())
    assert get_plan(db, TUESDAY).plan.cells[0].opening_stock == 30


def test_a_levelling_whose_input_changes_starts_again(empty_db, levellings):  # noqa: F811
    start(empty_db, [100, 600], build_ahead_days=1)
    planned = plan_dates(
        empty_db, "test", WEEK[:2], progress=lambda *_: levellings and demand(empty_db, TUESDAY, A=700)
    )
    assert ([one.stored.plan.cells[0].target for one in planned], len(levellings)) == ([350, 450], 2)


def test_a_levelling_that_fails_its_check_costs_no_date_and_publishes_none(empty_db, monkeypatch):
    start(empty_db, [100, 600], build_ahead_days=1)
    with monkeypatch.context() as patch:
        patch.setattr(
            "planner.staffing.levelling.check_horizon", lambda *_: [Breach("stock", "A", "is lost")]
        )
        with pytest.raises(BreachError, match="levelling, A: is lost"):
            plan_dates(empty_db, "test", WEEK[:2], PlanChoices(publish=True))
    found = [get_plan(empty_db, day) for day in WEEK[:2]]
    assert [(one.revision.state, one.plan.cells[0].target) for one in found] == [
        ("draft", 100),
        ("draft", 600),
    ]
    assert plan(empty_db).stored.plan.cells[0].target == 250
