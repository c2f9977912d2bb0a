import re

from planner.domain.access import ROLES
from tests.small_plant import MONDAY, contents

OPEN = {"openapi.json", "docs", "docs/static/A", "docs/swagger/A"}
PLANNER_WRITES = re.compile(
    r"forecasts|absences|shift-changes|downtime|overtime|imports|plans.*|pins.*|cells/A/relayout-proposals"
    r"|mappings/A|actuals|stock-counts"
)


def routes(app):
    samples = {"day": str(MONDAY), "id": "1", "any(plant": "plant", "": "A"}
    for rule in app.url_map.iter_rules():
        if rule.rule.startswith("/api/v1/"):
            path = re.sub(
                r"<[^>]*>", lambda m: next(v for k, v in samples.items() if m[0][1:].startswith(k)), rule.rule
            )
            yield from ((method, path.removeprefix("/api/v1/")) for method in rule.methods - {"OPTIONS"})


def least_role(method, path):
    if re.match(r"tokens|webhooks|changes", path):
        return "admin"
    if method in ("GET", "HEAD") or path == "what-if":
        return "viewer"
    return "planner" if PLANNER_WRITES.fullmatch(path) else "admin"


def test_every_route_is_guarded_by_its_role(api):
    guarded = [(method, path) for method, path in routes(api.app) if path not in OPEN]
    assert len(guarded) > 80
    before = contents(api.db)
    for method, path in guarded:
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
        for role in ROLES[: ROLES.index(least_role(method, path))]:
            assert api(method, path, role=role).status_code == 403, (method, path, role)
    assert contents(api.db) == before
    for method, path in guarded:
        if (method, path) != ("DELETE", "tokens/1"):
            assert api(method, path, role=least_role(method, path)).status_code not in (401, 403, 500), (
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
