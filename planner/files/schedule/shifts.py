"""Tables of shifts. A shift's first row has its usual hours; others have those of some weekdays or dates."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from planner.domain import limits
from planner.domain.checks import check_count
from planner.domain.errors import InputError
from planner.domain.shifts import WEEKDAYS, Break, Hours
from planner.files.grid import Value, text_of
from planner.files.parts.draft import Draft, Entry
from planner.files.parts.plain_columns import parsed, read_columns
from planner.files.parts.rows import copy_row
from planner.files.tables.columns import date_order, optional
from planner.files.tables.table import Table
from planner.files.values.clocks import parse_breaks, parse_clock, parse_weekdays
from planner.files.values.periods import looks_like_period, parse_period
from planner.files.values.words import DASHES, OFF, fold
from planner.wording import say

Breaks = tuple[Break, ...] | None
Columns = Mapping[str, Sequence[Any]]
_SHUT = OFF | DASHES | {"closed", "ferme", "geschlossen", "cerrado"}


def read_shifts(table: Table, draft: Draft) -> None:
    codes = table.read("shift", draft.codes("shifts").define, required=True)
    for problem in check_count("", len(set(codes)), limits.SHIFTS, "shifts"):
        table.fail(None, None, problem.cause)
        return
    off = [fold(text_of(value)) in _SHUT for value in table.raw("start")]

    def time(table: Table, field: str) -> list[int | None]:
        values = ["00:00" if shut else value for shut, value in zip(off, table.raw(field), strict=True)]
        return table.read(field, parse_clock, required=True, values=values)

    columns = read_columns(
        table, start=time, end=time, weekdays=parsed(parse_weekdays), breaks=parsed(parse_breaks)
    )
    if "break_start" in table or "break_end" in table:
        columns["breaks"] = _with_paired_break(table, columns.get("breaks", [None] * len(table)))
    dates = _dates(table)
    weekdays = columns.get("weekdays", [None] * len(table))
    rows: dict[str, list[int]] = {}
    for index, code in enumerate(codes):
        if code is not None:
            rows.setdefault(code, []).append(index)
    if not all(dates) or not dates:
        draft.complete("shifts")
    for code, indexes in rows.items():
        entry = draft.edit("shifts", code, table.place(indexes[0]))
        usual = next((index for index in indexes if not dates[index] and not off[index]), None)
        others = [k for k in indexes if k != usual and (dates[k] or weekdays[k] or off[k])]
        for index in sorted(set(indexes) - set(others)):
            if draft.claim(table, index, "shift", ("shifts",), code):
                entry.place = table.place(index)
                copy_row(table, index, columns, entry)
        hours = list(_hours(table, others, columns, dates, off))
        if usual is None and "start" not in entry.values:
            worked = next((each for each in hours if not each.off), None)
            entry.values |= {"start": worked.start, "end": worked.end, "weekdays": ()} if worked else {}
        restated = () if usual is None or "weekdays" not in table else weekdays[usual] or WEEKDAYS[:5]
        kept = () if draft.prune and usual is not None else entry.values.get("hours", ())
        entry.values["hours"] = (*_besides(kept, hours, restated), *hours)
        entry.broken |= not table.failed.isdisjoint(indexes)
        _warn_of_kept(table, entry, hours, usual)


def _dates(table: Table) -> list[tuple[date, ...] | None]:
    """Of each row: those in its date column, or the one that comes with its start."""

    def pieces(value: Value) -> list[Value]:
        several = isinstance(value, str) and not looks_like_period(value)
        return [piece.strip() for piece in re.split("[,;]", text_of(value))] if several else [value]

    field = "date" if "date" in table else "start"
    values = [value if field == "date" or looks_like_period(value) else "" for value in table.raw(field)]
    order = date_order(
        table, (piece for value in set(values) for piece in pieces(value)), [field] * any(values)
    )

    def parse(value: Value) -> tuple[date, ...]:
        return tuple(day for piece in pieces(value) for day in parse_period(piece, order or "dmy").days())

    return table.read(field, optional(parse), values=values)


def _hours(
    table: Table, indexes: list[int], columns: Columns, dates: Sequence[Any], off: list[bool]
) -> Iterator[Hours]:
    for index in (index for index in indexes if index not in table.failed):
        given = {name: values[index] for name, values in columns.items() if values[index] is not None}
        weekdays = given.pop("weekdays", ())
        when = {"dates": dates[index]} if dates[index] else {"weekdays": weekdays}
        try:
            yield Hours(**when, **({"off": True} if off[index] else given))
        except InputError as error:
            table.fail(index, None, str(error.problems[0]))


def _besides(stored: Sequence[Hours], given: Sequence[Hours], restated: Sequence[str]) -> Iterator[Hours]:
    """The stored hours of the days that the table does not speak of."""
    said = {*restated, *(day for each in given for day in (*each.weekdays, *each.dates))}
    for each in stored:
        weekdays = tuple(day for day in each.weekdays if day not in said)
        dates = tuple(day for day in each.dates if day not in said)
        if weekdays or dates:
            yield replace(each, weekdays=weekdays, dates=dates)


def _warn_of_kept(table: Table, entry: Entry, given: Sequence[Hours], usual: int | None) -> None:
    days = [
        day for each in entry.values["hours"] if each.weekdays and each not in given for day in each.weekdays
    ]
    if days and usual is not None:
        names = [say("{day:weekday}", day=WEEKDAYS.index(day)) for day in days]
        table.warnings.append(
            say("shift {code!r} keeps its other hours on {days:list}", code=entry.values["code"], days=names)
        )


def _with_paired_break(table: Table, listed: Sequence[Breaks]) -> list[Breaks]:
    """The listed breaks of each row, and the one whose start and end have a column each."""
    starts, ends = (table.read(field, optional(parse_clock)) for field in ("break_start", "break_end"))
    found = list(listed)
    for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if start is not None and end is not None:
            try:
                found[index] = (*(found[index] or ()), Break(start, end))
            except InputError as error:
                table.fail(
                    index, "break_end", say("a break is wrong: {cause}", cause=error.problems[0].cause)
                )
        elif (start, end) != (None, None) and index not in table.failed:
            table.fail(
                index,
                "break_start" if start is None else "break_end",
                say("a break needs a start and an end"),
            )
    return found
