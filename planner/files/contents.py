"""What a file holds, told from its bytes alone."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from planner.domain.errors import InputError, Problem, TooLargeError, refuse, unknown
from planner.domain.line import Station
from planner.files.decoding import Decoded, decode
from planner.files.delimited import read_delimited
from planner.files.graphs import is_graph, read_graph
from planner.files.grid import Grid, sheet_place, text_of, too_large
from planner.files.headers.advice import not_recognised
from planner.files.headers.recognition import is_header, named_kinds
from planner.files.headers.unrecognised import likeliest_header
from planner.files.json_document import parse_json_text
from planner.files.kinds.catalogue import FIELDS
from planner.files.mappings import NOT_READ, options_for, own_options
from planner.files.options import ReadOptions, option
from planner.files.report import TableReport
from planner.files.source import Source
from planner.files.tables.finding import find_table
from planner.files.tables.reporting import report_of
from planner.files.tables.table import Table
from planner.files.values.codes import loose
from planner.files.values.words import squash
from planner.files.workbooks.isolated import is_workbook, read_workbook
from planner.wording import joined, say

_JSON = re.compile(r"\s*+(?:(?://|#)[^\r\n]*+\s*+|/\*.{0,2000}?\*/\s*+)*+(?:\{|\[\s*+[\[{\]])", re.DOTALL)
_FENCE = re.compile(r"\s*+```\w*[ \t]*(?=[\r\n])")
_FOREIGN = (
    (r"%PDF", say("is a PDF, whatever its name: save the table as xlsx or CSV")),
    (
        r"<(?:\?xml|!doctype|html|table|meta|head|body|div|style)\b|MIME-Version:",
        say("is a web page or XML, whatever its name: save the table as xlsx or CSV"),
    ),
)
_MOST_SHEETS = 2_000
_START = 1 << 16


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
    unread: list[tuple[Grid, ReadOptions]] = field(default_factory=list)
    """The sheets in which no table was found, with the options that were tried."""

    def pass_over(self, grid: Grid, why: str) -> None:
        warnings = (say("the sheet was not read: {why}", why=why),) if why else ()
        self.reports.append(TableReport(self.name, "skipped", grid.sheet, warnings=warnings))

    def afresh(self) -> "Contents":
        """Reading changes a table, so each attempt takes a copy."""
        tables = [Table(self.name, table.grid, table.found, table.options) for table in self.tables]
        for table, own in zip(tables, self.tables, strict=True):
            table.settled = set(own.settled)
        return replace(self, tables=tables, reports=list(self.reports), problems=list(self.problems))

    def all_problems(self) -> list[Problem]:
        return [*self.problems, *(problem for table in self.tables for problem in table.problems)]

    def all_reports(self) -> list[TableReport]:
        return [*(report_of(table) for table in self.tables), *self.reports]


def unmatched_columns(files: Sequence[Contents], options: ReadOptions) -> Iterator[Problem]:
    """A mapping that names no header of any table is a slip, which would otherwise go unseen."""
    tables = [table for contents in files for table in contents.tables]
    matched = {header for table in tables for header in table.mapped}
    columns = [line for given in options.columns.values() for line in given.split("\n")]
    for name, named in (("columns", columns), ("keep", options.keep), ("skip", options.skip)):
        for header in (header for header in named if tables and header not in matched):
            headers = (text_of(value) for table in tables for value in table.header)
            yield Problem(option(name), unknown("header", header, headers))
    for name in options.fill:
        if tables and not any(name in table for table in tables):
            yield Problem(option("fill"), say("no table here has or needs the field {name!r}", name=name))
    if options.mapping not in (None, "none") and not any(table.options.mapping for table in tables):
        yield Problem(
            option("mapping"),
            say("{mapping!r} was saved for other headers than these", mapping=options.mapping),
        )


def check_options(options: ReadOptions) -> None:
    for given, names in (("columns", options.columns.keys() - {"ignore"}), ("fill", options.fill.keys())):
        refuse(Problem(option(given), unknown("field", name, FIELDS)) for name in sorted(names - FIELDS))


def open_source(source: Source, options: ReadOptions) -> Contents:
    try:
        if is_workbook(source.content):
            return _sheets(source.name, read_workbook(source.content), options)
        options = _as_mapped(source.content, options)
        return _text(source.name, _decoded(source.content, options), options)
    except InputError as error:
        raise error.within(source.name) from None


def _as_mapped(content: bytes, options: ReadOptions) -> ReadOptions:
    """The headers that a mapping is for may show only with its own encoding and separator."""
    start = content[:_START].rpartition(b"\n")[0] if len(content) > _START else content
    for key, own in options.by_headers.items():
        if form := {name: own[name] for name in ("encoding", "separator") if name in own}:
            tried = options.over(form)
            with suppress(InputError):
                grid = read_delimited(
                    _decoded(start, tried), tried.separator, partial(is_header, options=tried)
                )
                if own_options(grid, replace(options, by_headers={key: own})):
                    return tried
    return options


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
    for pattern, cause in _FOREIGN:
        if re.match(pattern, text[:2000].lstrip(), re.IGNORECASE):
            raise InputError.at("", cause)
    grid = read_delimited(decoded._replace(text=text), options.separator, partial(is_header, options=options))
    return _sheets(name, [grid], options)


def _sheets(name: str, grids: list[Grid], options: ReadOptions) -> Contents:
    """A sheet of something else is passed over, by name. One that is meant for import is not."""
    if len(grids) > _MOST_SHEETS:
        raise too_large(say("{most:n} sheets", most=_MOST_SHEETS))
    contents = Contents(name)
    # A mapping that was saved for one sheet of a workbook is for that sheet alone again.
    mapped = [grid for grid in grids if grid.sheet and (own_options(grid, options) or {}).get("sheet")]
    chosen = mapped if mapped and not options.sheet else _chosen(grids, options)
    passed: list[Problem] = []
    for grid in (grid for grid in grids if grid.rows):
        if not any(grid is each for each in chosen):
            contents.pass_over(grid, say("hidden") if grid.hidden and not options.sheet else "")
            continue
        if (own_options(grid, options) or {}).get("table") == NOT_READ:
            contents.unread.append((grid, options))
            contents.pass_over(grid, say("its mapping says so"))
            continue
        own, where = options_for(grid, options), sheet_place(name, grid)
        try:
            if (table := find_table(name, grid, own, alone=len(chosen) == 1)) is not None:
                contents.tables.append(table)
                continue
            error, why = unrecognised(grid, own)
        except TooLargeError:
            raise
        except InputError as refusal:
            error, why = refusal, refusal.problems[0].cause
        found = error.within(where, ", " if grid.sheet else ": ").problems
        contents.unread.append((grid, own))
        if len(chosen) > 1 and _is_meant(grid, own):
            other = ". " + say("Or read another sheet alone with {option}", option=option("sheet"))
            contents.problems += [Problem(each.place, each.cause + other) for each in found]
        else:
            passed += found
            contents.pass_over(grid, why)
    if not contents.tables and not contents.problems:
        contents.problems = passed or [
            Problem(name, say("has no sheet to read") if contents.unread else say("is empty"))
        ]
    return contents


def _is_meant(grid: Grid, options: ReadOptions) -> bool:
    """It has the name of a sheet of the template, or another name of that kind and mostly its headers."""
    headers = [squash(text_of(value)) for value in grid.rows[likeliest_header(grid)[0]] if value != ""]
    kinds = named_kinds(grid, replace(options, table=None))
    known = (2 * sum(header in kind.by_header for header in headers) > len(headers) for kind in kinds)
    return any(kind.owns(grid.sheet) for kind in kinds) or any(known)


def unrecognised(grid: Grid, options: ReadOptions) -> tuple[InputError, str]:
    """What to say if nothing else is read, and what if the sheet is only passed over."""
    row, known = likeliest_header(grid)
    cause = not_recognised(grid.rows[row], grid.rows[row + 1 : row + 30], options)
    cause += joined("", (". " + say("Also, {warning}", warning=warning) for warning in grid.warnings))
    filled = len(grid.rows[row]) - grid.rows[row].count("")
    why = say("no table is recognised in it") if filled > 1 else ""
    why += (
        "; " + say("to see what it lacks, choose it with {option}", option=option("sheet"))
        if known >= 2
        else ""
    )
    return InputError.at(say("row {row}", row=grid.numbers[row]), cause), why


def _chosen(grids: list[Grid], options: ReadOptions) -> list[Grid]:
    if options.sheet is None or not grids or grids[0].sheet is None:
        return [grid for grid in grids if not grid.hidden]
    if named := [grid for grid in grids if loose(grid.sheet or "") == loose(options.sheet)]:
        return named
    if numbered := [grid for number, grid in enumerate(grids, 1) if str(number) == options.sheet]:
        return numbered
    if "|" in options.sheet:
        several = (_chosen(grids, replace(options, sheet=one.strip())) for one in options.sheet.split("|"))
        return [grid for each in several for grid in each]
    names = [grid.sheet for grid in grids[:20]]
    raise InputError.at(
        "",
        say(
            "has no sheet {sheet!r} for {option}; its sheets are {names!r:list}",
            sheet=options.sheet,
            option=option("sheet"),
            names=names,
        ),
    )
