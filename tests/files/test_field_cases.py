"""Faults that users have met in other import software, one test for each."""

from datetime import date, time
from decimal import Decimal

import pytest

from tests.files.samples import demand, fixture, line, read, refusal, said, times, workbook


def test_a_week_with_a_closed_friday_is_spread_over_four_days():
    rows = read("week,cell,quantity\n2027-W02,A,1000").rows
    assert [(row.date.day, row.quantity) for row in rows] == [
        *((day, 250) for day in (11, 12, 13, 14)),
        *((day, 0) for day in (15, 16, 17)),
    ]


@pytest.mark.parametrize("total", ["1", "1003", "10.5", "0.000007"])
def test_any_total_is_kept_exactly(total):
    quantities = demand(f"date,cell,quantity\n2027-W02,A,{total}").values()
    assert sum(quantities) == Decimal(total)
    assert "." in total or all(quantity == int(quantity) for quantity in quantities)


def test_week_53_exists_only_in_a_long_year():
    assert min(demand("date,cell,quantity\n2026-W53,A,4")) == ("2026-12-28", "A")
    assert "'2025-W53' does not exist: 2025 has 52 weeks" in refusal("date,cell,quantity\n2025-W53,A,4")


@pytest.mark.parametrize(
    "table",
    [
        "date,cell,quantity\n2027-01,A,190",
        "date,cell,quantity\n202701,A,190",
        "date,cell,quantity\nJan 2027,A,190",
        "from,to,cell,quantity\n2027-01-04,2027-01-29,A,190",
    ],
)
def test_a_month_or_a_range_is_spread_over_its_working_days(table):
    # January 2027 has 21 weekdays, of which two are closed.
    found = demand(table)
    assert list(found.values()) == [10] * 19
    assert (min(found)[0], max(found)[0]) == ("2027-01-04", "2027-01-29")


@pytest.mark.parametrize(
    "table",
    [
        "item_code,delivery_date,demand_qty\nX,2027-01-04,5",
        "product_id,date_from,date_to,product_uom_qty\nX,2027-01-04,2027-01-04,5",
    ],
)
def test_erp_headers_are_recognised(table):
    assert demand(table) == {("2027-01-04", "X"): 5}


@pytest.mark.parametrize(
    ("dates", "bucket"),
    [
        (("2027-02-01", "2027-02-08", "2027-02-15"), "week"),
        (("2027-02-01", "2027-03-01", "2027-04-01"), "month"),
    ],
)
def test_dates_a_week_or_a_month_apart_warn_and_name_the_bucket_option(dates, bucket):
    table = "date,cell,quantity\n" + "".join(f"{day},A,100\n" for day in dates)
    assert f"set the option bucket (--bucket) to {bucket}" in said(read(table))
    assert len(demand(table)) == 3
    assert "Warning" not in said(read(table, bucket=bucket))
    assert len(demand(table, bucket=bucket)) == {"week": 15, "month": 20 + 23 + 22}[bucket]


def test_a_wide_forecast_is_the_same_as_the_long_one():
    long = "date,cell,quantity\n2027-01-04,A,1\n2027-01-05,A,2\n2027-01-04,B,3\n2027-01-05,B,4"
    assert demand("cell,2027-01-04,2027-01-05\nA,1,2\nB,3,4") == demand(long)


@pytest.mark.parametrize("header", ["measure", "Type", ""])
def test_several_measures_are_not_summed(header):
    table = f"item,{header},2027-01-04,2027-01-05\nX,Forecast,10,20\nX,Orders,7,8"
    assert "several measures ('Forecast', 'Orders'): say which to read with the option measure" in refusal(
        table
    )
    assert demand(table, measure="orders") == {("2027-01-04", "X"): 7, ("2027-01-05", "X"): 8}


def test_a_semicolon_file_has_day_first_dates_and_decimal_commas():
    assert demand("cell;date;quantity\nB;13.03.27;120") == {("2027-03-13", "B"): 120}
    assert times("station;manual_s\nP1;12,5") == {"P1": 12_500}


def test_an_ambiguous_date_names_its_option():
    table = "date,cell,quantity\n03/04/2027,A,5"
    assert "2027-03-04 or 2027-04-03" in refusal(table)
    assert "option date_order (--date-order)" in refusal(table)
    assert demand(table, date_order="mdy") == {("2027-03-04", "A"): 5}


@pytest.mark.parametrize("separator", ",;\t")
def test_an_ambiguous_quantity_names_its_option(separator):
    table = "date,cell,quantity\n2027-01-04,A,1.200\n2027-01-05,A,300".replace(",", separator)
    assert "row 2, column C (quantity): '1.200' is ambiguous: it could be 1.2 or 1200" in refusal(table)
    assert "option decimal_mark (--decimal-mark)" in refusal(table)
    assert demand(table, decimal_mark="comma")["2027-01-04", "A"] == 1200


def test_a_code_keeps_its_leading_zeros():
    assert demand("date,product,quantity\n2027-01-04,00123,5") == {("2027-01-04", "00123"): 5}
    assert times("station,manual_s\n00123,5") == {"00123": 5000}


def test_predecessors_are_read_however_they_are_typed():
    typed = ["4,6", 4.6, "4;6", "4 6", "-", None]
    rows = [[4, 1], [6, 1], *([10 + n, 1, after] for n, after in enumerate(typed))]
    stations = line(workbook(["station", "manual_s", "after"], *rows)).line.stations
    assert [station.after for station in stations[2:]] == [("4", "6")] * 4 + [()] * 2


def test_a_table_is_found_under_its_title_and_without_its_totals():
    content = workbook(
        ["Time study"],
        ["Line:", "Pumps", "Date:", date(2027, 1, 4)],
        *[[]] * 8,
        ["Station", "Name", "Manual\ntime (s)", "Machine\ntime (s)"],
        ["P1", "Fit the\nhousing", 5, 20],
        ["P2", "Pack", 7],
        ["Total", None, 12, 20],
        merged=["A1:D1", "A14:B14"],
    )
    found = line(content)
    assert [(s.code, s.name, s.manual_ms, s.machine_ms) for s in found.line.stations] == [
        ("P1", "Fit the housing", 5000, 20_000),
        ("P2", "Pack", 7000, 0),
    ]
    assert found.report.header_row == 11
    assert "row 14 (totals)" in "\n".join(found.report.lines())


def test_headers_in_another_language_need_a_mapping():
    table = "Dzień;Gniazdo;Ilość\n2027-01-04;A;5"
    assert "Its headers are 'Dzień', 'Gniazdo', 'Ilość'" in refusal(table)
    assert "option columns (--columns)" in refusal(table)
    columns = {"date": "dzień", "cell": "Gniazdo", "quantity": "Ilość"}
    assert demand(table, columns=columns) == {("2027-01-04", "A"): 5}


def test_a_time_column_for_each_product_gives_per_product_times():
    plant = read("cell,station,name,M1,M2\nC,10,a,5,6\nC,20,b,0,4\nC,50,c,8,0").plant
    cell = plant.cell_by_code["C"]
    own = {code: plant.product_by_code[code].cells[0] for code in ("M1", "M2")}
    assert [own["M1"].at(station).manual_ms for station in cell.stations] == [5000, 0, 8000]
    assert [own["M2"].at(station).manual_ms for station in cell.stations] == [6000, 4000, 0]


@pytest.mark.parametrize(
    "content",
    [
        "station,time (min)\nP1,1.5",
        "station,SAM\nP1,1.5",
        "station,time\nP1,01:30",
        workbook(["station", "time"], ["P1", time(0, 1, 30)]),
    ],
    ids=["min", "SAM", "mm:ss", "time cell"],
)
def test_times_in_minutes_are_converted(content):
    assert times(content) == {"P1": 90_000}


def test_a_cycle_or_an_unknown_predecessor_names_the_stations():
    assert "precedence cycle: P1 → P2 → P1" in refusal("station,manual_s,after\nP1,1,P2\nP2,1,P1", by=line)
    assert "row 3, column C (after): station 'P2': unknown station 'P11'; did you mean 'P1'?" in refusal(
        "station,manual_s,after\nP1,1,\nP2,1,P11", by=line
    )


def test_an_in2_file_ends_at_its_end_mark():
    stations = line(fixture("remarks.IN2")).line.stations
    assert [(s.manual_ms, s.after) for s in stations] == [
        (6000, ()),
        (2000, ("1",)),
        (5000, ("1",)),
        (7000, ("3",)),
    ]
