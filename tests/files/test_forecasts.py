import json
from datetime import date
from decimal import Decimal

import pytest

from planner.domain import limits
from tests.files.samples import demand, fixture, read, refusal, said, workbook

CLEAN = "date,cell,quantity\n2027-01-04,A,1200.5\n2027-01-14,B,14\n"
EXPECTED = {("2027-01-04", "A"): Decimal("1200.5"), ("2027-01-14", "B"): 14}
SAVED_AGAIN = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "bars": CLEAN.replace(",", " | "),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "padded quotes": '"date" , "cell" , "quantity"\n"2027-01-04" ,"a ",1200.5\n2027-01-14,="B",14',
    "french": "Échéance;Îlot;Quantité\n04/01/2027;A;1\xa0200,5\n14/01/2027;B;14".encode("cp1252"),
    "german": "Datum;Zelle;Menge (Stk)\nMo, 04.01.2027;A;1.200,5\nDo, 14.01.2027;B;14",
    "spanish": "Fecha;Célula;Cantidad\n4 de enero de 2027;A;1200,5\n14-ene-27;B;14".encode("cp850"),
    "american": 'DUE DATE,Work Center,QTY\n"Jan 4th, 2027",A,"1,200.5"\n1/14/27 12:00 AM,B,14',
    "day numbers": "date,cell,quantity\n46391,A,1.2005E3\n20270114,B,１４",
    "titles and notes": f"Forecast, week 1\n# Exported: 2026-12-01\n\n{CLEAN}Total,,1214.5\n\nPage 1 of 1",
    "units in cells": "date;cell;quantity\n2027-01-04;A;1.200,5 pcs\n2027-01-14;B;14 Stück",
    "units row": CLEAN.replace("quantity\n", "quantity\n,,pcs\n"),
    "group row": "Details,,Values\n" + CLEAN,
    "header again": CLEAN.replace("2027-01-14", ",,\ndate,cell,quantity\n2027-01-14"),
    "subtotals": CLEAN.replace("2027-01-14", ",A Total,1200.5\n2027-01-14"),
    "unlabelled total": CLEAN + ",,1214.5",
    "cells as items": "item,date,qty\nA,2027-01-04,1200.5\nB,2027-01-14,14",
    "a column for each cell": "date,A,B,Total\n2027-01-04,1200.5,,1200.5\n2027-01-14,,14,14",
    "wide with totals": "cell,name,04/01/2027,14/01/2027,Total\nA,P,1200.5,,1\nB,V,-,14,14\nTotal,,1,14,15",
    "wide with weekdays": "cell,2027-01-04,2027-01-14\n,Mon,Thu\nA,1200.5,\nB,,14",
    "json": json.dumps(
        {
            "rows": [
                {"date": "2027-01-04", "cell": "a", "quantity": 1200.5},
                {"date": "2027-01-14", "cell": "B", "product": None, "quantity": 14},
            ]
        }
    ),
}


@pytest.mark.parametrize("way", SAVED_AGAIN)
def test_a_forecast_saved_another_way_reads_the_same(way):
    assert demand(SAVED_AGAIN[way]) == EXPECTED


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2027-01-04,A,", "row 2, column C (quantity): is empty"),
        ("2027-01-04,A,-5", "must not be negative"),
        ("2027-01-04,A,NaN", "must be a number, not 'NaN'"),
        ("2027-01-04,A,#N/A", "holds the spreadsheet error #N/A"),
        ("2027-01-04,A,2e9", "the limit is 1,000,000,000"),
        ("2027-01-04,A,9e8\n2027-01-04,A,9e8", "adds up to 1,800,000,000 on 2027-01-04"),
        ("2027-01-04,A,12,5", "row 2: has 4 values under 3 headers"),
        ('2027-01-04,"A,5\n2027-01-05,A,5', "row 2: a quote"),
        ("2027-02-30,A,5", "'2027-02-30' does not exist"),
        ("1927-01-04,A,5", "is outside 1970-01-01 to 2199-12-31"),
        ("13/01/2027,A,5\n01/14/2027,A,5", "put the day and month in different orders"),
        ("25-03-27,A,5", "2025-03-27 or 2027-03-25"),
        ("Jan 27,A,5\nJan 28,A,5", "could be a day or a month"),
        ("W05,A,5", "it needs a year"),
        ("202714,A,5", "for weeks set the option bucket"),
        ('2027-01-04,A,1.5\n2027-01-05,A,"1,5"', "has a decimal point but '1,5' a decimal comma"),
        ("2027-01-04,A,5\n,B,6", "row 3, column A (date): is empty"),
        ("2027-01-04,A,5\n2027-01-04,A,6\n,,12", "row 4, column A (date): is empty"),
    ],
)
def test_a_faulty_row_is_refused_by_place_and_cause(rows, message):
    assert message in refusal("date,cell,quantity\n" + rows)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("date,cell,qty (000)\n2027-01-04,A,5", "is in thousands"),
        ("date,cell,qty,qty\n2027-01-04,A,5,6", "as in quantity=column C"),
        ("date,cell,forecast,orders\n2027-01-04,A,5,6", "several measures ('forecast', 'orders')"),
        ("date,cell,kind,qty\n2027-01-04,A,Forecast,5\n2027-01-04,A,Actual,6", "several measures"),
        ("cell,2027-01-04,2027-01-05,Jan 2027\nA,1,2,3", "covers days that"),
        ("cell,2027-01-04,2027-O1-05,2027-01-06\nA,1,2,3", "column C (2027-O1-05): has no date for a header"),
        ("cell,2025-W52,2025-W53\nA,1,2", "column C (2025-W53): '2025-W53' does not exist"),
        ("from,to,cell,qty\n2027-01-05,2027-01-04,A,1", "ends on 2027-01-04, before it starts"),
        ("from,to,cell,qty\n2027-01-05,2029-01-04,A,1", "the limit is 366"),
        ("date,product,cell,qty\n2027-01-04,00123,A,1", "names both product '00123' and cell 'A'"),
        ("date,product,qty\n2027-01-04,A,1", "unknown product 'A'"),
        ("date,qty\n2027-01-04,1", "If it is all for one cell, set the option cell"),
        ("cell,KW 1,KW 2\nA,1,2", "A week or a month needs its year"),
        ("", "file1: is empty"),
        ("<html><table></table></html>", "is a web page or XML"),
        ('{"rows": [{"date": "2027-01-04", "cell": "A", "quantity": true}]}', "rows[0].quantity: must be a"),
        ('{"rows": [{"date": "2027-01-04", "cel": "A", "quantity": 1}]}', "did you mean 'cell'?"),
        ('{"rows": [{"date": "2027-01-04", "cell": "AA", "quantity": 1}]}', "rows[0].cell: unknown cell"),
    ],
)
def test_a_doubtful_table_is_refused(table, message):
    assert message in refusal(table)


def test_the_problems_of_all_files_come_together_and_each_cause_once():
    lines = refusal(
        "date,product,quantity\n2027-01-04,XX,1\n2027-01-05,XX,x\n",
        "operator,from,to\nop9,2027-01-04,2027-01-04",
    ).splitlines()
    assert [text.partition(";")[0] for text in lines] == [
        "file1: row 2, column B (product): unknown product 'XX'",
        "file1: row 3, column C (quantity): must be a number, not 'x'",
        "file2: row 2, column A (operator): unknown operator 'op9'",
    ]
    assert lines[0].endswith("did you mean 'X'? (also in 1 later row)")


def test_one_late_date_settles_the_order_of_the_whole_column():
    assert ("2027-03-04", "A") in demand("date,cell,quantity\n03/04/2027,A,1\n03/15/2027,A,1")


def test_one_decimal_settles_the_mark_of_the_whole_column():
    assert demand("date;cell;quantity\n2027-01-04;A;1.200\n2027-01-05;A;7,5")["2027-01-04", "A"] == 1200


def test_rows_add_up_in_a_file_and_a_later_file_replaces_them():
    first = "date,cell,quantity,shift\n2027-01-04,A,1,early\n2027-01-04,A,2,Early\n2027-01-05,A,4,"
    assert [(row.quantity, row.shift) for row in read(first).rows] == [(3, "early"), (4, None)]
    assert demand(first, "date,cell,quantity\n2027-01-04,A,9") == {
        ("2027-01-04", "A"): 9,
        ("2027-01-05", "A"): 4,
    }


def test_a_forecast_can_come_before_its_plant():
    assert demand(CLEAN, fixture("plant.json"), plant=None) == EXPECTED
    assert "no plant is stored yet" in refusal(CLEAN, plant=None)
    assert read(CLEAN).plant is None


def test_a_blank_in_a_wide_forecast_is_missing_and_a_dash_is_zero():
    assert [(row.date.day, row.quantity) for row in read("cell,2027-01-04,2027-01-05\nA,,-").rows] == [(5, 0)]


@pytest.mark.parametrize(("item", "days"), [("cell,B", 6), ("cell,A", 5), ("product,00123", 5)])
def test_a_week_is_spread_over_the_days_on_which_the_item_can_be_made(item, days):
    kind, code = item.split(",")
    assert list(demand(f"week,{kind},quantity\n2027-W03,{code},30").values()) == [30 // days] * days


def test_a_week_tied_to_a_shift_is_spread_over_that_shift():
    assert demand("week,cell,shift,quantity\n2027-W03,B,weekend,30") == {("2027-01-23", "B"): 30}


def test_a_range_without_a_working_day_keeps_its_total():
    table = "from,to,cell,quantity\n2027-01-15,2027-01-17,A,30"
    assert demand(table) == {("2027-01-15", "A"): 30}
    assert "has no working day" in said(read(table))


@pytest.mark.parametrize(
    "table",
    [
        "Jahr;KW;Zelle;Menge\n2027;3;A;50",
        "week,cell,qty\n202703,A,50",
        "week,cell,qty\n2027-01-20,A,50",
        "week starting,cell,qty\n2027-01-17,A,50",
        "week ending,cell,qty\n2027-01-24,A,50",
        "cell;KW 03/2027\nA;50",
        ",2027,\ncell,W03,W04\nA,50,",
    ],
)
def test_weeks_are_read_in_their_usual_spellings(table):
    assert demand(table) == {(f"2027-01-{day}", "A"): 10 for day in range(18, 23)}


def test_measures_under_merged_dates_are_chosen_by_name():
    content = workbook(
        ["item", date(2027, 1, 4), None, date(2027, 1, 5)],
        [None, "Forecast", "Orders", "Forecast", "Orders"],
        [123, 1, 2, 3, 4],
        merged=["A1:A2", "B1:C1", "D1:E1"],
    )
    assert "several measures" in refusal(content)
    assert demand(content, measure="Orders") == {("2027-01-04", "00123"): 2, ("2027-01-05", "00123"): 4}


def test_an_item_named_once_above_its_measures_is_read():
    table = "item,,2027-01-04\nX,Forecast,1\n,Orders,2\n00123,Forecast,3\n,Orders,4"
    assert demand(table, measure="orders") == {("2027-01-04", "X"): 2, ("2027-01-04", "00123"): 4}


def test_an_ignored_column_lets_its_rows_add_up():
    table = "item,region,2027-01-04\nX,North,1\nX,South,2"
    assert "ignore=region" in refusal(table)
    assert demand(table, columns={"ignore": "region"}) == {("2027-01-04", "X"): 3}


def test_a_table_without_headers_is_mapped_by_letter_and_keeps_its_first_row():
    columns = {"date": "column A", "cell": "column b", "quantity": "column C"}
    assert demand(CLEAN.partition("\n")[2], columns=columns) == demand(CLEAN, columns=columns) == EXPECTED


def test_a_timestamp_in_utc_is_warned_of():
    assert "not moved to the plant's time zone" in said(read("date,cell,qty\n2027-01-03T23:00:00Z,A,1"))


def test_a_mapping_that_matches_nothing_is_refused():
    assert "unknown header 'quantiti'; did you mean 'quantity'?" in refusal(
        CLEAN, columns={"quantity": "quantiti"}
    )
    assert "unknown field 'quantiy'" in refusal(CLEAN, columns={"quantiy": "quantity"})


def test_spreading_counts_towards_the_limit_of_rows(monkeypatch):
    monkeypatch.setattr(limits, "FORECAST_ROWS", 40)
    assert "past the limit of 40 forecast rows" in refusal("cell,2027-01,2027-02\nA,1,1")
