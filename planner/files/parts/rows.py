"""Copying a table's rows into the draft. A column that the table lacks changes nothing."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from planner.domain.checks import check_count
from planner.domain.errors import InputError
from planner.domain.plant import MOST
from planner.domain.update import IDENTITY
from planner.files.grid import Value, text_of
from planner.files.options import option, setting
from planner.files.parts.draft import Draft, Entry
from planner.files.tables.columns import grouped
from planner.files.tables.table import Table
from planner.files.values.codes import Codes, loose
from planner.wording import say


def copy_row(table: Table, index: int, columns: Mapping[str, Sequence[Any]], entry: Entry) -> None:
    """`columns` holds each attribute's values by row. A blank leaves the attribute to its default."""
    for attribute, values in columns.items():
        entry.values[attribute] = values[index]
        if values[index] is None:
            del entry.values[attribute]
    entry.broken |= index in table.failed


def listed(table: Table, draft: Draft, part: str, field: str) -> Iterator[tuple[int, Entry]]:
    """The entry of each row of a table that lists things by code, once each."""
    for problem in check_count("", len(table), MOST.get(part, len(table)), part):
        table.fail(None, None, problem.cause)
        return
    for index, code in enumerate(table.read(field, draft.codes(part).define, required=True)):
        if code is not None and draft.claim(table, index, field, (part,), code):
            entry = draft.edit(part, code, table.place(index))
            entry.place = table.place(index)
            yield index, entry


def add_item(table: Table, draft: Draft, index: int, part: str, model: Any, *values: Any) -> None:
    """A row that gives the whole of an item."""
    try:
        item = model(*values)
    except InputError as error:
        table.fail(index, error.problems[0].place, error.problems[0].cause)
        return
    draft.parts[part][key := IDENTITY[part](item)] = item
    draft.mention((part,), key)


def operator_parser(draft: Draft) -> Callable[[Value], str]:
    """By code, or else by a name that only one operator has."""
    codes = draft.codes("operators")
    by_name: dict[str, list[str]] = {}
    for code in codes:
        by_name.setdefault(loose(draft.of_operator(code, "name") or ""), []).append(code)

    def parse(value: Value) -> str:
        named = [] if codes.knows(value) else by_name.get(loose(text_of(value)), [])
        if len(named) > 1:
            raise ValueError(say("is the name of the operators {codes:list}: give the code", codes=named[:5]))
        return named[0] if named else codes.parse(value)

    return parse


def only_shift(table: Table, draft: Draft, newcomer: str | None = None) -> str | None:
    """For a table with no shift column. None, with a problem, if the plant has several."""
    shifts = list(draft.parts["shifts"])
    if len(shifts) != 1:
        fill = setting("fill", "shift=SHIFT")
        cause = (
            say(
                "operator {code!r} is new, so it needs a column shift, or {setting}",
                code=newcomer,
                setting=fill,
            )
            if newcomer
            else say("it needs a column shift, or {setting}", setting=fill)
        )
        table.fail(None, None, cause)
        return None
    table.formats["shift"] = say("{shift}, the plant's only one", shift=shifts[0])
    return str(shifts[0])


def cell_of_each_row(
    table: Table, cells: Codes, *, new: bool, otherwise: str | None = None
) -> list[str | None]:
    """From the cell column, the option, or a sheet named after a cell. `new` allows unknown cells."""
    parse = cells.define if new else cells.parse
    if "cell" in table:
        return table.read("cell", parse, required=True, values=grouped(table, "cell"))
    sheet = table.grid.sheet or ""
    name = table.options.cell or (sheet if cells.knows(sheet) else otherwise)
    try:
        if name is None:
            table.is_foreign = True
            raise ValueError(
                say("has no cell column: add one, or name the cell with {option}", option=option("cell"))
            )
        table.formats["cell"] = parse(name)
    except ValueError as error:
        table.fail(None, None, str(error))
    return [table.formats.get("cell")] * len(table)
