"""Small plants for the tests of time, and a clock to set."""

from datetime import datetime, timedelta, timezone

import time_machine

from planner.domain.update import apply_updates
from planner.domain.working_days import span
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema
from tests.small_plant import MONDAY, demand, plan, update


def shift(code, start, end, *breaks):
    return {"code": code, "start": start, "end": end, "breaks": [{"start": a, "end": b} for a, b in breaks]}


def person(code, shift="early"):
    return {"code": code, "home": "A", "shift": shift}


EARLY, NIGHT = shift("early", "06:00", "14:00", ("10:00", "10:30")), shift("night", "22:00", "06:00")


def document(cell=None, **parts):
    stations = [{"code": f"P{n}", "manual_s": 60} for n in (1, 2)]
    cells = [{"code": "A", "stations": stations, **(cell or {})}]
    return {"timezone": "Europe/Paris", "shifts": [EARLY], "cells": cells, **parts}


def plant(**parts):
    return apply_updates(None, load(PlantSchema(), document(**parts)))


def times(stretches):
    return " ".join(map(span, stretches))


def at(clock, days=0):
    """Sets the plant's clock to this time, so many days after Monday."""
    moment = datetime.fromisoformat(f"{MONDAY + timedelta(days=days)}T{clock}")
    return time_machine.travel(moment.replace(tzinfo=timezone(timedelta(hours=1))), tick=False)


def publish_the_night(db):
    """One person makes 225 early and 240 at night, and two make twice that: 700 takes 1 + 2.

    With a night worker away for the date, 225 + 240 are made and 235 are short.
    """
    people = [person("e1"), person("e2"), person("n1", "night"), person("n2", "night")]
    with at("12:00", -1):
        update(db, **document(shifts=[EARLY, NIGHT], operators=people))
        demand(db, A=700)
        published = plan(db, publish=True).stored.plan
    assert [run.operators for run in published.cells[0].runs] == [1, 2]
