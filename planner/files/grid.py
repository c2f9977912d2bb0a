"""A sheet or a text table as rows of plain values, before anything is known of its meaning."""

import re
import unicodedata
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from planner.domain import limits
from planner.domain.errors import TooLargeError
from planner.domain.units import plain
from planner.wording import joined, say

Value = str | Decimal | date | timedelta
"""An empty cell is "". A time of day is the time since midnight. A date with a time is a datetime."""
Row = tuple[Value, ...]
Area = tuple[int, int, int, int]
"""First and last row number, then first and last column index."""

# A full forecast still has room for its titles and totals.
MOST_ROWS = limits.FORECAST_ROWS + 1_000
MOST_COLUMNS = 16_384
MOST_CELLS = 20_000_000

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_HARD_SPACES = re.compile("[\xa0\u2007\u202f]")
_BREAKS = re.compile("[\t\n\v\f\r\x85\u2028\u2029]")
_DAY_ZERO = datetime(1899, 12, 31)  # noqa: DTZ001


@dataclass
class Grid:
    """Only rows that hold something, each with the number that a spreadsheet shows beside it."""

    sheet: str | None = None
    rows: list[Row] = field(default_factory=list)
    numbers: "array[int]" = field(default_factory=lambda: array("L"))
    merged: Sequence[Area] = ()
    hidden: bool = False
    separator: str | None = None
    formats: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def at(self, number: int, column: int) -> Value:
        index = bisect_left(self.numbers, number)
        row = self.rows[index] if index < len(self.rows) and self.numbers[index] == number else ()
        return row[column] if column < len(row) else ""

    def fill(self, rows: Iterable[Iterable[Any]], values: "Values") -> None:
        clean = values.__getitem__
        for number, raw in enumerate(rows, 1):
            row = tuple(map(clean, raw))
            if row.count("") < len(row):
                self.rows.append(row)
                self.numbers.append(number)
            if len(self.rows) > MOST_ROWS or number > 3 * MOST_ROWS:
                raise too_many_rows()
            if len(row) > MOST_COLUMNS:
                raise too_large(say("{most:n} columns", most=MOST_COLUMNS))


def too_large(limit: str) -> TooLargeError:
    return TooLargeError.at("", say("is past the limit of {limit}", limit=limit))


def too_many_rows() -> TooLargeError:
    return too_large(say("{most:n} rows", most=limits.FORECAST_ROWS))


class Values(dict[Any, Value]):
    """Cleans each distinct value once, so that a million rows share their dates and codes."""

    def __missing__(self, raw: Any) -> Value:
        value = self[raw] = self.clean(raw)
        return value

    def clean(self, raw: Any) -> Value:
        if isinstance(raw, str):
            return clean_text(raw)
        if isinstance(raw, float | int):
            # A spreadsheet shows fifteen digits; the rest is binary noise.
            number = Decimal(f"{raw:.15g}")
            return number if number.is_finite() else str(raw)
        if isinstance(raw, time):
            return datetime.combine(_DAY_ZERO, raw) - _DAY_ZERO
        if isinstance(raw, date):
            moment = raw if isinstance(raw, datetime) else datetime.combine(raw, time())
            # 24:00 and longer times, in a format made for clock times, are days of 1900, or of 1904 on a Mac.
            if moment.year == 1904 and moment.month == 1:
                return moment - _DAY_ZERO.replace(year=1904, month=1, day=1)
            if moment.year <= 1900:
                return moment - _DAY_ZERO
            return moment if moment.time() != time() else moment.date()
        return raw if isinstance(raw, timedelta) else str(raw)


def clean_text(text: str) -> str:
    """On one line, without padding or invisible marks, and with each accent joined to its letter."""
    if text.isascii() and text.isprintable():
        return text.strip()
    lines = (line.strip() for line in _BREAKS.split(_HARD_SPACES.sub(" ", _INVISIBLE.sub("", text))))
    return unicodedata.normalize("NFC", " ".join(filter(None, lines)))


def text_of(value: Value) -> str:
    """A value as a person would type it."""
    if isinstance(value, Decimal):
        return plain(value) if abs(value.adjusted()) < 30 else str(value)
    return str(value)


def shown(value: Value) -> str:
    """A value as a message quotes it."""
    text = text_of(value)
    return say("{text!r}", text=text[:60] + "…" * (len(text) > 60))


def sheet_place(source: str, grid: Grid) -> str:
    return source + ": " + say("sheet {sheet!r}", sheet=grid.sheet) if grid.sheet else source


def row_place(sheet: str | None, number: int) -> str:
    row = say("row {row}", row=number)
    return joined(", ", (say("sheet {sheet!r}", sheet=sheet), row)) if sheet else row


def few(texts: Sequence[str], most: int) -> str:
    """A list that ends in an ellipsis where it is cut short."""
    return joined(", ", [*texts[:most], *["…"] * (len(texts) > most)])


def in_rows(number: int, rows: str) -> bool:
    """`rows` is such as 5-40,45-."""
    spans = (span.strip().partition("-") for span in rows.split(","))
    return any(
        int(first) <= number <= int(last or (number if dash else first)) for first, dash, last in spans
    )


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
