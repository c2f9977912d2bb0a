"""The process that reads one workbook: its bytes on standard input, its grids on standard output."""

import io
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from planner.domain.errors import InputError
from planner.files.grid import MOST_CELLS, Grid, Values, too_large
from planner.files.workbooks.archive import checked_archive
from planner.files.workbooks.isolated import ZIP
from planner.wording import say

_BASE_MEMORY = 256 << 20
_MEMORY_PER_BYTE = 12
_OUT_OF_MEMORY = 3
_LOCKED = say("is protected by a password: save a copy without one")


class _Sheets:
    """The grids of a workbook, which share one budget of cells."""

    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.values = Values()
        self.cells = 0

    def add(self, grid: Grid, height: int, width: int, rows: Iterator[list[Any]]) -> None:
        self.cells += height * width
        try:
            if self.cells > MOST_CELLS:
                raise too_large(
                    say(
                        "{most:n} cells: it reaches {height:n} rows by {width:n} columns",
                        most=MOST_CELLS,
                        height=height,
                        width=width,
                    )
                )
            grid.fill(rows, self.values)
        except InputError as error:
            raise error.within(say("sheet {sheet!r}", sheet=grid.sheet)) from None
        self.grids.append(grid)


def _zipped(content: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    content, unpacked = checked_archive(content)
    _cap_memory(unpacked)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = _Sheets()
    for index, about in enumerate(book.sheets_metadata):
        grid = Grid(about.name, hidden=about.visible != SheetVisibleEnum.Visible)
        sheet, merged = _sheet_at(book, index) if about.typ == SheetTypeEnum.WorkSheet else (None, [])
        if sheet is None or sheet.start is None or sheet.end is None:
            sheets.grids.append(grid)
            continue
        grid.merged = [(a[0] + 1, b[0] + 1, a[1], b[1]) for a, b in merged]
        # Calamine yields the empty rows above a table, but not the empty columns to its left.
        margin: list[Any] = [""] * sheet.start[1]
        rows = (margin + _without_flags(row) for row in sheet.iter_rows())
        sheets.add(grid, sheet.end[0] + 1, sheet.end[1] + 1, rows)
    return sheets.grids


def _sheet_at(book: Any, index: int) -> tuple[Any, list[Any]]:
    """With its merged cells, which calamine cannot read from an OpenDocument file."""
    from python_calamine import MergedCellsNotSupported

    try:
        sheet = book.get_sheet_by_index(index, load_merged_cells=True)
    except MergedCellsNotSupported:
        return book.get_sheet_by_index(index, load_merged_cells=False), []
    return sheet, sheet.merged_cell_ranges


def _without_flags(row: list[Any]) -> list[Any]:
    """True equals 1 as a key, so it is spelt out before values are shared."""
    return [str(value) if value is True or value is False else value for value in row]


def _legacy(content: bytes) -> list[Grid]:
    """With xlrd, because calamine reads an error such as #N/A as an empty cell."""
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError.at("", _LOCKED)
    _cap_memory(len(content))
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(kind: int, raw: Any) -> Any:
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(raw, "#VALUE!")
        if kind == xlrd.XL_CELL_DATE and 0 <= raw < 1_000_000:
            return xlrd.xldate_as_datetime(raw, book.datemode if raw >= 60 else 0)
        return str(bool(raw)) if kind == xlrd.XL_CELL_BOOLEAN else raw

    sheets = _Sheets()
    for sheet in book.sheets():
        merged = [(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells]
        rows = (list(map(value, sheet.row_types(n), sheet.row_values(n))) for n in range(sheet.nrows))
        sheets.add(
            Grid(sheet.name, merged=merged, hidden=bool(sheet.visibility)), sheet.nrows, sheet.ncols, rows
        )
    return sheets.grids


def _cap_memory(size: int) -> None:
    """Where the system has no such cap, the separate process still keeps a failure from the caller."""
    if sys.platform != "win32":
        import resource

        most = _BASE_MEMORY + _MEMORY_PER_BYTE * size
        for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, most)):
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (value, value))


def _read(content: bytes) -> list[Grid] | InputError:
    try:
        return _zipped(content) if content.startswith(ZIP) else _legacy(content)
    except InputError as error:
        return error
    except (ImportError, KeyboardInterrupt):
        raise
    except MemoryError:
        sys.exit(_OUT_OF_MEMORY)
    # A damaged file fails anywhere in a parser, and a panic in Rust is no Exception.
    except BaseException as error:
        if "password" in str(error).lower() or "encrypted" in str(error).lower():
            return InputError.at("", _LOCKED)
        if "limit exceeded" in str(error).lower():
            return too_large(say("{most:n} cells: delete any cell far from the tables", most=MOST_CELLS))
        # Calamine tries each format in turn, and does not say why an ods failed.
        detail = ascii(str(error))[1:-1][:120]
        return InputError.at(
            "", say("is damaged, or claims more cells than the limit allows ({detail})", detail=detail)
        )


if __name__ == "__main__":
    pickle.dump(_read(sys.stdin.buffer.read()), sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
