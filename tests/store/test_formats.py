"""Data stored by a release opens whole. Each dump in fixtures/formats was written by a release."""

from contextlib import closing
from datetime import date

import pytest

from planner.domain.pins import Pin
from planner.jobs.runner import run_pending
from planner.server.factory import create_app
from planner.services.plans.pins import add_pin, remove_pin
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import cell_ladders, get_plant
from planner.services.running.backup import restore
from planner.services.settings import Settings
from planner.store.database import open_database
from planner.store.migrate import REVISIONS
from tests.small_plant import MONDAY, TUESDAY, crews, event_types, plan, update
from tests.store.formats import RECORDED, as_file, load, rows, served

HISTORY, WEDNESDAY = date(2020, 1, 6), date(2100, 1, 6)
RESTAMPED = {("plant", "digest"), ("plans", "fingerprint"), ("planned_dates", "fingerprint")}


@pytest.fixture(params=RECORDED)
def name(request):
    return request.param


@pytest.fixture(params=["upgraded", "restored"])
def db(request, name, url, tmp_path):
    with closing(open_database(load(name, url, tmp_path) if request.param == "upgraded" else url)) as opened:
        if request.param == "restored":
            as_file(name, tmp_path / "backup.db")
            restore(opened, "test", tmp_path / "backup.db")
        yield opened


def known_part(now, then):
    """`now` without the fields that were added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: known_part(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(known_part, now, then))
    return now


def assert_serves_the_same(db, name, only=""):
    client, answers = create_app(db, Settings()).test_client(), served(name)
    token, revoked = ({"Authorization": f"Bearer {answers.pop(key)}"} for key in ("token", "revoked_token"))
    assert client.get("/api/v1/plant", headers=revoked).status_code == 401
    for path in (path for path in answers if path.startswith(only)):
        assert (
            known_part(client.get(f"/api/v1/{path}", headers=token).json, answers[path]) == answers[path]
        ), path


def test_every_released_format_is_recorded():
    released = {name.partition("-")[0] for name in RECORDED}
    assert REVISIONS[0] in released <= set(REVISIONS)
    assert {f"{old}-{kind}" for old in released for kind in ("roster", "headcount")} <= set(RECORDED)


def test_every_row_survives_an_upgrade(name, url, tmp_path):
    before = rows(load(name, url, tmp_path))
    empty = {table for table in before if not before[table]}
    assert empty == ({"operators", "absences"} if "headcount" in name else set())
    open_database(url).close()
    for table, old in before.items():
        for row in old:
            for column in [column for column in row if (table, column) in RESTAMPED]:
                del row[column]
    after = rows(url)
    # Rows come by their key, which for absences has become the position.
    before["absences"].sort(key=lambda row: row["position"])
    assert known_part(after, before) == before


def test_its_tokens_work_and_its_plans_read_the_same(db, name):
    assert_serves_the_same(db, name)


def test_a_look_at_every_plan_finds_the_same_ones_stale(db, name):
    events = event_types(db)
    update(db, closed_dates=["2100-12-24"])
    assert_serves_the_same(db, name, only="plans")
    assert event_types(db) == events


def test_planning_again_makes_a_revision_only_where_the_release_would(db, name):
    dates = [
        date.fromisoformat(one["date"])
        for one in served(name)["plans?from=2020-01-01&to=2100-12-31"]["items"]
    ]
    assert (len(dates), [day for day in dates if get_plan(db, day).revision.stale]) == (7, [WEDNESDAY])
    # The plant changed after the first date was past, which makes nothing stale.
    assert [day for day in dates if plan(db, day).new] == [HISTORY, WEDNESDAY]


def test_a_change_is_still_noticed_and_gets_an_id_of_its_own(db, name):
    newest = max(pin["id"] for pin in served(name)["pins?from=2020-01-01&to=2100-12-31"]["items"])
    added = add_pin(db, "test", Pin(TUESDAY, "headcount", "B", operators=0))
    assert (added.id, get_plan(db, TUESDAY).revision.stale) == (newest + 2, True)  # One was deleted.
    remove_pin(db, "test", added.id)
    assert not get_plan(db, TUESDAY).revision.stale


def test_a_job_that_a_release_queued_runs(tmp_path):
    as_file("0001", tmp_path / "old.db")
    with closing(open_database(f"sqlite:///{tmp_path / 'old.db'}")) as db:
        plant, published = get_plant(db), get_plan(db, MONDAY, "published")
        assert (len(plant.cells), len(plant.operators), plant.absent_on(TUESDAY)) == (3, 4, {"op4"})
        assert cell_ladders(db, "A")[1].U[1].cycle_ms == 60_000
        assert (published.revision.stale, crews(published)) == (
            True,
            {"A": ["op1", "op2"], "B": ["op3"], "G": []},
        )
        assert event_types(db) == ["plan.published", "plan.stale", "plan.shortfall"]
        assert not plan(db).new
        assert (run_pending(db, Settings()), get_plan(db, TUESDAY).plan.operators) == (1, 1)
