import pytest

from planner.jobs.runner import run_pending
from planner.services.settings import Settings
from planner.store.jobs import insert_job
from tests.cover.test_covering import measures, short, start
from tests.history.site import MON, TUE, WED

ASKED = {"date": str(MON), "days": 3}


@pytest.fixture
def short_site(empty_site):
    start(empty_site, {"B": {TUE: 480}})
    return empty_site


def done(site, path, body):
    return site.api.finish(site.api("POST", path, body, role="planner"))


def test_a_job_finds_it_and_another_applies_one_kind_of_it(short_site):
    found = done(short_site, "cover", ASKED)
    assert (found["result"]["cost"], short_site.get("covers")["items"]) == (352.5, [])
    applied = done(short_site, "covers", {"job": found["id"], "kind": "temp"})["result"]
    assert (measures(applied), short(short_site)) == ([("temp", str(TUE), "B", 315)], 30)
    assert short_site.api("DELETE", f"covers/{applied['applied']}", role="planner").status_code == 200
    assert short(short_site) == 255


@pytest.mark.parametrize("since", ["demand", "plant", "count", "time"])
def test_what_is_out_of_date_is_not_applied(short_site, since):
    found = done(short_site, "cover", ASKED)
    {
        "demand": lambda: short_site.demand({WED: 1}),
        "plant": lambda: short_site.change(costs={"temp_hour": 1}),
        "count": lambda: short_site.count(MON, 100, "B"),
        "time": lambda: short_site.at(TUE, "07:00"),
    }[since]()
    refused = short_site.api("POST", "covers", {"job": found["id"]})
    assert (refused.status_code, "find a new cover" in refused.text) == (409, True)


def test_a_viewer_gets_nothing_of_it(short_site):
    found = done(short_site, "cover", ASKED | {"apply": True})
    assert short_site.api("GET", f"jobs/{found['id']}", role="viewer").json["result"] is None
    assert short_site.api("GET", "covers", role="viewer").status_code == 403


def test_a_job_that_runs_again_after_storing_only_plans(short_site):
    first = done(short_site, "cover", ASKED | {"apply": True})
    with short_site.db.write() as connection:
        again = insert_job(connection, "cover", first["arguments"], "a runner")
    run_pending(short_site.db, Settings())
    assert short_site.get(f"jobs/{again.id}")["result"] == first["result"]
    assert len(short_site.get("covers")["items"]) == 1
