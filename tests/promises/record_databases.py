"""Writes the databases of fixtures/formats, and what was served from them. Run it once, at a release.

It goes through the commands and the API only, so that it runs on any release.
"""

import json
import os
import signal
import sqlite3
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import time_machine
from click.testing import CliRunner

from planner.cli import main
from planner.server.factory import create_app

HISTORY, PAST = "2020-01-06", "2020-01-07"
MONDAY, TUESDAY, WEDNESDAY, THURSDAY, SATURDAY = (f"2100-01-{day:02}" for day in (4, 5, 6, 7, 9))


def chain(*times):
    return [{"code": f"P{n}", "name": f"Press {n}", "manual_s": s} for n, s in enumerate(times, 1)]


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


def admin_token():
    return next(w for w in command("token", "create", "mes", "--role", "admin").split() if "plt_" in w)


def caller(token):
    client = create_app().test_client()

    def call(method, path, headers=(), **body):
        sent = {"Authorization": f"Bearer {token}", **dict(headers)}
        response = client.open(f"/api/v1/{path}", method=method, headers=sent, **body)
        assert response.status_code < 300, (path, response.text)
        return response.json if response.data else None

    return call


def record(roster):
    token = admin_token()
    command("token", "link", "mes")
    call = caller(token)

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


def on(day):
    """Days are counted from the levelled plant's first Monday."""
    return str(date(2027, 1, 4) + timedelta(days=day))


def instant(day, clock):
    return datetime.fromisoformat(f"{on(day)}T{clock}+01:00")


# Today is the Wednesday of the sixth week. Plans reach to the Tuesday after it, and orders two days further.
TODAY, LAST_PLANNED, LAST_ORDERED = 37, 43, 45
CELL_A = {"code": "A", "name": "Pumps", "build_ahead_days": 2, "max_stock": 400, "carry_over": True}
CELL_A |= {"stations": chain(60, 60)}
CELL_B = {"code": "B", "layout": "L", "shifts": ["early"], "carry_over": True, "stations": chain(60)}
LEVELLED_PLANT = {
    "timezone": "Europe/Paris",
    "shifts": [
        {"code": "early", "start": "06:00", "end": "14:00", "breaks": [{"start": "10:00", "end": "10:30"}]},
        {"code": "late", "start": "14:00", "end": "22:00"},
    ],
    "closed_dates": [on(18)],
    "cells": [CELL_A, CELL_B],
    "products": [
        {"code": "X", "cells": [{"cell": "A", "per_unit": 2}, {"cell": "B", "per_unit": 0.5}]},
        {"code": "Y", "cells": [{"cell": "A", "per_unit": 1.5, "manual_s": {"P1": 45}}]},
    ],
    "neighbours": [{"cells": ["A", "B"], "minutes": 3}],
    "rotas": [
        {"code": "swap", "from": on(0), "days": [*["early"] * 5, None, None, *["late"] * 5, None, None]}
    ],
    "operators": [
        {"code": "op1", "name": "Operator 1", "home": "A", "shift": "early"},
        {
            "code": "op2",
            "name": "Operator 2",
            "home": "A",
            "rota": "swap",
            "skills": {"A": "all", "B": "all"},
        },
        {"code": "op3", "name": "Operator 3", "home": "B", "shift": "early"},
    ],
}
ENTRIES = [
    ("absences", {"operator": "op3", "from": on(8), "to": on(8)}),
    ("absences", {"operator": "op1", "from": on(29), "to": on(29), "start": "11:00"}),
    ("shift-changes", {"operator": "op2", "date": on(10), "shift": "early"}),
    ("shift-changes", {"operator": "op1", "date": on(42), "shift": "late"}),
    ("downtime", {"cell": "B", "from": on(15), "to": on(15), "start": "08:00", "end": "11:00"}),
    ("downtime", {"cell": "B", "from": on(39), "to": on(39), "start": "12:00"}),
    ("overtime", {"cell": "B", "date": on(16), "shift": "early", "minutes": 45}),
    ("overtime", {"cell": "B", "date": on(38), "shift": "early", "minutes": 30}),
    ("pins", {"date": on(38), "kind": "assign", "cell": "A", "operator": "op1"}),
]
# By the day on whose evening they are sent. The other dates go by as planned.
COUNTS = {
    1: [("actuals", {"cell": "A", "made": 300}), ("actuals", {"cell": "B", "made": 290})],
    9: [("actuals", {"cell": "A", "made": 120, "time": "10:00"})],
    14: [("stock-counts", {"cell": "A", "stock": 35})],
    22: [("actuals", {"cell": "B", "made": 150}), ("actuals", {"cell": "A", "made": 440})],
    28: [("stock-counts", {"product": "X", "stock": 21})],
    31: [("actuals", {"cell": "A", "product": p, "made": made}) for p, made in (("X", 210), ("Y", 95))],
    35: [("actuals", {"cell": "B", "made": 200, "time": "12:00"})],
    36: [("actuals", {"cell": "B", "made": 310})],
}


def orders():
    """As an ERP writes them. Cell A has a peak each Thursday, and B gets too much from the sixth week on."""
    lines = ["date,cell,product,Sztuk"]
    for day in (day for day in range(LAST_ORDERED + 1) if day % 7 < 5):
        lines.append(f"{on(day)},,X,{(61, 75, 90, 215, 80)[day % 7] + day}")
        lines.append(f"{on(day)},,Y,{41 + day % 3 * 10}")
        lines.append(f"{on(day)},B,,{(300 if day < 35 else 440) + day % 4 * 15}")
    return "\n".join(lines)


def work_off_the_jobs(call):
    """`planner worker`, stopped by Ctrl-C. It runs in this process, since no other would see the clock."""

    def wait():
        try:
            for _ in range(240):
                time.sleep(0.5)
                jobs = call("GET", "jobs")["items"]
                if {(job["kind"], job["state"]) for job in jobs} == {("import", "done"), ("plan", "done")}:
                    return
            raise TimeoutError(jobs)
        finally:
            signal.raise_signal(signal.SIGINT)

    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    with ThreadPoolExecutor() as pool, patch.dict(os.environ, PLANNER_HORIZON_DAYS="1"):
        waiting = pool.submit(wait)
        command("worker")
        waiting.result()
    for number, handler in handlers.items():
        signal.signal(number, handler)


def plan(day, days=1, *options):
    command("plan", "--date", on(day), "--days", str(days), "--brief", *options)


def live(call, clock):
    def count(day, route, row):
        call("POST", route, json={"rows": [{"date": on(day), **row}]})

    for route, entry in ENTRIES:
        call("POST", route, json=entry)
    for day in (day for day in range(TODAY) if day % 7 < 5):
        clock.move_to(instant(day, "05:00"))
        if day == 17:
            command("operator", "rename", "op2", "op12")
            renamed = LEVELLED_PLANT["operators"][1] | {"code": "op12", "name": "Operator 12"}
            call("PUT", "operators/op12", json=renamed)
        if day == 21:
            call("PUT", "plant", json={"cells": [CELL_A | {"efficiency": 0.95, "stations": chain(60, 55)}]})
        plan(day, 1, "--publish")
        clock.move_to(instant(day, "22:30"))
        for route, row in COUNTS.get(day, ()):
            count(day, route, row)

    clock.move_to(instant(TODAY, "05:00"))
    plan(TODAY, 3, "--publish")
    # B falls behind, so the rest of today is planned again, and published. The later dates get drafts.
    clock.move_to(instant(TODAY, "11:00"))
    count(TODAY, "actuals", {"cell": "B", "made": 180, "time": "11:00"})
    plan(TODAY, 2, "--publish")
    plan(TODAY, LAST_PLANNED - TODAY + 1)
    # This is levelled, but its own date is left stale.
    call("POST", "absences", json={"operator": "op3", "from": on(43), "to": on(43), "start": "13:00"})
    plan(TODAY + 1)
    clock.move_to(instant(TODAY, "11:20"))


def record_levelled():
    with time_machine.travel(instant(-1, "12:00")):
        token = admin_token()
        call = caller(token)
        revoked = call("POST", "tokens", json={"name": "wall", "role": "viewer"})
        call("DELETE", f"tokens/{revoked['id']}")
        call("PUT", "plant", json=LEVELLED_PLANT)
        call("POST", "day-links", json={"operator": "op1"})
        mapped = "forecasts?columns=quantity%3DSztuk&save_mapping=erp"
        call("POST", mapped, {"Prefer": "respond-async"}, data=orders(), content_type="text/csv")
        work_off_the_jobs(call)

    with time_machine.travel(instant(-1, "13:00"), tick=False) as clock:
        live(call, clock)
        span = f"from={on(-1)}&to={on(LAST_ORDERED)}"
        paths = ["plant", "tokens", "jobs", "mappings", "efficiencies", "events?limit=1000"]
        paths += ["changes?page_size=1000", f"turns?date={on(TODAY)}", f"levelling?date={on(TODAY)}&days=9"]
        lists = ("plans", "pins", "forecasts", "actuals", "stock-counts")
        lists += ("absences", "shift-changes", "downtime", "overtime")
        paths += [f"{part}?{span}&page_size=1000" for part in lists]
        dates = [one["date"] for one in call("GET", f"plans?{span}")["items"]]
        paths += [f"plans/{day}{part}" for day in dates for part in ("", "/revisions")]
        paths += [f"plans/{on(day)}/published" for day in range(TODAY, TODAY + 3)]
        paths += [f"operators/op12/days/{on(day)}" for day in (2, TODAY)]
        paths += [f"wall?date={on(TODAY)}", f"my-day?date={on(TODAY)}&operator=op12"]
        served = {path: call("GET", path) for path in paths}
        then = {"clock": datetime.now(instant(0, "00:00").tzinfo).isoformat()}
        then["planned_again"] = planned_again(token, [day for day in dates if day >= on(TODAY)])
        then["next_date"] = next_date(token)
    return {"token": token, "revoked_token": revoked["token"]} | then | served


@contextmanager
def on_a_copy(token):
    with TemporaryDirectory() as folder:
        command("backup", f"{folder}/copy.db")
        with patch.dict(os.environ, PLANNER_DATABASE_URL=f"sqlite:///{folder}/copy.db"):
            yield caller(token)


def planned_again(token, dates):
    """Whether each date gets a new revision, when they are planned in turn."""
    new = {}
    with on_a_copy(token) as call:
        for day in dates:
            before = call("GET", f"plans/{day}")["revision"]
            command("plan", "--date", day)
            new[day] = call("GET", f"plans/{day}")["revision"] != before
    return new


def next_date(token):
    """What the first date that has no plan opens with, once it is planned."""
    with on_a_copy(token) as call:
        plan(LAST_PLANNED + 1)
        cells = call("GET", f"plans/{on(LAST_PLANNED + 1)}")["cells"]
    kept = ("cell", "opening_stock", "opening_backlog")
    openings = [
        {key: cell[key] for key in kept}
        | {"products": [{key: one[key] for key in ("product", "opening")} for one in cell["products"]]}
        for cell in cells
    ]
    assert all(any(cell[key] for cell in openings) for key in kept), openings
    return {"date": on(LAST_PLANNED + 1), "cells": openings}


KINDS = {"roster": lambda: record(True), "headcount": lambda: record(False), "levelled": record_levelled}

if __name__ == "__main__":
    # A helper process would not see the clock.
    os.environ |= {"PLANNER_CORES": "1", "PLANNER_LOG_LEVEL": "WARNING"}
    for kind, recorder in KINDS.items():
        with TemporaryDirectory() as folder:
            os.environ["PLANNER_DATABASE_URL"] = f"sqlite:///{folder}/planner.db"
            served = recorder()
            with closing(sqlite3.connect(f"{folder}/planner.db")) as connection:
                (revision,) = connection.execute("SELECT version_num FROM alembic_version").fetchone()
                dump = "\n".join(connection.iterdump())
        stem = Path(sys.argv[1]) / f"{revision}-{kind}"
        stem.with_suffix(".sql").write_text(dump + "\n", encoding="utf-8")
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in served.items())
        stem.with_suffix(".json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
