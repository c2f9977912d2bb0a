from datetime import date

import pytest

from planner.domain.counts import Actual, StockCount
from tests.files.samples import demand, read, refusal, workbook

DAY = date(2027, 2, 2)


def counts(*contents, **options):
    return [count.row for count in read(*contents, **options).counts]


@pytest.mark.parametrize(
    "content",
    [
        "date,cell,made\n2027-02-02,A,400",
        "production_date,line_id,good_qty,scrap\n2027-02-02,a,400,3",
        "date,cell,made\n2027-02-02,A,100\n2027-02-02,A,400",
        workbook(Actuals=[["date", "cell", "quantity"], [DAY, "A", 400]]),
    ],
    ids=range(4),
)
def test_actuals_in_their_usual_forms(content):
    scrap = 3 if isinstance(content, str) and "scrap" in content else None
    assert (counts(content), demand(content)) == ([Actual(DAY, "A", 400, scrap=scrap)], {})


def test_a_count_may_have_a_product_and_a_time():
    assert counts("date,product,made,time\n2027-02-02,X,90,10:00") == [Actual(DAY, "A", 90, "X", 600)]
    night = "shift,start,end\nnight,22:00,06:00"
    assert counts(night, "date,cell,made\n2027-02-03 02:00,B,90") == [Actual(DAY, "B", 90, None, 120)]


def test_the_counts_of_two_shifts_are_added_up_only_on_request():
    table = "date,cell,shift,made\n2027-02-02,B,early,300\n2027-02-02,B,weekend,200"
    assert '--repeats "sum"' in refusal(table)
    assert counts(table, repeats="sum") == [Actual(DAY, "B", 500)]


def test_stock_by_cell_or_product():
    table = "date,cell,product,stock\n2027-02-02,A,,40\n2027-02-02,,X,7"
    assert counts(table) == [StockCount(DAY, "cell", "A", 40), StockCount(DAY, "product", "X", 7)]


@pytest.mark.parametrize("header", ["stock", "actual"])
def test_beside_a_quantity_they_are_only_columns_of_a_forecast(header):
    table = f"date,cell,quantity,{header}\n2027-02-02,A,5,9"
    assert (demand(table), counts(table)) == ({("2027-02-02", "A"): 5}, [])


def test_a_count_that_may_have_thousands_is_asked_about_once():
    (problem,) = refusal("date,cell,made\n2027-01-04,A,1.200").splitlines()
    assert "it could be 1.2 or 1200" in problem
