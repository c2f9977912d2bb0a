from datetime import timedelta

import pytest

from tests.small_plant import MONDAY, TUESDAY, contents, demand, event_types, plan

SATURDAY = MONDAY - timedelta(days=2)


def publish(api, days, first=SATURDAY, **more):
    return api("POST", "publications", {"date": str(first), "days": days, **more}, role="planner")


@pytest.fixture
def api(api):
    demand(api.db, TUESDAY, A=200)
    for day in (SATURDAY, MONDAY, TUESDAY):
        plan(api.db, day)
    return api


def test_a_range_is_published_once_and_closed_dates_are_passed_over(api):
    for _ in range(2):
        done = [(one["date"], one["state"]) for one in publish(api, 4).json["revisions"]]
        assert done == [(str(MONDAY), "published"), (str(TUESDAY), "published")]
    assert event_types(api.db).count("plan.published") == 2
    assert publish(api, 2).status_code == 409


def test_one_date_that_is_not_ready_stops_them_all_and_each_is_named(api):
    plan(api.db, TUESDAY + timedelta(days=1))
    demand(api.db, TUESDAY, A=300)
    before, refused = contents(api.db), publish(api, 6)
    assert refused.status_code == 409
    for told in ("01-05: the input has changed", "01-06: has no forecast", "01-07: has not been planned"):
        assert told in refused.json["detail"]
    assert contents(api.db) == before
    assert [one["stale"] for one in publish(api, 4, allow_stale=True).json["revisions"]] == [False, True]


def test_the_roster_is_exported(api):
    lines = api("GET", f"exports/roster?format=csv&date={MONDAY}&days=2", role="viewer").text.splitlines()
    assert len(lines) == 9 and lines[2] == "2100-01-04,op2,Operator 2,B,day,A,working,"
    unpublished = api("GET", f"exports/roster?format=csv&date={MONDAY}&plan=published").text.splitlines()
    assert unpublished[2] == "2100-01-04,op2,Operator 2,B,day,,unplanned,"
