"""Copies, caravans, shared routes, set-up, pace, restrictions and the last dates of skills, in tables."""

from datetime import date
from decimal import Decimal

import pytest

from planner.files.plant_workbook import write_plant_workbook
from tests.files.samples import line, read, refusal, said, workbook

JUNE = date(2027, 6, 30)


def person(*tables, code="op2", **options):
    return read(*tables, **options).plant.operator_by_code[code]


def setups(*tables, **options):
    products = read(*tables, **options).plant.products
    return {(p.code, use.cell): use.setup_minutes for p in products for use in p.cells if use.setup_minutes}


@pytest.mark.parametrize("header", ["copies", "No. of machines", "Anzahl Maschinen", "Nombre de machines"])
def test_copies_of_a_station(header):
    stations = line(f"Operation,SAM,{header}\nJoin,0.5,1\nCollar,1.5,3\nHem,0.5,").line.stations
    assert [(station.manual_ms, station.copies) for station in stations] == [
        (30_000, 1),
        (90_000, 3),
        (30_000, 1),
    ]


def test_no_machine_is_one_station_and_names_are_no_copies():
    assert line("station,time (s),machines\n1,5,0").line.stations[0].copies == 1
    assert line("station,time (s),machines\n1,5,Lathe").line.stations[0].copies == 1
    assert "copies" in refusal("station,time (s),copies\n1,5,0", by=line)
    assert "must be a whole number, not 1.5" in refusal("station,time (s),machines\n1,5,1.5", by=line)


def test_a_cell_s_caravan_and_last_date():
    cell = read("cell,caravan,to\nA,2,30.06.2027").plant.cell_by_code["A"]
    assert (cell.caravan, cell.last) == (2, JUNE)
    assert "(end date): holds '2027-06-30'" in refusal("cell,priority,end date\nA,2,2027-06-30")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("cell,neighbour,minutes,walk_s,batch\nA,B,2,4.5,3", (2, 4_500, 3)),
        ("cell,neighbour,minutes,walk (s)\nA,B,2,4", (2, 4_000, 1)),
        ("cell,neighbour,minutes,walk_s\nA,B,2,-", (2, None, 1)),
        ("cell,neighbour,walk (s)\nA,B,90", (Decimal("1.5"), None, 1)),
    ],
)
def test_the_two_walks_of_a_link(table, expected):
    (link,) = read(table).plant.neighbours
    assert (link.minutes, link.walk_ms, link.batch) == expected


@pytest.mark.parametrize(
    "table",
    [
        "product,cell,setup_minutes\nX,A,30",
        "Artikel;Zelle;Rüstzeit (h)\nX;A;0,5",
        "product,cell,station,manual_s,Set-up (min)\nX,A,P1,8,20\nX,A,P2,8,10",
    ],
)
def test_a_product_s_set_up(table):
    assert setups(table) == {("X", "A"): 30}


def test_the_set_up_of_a_cell_s_stations_holds_for_all_its_products():
    table = "cell,station,setup time (min),run time (s)\nC,s1,20,30\nC,s2,0,30\nC,s3,5,30"
    products = "product,cell\nP,C\nQ,C"
    assert setups(table, products) == {("P", "C"): 25, ("Q", "C"): 25}
    assert "each product of cell 'C' takes 25 min to set up" in said(read(table, products))
    assert "cell 'C' makes none" in refusal(table)
    assert "could be seconds or minutes" in refusal(table.replace(" (min)", ""), products)


@pytest.mark.parametrize("pace", ["A: 0.7", "0,7", "70 %", "70", "a:0.7;", 0.7])
def test_pace_is_for_the_home_cell_unless_it_names_another(pace):
    assert person(workbook(("operator", "pace"), ("op2", pace))).pace == {"A": Decimal("0.7")}


@pytest.mark.parametrize(
    ("field", "given", "expected"),
    [
        ("pace", "A: 0,7, B: 0,9", {"A": Decimal("0.7"), "B": Decimal("0.9")}),
        ("restrictions", "A: P1, P2; B", {"A": ("P1", "P2"), "B": "all"}),
        ("restrictions", "P2", {"A": ("P2",)}),
        ("restrictions", "keine", {}),
        ("skills_until", "B: 30/06/2027", {"B": JUNE}),
        ("skills_until", "2027-06-30 00:00:00", {"A": JUNE}),
        ("skills_until", "B: 2027-06", {"B": JUNE}),
        ("skills_until", JUNE, {"A": JUNE}),
    ],
)
def test_what_holds_by_cell(field, given, expected):
    assert getattr(person(workbook(("operator", field), ("op2", given))), field) == expected


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("operator,pace\nop2,1.2", "row 2, column B (pace): must be a pace from 0.1 to 1"),
        ("operator,pace\nop2,Z: 0.5", "unknown cell 'Z'"),
        ("operator,pace\nop2,A: 0.5; A: 0.6", "names cell 'A' twice"),
        ("operator,restrictions\nop2,no lifting", '"ignore=restrictions"'),
        ("operator,skills until\nop2,B: 03/04/2027", "is ambiguous"),
        ("operator,cell,station,expires\nop2,A,P1,2027-06-30\nop2,A,P2,2027-07-30", "differs from row 2"),
    ],
)
def test_a_fault_by_cell_is_named(table, cause):
    assert cause in refusal(table)


def test_a_row_of_skills_changes_only_its_own_cell():
    before = read("operator,pace\nop2,A: 0.5").plant
    after = person("operator,cell,stations,pace,valid until\nop2,B,all,0.8,2027-06-30", plant=before)
    assert (after.pace, after.skills_until) == ({"A": Decimal("0.5"), "B": Decimal("0.8")}, {"B": JUNE})


def test_a_workbook_that_shows_no_restrictions_lifts_none():
    restricted = read("operator,restrictions\nop2,B").plant
    exported = write_plant_workbook(read("operator,pace\nop2,0.5").plant)
    assert person(exported, plant=restricted).restrictions == {"B": "all"}


@pytest.mark.parametrize(
    "table",
    [
        "Date d'échéance;Article;Qté commandée;Statut\n02/02/2027;X;5;Validée\n13/02/2027;X;7;Expédiée",
        "Wunschtermin;Artikel;Bestellmenge;Status\n02.02.2027;X;5;In Arbeit\n13.02.2027;X;7;Versandt",
        "Fecha de entrega;Artículo;Cantidad pedida;Estado\n02/02/2027;X;5;Abierta\n13/02/2027;X;7;Anulada",
    ],
)
def test_orders_in_french_german_and_spanish(table):
    assert [row.quantity for row in read(table).rows] == [5, 0]
