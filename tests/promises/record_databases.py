"""Writes the databases of fixtures/formats, and what was served from them. Run it once, at a release.

It goes through the commands and the API only, so that it runs on any release.
"""

import json
import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from click.testing import CliRunner

from planner.cli import main
from planner.server.factory import create_app

HISTORY, PAST = "2020-01-06", "2020-01-07"
MONDAY, TUESDAY, WEDNESDAY, THURSDAY, SATURDAY = (f"2100-01-{day:02}" for day in (4, 5, 6, 7, 9))


def chain(*times):
    return [{"code": f"P{n}", "name": f"Press {n}", "manual_s": time} for n, time in enumerate(times, 1)]


GRAPH = [
    {"code": "a", "manual_s": 40, "x_m": 0, "y_m": 0},
    {"code": "b", "manual_s": 20.5, "machine_s": 25, "after": ["a"], "x_m": 1.5, "y_m": 0},
]
PLANT = {
    "timezone": "Europe/Paris",
    "move_at_breaks": True,
    "shifts": [
        {"code": "day", "start": "06:00", "end": "14:00", "breaks": [{"start": "10:00", "end": "10:30"}]},
        {"code": "night", "start": "22:00", "end": "06:00"},
    ],
    "closed_dates": ["2100-01-01"],
    "cells": [
        {"code": "A", "name": "Pompes à eau", "priority": 2, "stations": chain(30, 30, 30, 30)},
        {"code": "B", "layout": "L", "shifts": ["day"], "stations": chain(30, 30)},
        {"code": "G", "efficiency": 0.85, "max_operators": 2, "walking": {}, "stations": GRAPH},
    ],
    "products": [
        {"code": "X", "cells": [{"cell": "A", "manual_s": {"P1": 60}}, {"cell": "B", "per_unit": 0.5}]}
    ],
    "neighbours": [{"cells": ["A", "B"], "minutes": 3}, {"cells": ["G", "B"], "minutes": 1.5}],
}
ROSTER = {
    "operators": [
        {"code": "op1", "home": "A", "shift": "day"},
        {
            "code": "op2",
            "name": "Operator 2",
            "home": "B",
            "shift": "day",
            "skills": {"A": "all", "B": "all"},
        },
        {"code": "op3", "home": "B", "shift": "day", "skills": {"B": "all", "A": ["P2"]}},
        {"code": "op4", "home": "B", "shift": "day"},
        {"code": "op5", "home": "G", "shift": "night"},
    ],
    "absences": [{"operator": "op4", "from": TUESDAY, "to": WEDNESDAY}],
}
FORECAST = f"""date,cell,product,quantity,shift
{HISTORY},A,,200,
{PAST},B,,450,
{MONDAY},A,,450,
{MONDAY},B,,450,day
{TUESDAY},A,,2500,
{TUESDAY},G,,1500,
{TUESDAY},,X,30.5,
{WEDNESDAY},A,,330,
{WEDNESDAY},B,,600,
{SATURDAY},A,,10,
"""
PINS = [
    {"date": MONDAY, "kind": "headcount", "cell": "B", "operators": 1},
    {"date": PAST, "kind": "headcount", "cell": "B", "operators": 2, "shift": "day"},
    {"date": MONDAY, "kind": "forbid", "cell": "G", "from_cell": "B"},
]
ROSTER_PINS = [
    {"date": MONDAY, "kind": "assign", "cell": "B", "operator": "op3"},
    {"date": MONDAY, "kind": "assign", "cell": "A", "operator": "op2", "part_shift": True},
    {"date": MONDAY, "kind": "forbid", "cell": "B", "operator": "op2"},
    {"date": THURSDAY, "kind": "assign", "cell": "B", "operator": "op3"},
]


def command(*arguments):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def record(roster):
    token = next(w for w in command("token", "create", "mes", "--role", "admin").split() if "plt_" in w)
    command("token", "link", "mes")
    client = create_app().test_client()

    def call(method, path, headers=(), **body):
        sent = {"Authorization": f"Bearer {token}", **dict(headers)}
        response = client.open(f"/api/v1/{path}", method=method, headers=sent, **body)
        assert response.status_code < 300, (path, response.text)
        return response.json if response.data else None

    def forecast(text, **headers):
        call("POST", "forecasts", headers, data=text, content_type="text/csv")

    revoked = call("POST", "tokens", json={"name": "wall", "role": "viewer"})
    call("DELETE", f"tokens/{revoked['id']}")
    # No worker runs, so nothing is sent.
    call("POST", "webhooks", {"Idempotency-Key": "one"}, json={"url": "https://mes.example/hook"})
    call("PUT", "plant", json=PLANT | (ROSTER if roster else {}))
    forecast(FORECAST)
    command("plan", "--date", HISTORY, "--publish")
    call("PUT", "plant", json={"cells": [PLANT["cells"][0] | {"priority": 3}]})
    for pin in [*PINS, *ROSTER_PINS * roster]:
        call("POST", "pins", json=pin)
    call("DELETE", f"pins/{call('POST', 'pins', json=PINS[0] | {'date': '2100-01-11'})['id']}")
    if roster:
        call("POST", "absences", json={"operator": "op3", "from": THURSDAY, "to": THURSDAY})
    for day in (PAST, MONDAY, TUESDAY, WEDNESDAY, THURSDAY, SATURDAY):
        command("plan", "--date", day, "--publish")
    forecast(f"date,cell,quantity\n{MONDAY},A,600\n{WEDNESDAY},B,100\n")
    command("plan", "--date", MONDAY)
    forecast("date,cell,quantity\n2100-01-12,B,100\n", Prefer="respond-async")

    dates = "plans?from=2020-01-01&to=2100-12-31"
    paths = [dates, "plant", "tokens", "webhooks", "events", "jobs"]
    paths += [f"{part}?from=2020-01-01&to=2100-12-31" for part in ("pins", "forecasts")]
    paths += [f"plans/{MONDAY}/{part}" for part in ("published", "revisions", "transfers")]
    paths += [f"plans/{one['date']}" for one in call("GET", dates)["items"]]
    paths += [f"operators/op2/days/{MONDAY}"] * roster
    return {"token": token, "revoked_token": revoked["token"]} | {path: call("GET", path) for path in paths}


if __name__ == "__main__":
    for kind in ("roster", "headcount"):
        with TemporaryDirectory() as folder:
            os.environ["PLANNER_DATABASE_URL"] = f"sqlite:///{folder}/planner.db"
            served = record(kind == "roster")
            with closing(sqlite3.connect(f"{folder}/planner.db")) as connection:
                (revision,) = connection.execute("SELECT version_num FROM alembic_version").fetchone()
                dump = "\n".join(connection.iterdump())
        stem = Path(sys.argv[1]) / f"{revision}-{kind}"
        stem.with_suffix(".sql").write_text(dump + "\n", encoding="utf-8")
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in served.items())
        stem.with_suffix(".json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
