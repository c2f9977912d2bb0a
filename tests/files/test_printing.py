"""Exported workbooks on paper."""

import io
from zipfile import ZipFile

import pytest

from planner.files.writing.sheets import Sheet, as_workbook


@pytest.mark.parametrize(("columns", "fitted"), [(9, True), (100, False)])
def test_a_sheet_prints_one_page_wide_unless_it_would_be_unreadable(columns, fitted):
    sheet = Sheet("Cells", [f"h{n}" for n in range(columns)], [["long " * 60] * columns])
    with ZipFile(io.BytesIO(as_workbook([sheet]))) as book:
        assert (b'fitToPage="1"' in book.read("xl/worksheets/sheet1.xml")) == fitted
        assert b"Print_Titles" in book.read("xl/workbook.xml")
        assert b'wrapText="1"' in book.read("xl/styles.xml")
        assert b'customHeight="1"' in book.read("xl/worksheets/sheet1.xml")
