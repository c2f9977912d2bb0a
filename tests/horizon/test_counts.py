"""Storing actuals and stock counts."""

import pytest

from planner.domain.counts import Actual, StockCount
from planner.domain.errors import InputError
from planner.services.counts.recording import delete_counts, list_actuals, list_stock_counts, record_counts
from planner.store.forecasts import RowFilter
from planner.store.horizon.actuals import ActualFilter, latest_actuals
from planner.store.paging import EVERYTHING
from tests.small_plant import MONDAY, TUESDAY, contents, update
from tests.week import EARLY, NIGHT, at, document


def standing(db):
    with db.read() as connection:
        return [count.made for count, _ in latest_actuals(connection, ActualFilter())]


def test_every_time_is_kept_and_the_latest_stands_though_it_is_after_midnight(empty_db):
    db = empty_db
    update(db, **document(shifts=[EARLY, NIGHT]))
    rows = [Actual(MONDAY, "A", made, time=hour * 60) for hour, made in ((2, 300), (23, 250), (6, 0))]
    with at("06:30", 1):
        assert record_counts(db, "test", rows).stored == 3
        again = record_counts(db, "test", [*rows, Actual(MONDAY, "A", 310, time=120)])
        assert (again.stored, again.unchanged, standing(db)) == (1, 2, [310])
        record_counts(db, "test", [Actual(MONDAY, "A", 400, time=360)])
    assert [row.made for row in list_actuals(db, ActualFilter(), EVERYTHING).items] == [0, 250, 310, 400]
    assert (delete_counts(db, "test", ActualFilter(time=360)), standing(db)) == (2, [310])
    assert (delete_counts(db, "test", ActualFilter(cell="A")), contents(db)["actual_series"]) == (2, [])


def test_a_stock_count_replaces_the_last_and_can_be_deleted(small_db):
    with at("08:00"):
        for stock in (5, 7):
            record_counts(small_db, "test", [StockCount(MONDAY, "product", "X", stock)])
    assert [row.stock for row in list_stock_counts(small_db, RowFilter(), EVERYTHING).items] == [7]
    assert [delete_counts(small_db, "test", RowFilter(**{k: "X"})) for k in ("cell", "product")] == [0, 1]


@pytest.mark.parametrize(
    ("row", "told"),
    [
        (Actual(MONDAY, "Z", 1), r"cell: unknown cell 'Z'"),
        (Actual(MONDAY, "A", 1, "Z"), r"product: unknown product 'Z'"),
        (Actual(MONDAY, "B", 1, "X"), r"product: X is not made in cell B"),
        (Actual(MONDAY, "A", 1, time=481), r"time: 08:01 on 2100-01-04 is yet to come"),
        (Actual(TUESDAY, "A", 1), r"date: 2100-01-05 is yet to come"),
        (StockCount(TUESDAY, "cell", "A", 1), r"date: 2100-01-05 is yet to come"),
        (StockCount(MONDAY, "product", "A", 1), r"product: unknown product 'A'"),
    ],
)
def test_a_bad_count_is_refused_by_its_row_and_nothing_is_stored(small_db, row, told):
    before = contents(small_db)
    with at("08:00"), pytest.raises(InputError, match=r"rows\[1\]\." + told):
        record_counts(small_db, "test", [Actual(MONDAY, "A", 100, time=480), row])
    assert contents(small_db) == before
