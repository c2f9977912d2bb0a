"""Headers are read by their words, and every refusal names the options that would read the table."""

import io
import re
import sys
from datetime import timedelta

import pytest
import xlsxwriter

from planner.files.source import Source
from planner.schemas.reading import parse_columns
from tests.files.samples import demand, line, read, refusal, said, times, workbook


def advised(message):
    table, columns = re.search(r'--table (\w+) --columns "([^"]*)"', message).groups()
    return {"table": table, "columns": parse_columns(columns)}


@pytest.mark.parametrize(
    "headers",
    [
        "part_id,schedule_date,target_qty",
        "article,due,units required",
        "itemName,DeadlineDay,predictedDemand",
    ],
)
def test_headers_are_read_by_their_words(headers):
    assert demand(f"{headers}\nX,2027-02-02,9") == {("2027-02-02", "X"): 9}


def test_a_word_that_changes_the_meaning_is_not_passed_over():
    assert "no header names quantity" in refusal("item,date,scrap qty\nX,2027-02-02,9")
    assert "could each be date" in refusal("item,plan date,target date,qty\nX,2027-02-02,2027-02-03,9")


def test_stations_may_be_known_by_their_names_alone():
    stations = line("Operation names,Avg task time,Predecessor tasks\nGlue,8,\nClamp,14,Glue").line.stations
    assert [(s.code, s.manual_ms, s.after) for s in stations] == [
        ("Glue", 8000, ()),
        ("Clamp", 14_000, ("Glue",)),
    ]


def test_a_slip_in_a_header_gets_the_option_that_mends_it():
    table = "Wroker name,Emploee no,Role,From,To\nOperator 1,op1,Operator,2027-02-01,2027-02-02"
    message = refusal(table + "\nOperator 2,op2,Operator,2027-02-03,2027-02-03")
    assert "row 1" in message and "a table of absences, but no header names operator" in message
    assert read(table, **advised(message)).plant.absences[-1].operator == "op1"


def test_the_advice_includes_the_predecessors():
    table = "Feladat,Ido,Elozmeny\n1,20,\n2,30,1\n3,25,1 2"
    assert line(table, **advised(refusal(table, by=line))).line.stations[2].after == ("1", "2")


def test_columns_between_spaces_are_read_once_they_are_named():
    table = " 1  14 L\n 2   6 E\n10  21 R\n"
    assert times(table, **advised(refusal(table, by=line))) == {"1": 14_000, "2": 6000, "10": 21_000}
    assert times("task time\nsaw 5", separator="space") == {"saw": 5000}


def test_fillers_totals_and_signatures_are_no_stations():
    content = workbook(
        ["Post", "Station", "Machine", "SMV"],
        ["Pin", "S1", "press", 0.3],
        ["Sew", "S2", "flatbed", 0.45],
        [None, None, None, 0],
        ["Total", "TT", 0, 0.75],
        [],
        ["Notes:"],
        [None, "Approved", None, "Foreman"],
    )
    assert times(content) == {"S1": 18_000, "S2": 27_000}


def test_the_elements_of_a_station_are_added_up_on_request():
    table = "Station,Element,Time (s)\n10,pick,4\n10,fit,11\n20,walk,3\n20,test,9"
    assert '--repeats "sum"' in refusal(table, by=line)
    assert times(table, repeats="sum") == {"10": 15_000, "20": 12_000}


@pytest.mark.parametrize(
    "table", ["item,week,qty\nX,W5,5\nX,W6,10", "item,week,qty\nX,5,5\nX,6,10", "item,KW 5,KW 6\nX,5,10"]
)
def test_an_option_gives_the_year(table):
    assert "option year (--year)" in refusal(table)
    assert demand(table, year="2027") == demand("item,week,qty\nX,2027-W05,5\nX,2027-W06,10")


def test_weeks_past_new_year_are_of_the_next():
    assert max(demand("item,W52,W53,W1\nX,5,5,5", year="2026")) == ("2027-01-08", "X")


def test_a_range_of_rows_picks_one_of_two_tables_or_part_of_one():
    two = "date,cell,qty\n2027-02-01,A,1\n2027-02-02,A,2\n\noperator,from,to\nop2,2027-02-03,2027-02-03"
    assert demand(two, rows="3") == {("2027-02-02", "A"): 2}
    assert read(two, rows="5-").plant.absences[-1].operator == "op2"


def test_a_constant_stands_for_a_missing_column():
    assert demand("item,qty\nX,5", fill={"date": "2027-02-02"}) == {("2027-02-02", "X"): 5}
    assert "no table here has or needs" in refusal("date,cell,qty\n2027-02-01,A,1", fill={"home": "A"})


def test_rows_are_kept_by_any_column():
    table = "date,cell,qty,site\n2027-02-01,A,1,North\n2027-02-01,Z,2,South"
    assert demand(table, keep={"site": "north"}) == {("2027-02-01", "A"): 1}
    assert "unknown header 'sit'" in refusal(table.replace("Z", "A"), keep={"sit": "north"})


def test_foreign_sheets_are_named_and_block_nothing():
    others = {
        "config": [["name", "value", "description"], ["locale", "en", "Language"]],
        "Settings": [["parameter", "value"], ["currency", "EUR"]],
        "routing": [["operation", "item", "quantity"], ["Make X", "X", 1]],
        "buyers": [["name", "date"], ["Acme", "2026-01-01"]],
        "purchase orders": [["item", "date", "quantity"], ["X", "2027-02-09", 500]],
        "resource": [["line", "efficiency"], ["Saw", 0.9]],
    }
    reading = read(workbook(orders=[["item", "due", "qty"], ["X", "2027-02-02", 9]], **others))
    assert ([row.quantity for row in reading.rows], reading.plant) == ([9], None)
    assert all(f"sheet {name!r}: skipped" in said(reading) for name in others)


def test_a_slip_in_a_sheet_of_the_plant_s_own_still_refuses_the_workbook():
    leave = [["employee", "date"], ["op1", "2027-02-02"], ["op9", "2027-02-02"]]
    assert "unknown operator 'op9'" in refusal(
        workbook(a=[["item", "due", "qty"], ["X", "2027-02-02", 9]], b=leave)
    )


@pytest.mark.parametrize(
    "arcs",
    [
        [["From task", "To task"], ["c", "a"], ["a", "b"]],
        [["predecessor", "successor"], ["c", "a"], ["a", "b"]],
        [["task", "predecessors"], ["a", "c"], ["b", "a"]],
    ],
)
def test_arcs_may_have_a_sheet_of_their_own(arcs):
    content = workbook(
        Links=arcs, Study=[["task", "time (s)"], ["a", 5], ["b", 6], ["c", 7]], Notes=[["Draft"]]
    )
    found = line(content)
    assert [station.after for station in found.line.stations] == [("c",), ("a",), ()]
    assert {report.sheet for report in found.others} == {"Links", "Notes"}
    assert read(content, cell="C").plant.cell_by_code["C"].stations == found.line.stations


def test_a_workbook_is_read_where_the_program_is_a_web_server(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/usr/bin/uwsgi")
    assert times(workbook(["station", "time (s)"], [1, 5])) == {"1": 5000}


@pytest.mark.parametrize("mac", [False, True])
def test_midnight_as_24_00_in_either_date_system(mac):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "date_1904": mac}) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["shift", "start", "end"])
        page.write_row(
            1,
            0,
            ["late", timedelta(hours=18) / timedelta(days=1), 1],
            book.add_format({"num_format": "hh:mm"}),
        )
    late = read(content.getvalue()).plant.shift_by_code["late"]
    assert (late.start, late.end) == (18 * 60, 24 * 60)


@pytest.mark.parametrize("before", [1, 400])
def test_a_control_character_is_refused_with_its_row(before):
    table = "date,cell,quantity\n" + "2027-02-01,A,1\n" * before + "2027-02-02,A,\x025\n"
    assert f"row {before + 2}" in refusal(table)


def test_a_file_s_name_is_text_that_any_database_can_store():
    assert Source("plan\x00\udcff.csv", b"").name == "plan??.csv"
