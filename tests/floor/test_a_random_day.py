"""Whatever a leader enters, undoes and publishes, each replan passes the checker and the past hours stay."""

import os
from contextlib import suppress
from random import Random

import pytest

from planner.domain.cell import Downtime, Overtime
from planner.domain.counts import Actual
from planner.domain.errors import InputError
from planner.domain.roster import Absence
from planner.services.counts.recording import record_counts
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.pointing import swap
from planner.services.plans.reads import get_plan
from planner.services.plant.away_and_down import end_now, mark
from planner.services.plant.dated_entries import set_overtime
from planner.services.reports.progress import day_progress
from planner.services.undoing import undo
from planner.store.tables.columns import now
from tests.floor.leader import BOTH
from tests.floor.test_machines import PRESSES
from tests.history.site import MON, cell, operator

SEEDS = range(int(os.environ.get("PLANNER_TEST_SEEDS", "12")))


def something_happens(random, db):
    """Returns what takes it back."""
    one, other = (f"op{n}" for n in random.sample(range(1, 6), 2))
    since, code = random.choice(("now", "start")), random.choice("AB")
    stop = Downtime(code, MON, MON, station=random.choice((None, "PRESS")) if code == "A" else None)
    deeds = (
        lambda: mark(db, "test", Absence(one, MON, MON), since).outcome,
        lambda: mark(db, "test", stop, since).outcome,
        lambda: end_now(db, "test", Absence(one, MON, MON)).outcome,
        lambda: end_now(db, "test", stop).outcome,
        lambda: swap(db, "test", MON, one, other),
        lambda: set_overtime(db, "test", Overtime(code, MON, "early", 30)),
    )
    return random.choice(deeds)().undo


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_day(leader, clock, seed):
    random, db = Random(seed), leader.db
    link = {"cells": ["A", "B"], "minutes": 3} | ({"walk_s": 4, "batch": 5} if seed % 4 == 3 else {})
    leader.start(
        (0, random.choice((100, 300))),
        cells=[PRESSES | {"priority": 2, "carry_over": seed % 3 == 2}, cell("B", stations=3, seconds=30)],
        products=[{"code": "X", "cells": [{"cell": "A", "setup_minutes": random.choice((0, 40))}]}],
        operators=[operator(n, "AB"[n % 2], skills=BOTH) for n in range(1, 6)] * (seed % 6 != 5),
        neighbours=[link],
        move_at_breaks=seed % 2 == 1,
    )
    leader.site.demand({MON: random.choice((300, 400))}, product="X")
    leader.replan()
    leader.at(MON, "06:10")
    record_counts(db, "test", [Actual(MON, code, 1, time=370) for code in "AB"])
    undos, seen = [], {}
    for _ in range(12):
        clock.shift(60 * random.choice((1, 4, 25, 90)))
        with suppress(InputError):
            if undos and random.random() < 0.4:
                undo(db, "test", undos.pop())
            else:
                undos.append(something_happens(random, db))
        plan_dates(db, "test", [MON], PlanChoices(publish=random.random() < 0.8))
        for code, own in day_progress(db, MON, get_plan(db, MON)).cells.items():
            for reading in (one for one in own.hours if one.at <= now()):
                assert seen.setdefault((code, reading.at), reading.planned) == reading.planned
    assert seen
