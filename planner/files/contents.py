"""What a file holds, told from its bytes alone."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from planner.domain.errors import InputError, Problem, refuse, unknown
from planner.domain.line import Station
from planner.files.decoding import Decoded, decode
from planner.files.delimited import read_delimited
from planner.files.graphs import is_graph, read_graph
from planner.files.grid import MOST_CELLS, Grid, text_of, too_large
from planner.files.json_document import parse_json_text
from planner.files.options import ReadOptions, option
from planner.files.report import TableReport
from planner.files.source import Source
from planner.files.tables.kinds import FIELDS
from planner.files.tables.recognition import find_header, is_header, named_kinds
from planner.files.tables.table import Table
from planner.files.tables.unrecognised import likeliest_header, not_recognised, supply_corner, supply_header
from planner.files.values.codes import loose
from planner.files.workbooks.isolated import is_workbook, read_workbook

_JSON = re.compile(r"\s*+(?:(?://|#)[^\r\n]*+\s*+|/\*.{0,2000}?\*/\s*+)*+(?:\{|\[\s*+[\[{\]])", re.DOTALL)
_FENCE = re.compile(r"\s*+```\w*[ \t]*(?=[\r\n])")
_FOREIGN = (
    (r"%PDF", "a PDF"),
    (r"<(?:\?xml|!doctype|html|table|meta|head|body|div|style)\b|MIME-Version:", "a web page or XML"),
)
_MOST_SHEETS = 2_000


@dataclass
class Contents:
    """A JSON document, a precedence graph, or tables. `problems` are those of sheets that cannot be read."""

    name: str
    document: Any = None
    graph: tuple[Station, ...] = ()
    tables: list[Table] = field(default_factory=list)
    reports: list[TableReport] = field(default_factory=list)
    warnings: tuple[str, ...] = ()
    problems: list[Problem] = field(default_factory=list)

    def all_problems(self) -> list[Problem]:
        return [*self.problems, *(problem for table in self.tables for problem in table.problems)]

    def all_reports(self) -> list[TableReport]:
        return [*(table.report() for table in self.tables), *self.reports]


def unmatched_columns(files: Sequence[Contents], options: ReadOptions) -> Iterator[Problem]:
    """A mapping that names no header of any table is a slip, which would otherwise go unseen."""
    tables = [table for contents in files for table in contents.tables]
    matched = {header for table in tables for header in table.mapped}
    for header in (line for given in options.columns.values() for line in given.split("\n")):
        if tables and header not in matched:
            headers = (text_of(value) for table in tables for value in table.header)
            yield Problem(option("columns"), unknown("header", header, headers))


def check_options(options: ReadOptions) -> None:
    strays = (name for name in options.columns if name not in FIELDS | {"ignore"})
    refuse(Problem(option("columns"), unknown("field", name, FIELDS)) for name in strays)


def open_source(source: Source, options: ReadOptions) -> Contents:
    try:
        if is_workbook(source.content):
            return _sheets(source.name, read_workbook(source.content), options)
        return _text(source.name, _decoded(source.content, options), options)
    except InputError as error:
        raise error.within(source.name) from None


def _decoded(content: bytes, options: ReadOptions) -> Decoded:
    try:
        return decode(content, options.encoding, options.columns.values())
    except InputError:
        # A graph is all digits, so the code page of its remarks does not matter.
        if is_graph(text := content.decode("latin-1")):
            return Decoded(text, "latin-1")
        raise


def _text(name: str, decoded: Decoded, options: ReadOptions) -> Contents:
    text = decoded.text
    if fence := _FENCE.match(text):
        text = text[fence.end() :].rstrip().removesuffix("```")
    if _JSON.match(text):
        return Contents(name, document=parse_json_text(text), warnings=decoded.warnings)
    if is_graph(text):
        stations, report = read_graph(name, text, options)
        return Contents(name, graph=stations, reports=[report])
    for pattern, what in _FOREIGN:
        if re.match(pattern, text[:2000].lstrip(), re.IGNORECASE):
            raise InputError.at("", f"is {what}, whatever its name: save the table as xlsx or CSV")
    grid = read_delimited(decoded._replace(text=text), options.separator, partial(is_header, options=options))
    return _sheets(name, [grid], options)


def _sheets(name: str, grids: list[Grid], options: ReadOptions) -> Contents:
    """A sheet of something else is passed over. One that looks meant for import is not."""
    if len(grids) > _MOST_SHEETS:
        raise too_large(f"{_MOST_SHEETS:,} sheets")
    contents = Contents(name)
    chosen = _chosen(grids, options)
    passed: list[Problem] = []
    for grid in (grid for grid in grids if grid.rows):
        why = f"not chosen by {option('sheet')}" if options.sheet else "hidden"
        if any(grid is each for each in chosen):
            where = f"{name}: sheet {grid.sheet!r}" if grid.sheet else name
            try:
                if (table := _table(name, grid, options, alone=len(chosen) == 1)) is not None:
                    contents.tables.append(table)
                    continue
            except InputError as error:
                contents.problems += error.within(where, ", " if grid.sheet else ": ").problems
                continue
            row, known = likeliest_header(grid)
            filled = len(grid.rows[row]) - grid.rows[row].count("")
            meant = named_kinds(grid, options) or (
                known >= 2 and 2 * known > filled and row + 1 < len(grid.rows)
            )
            place = f"{where}{',' if grid.sheet else ':'} row {grid.numbers[row]}"
            other = f", or read another sheet alone with {option('sheet')}" if len(chosen) > 1 else ""
            other += "".join(f". Also, {warning}" for warning in grid.warnings)
            (contents.problems if meant else passed).append(
                Problem(place, not_recognised(grid.rows[row]) + other)
            )
            why = "no table is recognised in it" if filled > 1 else ""
        warnings = (f"the sheet was not read: {why}",) if why and not options.sheet else ()
        contents.reports.append(TableReport(name, "skipped", grid.sheet, warnings=warnings))
    if not contents.tables and not contents.problems:
        contents.problems = passed or [Problem(name, "is empty")]
    return contents


def _table(name: str, grid: Grid, options: ReadOptions, alone: bool) -> Table | None:
    if options.columns:
        supply_header(grid, options)
    header = find_header(grid, options)
    # Among other sheets, a chart with no name at all is more likely a report than an input.
    if header is None and (alone or named_kinds(grid, options)) and supply_corner(grid):
        header = find_header(grid, options)
    if header is None:
        return None
    if len(grid.rows) * len(grid.rows[header.row]) > MOST_CELLS:
        raise too_large(f"{MOST_CELLS:,} cells")
    return Table(name, grid, header, options)


def _chosen(grids: list[Grid], options: ReadOptions) -> list[Grid]:
    if options.sheet is None or not grids or grids[0].sheet is None:
        return [grid for grid in grids if not grid.hidden]
    if named := [grid for grid in grids if loose(grid.sheet or "") == loose(options.sheet)]:
        return named
    if numbered := [grid for number, grid in enumerate(grids, 1) if str(number) == options.sheet]:
        return numbered
    names = ", ".join(repr(grid.sheet) for grid in grids[:20])
    raise InputError.at("", f"has no sheet {options.sheet!r} for {option('sheet')}; its sheets are {names}")
