"""Data stored by a release opens whole. Each dump in fixtures/formats was written by a release."""

import json
from contextlib import closing, nullcontext
from datetime import date, datetime

import pytest
import time_machine
from click.testing import CliRunner

from planner.cli import main
from planner.domain.pins import Pin
from planner.jobs.runner import run_pending
from planner.server.factory import create_app
from planner.services.plans.pins import add_pin, remove_pin
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import cell_ladders, get_plant
from planner.services.running.backup import restore
from planner.services.settings import Settings
from planner.store.codes import unpack, with_codes
from planner.store.database import open_database
from planner.store.migrate import REVISIONS
from planner.wording.stored import with_words
from tests.small_plant import MONDAY, TUESDAY, crews, event_types, plan, update
from tests.store.formats import LEVELLED, RECORDED, answers, as_file, load, rows, served

HISTORY, WEDNESDAY = date(2020, 1, 6), date(2100, 1, 6)
RESTAMPED = {("plant", "digest"), ("plans", "fingerprint"), ("planned_dates", "fingerprint")}
# Only a horizon under way has queued dates.
NEVER_FILLED = {"queued_dates"}

each_database = pytest.mark.parametrize("name", RECORDED, indirect=True)
each_unlevelled = pytest.mark.parametrize("name", sorted({*RECORDED} - {*LEVELLED}), indirect=True)
each_levelled = pytest.mark.parametrize("name", LEVELLED, indirect=True)


@pytest.fixture
def name(request):
    """The clock is put back to where it stood, if the recording has one."""
    clock = served(request.param).get("clock")
    with (
        time_machine.travel(datetime.fromisoformat(clock).timestamp(), tick=False) if clock else nullcontext()
    ):
        yield request.param


@pytest.fixture(params=["upgraded", "restored"])
def db(request, name, url, tmp_path):
    with closing(open_database(load(name, url, tmp_path) if request.param == "upgraded" else url)) as opened:
        if request.param == "restored":
            as_file(name, tmp_path / "backup.db")
            restore(opened, "test", tmp_path / "backup.db")
        yield opened


@pytest.fixture
def api(db, name):
    client = create_app(db, Settings()).test_client()

    def call(path, method="GET", token="token", status=200, **body):
        headers = {"Authorization": f"Bearer {served(name)[token]}"}
        response = client.open(f"/api/v1/{path}", method=method, headers=headers, **body)
        assert response.status_code == status, (path, response.text)
        return response.json

    return call


@pytest.fixture
def plan_by_command(api, url):
    def run(day):
        result = CliRunner().invoke(main, ["plan", "--date", day], env={"PLANNER_DATABASE_URL": url})
        assert result.exit_code == 0, result.output
        return api(f"plans/{day}")

    return run


def known_part(now, then):
    """`now` without the fields that were added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: known_part(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(known_part, now, then))
    return now


def assert_serves_the_same(api, name, only=""):
    api("plant", token="revoked_token", status=401)
    for path, then in answers(name).items():
        if path.startswith(only):
            now = api(path)
            if path.startswith("changes") and now["items"][0]["action"] == "restore":
                now |= {"items": now["items"][1:], "total": now["total"] - 1}
            assert known_part(now, then) == then, path


def test_every_released_format_is_recorded():
    released = {name.partition("-")[0] for name in RECORDED}
    assert REVISIONS[0] in released <= set(REVISIONS)
    assert {f"{old}-{kind}" for old in released for kind in ("roster", "headcount")} <= set(RECORDED)
    assert {f"{old}-levelled" for old in released - {"0001"}} == set(LEVELLED)


@pytest.mark.parametrize("revision", sorted({name[:4] for name in RECORDED}))
def test_the_databases_of_a_format_have_rows_in_every_table(revision, tmp_path):
    dumps = [rows(as_file(name, tmp_path / name)) for name in RECORDED if name.startswith(revision)]
    assert {table for table in dumps[0] if not any(dump[table] for dump in dumps)} <= NEVER_FILLED


def with_ids_spelt_out(connection, tables):
    for name, columns in (
        ("plans", ["document"]),
        ("changes", ["detail"]),
        ("jobs", ["progress", "result", "errors"]),
    ):
        for row, column in ((row, column) for row in tables[name] for column in columns):
            row[column] = (unpack if name == "plans" else with_codes)(connection, row[column])
    return tables


@each_database
def test_every_row_survives_an_upgrade(name, url, tmp_path):
    before = rows(load(name, url, tmp_path))
    empty = {table for table in before if not before[table]}
    if name.startswith("0001"):
        assert empty == ({"operators", "absences"} if "headcount" in name else set())
    with closing(open_database(url)) as db, db.read() as connection:
        after = with_ids_spelt_out(connection, rows(url))
    # The dates that a job had queued are queued again, and each opening becomes a record.
    assert len(before.pop("openings", ())) == len(after["records"]) and not before.pop("queued_dates", ())
    for row in (*before["plans"], *after["plans"]):
        row["document"] = json.loads(row["document"])
    for job in (*before["jobs"], *after["jobs"]):
        job["result"] = with_words(job["result"])
    for table, old in before.items():
        for row in old:
            for column in [column for column in row if (table, column) in RESTAMPED]:
                del row[column]
    # Rows come by their key, which for absences has become the position.
    before["absences"].sort(key=lambda row: row["position"])
    assert known_part(after, before) == before


@pytest.mark.mostly_slow(quick=5)
@each_database
def test_its_tokens_work_and_its_plans_read_the_same(api, name):
    assert_serves_the_same(api, name)


@pytest.mark.mostly_slow(quick=2)
@each_unlevelled
def test_a_look_at_every_plan_finds_the_same_ones_stale(db, api, name):
    events = event_types(db)
    update(db, closed_dates=["2100-12-24"])
    assert_serves_the_same(api, name, only="plans")
    assert event_types(db) == events


@pytest.mark.mostly_slow(quick=2)
@each_unlevelled
def test_planning_again_makes_a_revision_only_where_the_release_would(db, name):
    dates = [
        date.fromisoformat(one["date"])
        for one in served(name)["plans?from=2020-01-01&to=2100-12-31"]["items"]
    ]
    assert (len(dates), [day for day in dates if get_plan(db, day).revision.stale]) == (7, [WEDNESDAY])
    # The plant changed after the first date was past, which makes nothing stale.
    assert [day for day in dates if plan(db, day).new] == [HISTORY, WEDNESDAY]


@pytest.mark.mostly_slow(quick=2)
@each_unlevelled
def test_a_change_is_still_noticed_and_gets_an_id_of_its_own(db, name):
    newest = max(pin["id"] for pin in served(name)["pins?from=2020-01-01&to=2100-12-31"]["items"])
    added = add_pin(db, "test", Pin(TUESDAY, "headcount", "B", operators=0))
    assert (added.id, get_plan(db, TUESDAY).revision.stale) == (newest + 2, True)  # One was deleted.
    remove_pin(db, "test", added.id)
    assert not get_plan(db, TUESDAY).revision.stale


@pytest.mark.mostly_slow(quick=1)
@each_levelled
def test_a_harmless_edit_leaves_the_same_levelled_plans_stale(api, name):
    plans = next(answer["items"] for path, answer in answers(name).items() if path.startswith("plans?"))
    assert {one["stale"] for one in plans} == {True, False}
    api("plant", "PUT", json={"closed_dates": ["2100-12-24"]})
    api("cells/A", "PUT", json=api("cells/A") | {"name": "Water pumps"})
    api("cells/A", "PUT", json=api("cells/A") | {"name": "Pumps"})
    assert_serves_the_same(api, name, only=("plans", "levelling", "events"))


@pytest.mark.mostly_slow(quick=1)
@each_levelled
def test_levelled_dates_get_a_new_revision_only_where_the_release_made_one(plan_by_command, name):
    then = served(name)
    assert set(then["planned_again"].values()) == {True, False}
    for day, new in then["planned_again"].items():
        planned = plan_by_command(day)
        assert (planned["revision"], planned["stale"]) == (then[f"plans/{day}"]["revision"] + new, False), day


@each_levelled
def test_the_next_date_opens_with_the_same_stock_and_backlog(api, plan_by_command, name):
    then = served(name)["next_date"]
    api(f"plans/{then['date']}", status=404)
    assert known_part(plan_by_command(then["date"]), then) == then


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
