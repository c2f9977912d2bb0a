"""Each form of plain column, including those that no field of the plant has."""

from datetime import date
from decimal import Decimal

import pytest

from planner.files.contents import open_source
from planner.files.options import NO_OPTIONS
from planner.files.parts.plain_columns import FORMS
from planner.files.writing.sheets import Sheet, as_csv, as_workbook
from planner.schemas.fields import Clock, Day, Exact, Flag, Seconds, Text, Whole
from tests.files.samples import source

VALUES = {
    Text: " =1+1 ",
    Whole: 0,
    Exact: Decimal("1.125"),
    Day: date(2027, 3, 4),
    Clock: 630,
    Flag: False,
    Seconds: 7_501,
}


def table_of(values, write=as_csv):
    rows = [(f"P{number}", value) for number, value in enumerate(values)]
    (table,) = open_source(
        source(write(Sheet("Stations", ("station", "machine_s"), rows))), NO_OPTIONS
    ).tables
    return table


@pytest.mark.parametrize("write", [as_csv, lambda sheet: as_workbook([sheet])])
@pytest.mark.parametrize("field", FORMS)
def test_a_value_and_a_blank_are_read_as_they_were_written(field, write):
    form, values = FORMS[field], [VALUES[field], None]
    assert form.read(table_of(map(form.written, values), write), "machine_s") == values


def test_a_month_is_no_date():
    table = table_of(["Mar 2027"])
    FORMS[Day].read(table, "machine_s")
    assert [problem.cause for problem in table.problems] == ["must be one date, not Mar 2027"]
