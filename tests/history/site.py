"""One database with its clock, as the commands, the API and the pages see it, and a plant to put in it.

The early shift has 27,000 net seconds. Cells A and B have two stations of 60 s, so that one person makes 225
and two make 450. Product X is made in A.
"""

import json
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from click.testing import CliRunner
from sqlalchemy import event

from planner.cli import main
from tests.api.conftest import Api
from tests.small_plant import MONDAY, contents
from tests.web.visitors import Visitor
from tests.week import EARLY, shift

LATE = shift("late", "14:00", "22:00", ("18:00", "18:30"))
MON, TUE, WED, THU, FRI, SAT, SUN, NEXT_MON = (MONDAY + timedelta(days=n) for n in range(8))
FEBRUARY = MONDAY + timedelta(weeks=4)
DAY = timedelta(days=1)


def moment(day, clock="12:00"):
    return datetime.fromisoformat(f"{day}T{clock}").replace(tzinfo=ZoneInfo("Europe/Paris"))


def cell(code="A", seconds=60, stations=2, **more):
    own = [{"code": f"P{n + 1}", "manual_s": seconds} for n in range(stations)]
    return {"code": code, "stations": own, **more}


def product(code="X", per_unit=1, cells="A"):
    return {"code": code, "cells": [{"cell": one, "per_unit": per_unit} for one in cells]}


def operator(number, home="A", shift="early", **more):
    return {"code": f"op{number}", "name": f"Operator {number}", "home": home, "shift": shift, **more}


def document(**parts):
    return {
        "timezone": "Europe/Paris",
        "shifts": [EARLY, LATE],
        "cells": [cell("A"), cell("B")],
        "products": [product()],
        "operators": [operator(1), operator(2), operator(3, "B")],
    } | parts


def of_cell(holder, code="A"):
    """From a plan or a record, as JSON."""
    return next(one for one in holder["cells"] if one["cell"] == code)


def crew(plan, code="A"):
    return sorted({one["operator"] for run in of_cell(plan, code)["runs"] for one in run["routes"]})


@contextmanager
def statements(db):
    seen = []

    def note(connection, cursor, statement, *_):
        seen.append(statement)

    event.listen(db.engine, "before_cursor_execute", note)
    try:
        yield seen
    finally:
        event.remove(db.engine, "before_cursor_execute", note)


def writes(seen):
    return [one for one in seen if one.split()[0].upper() in ("INSERT", "UPDATE", "DELETE")]


class Site:
    def __init__(self, db, app, clock):
        self.db, self.api, self._clock = db, Api(db, app), clock
        self.get = self.api.get

    def at(self, day, clock="12:00"):
        self._clock.move_to(moment(day, clock).timestamp())

    def run(self, *arguments, exits=0):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == exits, result.output
        return json.loads(result.stdout) if "--json" in arguments and not exits else result.output

    def send(self, method, path, body=None, **options):
        response = self.api(method, path, body, **options)
        assert response.status_code in (200, 201, 204), response.text
        return response.json if response.data else None

    def visitor(self, role="admin"):
        return Visitor(self.api.app, role)

    def file(self, name, content):
        Path(name).write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
        return name

    def start(self, **parts):
        self.change(**document(**parts))

    def change(self, valid_from=None, **parts):
        return self.send("PUT", f"plant?valid_from={valid_from}" if valid_from else "plant", parts)

    def table(self, text, *options, exits=0):
        return self.run("import", self.file("table.csv", text), *options, exits=exits)

    def demand(self, quantities, **item):
        """By date, of cell A unless `cell` or `product` names something else."""
        item = item or {"cell": "A"}
        rows = [{"date": str(day), "quantity": n, **item} for day, n in quantities.items()]
        return self.send("POST", "forecasts", {"rows": rows})

    def count(self, day, made, cell="A"):
        self.send("POST", "actuals", {"rows": [{"date": str(day), "cell": cell, "made": made}]})

    def plans(self, day, days=1, *options):
        return self.run("plan", "--date", day, "--days", days, *options, "--json")["plans"]

    def plan(self, day, *options):
        return self.plans(day, 1, *options)[0]

    def what_if(self, day, days=1, *options):
        return self.run("what-if", "--date", day, "--days", days, *options, "--json")

    def item(self, part, code, day=None):
        return self.get(f"{part}/{code}?date={day}" if day else f"{part}/{code}")

    def codes(self, part, day):
        return [one["code"] for one in self.get(f"plant?date={day}")[part]]

    def scheduled(self):
        return [(one["valid_from"], one["changes"]) for one in self.get("scheduled")["items"]]

    def records(self):
        return {one["date"]: one for one in self.get(f"records?from={MON}&to={FEBRUARY}")["items"]}

    def roster(self, day, days=1, plan="latest"):
        response = self.api("GET", f"exports/roster?format=csv&date={day}&days={days}&plan={plan}")
        assert response.status_code == 200, response.text
        return response.text

    @contextmanager
    def storing_nothing(self):
        def rows():
            # A token notes when it was last used.
            return {name: own for name, own in contents(self.db).items() if name != "tokens"}

        before, log = rows(), self.get("changes")
        yield
        assert (rows(), self.get("changes")) == (before, log)
