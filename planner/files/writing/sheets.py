"""Tidy tables as CSV or xlsx. Text stays text, even where it looks like a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from planner.domain.errors import InputError
from planner.domain.units import plain
from planner.files.delimited import FORMULA
from planner.wording import say

Written = str | int | float | Decimal | date | datetime | None
_MOST_ROWS = 1_048_576
_LONGEST_TEXT = 32_767
_COLUMNS_ON_A_PAGE = 24
_LINE_POINTS, _MOST_LINES = 15, 27
_HEADER = {"bold": True, "bg_color": "#DDE5F0", "bottom": 1, "num_format": "@"}


@dataclass(frozen=True)
class Sheet:
    """`texts` are the columns to format as text, so that a spreadsheet keeps a typed `00123` or `4,6`."""

    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Written]]
    texts: Sequence[str] = ()
    widest: int = 50


def as_csv(sheet: Sheet) -> bytes:
    """With a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    rows: Iterable[Sequence[Written]] = chain([sheet.headers], sheet.rows)
    csv.writer(text).writerows([_in_csv(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _in_csv(value: Written) -> str:
    if isinstance(value, str):
        return f"'{value}" if FORMULA.match(value.lstrip()) else value
    if isinstance(value, Decimal):
        return _digits(value)
    return "" if value is None else value.isoformat() if isinstance(value, date) else str(value)


def _digits(number: Decimal) -> str:
    """1.125 gets a fourth decimal, so that no reader takes it for a thousand and more."""
    text = plain(number)
    return text + "0" * (len(text.partition(".")[2]) == 3)


def as_workbook(sheets: Iterable[Sheet]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        styles = {
            "header": book.add_format(_HEADER),
            # Indented, to stand clear of the filter's button and of the next column.
            "number_header": book.add_format(_HEADER | {"align": "right", "indent": 2}),
            "number": book.add_format({"align": "right", "indent": 2, "valign": "top"}),
            "prose": book.add_format({"text_wrap": True, "valign": "top"}),
            "word": book.add_format({"valign": "top"}),
            "text": book.add_format({"valign": "top", "num_format": "@"}),
            "date": book.add_format({"num_format": "yyyy-mm-dd", "align": "left", "valign": "top"}),
            "moment": book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left", "valign": "top"}),
        }
        for sheet in sheets:
            _write_sheet(book.add_worksheet(sheet.name), sheet, styles)
    return content.getvalue()


def _write_sheet(page: Any, sheet: Sheet, styles: dict[str, Any]) -> None:
    rows = iter(sheet.rows)
    sample = list(islice(rows, 200))
    wrapped = []
    for column, header in enumerate(sheet.headers):
        longest = max((_length(row[column]) for row in sample), default=0)
        width = min(max(longest, len(header) + 2, 8) + 3, sheet.widest)
        numeric = any(isinstance(row[column], int | float | Decimal) for row in sample)
        style = "number" if numeric else "prose" if longest > sheet.widest else "word"
        wrapped += [column] if style == "prose" and header not in sheet.texts else []
        page.set_column(column, column, width, styles["text" if header in sheet.texts else style])
        _write_text(page, 0, column, header, styles["number_header" if numeric else "header"])
    number = 0
    for number, row in enumerate(chain(sample, rows), 1):
        if number == _MOST_ROWS:
            raise InputError.at(
                sheet.name, say("has more than a sheet's {most:n} rows: export it as CSV", most=_MOST_ROWS)
            )
        # LibreOffice does not make a row taller for the text that wraps in it.
        if (lines := max((_length(row[column]) // sheet.widest + 1 for column in wrapped), default=1)) > 1:
            page.set_row(number, _LINE_POINTS * min(lines + 1, _MOST_LINES))
        for column, value in enumerate(row):
            if value is not None and value != "":
                _write_value(page, number, column, value, styles)
    page.freeze_panes(1, 0)
    _fit_to_paper(page, len(sheet.headers))
    if len(sheet.headers) > 1:
        page.autofilter(0, 0, number, len(sheet.headers) - 1)


def _length(value: Written) -> int:
    return len("yyyy-mm-dd hh:mm" if isinstance(value, datetime) else _in_csv(value))


def _fit_to_paper(page: Any, columns: int) -> None:
    """A row stays on one page, under its headers. A matrix of many columns would shrink past reading."""
    page.set_landscape()
    page.set_margins(left=0.4, right=0.4)
    page.repeat_rows(0)
    page.set_footer("&L&A&R&P / &N")
    if columns <= _COLUMNS_ON_A_PAGE:
        page.fit_to_pages(1, 0)


def _write_value(page: Any, row: int, column: int, value: Written, styles: dict[str, Any]) -> None:
    if isinstance(value, str):
        _write_text(page, row, column, value, None)
    elif isinstance(value, datetime):
        # A sheet has no time zones: this is the time on the plant's clocks.
        page.write_datetime(row, column, value.replace(tzinfo=None), styles["moment"])
    elif isinstance(value, date):
        page.write_datetime(row, column, value, styles["date"])
    elif isinstance(value, Decimal) and Decimal(f"{float(value):.15g}") != value:
        page.write_string(row, column, _digits(value))
    else:
        page.write_number(row, column, float(value or 0))


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > _LONGEST_TEXT:
        raise InputError.at(
            page.name,
            say("row {row} needs more than a cell's {most:n} characters", row=row + 1, most=_LONGEST_TEXT),
        )
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as its own markup.
        page.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        page.write_string(row, column, text, style)
