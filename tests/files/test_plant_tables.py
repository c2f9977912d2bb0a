from dataclasses import replace
from datetime import date, time
from decimal import Decimal

import pytest

from planner.domain.line import Walking
from planner.domain.roster import Absence
from planner.domain.shifts import Break, Shift
from tests.files.samples import PLANT, fixture, line, read, refusal, said, times, workbook


def skills(*contents, **options):
    return {person.code: dict(person.skills) for person in read(*contents, **options).plant.operators}


def test_a_table_changes_only_what_it_has_columns_for():
    plant = read("cell,station,manual_s\na, p2 ,9").plant
    first, second = PLANT.cells[0].stations
    changed = replace(PLANT.cells[0], stations=(first, replace(second, manual_ms=9000)), order=None)
    assert plant == replace(PLANT, cells=(changed, PLANT.cells[1]))


def test_positions_give_the_order():
    cell = read("station,manual_s,position\nQ1,1,20\nQ2,2,10", cell="B").plant.cells[1]
    assert (tuple(cell.station_by_code), cell.order) == (("Q1", "Q2"), ("Q2", "Q1"))


def test_prune_drops_only_from_the_lists_that_a_table_gives():
    table = "cell,station,manual_s\nB,Q2,4"
    assert list(read(table).plant.cells[1].station_by_code) == ["Q1", "Q2"]
    pruned = read(table, prune=True).plant
    assert (pruned.cells[0], list(pruned.cells[1].station_by_code)) == (PLANT.cells[0], ["Q2"])
    assert list(skills("operator,home\nop1,B", prune=True)) == ["op1"]
    assert list(skills("operator,A\nop2,x", prune=True)) == ["op1", "op2"]


def test_prune_takes_an_operator_s_absences_with_them():
    assert [away.operator for away in PLANT.absences] == ["op1"]
    assert read("operator,home\nop2,A", prune=True).plant.absences == ()


def test_tables_can_name_what_a_later_file_defines():
    roster, stations = "operator,home,shift\nop3,C,early", "cell,station,manual_s\nC,1,5"
    assert read(roster, stations).plant == read(stations, roster).plant
    assert "cell 'C' is new" in said(read(stations))


def test_a_graph_becomes_the_stations_of_a_cell():
    cell = read(fixture("four.alb"), cell="C").plant.cell_by_code["C"]
    assert (cell.stations, cell.order) == (line(fixture("remarks.IN2")).line.stations, None)
    assert "name its cell with the option cell" in refusal(fixture("four.alb"))


@pytest.mark.parametrize(
    "table",
    [
        "Poste;Désignation;Temps (s);Antécédents\n1;a;30;\n2;b;45;1",
        "Nr.;Arbeitsgang;Zeit in min;Vorgänger\n1;a;0,500;keine\n2;b;0,750;01",
        "Tarea;Descripción;Tiempo [cmin];Sucesores\n1;a;50;2\n2;b;75;",
        "task no,task,time,pred\n,,[min],\n1,a,0.5,0\n2,b,0.75,1.0",
        "station,name,time,after\n1,a,30 s,n/a\n2,b,0.75 min,[1]\nTotal time,,75,\nTakt time,,60,",
        "Station No.,Station,Machine,SAM,Predecessor(s)\n1,a,SNLS,0.5,\n2,b,OL,0.75,1",
        ",,Manual,\nstation,name,time (s),after\n1,a,30,\n2,b,45,1",
        "station,name,Time (min),,after\n,,Manual,Machine,\n1,a,0.5,,\n2,b,0.75,-,1",
    ],
)
def test_a_time_study_is_read_in_its_usual_forms(table):
    found = [(s.code, s.name, s.manual_ms, s.after) for s in line(table).line.stations]
    assert found == [("1", "a", 30_000, ()), ("2", "b", 45_000, ("1",))]


def test_a_time_without_a_unit_is_seconds_unless_that_is_doubtful():
    assert "states no unit and was read in s" in line("station,time\n1,30").report.warnings[0]
    for table in ("station,time\n1,0.5", "All times in minutes\nstation,time\n1,30"):
        assert "set the option time_unit" in refusal(table, by=line)
    assert times("station,time\n1,0.5", time_unit="min") == {"1": 30_000}


def test_minutes_and_seconds_stored_as_hours_and_minutes_are_not_guessed():
    content = workbook(["station", "time (mm:ss)"], [1, time(1, 30)], [2, time(0, 45)])
    assert "may have been typed as minutes and seconds" in refusal(content, by=line)
    assert times(content, time_unit="s") == {"1": 90_000, "2": 45_000}


def test_a_list_that_lost_its_last_zero_is_settled_by_the_stations_before_it():
    assert line("station,manual_s,after\n9,1,\n10,1,\n11,1,9.1").line.stations[2].after == ("9", "10")
    assert "could end in 1 or 10" in refusal("station,manual_s,after\n1,1,\n9,1,\n10,1,\n11,1,9.1", by=line)


def test_a_station_may_have_a_name_like_a_total():
    assert list(times("station,name,manual_s\nTotal check,Total,5\nP2,Sum up,6")) == ["Total check", "P2"]


def test_a_doubtful_total_is_settled_by_its_sum_or_warned_of():
    table = "station,manual_s\n1,5\n2,6\n3,7\n"
    assert list(times(table + "Total for the line,18")) == ["1", "2", "3"]
    assert "is it a total?" in line(table + "Yhteensä,18").report.warnings[0]
    assert list(times("cell,station,manual_s\nA,1,5\n,2,6\n,Total check,7")) == ["1", "2", "Total check"]


def test_products_under_a_merged_time_header_take_its_unit():
    plant = read("station,Time (min),\n,X,Large pump\nP1,0.5,1\nP2,0.25,", cell="A").plant
    assert plant.product_by_code["X"].cells[0].manual_ms == {"P1": 30_000, "P2": 15_000}
    assert plant.product_by_code["Large pump"].cells[0].manual_ms == {"P1": 60_000, "P2": 0}
    assert plant.cells[0].stations == PLANT.cells[0].stations


@pytest.mark.parametrize(
    "table",
    [
        "station,M1 （min）,M2 （min）\n10.0,0.5,1",
        "station,M1 (min),M2 (min)\n,min,min\n10,0.5,1",
        "station,time M1,time M2\n10,30 s,1 min",
        "station,Model M1,Model M2\n10,30,60",
    ],
)
def test_new_products_are_named_without_their_units(table):
    products = read(table, cell="C").plant.products[2:]
    assert [(p.code, p.cells[0].manual_ms) for p in products] == [
        ("M1", {"10": 30_000}),
        ("M2", {"10": 60_000}),
    ]


def test_beside_its_own_times_a_table_takes_only_products_for_products():
    reading = read("station,manual_s,x,walk (s)\nP1,5,,60\nP2,7,8,90", cell="A")
    assert [(p.code, p.cells[0].manual_ms) for p in reading.plant.products] == [
        ("X", {"P2": 8000}),
        ("00123", {}),
    ]
    assert "columns not used: 'walk (s)'" in said(reading)


def test_one_line_is_chosen_from_several():
    table = "cell,station,manual_s\nA,1,5\nB,1,6"
    assert "holds the cells 'A', 'B': choose one with the option cell" in refusal(table, by=line)
    assert times(table, cell="b") == {"1": 6000}
    assert line(fixture("plant.json"), cell="A").line == PLANT.cells[0].line


@pytest.mark.parametrize(
    "table",
    [
        "operator,A,B\nop1,P2,\nop2,x,yes",
        "Matricule;A:P1;A:P2;B:Q1\nOP1;;x;\nop2;x;x;x",
        "operator,A,,B\n,P1,P2,Q1\nop1,0,1,0\nop2,1,1,1",
        "operator,P1,P2,Q1\nop1,0,3,0\nop2,4,2,3",
        "operator,skills\nop1,A: P2\nop2,A; B",
    ],
)
def test_a_skills_matrix_is_read_in_its_usual_forms(table):
    assert skills(table) == {"op1": {"A": ("P2",)}, "op2": {"A": "all", "B": "all"}}


def test_skills_in_cells_without_a_column_stay():
    assert skills("operator,A\nop1,all")["op1"] == {"A": "all", "B": "all"}
    assert skills("operator,cell,station\nop1,A,P2\nop1,A,P1")["op1"] == {"A": ("P2", "P1"), "B": "all"}
    assert skills("operator,home,shift,A\nop3,B,early,x")["op3"] == {"A": "all", "B": "all"}


def test_an_operator_marked_no_at_home_gets_no_default_skills():
    assert skills("operator,A,B\nop2,no,no\nop1,x,x")["op2"] == {"A": ()}


def test_absences_are_ranges_or_single_days():
    day = Absence("op2", date(2027, 1, 13), date(2027, 1, 13))
    assert read("Mitarbeiter;Datum\nOP2;13.01.2027").plant.absences == (*PLANT.absences, day)
    ranged = read("employee,from,to,reason\nop2,02/01/2027,13/01/2027,leave", prune=True).plant.absences
    assert ranged == (replace(day, first=date(2027, 1, 2), reason="leave"),)


@pytest.mark.parametrize(
    "table",
    ["from,to,minutes\nA,B,1.5\nB,A,1.5", "cell;neighbour;walk (s)\na;b;90", "from/to,A,B\nA,0,1.5\nB,1.5,0"],
)
def test_neighbours_are_pairs_or_a_chart(table):
    assert read(table).plant.walks == {"A": {"B": Decimal("1.5")}, "B": {"A": Decimal("1.5")}}


def test_cells_shifts_and_closed_dates_are_tables_too():
    plant = read(
        "cell;efficiency (%);layout;pitch_m\nA;85;straight;2\nB;92,5;U-shaped;",
        "Schicht;Beginn;Ende;Tage;Pausen\nnight;22h;5:30 am;So-Do;01:00 - 01:30",
        "closed date\n24 December 2027",
    ).plant
    assert [(cell.efficiency, cell.layout, cell.walking) for cell in plant.cells] == [
        (Decimal("0.85"), "L", Walking(Decimal(2))),
        (Decimal("0.925"), "U", None),
    ]
    days = ("sun", "mon", "tue", "wed", "thu")
    assert plant.shifts[-1] == Shift(1320, 330, code="night", weekdays=days, breaks=(Break(60, 90),))
    assert plant.closed_dates[-1] == date(2027, 12, 24)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("station,manual_s\nP1,5", "has no cell column: add one, or name the cell with the option cell"),
        ("cell,station,manual_s\nA,P1,5\nA,p1,6", "row 3, column B (station): station 'P1' is repeated"),
        ("cell,station,manual_s\nA,P1,-5", "row 2, column C (manual_s): must not be negative"),
        ("cell,station,manual_s\nA,P1,5\nA,P2,", "row 3, column C (manual_s): is empty"),
        ("cell,station,manual_s,machine_s\nA,P1,12,5,", "has 5 values under 4 headers"),
        ("cell,station,machine_s\nA,P3,5", "station 'P3' is new, so it needs a column manual_s"),
        ("cell,station,position\nA,P1,1", "list them too, or delete them with the option prune"),
        ("cell,station,position\nA,P1,2\nA,P2,1", "puts 'P2' before its predecessor 'P1'"),
        ("cell,station,Czas\nA,P1,5", "Its headers are 'cell', 'station', 'Czas'"),
        ("cell,station,manual_s\n" + "".join(f"A,{n},1\n" for n in range(1001)), "the limit is 1,000"),
        ("name,cell\nPumps,A", "the table is not recognised"),
        ("cell,efficiency\nA,1.2", "row 2: efficiency: is 1.2; the limit is 1"),
        ("cell,priority\nC,1", "row 2: stations: needs at least one station"),
        ("operator,home\nop3,A", "operator 'op3' is new, so it needs a column shift"),
        ("operator,home,shift\nop3,A,earl", "unknown shift 'earl'; did you mean 'early'?"),
        ("operator,A,BB\nop1,x,x", "column C (BB): unknown cell 'BB'; did you mean 'B'?"),
        ("operator,home,A\nop1,A,P1 P9", "unknown station 'P9'"),
        ("cell,neighbour,minutes\nA,B,1\nB,A,2", "repeated with another time"),
        ("cell,neighbour\nA,A", "cannot be its own neighbour"),
        ("shift,breaks\nearly,15:00-15:30", "lies outside its shift"),
        ("setting,value\ntimezone,Europe/Pari", "did you mean 'Europe/Paris'?"),
        ('{"cells": [{"code": "A", "station": []}]}', "file1: cells[A].station: unknown field"),
    ],
    ids=lambda value: value[:40],
)
def test_a_faulty_table_is_refused_by_place_and_cause(table, message):
    assert message in refusal(table)
