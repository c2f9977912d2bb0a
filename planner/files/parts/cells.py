"""Tables of cells, and of the walks between them."""

from dataclasses import asdict
from decimal import Decimal

from planner.domain.errors import InputError
from planner.domain.roster import Neighbours
from planner.files.grid import Value, shown, text_of
from planner.files.headers.headings import Heading
from planner.files.kinds import vocabulary
from planner.files.parts.draft import Draft, Entry
from planner.files.parts.plain_columns import parsed, read_columns
from planner.files.parts.rows import copy_row, listed
from planner.files.tables.columns import decimal_mark, numbers, optional
from planner.files.tables.table import Column, Table
from planner.files.tables.times import read_times, stated_unit
from planner.files.values.durations import UNIT_MS, split_unit, stopwatch
from planner.files.values.numbers import parse_number
from planner.files.values.words import ALL, DASHES, fold, spellings, squash, words
from planner.schemas.cell import WalkingSchema
from planner.wording import say

_LAYOUTS = {"u": "U", "l": "L", "straight": "L", "droite": "L", "gerade": "L", "recta": "L"}


def read_cells(table: Table, draft: Draft) -> None:
    shifts = draft.codes("shifts")

    def parse_shifts(value: Value) -> tuple[str, ...] | None:
        every = fold(text_of(value)) in ALL | DASHES and not shifts.knows(value)
        return None if every else shifts.parse_list(value)

    columns = read_columns(
        table, layout=parsed(_parse_layout), efficiency=_efficiencies, shifts=parsed(parse_shifts)
    )
    walks = {field: numbers(table, field) for field in WalkingSchema().fields if field in table}
    draft.complete("cells")
    draft.lists_cells.add(table.file_number)
    for index, entry in listed(table, draft, "cells", "cell"):
        copy_row(table, index, columns, entry)
        if walks:
            before = entry.values.get("walking") or {}
            before = before if isinstance(before, dict) else asdict(before)
            given = {field: values[index] for field, values in walks.items() if values[index] is not None}
            kept = {field: value for field, value in before.items() if field not in walks}
            entry.values["walking"] = kept | given if given else None


def _parse_layout(value: Value) -> str:
    said = words(text_of(value))
    # Only on its own does "line" mean a straight one: there is also the "U line".
    if said in (["line"], ["ligne"], ["linie"], ["linea"]):
        return "L"
    if len(found := {_LAYOUTS[word] for word in said if word in _LAYOUTS}) != 1:
        raise ValueError(say("must be L or U, not {value}", value=shown(value)))
    return found.pop()


def _efficiencies(table: Table, field: str) -> list[Decimal | None]:
    """0.85, 85 %, or 85 in a column of percentages."""
    if (mark := decimal_mark(table, [field])) is None:
        return [None] * len(table)

    def parse(value: Value) -> tuple[Decimal, bool]:
        if isinstance(value, str) and value.endswith("%"):
            return parse_number(value[:-1].strip(), mark) / 100, True
        return parse_number(value, mark), False

    read = table.read(field, optional(parse))
    bare = [each[0] for each in read if each and not each[1]]
    # 1.2 is a share past the limit, not a percentage.
    percent = bool(bare) and min(bare) > (1 if "%" in table.heading(field).text else 10)
    if percent:
        table.formats[field] = say("in per cent")
    return [each and each[0] / (100 if percent and not each[1] else 1) for each in read]


def read_neighbours(table: Table, draft: Draft) -> None:
    """A row for each pair, or a from-to chart with the minutes where two cells meet."""
    cells = draft.codes("cells")
    key = "cell" if "cell" in table else "from_to"
    starts = table.read(key, cells.parse, required=True)
    if "walk_s" in table and "minutes" not in table and _is_bare_walk(table.heading("walk_s")):
        # On its own, this is the walk of a transfer, given in seconds.
        table.fields["minutes"] = table.fields.pop("walk_s")
    columns = read_columns(table, minutes=None, walk_ms=_walks)
    draft.complete("neighbours")
    given: dict[tuple[str, str], Decimal | None] = {}

    def link(index: int, column: Column, one: str, other: str, minutes: Decimal | None) -> None:
        pair = min(one, other), max(one, other)
        if pair in given:
            if given[pair] != minutes:
                table.fail(
                    index,
                    column,
                    say("cells {one!r} and {other!r} are repeated with another time", one=one, other=other),
                )
        else:
            known = draft.parts["neighbours"].get(pair)
            entry = Entry(dict(vars(known)) if known else {}, "")
            if "minutes" in table or isinstance(column, Heading) or not known:
                entry.values |= {"cells": (one, other), "minutes": minutes or Decimal(0)}
            copy_row(table, index, columns, entry)
            try:
                draft.parts["neighbours"][pair] = Neighbours(**entry.values)
            except InputError as error:
                table.fail(index, column, error.problems[0].cause)
        given.setdefault(pair, minutes)
        draft.mention(("neighbours",), pair)

    if "neighbour" in table:
        (minutes,) = (
            read_minutes(table, [table.heading("minutes")]) if "minutes" in table else ([None] * len(table),)
        )
        for index, ends in enumerate(table.read("neighbour", cells.parse_list, required=True)):
            for end in ends or ():
                if (start := starts[index]) and index not in table.failed:
                    link(index, "neighbour", start, end, minutes[index])
        return
    chart = [heading for heading in table.others if heading.text]
    table.use(chart, "neighbours")
    for heading, column in zip(chart, read_minutes(table, chart), strict=True):
        try:
            end = cells.parse(heading.own)
        except ValueError as error:
            table.fail(None, heading, str(error))
            continue
        for index, (start, walk) in enumerate(zip(starts, column, strict=True)):
            if start and start != end and walk:
                link(index, heading, start, end, walk)


def _is_bare_walk(heading: Heading) -> bool:
    return heading.text.lower() != "walk_s" and squash(heading.bare) in spellings(vocabulary.WALK)


def _walks(table: Table, field: str) -> list[int | None]:
    """A dash is no route through both cells, rather than a walk that takes no time."""
    (times,) = read_times(table, [table.heading(field)], None)
    return [None if value in DASHES else ms for value, ms in zip(table.raw(field), times, strict=True)]


def read_minutes(table: Table, headings: list[Heading], usual: str = "min") -> list[list[Decimal | None]]:
    mark = decimal_mark(table, headings) or "point"

    def column(heading: Heading) -> list[Decimal | None]:
        def parse(value: Value) -> Decimal:
            if watch := stopwatch(value):
                return round(watch[0] / 60, 3)
            number, unit = split_unit(value) if isinstance(value, str) else (value, None)
            unit = unit or stated_unit(heading) or usual
            size = parse_number(number, mark)
            return size if unit == "min" else round(size * UNIT_MS[unit] / UNIT_MS["min"], 3)

        return table.read(heading, optional(parse))

    return [column(heading) for heading in headings]
