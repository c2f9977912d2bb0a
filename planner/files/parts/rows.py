"""Copying a table's rows into the draft. A column that the table lacks changes nothing."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from planner.domain.checks import check_count
from planner.domain.errors import InputError
from planner.domain.plant import MOST
from planner.domain.update import IDENTITY
from planner.files.options import option
from planner.files.parts.draft import Draft, Entry
from planner.files.tables.columns import grouped
from planner.files.tables.table import Table
from planner.files.values.codes import Codes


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


def only_shift(table: Table, draft: Draft) -> str | None:
    """For a table with no shift column. None, with a problem, if the plant has several."""
    shifts = list(draft.parts["shifts"])
    if len(shifts) != 1:
        table.fail(None, None, "has no shift column, and the plant has no single shift: add one")
        return None
    table.formats["shift"] = f"{shifts[0]}, the plant's only one"
    return str(shifts[0])


def cell_of_each_row(table: Table, cells: Codes, *, new: bool) -> list[str | None]:
    """From the cell column, the option, or a sheet named after a cell. `new` allows unknown cells."""
    parse = cells.define if new else cells.parse
    if "cell" in table:
        return table.read("cell", parse, required=True, values=grouped(table, "cell"))
    sheet = table.grid.sheet or ""
    name = table.options.cell or (sheet if cells.knows(sheet) else None)
    try:
        if name is None:
            raise ValueError(f"has no cell column: add one, or name the cell with {option('cell')}")
        table.formats["cell"] = parse(name)
    except ValueError as error:
        table.fail(None, None, str(error))
    return [table.formats.get("cell")] * len(table)
