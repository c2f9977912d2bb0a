"""One line of stations, for balancing with no database."""

from dataclasses import dataclass, replace

from planner.domain.errors import InputError, refuse
from planner.domain.line import Line
from planner.files.contents import Contents, check_options, open_source, unmatched_columns
from planner.files.options import NO_OPTIONS, ReadOptions, option
from planner.files.parts.building import Builder
from planner.files.parts.draft import Draft
from planner.files.parts.reading import is_plant_document, read_parts
from planner.files.report import TableReport
from planner.files.source import Source
from planner.files.tables.unrecognised import not_recognised

_UNNAMED = "line"


@dataclass(frozen=True)
class ReadLine:
    """The stations are as listed, or in the order that the file states."""

    line: Line
    report: TableReport


def read_line(source: Source, options: ReadOptions = NO_OPTIONS) -> ReadLine:
    """From a stations table, an .IN2 or .alb graph, or one cell of a plant file or workbook."""
    check_options(options)
    contents = open_source(source, options)
    if contents.graph:
        return ReadLine(Line(contents.graph), contents.reports[0])
    tables = [table for table in contents.tables if table.kind.name == "stations"]
    if not tables and not is_plant_document(contents):
        refuse(contents.problems)
        raise _no_stations(contents)
    if len(tables) > 1:
        names = ", ".join(repr(table.grid.sheet) for table in tables[:20])
        raise InputError.at(
            source.name, f"has stations on the sheets {names}: choose one with {option('sheet')}"
        )
    unnamed = bool(tables) and "cell" not in tables[0]
    if unnamed:
        tables[0].options = replace(options, cell=options.cell or _UNNAMED)
    draft = Draft(None)
    read_parts([contents], draft, options, ("stations",) if unnamed else ("shifts", "cells", "stations"))
    builder = Builder(draft)
    cells = draft.parts["cells"]
    if len(cells) != 1:
        refuse(contents.all_problems())
    cell = builder.cell(cells[_chosen(source.name, draft, options)])
    refuse([*contents.all_problems(), *builder.problems, *unmatched_columns([contents], options)])
    assert cell is not None
    if unnamed:
        del tables[0].formats["cell"]
    return ReadLine(cell.line, tables[0].report() if tables else contents.reports[0])


def _no_stations(contents: Contents) -> InputError:
    if not contents.tables:
        return InputError.at(contents.name, "is a forecast, and holds no stations")
    table = contents.tables[0]
    cause = f"looks like a table of {table.kind.name.replace('_', ' ')}; as one of stations, "
    return InputError.at(table.place(), cause + not_recognised(table.header))


def _chosen(name: str, draft: Draft, options: ReadOptions) -> str:
    codes = draft.codes("cells")
    try:
        if options.cell is not None and codes:
            return codes.parse(options.cell)
    except ValueError as error:
        raise InputError.at(name, str(error)) from None
    if len(codes) > 1:
        listed = ", ".join(map(repr, list(codes)[:20]))
        raise InputError.at(name, f"holds the cells {listed}: choose one with {option('cell')}")
    if not codes:
        raise InputError.at(name, "holds no stations")
    return next(iter(codes))
