"""One small plant for the storage, service, API and command tests.

The shift has 27,000 net seconds.
A: four stations of 30 s. Crews of 1, 2, 3 and 4 make 225, 450, 450 and 900.
B: two stations of 30 s. Crews of 1 and 2 make 450 and 900.
Monday's demand of 450 in each takes two in A and one in B. Only op1 is at home in A, so op2, the one
other who knows A, is lent to it; op3 or op4 works B, and the other is spare.
"""

from copy import deepcopy
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from planner.domain.demand import ForecastRow
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema
from planner.services.demand import set_forecast
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plant.edits import update_plant
from planner.store.events import events_after
from planner.store.tables import metadata

# Far enough ahead never to become history.
MONDAY = date(2100, 1, 4)
TUESDAY = date(2100, 1, 5)

_DOCUMENT = {
    "timezone": "Europe/Paris",
    "shifts": [
        {"code": "day", "start": "06:00", "end": "14:00", "breaks": [{"start": "10:00", "end": "10:30"}]}
    ],
    "cells": [
        {"code": "A", "name": "Pumps", "stations": [{"code": f"P{n}", "manual_s": 30} for n in (1, 2, 3, 4)]},
        {"code": "B", "layout": "L", "stations": [{"code": f"P{n}", "manual_s": 30} for n in (1, 2)]},
    ],
    "products": [{"code": "X", "cells": [{"cell": "A", "manual_s": {"P1": 60}}]}],
    "neighbours": [{"cells": ["A", "B"], "minutes": 3}],
    "operators": [
        {"code": "op1", "home": "A", "shift": "day"},
        {
            "code": "op2",
            "name": "Operator 2",
            "home": "B",
            "shift": "day",
            "skills": {"A": "all", "B": "all"},
        },
        {"code": "op3", "home": "B", "shift": "day"},
        {"code": "op4", "home": "B", "shift": "day"},
    ],
}

# Two on a line take 80 s in the order a b c d, and 60 s in the order a c b d.
GRAPH_CELL = {
    "code": "G",
    "layout": "L",
    "stations": [
        {"code": "a", "manual_s": 40},
        {"code": "b", "manual_s": 40, "after": ["a"]},
        {"code": "c", "manual_s": 20, "after": ["a"]},
        {"code": "d", "manual_s": 20, "after": ["b", "c"]},
    ],
    "max_operators": 2,
}


def document(**changes):
    return deepcopy(_DOCUMENT) | changes


def update(db, prune=False, layouts=None, **parts):
    return update_plant(db, "test", load(PlantSchema(), parts), prune=prune, layouts=layouts)


def demand(db, day=MONDAY, kind="cell", **quantities):
    rows = [ForecastRow(day, kind, item, Decimal(quantity)) for item, quantity in quantities.items()]
    return set_forecast(db, "test", rows)


def store(db):
    update(db, **document())
    demand(db, A=450, B=450)


def plan(db, day=MONDAY, **choices):
    return plan_dates(db, "test", [day], PlanChoices(**choices))[0]


def crews(stored):
    return {
        cell.cell: sorted(a.operator for run in cell.runs for a in run.assignments)
        for cell in stored.plan.cells
    }


def event_types(db):
    with db.read() as connection:
        return [event.type for event in events_after(connection, 0, 1000)]


def contents(db):
    """Every row but the log's."""
    with db.read() as connection:
        return {
            table.name: connection.execute(select(table).order_by(*table.primary_key)).all()
            for table in metadata.sorted_tables
            if table.name != "changes"
        }


def queued_dates(db):
    """The jobs that are single dates of a horizon."""
    return [job for job in contents(db)["jobs"] if job.run]
