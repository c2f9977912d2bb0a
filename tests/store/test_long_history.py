"""Years of absences, shift changes, downtime and overtime cost today's work nothing. Rows are counted."""

import sqlite3
from collections import Counter
from contextlib import closing
from datetime import timedelta

import pytest
from sqlalchemy import event

from planner.domain.cell import Downtime, Overtime
from planner.domain.roster import Absence, ShiftChange
from planner.domain.update import PlantUpdate
from planner.server.factory import create_app
from planner.services.plant import dated_entries as daily
from planner.services.plant.dated_entries import add_absence, remove_absence
from planner.services.plant.edits import update_plant
from planner.services.plant.reads import get_plant
from planner.services.settings import Settings
from planner.store.database import open_database
from planner.store.fingerprints import timeline
from planner.store.plants import load_plant
from tests import small_plant
from tests.small_plant import MONDAY, TUESDAY
from tests.web.visitors import Visitor
from tests.week import at

OLD = MONDAY - timedelta(weeks=20)


def history(weeks):
    dates = [MONDAY - timedelta(weeks=week) for week in range(1, weeks + 1)]
    return PlantUpdate(
        absences=tuple(Absence("op4", day, day + timedelta(days=2)) for day in dates),
        shift_changes=tuple(ShiftChange("op3", day, None) for day in dates),
        downtime=tuple(Downtime("B", day, day, 7 * 60, 8 * 60) for day in dates),
        overtime=tuple(Overtime("A", day, "day", 30) for day in dates),
    )


def opening(address):
    return lambda db: Visitor(create_app(db, Settings()), "planner").open(address)


WORK = {
    "absent": lambda db: add_absence(db, "test", Absence("op4", MONDAY, MONDAY)),
    "present long ago": lambda db: remove_absence(db, "test", Absence("op4", OLD, OLD)),
    "shift change": lambda db: daily.set_shift_change(db, "test", ShiftChange("op4", MONDAY, None)),
    "no shift change": lambda db: daily.remove_shift_change(db, "test", "op3", OLD),
    "down": lambda db: daily.add_downtime(db, "test", Downtime("A", MONDAY, MONDAY)),
    "up": lambda db: daily.remove_downtime(db, "test", Downtime("B", OLD, OLD)),
    "overtime": lambda db: daily.set_overtime(db, "test", Overtime("A", MONDAY, "day", 20)),
    "no overtime": lambda db: daily.remove_overtime(db, "test", "A", OLD, "day"),
    "planning": lambda db: small_plant.plan(db, TUESDAY),
    "day page": opening(f"/day/{MONDAY}"),
    "cards": opening(f"/day/{MONDAY}/cards"),
    "wall": opening("/wall"),
    "my day": opening("/my-day?operator=op1"),
    "who are you": opening("/my-day"),
    "what if": opening("/horizon/what-if"),
    "week": opening("/week"),
    "horizon": opening("/horizon"),
}


@pytest.fixture(scope="module", params=[0, 1], ids=["day by day", "levelled"])
def files(request, tmp_path_factory):
    """The same plant after one year and after five."""
    found = []
    for years in (1, 5):
        file = tmp_path_factory.mktemp("history") / "planner.db"
        with closing(open_database(f"sqlite:///{file}")) as db:
            small_plant.store(db)
            small_plant.update(
                db, cells=[small_plant.document()["cells"][0] | {"build_ahead_days": request.param}]
            )
            update_plant(db, "test", history(52 * years))
            small_plant.plan(db, publish=True)
            small_plant.demand(db, TUESDAY, A=225)
        found.append(file)
    return found


def cost(file, copy, work):
    """In a process that has read nothing yet. SQLite's steps also show a scan that returns no row."""
    copy.write_bytes(file.read_bytes())
    counts = Counter()

    def watch(connection: sqlite3.Connection, *_):
        connection.row_factory = lambda _, row: counts.update(["rows read"]) or row
        connection.set_trace_callback(lambda _: counts.update(["statements"]))
        connection.set_progress_handler(lambda: counts.update(["steps"]), 1)

    with at("05:00"), closing(open_database(f"sqlite:///{copy}")) as db:
        event.listen(db.engine, "checkout", watch)
        work(db)
    return counts


@pytest.mark.slow
@pytest.mark.parametrize("name", WORK)
def test_five_years_cost_no_more_than_one(files, tmp_path, name, monkeypatch):
    # A plan looks for new input every so often, which would count the machine's speed.
    monkeypatch.setattr("planner.services.plans.interruption.monotonic", lambda: 0)
    one, five = (cost(file, tmp_path / f"{n}.db", WORK[name]) for n, file in enumerate(files))
    assert (five["rows read"], five["statements"]) == (one["rows read"], one["statements"])
    assert one["rows read"] and five["steps"] <= one["steps"] * 1.02


def test_an_edit_of_a_few_dates_leaves_all_others_and_their_order(small_db):
    update_plant(small_db, "test", history(60))
    before = get_plant(small_db)
    # The middle day of three.
    remove_absence(small_db, "test", Absence("op4", *[OLD + timedelta(days=1)] * 2))
    after, rests = get_plant(small_db), [OLD, OLD + timedelta(days=2)]
    assert after.absences == (
        *(away for away in before.absences if away.first != OLD),
        *(Absence("op4", day, day) for day in rests),
    )
    assert (after.shift_changes, after.downtime) == (before.shift_changes, before.downtime)


def test_a_date_has_the_same_timeline_with_only_its_own_entries(small_db):
    long = (Absence("op1", OLD, MONDAY),), (Downtime("A", OLD, MONDAY, 23 * 60, 7 * 60),)
    update_plant(small_db, "test", history(30))
    update_plant(small_db, "test", PlantUpdate(absences=long[0], downtime=long[1]))
    with small_db.read() as connection:
        whole = load_plant(connection)
        for day in (MONDAY - timedelta(days=n) for n in range(-3, 40)):
            near = load_plant(connection, [day])
            assert timeline(near, day) == timeline(whole, day)
            assert len(near.plant.absences) < 10 < len(whole.plant.absences)


def test_a_whole_list_is_stored_in_the_order_given(small_db):
    update_plant(small_db, "test", history(3))
    given = history(4).absences[::-1]
    update_plant(small_db, "test", PlantUpdate(absences=given), prune=True)
    assert get_plant(small_db).absences == given
