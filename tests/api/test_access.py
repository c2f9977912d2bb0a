import re

from planner.domain.access import ROLES
from tests import roles
from tests.small_plant import MONDAY, contents


def routes(app):
    """Each guarded route's method, a path for it, and the least role that it is meant to take."""
    samples = {"day": str(MONDAY), "id": "1", "any(plant": "plant", "": "A"}
    for rule, method, role in roles.routes(app, "API"):
        path = re.sub(
            r"<[^>]*>", lambda m: next(v for k, v in samples.items() if m[0][1:].startswith(k)), rule.rule
        )
        if role != "anyone":
            yield from (
                (one, path.removeprefix("/api/v1/"), role) for one in [method, *["HEAD"] * (method == "GET")]
            )


def test_every_route_is_guarded_by_its_role(api):
    guarded = list(routes(api.app))
    assert len(guarded) > 80
    before = contents(api.db)
    for method, path, least in guarded:
        for header in (
            {},
            {"Authorization": "Bearer plt_wrong"},
            {"Authorization": f"Basic {api.tokens['admin']}"},
        ):
            response = api(method, path, role=None, headers=header)
            assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer"), (
                method,
                path,
            )
        for role in ROLES[: ROLES.index(least)]:
            assert api(method, path, role=role).status_code == 403, (method, path, role)
    assert contents(api.db) == before
    for method, path, least in guarded:
        if (method, path) != ("DELETE", "tokens/1"):
            assert api(method, path, role=least).status_code not in (401, 403, 500), (
                method,
                path,
            )


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(api):
    made = api("POST", "tokens", {"name": "mes", "role": "viewer"}, headers={"Idempotency-Key": "k"}).json
    bearer = {"Authorization": f"Bearer {made['token']}"}
    assert api("GET", "plant", headers=bearer).status_code == 200
    assert made["token"] not in repr(contents(api.db)) + repr(api.get("tokens")) + repr(api.get("changes"))
    assert api("DELETE", f"tokens/{made['id']}").status_code == 204
    assert api("GET", "plant", headers=bearer).status_code == 401
    assert api.get(f"tokens/{made['id']}")["revoked_at"]


def test_changes_are_logged_with_who_and_when(api):
    api("POST", "absences", {"operator": "op1", "from": str(MONDAY), "to": str(MONDAY)}, role="planner")
    last = api.get("changes")["items"][0]
    assert (last["actor"], last["action"]) == ("the planner", "add absence")
    assert last["detail"] == "Absences: 1 added (op1 2100-01-04)" and last["at"].endswith("+00:00")


def test_a_planner_cannot_change_the_plant_through_a_file(api):
    for path in ("imports", "forecasts"):
        assert api("POST", path, role="planner", data=b'{"timezone": "UTC", "cells": []}').status_code == 403
    job = api(
        "POST", "imports", role="planner", data=b'{"timezone": "UTC"}', headers={"Prefer": "respond-async"}
    )
    assert "admin role" in api.finish(job)["errors"][0]["detail"]
    assert api.get("plant")["timezone"] == "Europe/Paris"
    absences = f"operator,from,to\nop1,{MONDAY},{MONDAY}\n"
    assert api("POST", "imports", role="planner", data=absences).json["changed"]
