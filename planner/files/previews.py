"""The first rows of each table with each column's field, and the options that an answer amounts to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from planner.domain.errors import InputError
from planner.domain.plant import Plant
from planner.domain.progress import silent
from planner.files.grid import Grid, Row, column_letter, text_of
from planner.files.headers.advice import called, is_data, resembled
from planner.files.headers.headings import Heading
from planner.files.headers.recognition import headings_at
from planner.files.headers.unrecognised import likeliest_header
from planner.files.importing import attempt
from planner.files.kinds.catalogue import KIND_BY_NAME
from planner.files.labels import kind_called
from planner.files.mappings import NOT_READ, own_options, signature_at
from planner.files.meaning.choosing import MOST_VALUES, Ticks
from planner.files.options import ReadOptions
from planner.files.source import Source
from planner.files.tables.table import Table
from planner.files.values.codes import loose
from planner.files.workbooks.isolated import is_workbook
from planner.wording import say

IGNORE = "ignore"
_ROWS, _COLUMNS, _TABLES = 5, 40, 30
_BYTES = 2 << 20
_ANSWERED = ("columns", "keep", "skip", "table")


@dataclass(frozen=True)
class Column:
    """`name` is how an option calls it. `field` is a field, IGNORE, or empty for one left to the reader."""

    letter: str
    header: str
    name: str
    field: str
    values: list[str]
    ticks: Ticks


@dataclass(frozen=True)
class Look:
    """`is_open` for a table that has faults, or whose kind and fields are only guesses."""

    source: str
    sheet: str | None
    signature: str
    kind: str
    columns: list[Column]
    is_open: bool
    own: Mapping[str, Any]
    is_guess: bool = False

    @property
    def fields(self) -> list[str]:
        return list(KIND_BY_NAME[self.kind].fields) if self.kind != NOT_READ else []


@dataclass(frozen=True)
class Answer:
    """For each column of a look, its field and its ticked values."""

    kind: str
    fields: Sequence[str]
    ticked: Sequence[Sequence[str]]


def look_at(sources: Sequence[Source], plant: Plant | None, options: ReadOptions) -> list[Look]:
    """Of a large text file only the start is read, and a large workbook not at all."""
    starts = [
        each if len(each.content) <= _BYTES else Source(each.name, each.content[:_BYTES].rpartition(b"\n")[0])
        for each in sources
        if len(each.content) <= _BYTES or not is_workbook(each.content)
    ]
    try:
        files, _, _ = attempt(starts, plant, options, False, silent)
    except InputError:
        return []
    looks = []
    for contents in files:
        looks += [_of_table(table, options) for table in contents.tables if table.rows or table.ticks]
        for grid, own in contents.unread[:_TABLES]:
            if len(contents.unread) == 1 or max(map(len, grid.rows[:60])) > 1:
                looks.append(
                    _of_grid(contents.name, grid, own, not contents.tables and len(contents.unread) == 1)
                )
    return looks[:_TABLES]


def _of_table(table: Table, options: ReadOptions) -> Look:
    ignored = table.options.columns.get(IGNORE, "").splitlines()
    headings = headings_at(table.grid, table.found.row)
    fields = {h.index: IGNORE for h in headings if any(map(h.is_called, ignored))}
    fields |= {heading.index: name for name, heading in table.fields.items()}
    ticks = {heading.index: own for heading, own in table.ticks.items() if len(own) <= MOST_VALUES}
    columns = _columns(headings, table.header, table.grid.rows[table.found.row + 1 :][:_ROWS], fields, ticks)
    own = dict(own_options(table.grid, options) or {})
    own |= {
        name: {h: v for h, v in getattr(table.options, name).items() if h in table.mapped}
        for name in ("keep", "skip")
    }
    key = signature_at(table.grid, table.found.row)
    return Look(
        table.source, table.grid.sheet, key, table.kind.name, list(columns), bool(table.problems), own
    )


def _of_grid(name: str, grid: Grid, options: ReadOptions, alone: bool) -> Look:
    row, _ = likeliest_header(grid)
    header, below = grid.rows[row], grid.rows[row + 1 : row + 30]
    kind, guesses, _ = resembled(header, below, options)
    if is_data(header, below):
        header, below = ("",) * len(header), [header, *below]
    headings = [Heading(index, value) for index, value in enumerate(header)]
    fields = {heading.index: field for field, heading in guesses.items() if alone}
    columns = list(_columns(headings, header, below[:_ROWS], fields, {}))
    own = own_options(grid, options) or {}
    return Look(
        name, grid.sheet, signature_at(grid, row), kind.name if alone else NOT_READ, columns, alone, own, True
    )


def _columns(
    headings: Sequence[Heading],
    header: Row,
    rows: Sequence[Row],
    fields: Mapping[int, str],
    ticks: Mapping[int, Ticks],
) -> Iterator[Column]:
    for heading in headings:
        at = heading.index
        values = [text_of(row[at])[:40] if at < len(row) else "" for row in rows]
        if (at < _COLUMNS and (heading.text or any(values))) or at in fields or at in ticks:
            name = called(heading, header)
            yield Column(
                column_letter(at), heading.text[:60], name, fields.get(at, ""), values, ticks.get(at, {})
            )


def answered(options: ReadOptions, answers: Sequence[tuple[Look, Answer]]) -> ReadOptions:
    """What was said of all the tables at once is now said of each."""
    general = any(getattr(options, name) for name in _ANSWERED)
    by_headers = dict(options.by_headers)
    for look, answer in answers:
        shown = Answer(
            look.kind,
            [column.field for column in look.columns],
            [[value for value, read in column.ticks.items() if read] for column in look.columns],
        )
        if answer != shown or look.is_open or (general and look.kind != NOT_READ):
            by_headers[look.signature] = _own(look, answer)
    return replace(options, columns={}, keep={}, skip={}, table=None, by_headers=by_headers)


def _own(look: Look, answer: Answer) -> dict[str, Any]:
    if answer.kind == NOT_READ:
        return {"table": NOT_READ}
    columns: dict[str, str] = {}
    keep, skip = (dict(look.own.get(name, {})) for name in ("keep", "skip"))
    for column, chosen, ticked in zip(look.columns, answer.fields, answer.ticked, strict=True):
        # Taking a field off a column keeps the reader from finding it there again.
        field = chosen or (IGNORE if column.field not in ("", IGNORE) and not look.is_guess else "")
        place = (look.sheet or look.source) + ", " + say("column {letter}", letter=column.letter)
        if field == IGNORE:
            columns[IGNORE] = "\n".join([*columns.get(IGNORE, "").splitlines(), column.name])
        elif field in columns:
            raise InputError.at(place, say("is the second column for {field}: choose one", field=field))
        elif field and field not in KIND_BY_NAME[answer.kind].fields:
            fields = KIND_BY_NAME[answer.kind].fields
            raise InputError.at(
                place,
                say(
                    "a table of {kind} has no field {field}, only {fields:list}",
                    kind=kind_called(answer.kind),
                    field=field,
                    fields=fields,
                ),
            )
        elif field:
            columns[field] = column.name
        if column.ticks:
            kept = [keep.pop(name) for name in list(keep) if loose(name) == loose(column.name)]
            skip = {name: values for name, values in skip.items() if loose(name) != loose(column.name)}
            unanswered = not ticked and None in column.ticks.values()
            if field == column.field and not unanswered:
                # The values of a field are new in every file, so only those to leave out are named.
                keep[column.name] = "\n".join(ticked) if kept or not field else ""
                skip[column.name] = "\n".join(v for v in column.ticks if v not in ticked)
    own = {name: value for name, value in look.own.items() if name != "mapping"}
    keep, skip = ({name: values for name, values in each.items() if values} for each in (keep, skip))
    return own | {"table": answer.kind, "columns": columns, "keep": keep, "skip": skip}
