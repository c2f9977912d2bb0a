"""Every field of a plant comes back from everywhere that a plant is kept."""

import json
from contextlib import closing
from dataclasses import MISSING, fields, is_dataclass, replace
from datetime import date
from decimal import Decimal
from typing import get_args, get_type_hints

import pytest

from planner.balancing.ladder import ladders
from planner.domain.cell import Cell, Downtime, Overtime
from planner.domain.line import Station, Walking
from planner.domain.plant import Plant
from planner.domain.product import CellUse, Component, Product
from planner.domain.roster import Absence, Neighbours, Operator, Rota, ShiftChange
from planner.domain.scheduled import Edits, ScheduledChange
from planner.domain.shifts import Break, Hours, Shift
from planner.domain.update import PlantUpdate, apply_updates
from planner.domain.working_time import Costs, WorkingTime
from planner.files.plant_workbook import write_plant_workbook
from planner.schemas.base import load
from planner.schemas.plan import PlannedLineSchema
from planner.schemas.plant import PlantSchema
from planner.store.database import open_database
from planner.store.ladders import cache_ladders, find_ladders
from planner.store.plants import load_plant, save_plant
from tests.files.samples import read

PRESS = Station(
    code="P2",
    manual_ms=7_500,
    machine_ms=20_001,
    name="Press",
    after=("P1",),
    x_m=Decimal("-1.5"),
    y_m=Decimal("2.25"),
    copies=2,
)
PUMPS = Cell(
    code="A",
    stations=(PRESS, Station("P1", 9_000)),
    order=("P1", "P2"),
    name="Pumps",
    layout="L",
    efficiency=Decimal("0.85"),
    priority=3,
    build_ahead_days=2,
    max_stock=900,
    carry_over=True,
    caravan=2,
    safety_stock=40,
    last=date(2030, 6, 28),
    max_operators=2,
    shifts=("night",),
    walking=Walking(pitch_m=Decimal("1.25"), aisle_m=Decimal(2), speed_m_s=Decimal("0.9")),
)
FULL = Plant(
    timezone="Europe/Paris",
    shifts=(
        Shift(start=1320, end=360, code="night", weekdays=("sun", "mon"), breaks=(Break(1430, 10),)),
        Shift(
            start=360,
            end=840,
            code="early",
            breaks=(Break(600, 630),),
            hours=(
                Hours(weekdays=("fri",), start=360, end=720),
                Hours(dates=(date(2027, 1, 16), date(2027, 1, 23)), start=360, end=660, breaks=()),
                Hours(dates=(date(2027, 1, 19),), start=420, end=900, breaks=(Break(660, 675),)),
                Hours(dates=(date(2027, 1, 18),), off=True),
            ),
        ),
    ),
    cells=(Cell("B", (Station("V1", 30_000),), ("V1",)), PUMPS),
    closed_dates=(date(2027, 5, 1), date(2027, 1, 1)),
    move_at_breaks=True,
    products=(
        Product(
            code="X",
            cells=(
                CellUse("B"),
                CellUse(
                    cell="A", per_unit=Decimal("0.5"), manual_ms={"P2": 0}, setup_minutes=Decimal("12.5")
                ),
            ),
            name="Large pump",
            safety_stock=25,
            components=(Component(product="Y", quantity=Decimal("1.5"), lead_days=2),),
        ),
        Product("Y", (CellUse("B"),)),
    ),
    neighbours=(Neighbours(cells=("B", "A"), minutes=Decimal("2.5"), walk_ms=4_500, batch=5),),
    operators=(
        Operator(
            code="op2",
            home="B",
            shift="night",
            name="Operator 2",
            skills={"B": "all", "A": ("P2",)},
            pace={"A": Decimal("0.7")},
            restrictions={"A": ("P1",)},
            skills_until={"A": date(2027, 6, 30)},
        ),
        Operator("op1", "A", "early", restrictions={"B": "all"}),
        Operator("op3", "A", rota="swap", first=date(2027, 1, 11), last=date(2027, 3, 31), temp=True),
    ),
    absences=(
        Absence(operator="op1", first=date(2027, 1, 4), last=date(2027, 1, 6), reason="training"),
        Absence("op3", date(2027, 1, 12), date(2027, 1, 12), start=630, end=840),
        Absence("op3", date(2027, 1, 12), date(2027, 1, 12), end=420),
    ),
    holidays="DE-BY",
    firm_days=2,
    frozen_days=0,
    working_time=WorkingTime(Decimal("10.5"), Decimal("9.75"), Decimal(48), 6),
    costs=Costs("EUR", Decimal(30), Decimal("37.5"), Decimal("45.125"), Decimal(0)),
    rotas=(Rota("swap", date(2027, 1, 4), ("early", "early", None, "night", None)),),
    shift_changes=(
        ShiftChange("op1", date(2027, 1, 16), "early"),
        ShiftChange("op1", date(2027, 1, 15), None),
    ),
    downtime=(
        Downtime("B", date(2027, 1, 13), date(2027, 1, 14), start=540, end=720),
        Downtime("A", date(2027, 2, 1), date(2027, 2, 5)),
        Downtime("A", date(2027, 2, 8), date(2027, 2, 8), start=1380, station="P2", copies=2),
    ),
    overtime=(Overtime("B", date(2027, 1, 14), "early", 45),),
    scheduled=(
        ScheduledChange(date(2100, 2, 1), Edits(operators=Edits({("op1",): Edits(name="Operator  1")}))),
    ),
)


def held(model):
    """What is stored and passed on. The rest, such as a scheduled change's id, is the store's own."""
    hints = get_type_hints(model)
    return {field.name: hints[field.name] for field in fields(model) if field.compare}


def declared(hint):
    """The name of each field of each dataclass that a type can hold."""
    if is_dataclass(hint):
        for name, inner in held(hint).items():
            yield f"{hint.__name__}.{name}"
            yield from declared(inner)
    for inner in get_args(hint):
        yield from declared(inner)


def used(value):
    """The name of each field that differs from its default somewhere."""
    if is_dataclass(value):
        for field in fields(value):
            default = field.default if field.default_factory is MISSING else field.default_factory()
            if (inner := getattr(value, field.name)) != default:
                yield f"{type(value).__name__}.{field.name}"
                yield from used(inner)
    elif isinstance(value, tuple | frozenset | dict):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from used(inner)


def assert_same(back, given=FULL):
    assert not (lost := set(used(given)) - set(used(back))), f"lost on the way: {sorted(lost)}"
    assert back == given


def as_json(schema, value):
    return json.loads(json.dumps(schema.dump(value)))


def test_the_full_plant_uses_every_field():
    unused = sorted(set(declared(Plant)) - set(used(FULL)))
    assert not unused, f"give {unused} a value other than the default in FULL"


def test_an_update_can_hold_every_part_of_a_plant():
    parts = {name: hint | None for name, hint in held(Plant).items()}
    assert get_type_hints(PlantUpdate) == parts | {"unset": tuple[str, ...]}


@pytest.mark.parametrize("over", [None, Plant("UTC", FULL.shifts[::-1], (replace(FULL.cells[0], code="A"),))])
def test_every_field_comes_back_from_the_store(url, over):
    with closing(open_database(url)) as db:
        for plant in filter(None, (over, FULL)):
            with db.write() as connection:
                save_plant(connection, plant)
    # The last plant seen is cached by engine, so this one has to read the rows.
    with closing(open_database(url)) as db, db.read() as connection:
        back = load_plant(connection).plant
    assert back is not FULL
    assert_same(back)


def test_every_field_comes_back_from_json():
    assert_same(apply_updates(None, load(PlantSchema(), as_json(PlantSchema(), FULL))))


def test_every_field_comes_back_from_the_workbook():
    assert_same(read(write_plant_workbook(FULL), plant=None).plant)


@pytest.mark.parametrize(
    "table",
    [
        "setting,value\nworking_time.week_hours,48\ncosts.hour,30",
        "operator,from,to\nop1,2027-01-04,2027-01-06",
        "operator,home\nop3,A",
        "shift,start,end\nnight,22:00,06:00",
        "cell,priority\nA,3",
        "cell,station,manual_s,position\nA,P2,7.5,2\nA,P1,9,1",
        "product,cell\nX,A",
        "parent,component\nX,Y",
        "cell,neighbour,minutes\nB,A,2.5",
        "operator,home\nop2,B",
    ],
)
def test_a_table_keeps_the_fields_that_it_has_no_column_for(table):
    back = read(table, plant=FULL).plant
    # A cell that a table changes without giving positions has its order found again.
    cells = tuple(replace(cell, order=FULL.cell_by_code[cell.code].order) for cell in back.cells)
    assert_same(replace(back, cells=cells))


def test_every_field_of_a_line_comes_back_from_a_stored_plan():
    assert_same(load(PlannedLineSchema(), as_json(PlannedLineSchema(), PUMPS.line)), PUMPS.line)


def test_cached_ladders_are_for_stations_that_differ_only_in_name(empty_db):
    with empty_db.write() as connection:
        save_plant(connection, FULL)
        mixed = replace(PUMPS, max_operators=1)
        cache_ladders(connection, [(mixed, ladders(PUMPS.line, 1))])

        def is_cached(name):
            station = replace(PRESS)
            line = replace(PUMPS.line, stations=(PUMPS.line.stations[0], station))
            object.__setattr__(station, name, getattr(PRESS, name) * 2)
            return bool(find_ladders(connection, [mixed], {"A": line}))

        assert [field.name for field in fields(Station) if is_cached(field.name)] == ["name"]
