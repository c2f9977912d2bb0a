"""Which dates a change of hours or people makes stale, and what removing leaves."""

from datetime import timedelta

import pytest

from planner.domain.cell import Downtime
from planner.domain.plant import DATED
from planner.domain.roster import Absence
from planner.services.plans.reads import get_plan
from planner.services.plant.dated_entries import add_absence, add_downtime, remove_absence, remove_downtime
from planner.services.plant.differences import times_of
from planner.services.plant.edits import remove_item
from planner.services.plant.reads import get_plant
from tests.small_plant import MONDAY, TUESDAY, demand, plan, update
from tests.week import EARLY, NIGHT, at, document, person, shift

DATES = [MONDAY + timedelta(days=n) for n in (0, 1, 2, 7)]
MON, TUE, WED, NEXT = map(str, DATES)
ROTA = {"code": "r", "from": NEXT, "days": ["night"]}


@pytest.fixture
def db(empty_db):
    update(empty_db, **document(shifts=[EARLY, NIGHT], operators=[person("e1"), person("n1", "night")]))
    for day in DATES:
        demand(empty_db, day, A=200)
        plan(empty_db, day)
    return empty_db


def stale(db):
    return [str(day) for day in DATES if get_plan(db, day).revision.stale]


def down(**clock):
    return {"downtime": [{"cell": "A", "from": TUE, "to": TUE, **clock}]}


NAMING_DATES = [
    ({"operators": [person("new") | {"from": WED}]}, [WED, NEXT]),
    ({"operators": [person("e1") | {"to": TUE}]}, [WED, NEXT]),
    ({"closed_dates": [TUE]}, [TUE]),
    ({"shifts": [EARLY | {"hours": [{"dates": [WED], "off": True}]}]}, [WED]),
    ({"shifts": [NIGHT | {"hours": [{"dates": [MON], "start": "22:00", "end": "07:00"}]}]}, [MON, TUE]),
    ({"shift_changes": [{"operator": "e1", "date": TUE, "shift": None}]}, [TUE]),
    ({"shift_changes": [{"operator": "e1", "date": TUE, "shift": "early"}]}, []),
    ({"absences": [{"operator": "n1", "from": TUE, "to": TUE, "start": "02:00"}]}, [TUE]),
    (down(), [TUE]),
    (down(start="23:00", end="07:00"), [TUE, WED]),
    ({"overtime": [{"cell": "A", "date": TUE, "shift": "early", "minutes": 30}]}, [TUE]),
    ({"overtime": [{"cell": "A", "date": TUE, "shift": "early", "minutes": 0}]}, []),
]
OTHERS = [
    ({"rotas": [ROTA], "operators": [person("e1") | {"rota": "r"}]}, [NEXT]),
    ({"holidays": "DE-BY"}, [WED]),
    ({"shifts": [EARLY | {"hours": [{"weekdays": ["fri"], "off": True}]}]}, []),
]


@pytest.mark.parametrize(("parts", "dates"), NAMING_DATES + OTHERS)
def test_a_change_makes_only_its_own_dates_stale(db, parts, dates):
    update(db, **parts)
    assert stale(db) == dates


@pytest.mark.parametrize(("parts", "dates"), NAMING_DATES)
def test_dates_that_a_change_names_are_looked_at_even_when_past(db, parts, dates):
    with at("12:00", 30):
        update(db, **parts)
    # Hours, closed dates and a person's first and last day are the plant, which never alters a record.
    assert stale(db) == (dates if parts.keys() <= set(DATED) else [])


def test_the_order_of_the_shifts_is_stored_and_counts_where_they_overlap(db):
    assert update(db, prune=True, shifts=[NIGHT, EARLY]).changes.text == [
        "Order of shifts: 2 changed (night, early)"
    ]
    assert (list(get_plant(db).shift_by_code), stale(db)) == (["night", "early"], [])
    update(db, shifts=[day := shift("day", "08:00", "16:00")])
    plan(db)
    update(db, prune=True, shifts=[day, NIGHT, EARLY])
    assert MON in stale(db)


def left(entries):
    return [f"{one.first.day}-{one.last.day} {times_of(one)}".strip() for one in entries]


@pytest.mark.parametrize(
    ("who", "away", "back", "rest"),
    [
        ("e1", (None, None), (600, None), ["4-4", "5-5 until 10:00", "6-6"]),
        ("e1", (None, None), (360, 600), ["4-4", "5-5 from 10:00", "6-6"]),
        ("e1", (None, None), (360, 840), ["4-4", "6-6"]),
        (
            "e1",
            (480, 720),
            (540, 600),
            ["4-4 08:00–12:00", "5-5 08:00–09:00", "5-5 10:00–12:00", "6-6 08:00–12:00"],
        ),
        ("e1", (480, 720), (720, 780), ["4-6 08:00–12:00"]),
        ("e1", (480, 720), (None, None), ["4-4 08:00–12:00", "6-6 08:00–12:00"]),
        ("n1", (1380, None), (120, None), ["4-4 from 23:00", "5-5 23:00–02:00", "6-6 from 23:00"]),
        ("n1", (None, None), (None, 1440), ["4-4", "5-5 from 00:00", "6-6"]),
    ],
)
def test_removing_an_absence_cuts_times_as_it_cuts_dates(db, who, away, back, rest):
    add_absence(db, "test", Absence(who, MONDAY, DATES[2], *away))
    remove_absence(db, "test", Absence(who, TUESDAY, TUESDAY, *back))
    assert left(get_plant(db).absences) == rest


def test_a_cell_that_is_up_sooner_keeps_the_rest_of_its_downtime(db):
    add_downtime(db, "test", Downtime("A", MONDAY, DATES[3]))
    remove_downtime(db, "test", Downtime("A", TUESDAY, DATES[3], start=660))
    assert left(get_plant(db).downtime) == ["4-4", "5-11 until 11:00"]


def test_an_operator_and_a_cell_take_their_dated_entries_along(db):
    update(
        db,
        cells=[document()["cells"][0] | {"code": "B"}],
        shift_changes=[{"operator": "e1", "date": TUE, "shift": "night"}],
        downtime=[{"cell": "B", "from": TUE, "to": WED, "start": "09:00"}],
        overtime=[{"cell": "B", "date": MON, "shift": "early", "minutes": 45}],
    )
    assert remove_item(db, "test", "operators", "e1").changes.text[1:] == [
        f"Shift changes: 1 removed (e1 {TUE} night)"
    ]
    assert remove_item(db, "test", "cells", "B").changes.text[1:] == [
        f"Downtime: 1 removed (B {TUE} to {WED} from 09:00)",
        f"Overtime: 1 removed (B {MON} 45 min after early)",
    ]
