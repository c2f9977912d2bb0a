from dataclasses import dataclass, field, fields, is_dataclass, replace
from decimal import Decimal

import pytest

from planner.domain.demand import ForecastRow
from planner.domain.line import Station, Walking
from planner.domain.pins import Pin
from planner.domain.plant import Plant
from planner.domain.product import CellUse, Product
from planner.domain.roster import Absence, Neighbours
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import get_plant
from planner.store.database import open_database
from planner.store.fingerprints import fingerprint
from planner.store.plants import StoredPlant
from tests.small_plant import MONDAY, TUESDAY, demand, document, event_types, plan, update
from tests.store.formats import as_file

ROWS = [
    ForecastRow(MONDAY, "cell", "A", Decimal(450)),
    ForecastRow(MONDAY, "product", "X", Decimal(3), "day"),
]
PINS = [Pin(MONDAY, "assign", "B", "op3"), Pin(MONDAY, "headcount", "A", operators=2)]


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    db = open_database(as_file("0001-roster", tmp_path_factory.mktemp("plant") / "planner.db"))
    yield get_plant(db)
    db.close()


def of(plant, rows=ROWS, pins=PINS):
    return fingerprint(StoredPlant(plant, "", None, {}, {}), MONDAY, rows, pins)


def first(plant, part, **changes):
    one, *others = getattr(plant, part)
    return replace(plant, **{part: (replace(one, **changes), *others)})


def station(plant, **changes):
    return first(plant, "cells", stations=first(plant.cells[0], "stations", **changes).stations)


def renamed_and_reversed(value):
    if is_dataclass(value):
        names = (one.name for one in fields(value) if one.name != "order")
        return replace(
            value, **{n: "Other" if n == "name" else renamed_and_reversed(getattr(value, n)) for n in names}
        )
    if isinstance(value, dict):
        return {key: renamed_and_reversed(value[key]) for key in reversed(value)}
    return tuple(map(renamed_and_reversed, reversed(value))) if isinstance(value, tuple) else value


def test_names_and_the_order_of_lists_do_not_count(plant):
    plant = first(plant, "operators", skills={"A": ("P1", "P2"), "B": "all"})
    assert of(renamed_and_reversed(plant), ROWS[::-1], PINS[::-1]) == of(plant)


def test_wording_does_not_count(plant, monkeypatch):
    before = of(plant)
    for method in ("__str__", "__repr__"):
        monkeypatch.setattr(Pin, method, lambda pin: "in other words")
    assert of(plant) == before


def test_what_bears_on_other_dates_does_not_count(plant):
    others = [
        replace(plant, closed_dates=(TUESDAY,)),
        replace(plant, absences=()),
        replace(plant, products=(*plant.products, Product("Y", (CellUse("B"),)))),
        first(plant, "shifts", weekdays=("mon",)),
    ]
    assert set(map(of, others)) == {of(plant)}
    away = [replace(plant, absences=(Absence("op1", MONDAY, last),)) for last in (MONDAY, TUESDAY)]
    assert of(away[0]) == of(away[1])


def test_each_change_that_bears_on_the_date_has_a_fingerprint_of_its_own(plant):
    plants = [
        plant,
        replace(plant, timezone="UTC"),
        replace(plant, move_at_breaks=False),
        replace(plant, closed_dates=(MONDAY,)),
        replace(plant, absences=(Absence("op1", MONDAY, TUESDAY),)),
        replace(plant, neighbours=(Neighbours(("A", "B"), Decimal(4)), plant.neighbours[1])),
        first(plant, "shifts", breaks=()),
        first(plant, "cells", order=("P2", "P1", "P3", "P4")),
        first(plant, "cells", walking=Walking()),
        first(plant, "cells", shifts=()),
        first(plant, "cells", efficiency=Decimal("0.9")),
        first(plant, "products", cells=(CellUse("A"),)),
        first(plant, "operators", skills={"A": ("P1",)}),
        first(plant, "operators", shift="night"),
        station(plant, machine_ms=1),
    ]
    rows = [[], ROWS[:1], [ROWS[0]._replace(quantity=Decimal(0))], [ROWS[0]._replace(shift="day")]]
    pins = [[], PINS[:1], [replace(PINS[0], part_shift=True)]]
    found = [*map(of, plants), *(of(plant, rows=r) for r in rows), *(of(plant, pins=p) for p in pins)]
    assert len(set(found)) == len(found)


def test_a_field_added_later_counts_only_where_it_is_used(plant):
    @dataclass(frozen=True)
    class LaterStation(Station):
        lanes: int = 1

    @dataclass(frozen=True)
    class LaterPlant(Plant):
        rota: list = field(default_factory=list)

    def later(lanes=1, rota=()):
        stations = tuple(LaterStation(**vars(one), lanes=lanes) for one in plant.cells[0].stations)
        changed = first(plant, "cells", stations=stations)
        return of(LaterPlant(**{one.name: getattr(changed, one.name) for one in fields(Plant)}, rota=[*rota]))

    assert later() == of(plant)
    assert len({later(), later(lanes=2), later(rota="ab"), later(rota="ba")}) == 4


def test_a_cosmetic_edit_leaves_a_plan_standing(small_db):
    demand(small_db, kind="product", X=1)
    plan(small_db, publish=True)
    events, edited = event_types(small_db), document()
    for part in ("cells", "operators", "products"):
        edited[part] = [item | {"name": "Other"} for item in reversed(edited[part])]
    edited["cells"][0]["stations"][0]["name"] = "Press"
    edited["operators"][2]["skills"] = {"B": "all", "A": "all"}
    update(small_db, prune=True, **edited)
    assert [cell.name for cell in get_plant(small_db).cells] == ["Other", "Other"]
    assert not get_plan(small_db, MONDAY).revision.stale
    assert (plan(small_db).new, event_types(small_db)) == (False, events)
