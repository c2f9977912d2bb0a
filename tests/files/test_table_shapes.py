"""Tables as pivot tables, ERP exports and hand-made sheets lay them out."""

from datetime import time

import pytest

from planner.domain.shifts import Break
from tests.files.samples import demand, line, read, refusal, said, times, workbook

TWO_DAYS = {("2027-01-04", "A"): 1, ("2027-01-05", "A"): 3}


@pytest.mark.parametrize(
    "table",
    [
        ",2027-01-04,2027-01-05\nA,1,3",
        "Demand\n,,2027-01-04,2027-01-05,Total\n,A,1,3,4",
        "Sum of Qty,Column Labels\nRow Labels,2027-01-04,2027-01-05,Grand Total\nA,1,3,4\nGrand Total,1,3,4",
        "Forecast\n,date,cell,demand\n,2027-01-04,A,1\n,2027-01-05,A,3",
        "cell,Mon 04/01/2027,Tue 05/01/2027\nA,1,3",
        "cell,Mon 01/04/2027,Tue 01/05/2027\nA,1,3",
        "cell,2027-01-04 qty,2027-01-05 qty\nA,1,3",
        "bucket,cell,quantity\n2027-01-04,A,1\n2027-01-05,[A] Pumps,3",
    ],
)
def test_other_layouts_give_the_same_demand(table):
    assert demand(table) == TWO_DAYS


def test_a_weekday_that_fits_neither_order_settles_nothing():
    assert "is ambiguous" in refusal("cell,Wed 04/01/2027\nA,1")


def test_an_unnamed_chart_among_other_sheets_is_not_taken_for_demand():
    plan = [["date", "cell", "quantity"], ["2027-01-04", "A", 1], ["2027-01-05", "A", 3]]
    assert demand(workbook(Input=plan, Scrap=[[None, "2027-01-06"], ["A", 9]])) == TWO_DAYS


@pytest.mark.parametrize(
    "table",
    [
        ",2027-01-04,,2027-01-05,\ncell,Forecast,Orders,Forecast,Orders\nA,2,1,4,3",
        "cell,2027-01-04 forecast,2027-01-04 orders,Forecast 2027-01-05,Orders 2027-01-05\nA,2,1,4,3",
        "cell,key figure,2027-01-04,2027-01-05\nA,Forecast,2,4\n,Orders,1,3",
    ],
)
def test_measures_are_asked_for_however_they_are_laid_out(table):
    assert "has several measures" in refusal(table)
    assert demand(table, measure="orders") == TWO_DAYS


def test_a_date_in_the_title_is_not_the_date_of_the_quantities():
    assert "not recognised" in refusal("Printed,2027-01-04\ncell,quantity\nA,5")


@pytest.mark.parametrize(
    ("header", "page"), [("Ilość", "cp1250"), ("Množství", "cp1250"), ("Sipariş", "cp1254")]
)
def test_a_mapped_header_is_found_in_a_legacy_code_page(header, page):
    content = f"date;cell;{header}\n2027-01-04;A;1\n2027-01-05;A;3".encode(page)
    assert demand(content, columns={"quantity": header}) == TWO_DAYS


def test_unknown_headers_in_a_legacy_code_page_come_with_the_page_that_was_tried():
    assert "was read as cp1252" in refusal("Päivä;Solu;Määrä\n2027-01-04;A;1".encode("cp1252"))


def test_a_table_without_a_header_is_told_how_to_name_its_columns():
    assert "date=column A; product=column B; quantity=column C" in refusal("13.03.27;A;120")


def test_names_typed_across_two_rows_are_one_header():
    content = workbook(["Station", "Manual", "Machine"], ["number", "time (min)", "time (s)"], [1, 2, 20])
    (station,) = line(content).line.stations
    assert (station.code, station.manual_ms, station.machine_ms) == ("1", 120_000, 20_000)


def test_a_few_whole_minutes_are_read_as_they_show():
    content = workbook(["station", "time"], [1, time(0, 1)], [2, time(0, 2)])
    assert times(content) == times("station,time\n1,00:01:00\n2,00:02:00") == {"1": 60_000, "2": 120_000}
    assert "if it was typed as minutes and seconds" in said(read(content, cell="N"))


def test_only_a_station_of_that_name_keeps_a_totals_row():
    plant = read('cell,station,manual_s\n"""TOTAL""","""SUM""",5\n"""TOTAL""",P2,5').plant
    study = read("station,manual_s\n1,5\n2,6\nTOTAL,11", plant=plant, cell="N").plant
    assert [station.code for station in study.cell_by_code["N"].stations] == ["1", "2"]
    retimed = read("station,manual_s\nSUM,7\nP2,5", plant=plant, cell="TOTAL").plant
    assert retimed.cell_by_code["TOTAL"].station_by_code["SUM"].manual_ms == 7000


def test_a_break_may_have_a_column_for_each_end():
    header = "shift,start,end,break start,break end\n"
    shifts = read(header + "x,00:00,06:00,01:00,01:30\ny,22:00,23:00,,").plant.shift_by_code
    assert (shifts["x"].breaks, shifts["y"].breaks) == ((Break(60, 90),), ())
    assert "a break needs a start and an end" in refusal(header + "x,22:00,06:00,01:00,")


def test_a_line_is_straight_unless_it_is_called_a_u():
    cells = read("cell,layout\nA,Line\nB,U line").plant.cell_by_code
    assert (cells["A"].layout, cells["B"].layout) == ("L", "U")


def test_a_chart_of_walking_times_needs_no_corner():
    (link,) = read(",A,B\nA,,7\nB,7,", prune=True).plant.neighbours
    assert link.minutes == 7


def test_time_cells_saved_with_a_twelve_hour_clock_are_durations():
    assert times("station,time\n1,12:01:30 AM\n2,12:00:45 AM") == {"1": 90_000, "2": 45_000}


def test_a_sigma_lost_to_the_code_page_still_marks_the_totals():
    assert times("station,manual_s\n1,5\n2,6\n?,11") == {"1": 5000, "2": 6000}
    assert times("station,manual_s\n1,5\n2,6\n?,4") == {"1": 5000, "2": 6000, "?": 4000}
