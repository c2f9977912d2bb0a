"""One line of stations, for balancing with no database."""

from dataclasses import dataclass, replace

from planner.domain.errors import InputError, Problem, refuse
from planner.domain.line import Line
from planner.files.contents import Contents, check_options, open_source, unmatched_columns, unrecognised
from planner.files.foreign_sheets import without_foreign_sheets
from planner.files.grid import sheet_place
from planner.files.headers.advice import not_recognised
from planner.files.labels import kind_called
from planner.files.meaning.doubts import is_setup
from planner.files.options import NO_OPTIONS, ReadOptions, option
from planner.files.parts.building import Builder
from planner.files.parts.draft import Draft
from planner.files.plant_reading import is_plant_document, read_parts
from planner.files.report import TableReport
from planner.files.source import Source
from planner.files.tables.table import Table
from planner.wording import say

_UNNAMED = "line"


@dataclass(frozen=True)
class ReadLine:
    """The stations are as listed, or in the order that the file states: by their `position`, if `placed`.

    `others` tell of the other sheets.
    """

    line: Line
    report: TableReport
    others: tuple[TableReport, ...] = ()
    placed: bool = False


def read_line(source: Source, options: ReadOptions = NO_OPTIONS) -> ReadLine:
    """From a stations table, an .IN2 or .alb graph, or one cell of a plant file or workbook."""
    check_options(options)
    opened = open_source(source, options)
    if opened.graph:
        return ReadLine(Line(opened.graph), opened.reports[0])
    if not is_plant_document(opened):
        _narrow(opened, options)

    def read(files: list[Contents]) -> tuple[Draft, list[Problem]]:
        for table in files[0].tables:
            table.set_aside("setup_minutes")
        read_parts(files, draft := Draft(None), options)
        return draft, []

    (contents,), draft, _ = without_foreign_sheets([opened], read)
    tables = [table for table in contents.tables if table.kind.name == "stations"]
    if len(timed := [table for table in tables if _is_timed(table)]) > 1:
        names = [table.grid.sheet for table in timed[:20]]
        cause = say(
            "has stations on the sheets {names!r:list}: choose one with {option}",
            names=names,
            option=option("sheet"),
        )
        if linked := [table.grid.sheet for table in contents.tables if table.kind.name == "precedence"]:
            both = f"{names[0]}|{linked[0]}"
            cause = say(
                "has stations on the sheets {names!r:list}: choose one with {option}, and its "
                'precedence with it, as in "{both}"',
                names=names,
                option=option("sheet"),
                both=both,
            )
        raise InputError.at(source.name, cause)
    builder, cells = Builder(draft), draft.parts["cells"]
    if len(cells) != 1:
        refuse(contents.all_problems())
    code = _chosen(source.name, draft, options)
    cell = builder.cell(cells[code])
    refuse([*contents.all_problems(), *builder.problems, *unmatched_columns([contents], options)])
    assert cell is not None
    for table in contents.tables:
        table.formats.pop("cell", None)
    reports = contents.all_reports()
    own = reports.pop(contents.tables.index((timed or tables)[0]) if tables else 0)
    return ReadLine(cell.line, own, tuple(reports), bool(tables) and code in draft.ordered)


def _is_timed(table: Table) -> bool:
    return "manual_s" in table or not {"after", "before"} & set(table.fields)


def _narrow(contents: Contents, options: ReadOptions) -> None:
    """Keep the tables that a line is made of, and name the others."""
    stations = [table for table in contents.tables if table.kind.name == "stations"]
    if not stations:
        raise _no_stations(contents, replace(options, table="stations"))
    unnamed = any("cell" not in table for table in stations if _is_timed(table) or len(stations) == 1)
    kinds = ("stations", "precedence", *(() if unnamed else ("shifts", "cells")))
    for table in list(contents.tables):
        if table.kind.name not in kinds:
            contents.tables.remove(table)
            contents.pass_over(table.grid, "")
            continue
        # A ladder is the same whatever it takes to set the line up.
        table.settled |= {heading.index for heading in table.others if is_setup(heading)}
        if unnamed:
            table.options = replace(table.options, cell=table.options.cell or _UNNAMED)


def _no_stations(contents: Contents, options: ReadOptions) -> InputError:
    if contents.document is not None:
        return InputError.at(contents.name, say("is a forecast, and holds no stations"))
    problems = []
    for table in contents.tables[:5]:
        advice = not_recognised(table.header, table.rows, options)
        problems.append(
            Problem(
                table.place(),
                say(
                    "looks like a table of {kind}; as one of stations, {advice}",
                    kind=kind_called(table.kind.name),
                    advice=advice,
                ),
            )
        )
    for grid, _ in contents.unread[:5]:
        where = sheet_place(contents.name, grid)
        problems += unrecognised(grid, options)[0].within(where, ", " if grid.sheet else ": ").problems
    return InputError(*(problems or contents.problems))


def _chosen(name: str, draft: Draft, options: ReadOptions) -> str:
    codes = draft.codes("cells")
    try:
        if options.cell is not None and codes:
            return codes.parse(options.cell)
    except ValueError as error:
        raise InputError.at(name, str(error)) from None
    if len(codes) > 1:
        listed = list(codes)[:20]
        raise InputError.at(
            name,
            say(
                "holds the cells {values!r:list}: choose one with {option}",
                values=listed,
                option=option("cell"),
            ),
        )
    if not codes:
        raise InputError.at(name, say("holds no stations"))
    return next(iter(codes))
