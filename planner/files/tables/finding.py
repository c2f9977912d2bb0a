"""The table in a sheet or a text file."""

from array import array
from dataclasses import replace
from itertools import compress
from pathlib import PurePath

from planner.files.grid import MOST_CELLS, Grid, in_rows, too_large
from planner.files.headers.advice import is_data
from planner.files.headers.recognition import find_header, named_kinds
from planner.files.headers.unrecognised import supply_corner, supply_header
from planner.files.headers.years import date_the_header
from planner.files.options import ReadOptions
from planner.files.tables.table import Table
from planner.wording import say


def find_table(name: str, grid: Grid, options: ReadOptions, alone: bool) -> Table | None:
    """With the option `rows`, the header is among them, or else above them."""
    for part in _parts(grid, options.rows) if options.rows else [grid]:
        if options.columns:
            supply_header(part, options)
        if options.year:
            date_the_header(part, options.year, options.date_order)
        header = find_header(part, options, PurePath(name).stem)
        # Among other sheets, a chart with no name at all is more likely a report than an input.
        if header is None and (alone or named_kinds(part, options)) and supply_corner(part):
            header = find_header(part, options)
        if header is not None:
            if len(part.rows) * len(part.rows[header.row]) > MOST_CELLS:
                raise too_large(say("{most:n} cells", most=MOST_CELLS))
            return Table(name, part, header, options)
    return None


def _parts(grid: Grid, rows: str) -> list[Grid]:
    wanted = [in_rows(number, rows) for number in grid.numbers]
    own = replace(
        grid, rows=[*compress(grid.rows, wanted)], numbers=array("L", compress(grid.numbers, wanted))
    )
    return [own, grid] if own.rows and not is_data(own.rows[0], own.rows[1:4]) else [grid]
