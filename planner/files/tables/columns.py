"""Columns of numbers, dates and grouped codes. A format is decided once, from all of a column."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import TypeVar

from planner.domain import limits
from planner.files.grid import Value, text_of
from planner.files.headers.headings import Heading
from planner.files.tables.table import Column, Table
from planner.files.values.date_order import Undecided, check_years, decide_order
from planner.files.values.durations import split_unit
from planner.files.values.numbers import MARKS, ambiguity, evidence, parse_number, whole_number, without_count
from planner.files.values.periods import Period, is_serial, parse_period, simplified
from planner.files.values.words import NOTHING, fold, spellings, squash
from planner.wording import say

T = TypeVar("T")
_NUMERIC = ("quantity", "manual_s", "machine_s", "x_m", "y_m", "efficiency", "per_unit", "minutes", "pitch_m")
_ZONED = re.compile(r"[T ](?!00:00)\d\d:\d\d(?::[\d.]+)? ?(?:Z|UTC|\+00:?00)$")
_ORDERS = {
    "dmy": ("ddmmyy", "jjmmaa", "ttmmjj", "ddmmaa"),
    "mdy": ("mmddyy",),
    "ymd": ("yymmdd",),
}


def _digits(values: Iterable[Value]) -> dict[str, Value]:
    texts = (value for value in dict.fromkeys(values) if isinstance(value, str) and value)
    return {split_unit(without_count(value.removesuffix("%").strip()))[0]: value for value in texts}


def decimal_mark(table: Table, columns: Sequence[Column], *, large: bool = False) -> str | None:
    """From the columns, then the table's other numbers. None, with a problem, if nothing settles it.

    Only `large` numbers, such as quantities, are likely to have thousands.
    """
    if table.options.decimal_mark:
        table.formats["decimal_mark"] = table.options.decimal_mark
        return table.options.decimal_mark
    texts = _digits(value for column in columns for value in table.raw(column))
    found = evidence(texts)
    marks = [mark for mark in MARKS if mark in found]
    if len(marks) > 1:
        cause = say(
            "{point!r} has a decimal point but {comma!r} a decimal comma: use one",
            point=found["point"],
            comma=found["comma"],
        )
        return _refuse(table, columns, texts[found["comma"]], cause)
    if not marks and "either" in found:
        beside = evidence(
            _digits(value for field in _NUMERIC if field in table for value in table.raw(field))
        )
        marks = [mark for mark in MARKS if mark in beside] or _by_custom(table, found["either"], large)
        if len(marks) != 1:
            return _refuse(table, columns, texts[found["either"]], ambiguity(found["either"]))
    if marks:
        table.formats["decimal_mark"] = marks[0]
    return marks[0] if marks else "point"


def _by_custom(table: Table, text: str, large: bool) -> list[str]:
    """Where the decimal mark is a comma, spreadsheets separate with semicolons; elsewhere with commas."""
    separator = table.grid.separator
    if separator == "," and ("," in text) == large:
        if large:
            table.warnings.append(say("the comma in {text!r} was read as a thousands separator", text=text))
        return ["point"]
    return ["comma"] if separator == ";" and "," in text and not large else []


def _refuse(table: Table, columns: Sequence[Column], value: Value, cause: str) -> str | None:
    column = next((column for column in columns if value in table.raw(column)), None)
    table.fail(None if column is None else table.raw(column).index(value), column, cause)
    table.failed.update(range(len(table)))
    return None


def optional(parse: Callable[[Value], T]) -> Callable[[Value], T | None]:
    """A dash or `n/a` is as good as a blank."""
    return lambda value: None if fold(text_of(value)) in NOTHING else parse(value)


def numbers(table: Table, field: str) -> list[Decimal | None]:
    if field not in table or (mark := decimal_mark(table, [field])) is None:
        return [None] * len(table)
    return table.read(field, optional(lambda value: parse_number(value, mark)))


def whole_numbers(table: Table, field: str) -> list[int | None]:
    if field not in table or (mark := decimal_mark(table, [field])) is None:
        return [None] * len(table)
    return table.read(field, optional(lambda value: whole_number(parse_number(value, mark))))


def date_order(table: Table, values: Iterable[Value], columns: Sequence[Column] = ()) -> str | None:
    """One order for all the dates of a table. None, with a problem, if they do not settle it."""
    distinct = list(dict.fromkeys(values))
    headers = " ".join(squash(table.heading(column).text) for column in columns)
    stated = [order for order, signs in _ORDERS.items() if any(sign in headers for sign in signs)]
    try:
        check_years(distinct)
        order = table.options.date_order or next(iter(stated), None) or decide_order(distinct)
    except Undecided as error:
        return _refuse(table, columns, error.value, str(error))
    if order:
        table.formats["date_order"] = order
    if any(is_serial(simplified(value)) for value in distinct[:100]):
        table.formats["dates"] = say("as a spreadsheet's day numbers")
    if zoned := next((value for value in distinct if isinstance(value, str) and _ZONED.search(value)), None):
        table.warnings.append(
            say(
                "{zoned!r} was read as the date that it shows, not moved to the plant's time zone",
                zoned=zoned,
            )
        )
    return order or "dmy"


def dates(table: Table, field: str) -> list[date | None]:
    """Single dates, where blanks are allowed."""
    columns = [each for each in dict.fromkeys((field, "from", "to")) if each in table]
    order = date_order(table, (value for each in columns for value in table.raw(each)), columns)

    def parse(value: Value) -> date:
        period = parse_period(value, order or "dmy")
        if period.first != period.last:
            raise ValueError(say("must be one date, not {value}", value=text_of(value)))
        return period.first

    return table.read(field, optional(parse)) if order else [None] * len(table)


def date_ranges(table: Table, first: str, last: str) -> list[Period | None]:
    """From the start of one column's period to the end of the other's, if the table has that column."""
    columns = [field for field in (first, last) if field in table]
    order = date_order(table, (value for field in columns for value in table.raw(field)), columns)
    if order is None:
        return [None] * len(table)
    starts = table.read(first, lambda value: parse_period(value, order, table.options.bucket), required=True)
    ends = table.read(
        last, lambda value: parse_period(value, order, table.options.bucket), required=last in table
    )
    ranges: list[Period | None] = []
    for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if start and end and end.last < start.first:
            table.fail(
                index,
                last,
                say(
                    "ends on {last:date}, before it starts on {first:date}", last=end.last, first=start.first
                ),
            )
        ranges.append(Period(start.first, (end or start).last) if start else None)
    return ranges


def days_of(table: Table, index: int, period: Period) -> list[date]:
    """None, with a problem, of a range that is too long."""
    if (days := (period.last - period.first).days + 1) > limits.DAYS_PER_REQUEST:
        table.fail(
            index,
            "to",
            say("spans {days:n} days; the limit is {most}", days=days, most=limits.DAYS_PER_REQUEST),
        )
        return []
    return period.days()


def grouped(table: Table, field: str) -> list[Value]:
    """A column that names each group only on its first row, as a pivot table does, filled downwards."""
    values = table.raw(field)
    blanks = values.count("")
    if 3 * blanks < len(values) or blanks < 2 or values[0] == "":
        return values
    if any(one == other != "" for one, other in pairwise(values)):
        return values
    table.warnings.append(
        say("each blank in {heading} was read as the value above it", heading=table.heading(field))
    )
    for index in range(1, len(values)):
        values[index] = values[index - 1] if values[index] == "" else values[index]
    return values


def further_column(table: Table, field: str, headers: str) -> Heading | None:
    """For a field that tells nothing about the kind of a table, and so is looked for once that is known."""
    if field in table:
        return table.heading(field)
    unused = (one for one in table.others if one.index not in table.settled)
    if found := next((one for one in unused if squash(one.text) in spellings(headers)), None):
        table.use([found], field)
    return found
