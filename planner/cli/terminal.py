"""Tables, JSON and progress on the terminal. Results go to standard output, all else to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click
from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.segment import Segment
from rich.table import Column, Table

from planner.domain.progress import Progress

json_option = click.option("--json", "as_json", is_flag=True, help="Print only JSON.")
_GAP, _MANY_ROWS = 2, 50


def console() -> Console:
    """Markup is off, so that brackets in a name stay text. A pipe gets lines wide enough not to wrap."""
    return Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 160)


def say(*lines: str) -> None:
    """Plain lines, never wrapped, so that a link or a message can be copied whole."""
    console().print("\n".join(lines), soft_wrap=True)


def table(title: str, *headers: str) -> Table:
    """A header that ends in `>` is a column of numbers."""
    grid = _FittedTable(
        title=title or None,
        title_justify="left",
        title_style="bold",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        padding=(0, 1, 0, 0),
    )
    for header in headers:
        grid.add_column(
            header.removesuffix(">"), justify="right" if header.endswith(">") else "left", overflow="fold"
        )
    return grid


def print_json(document: Any) -> None:
    click.echo(json.dumps(document, allow_nan=False))


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar that vanishes when the work is done, and is not drawn into a pipe."""
    screen = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    with Bar(
        *columns,
        TimeElapsedColumn(),
        console=screen,
        transient=True,
        redirect_stdout=False,
        disable=not screen.is_terminal,
    ) as bar:
        # One piece of work has no share done to show, so its bar pulses.
        row = bar.add_task("", total=None, visible=False)
        yield lambda task, done, total: bar.update(
            row, description=task, completed=done, total=total if total > 1 else None, visible=True
        )


class _FittedTable(Table):
    """It breaks no word or number: Rich would cut `Capacity` in two beside a note that could wrap."""

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        least, widths = map(list, zip(*map(_extent, self.columns), strict=True))
        excess = sum(widths) + _GAP * (len(widths) - 1) - options.max_width
        fits = excess <= sum(widths) - sum(least)
        for _ in range(excess * fits):
            widths[max(range(len(widths)), key=lambda index: widths[index] - least[index])] -= 1
        unadorned = not (console.is_terminal or options.ascii_only or excess > 0)
        whole = sum(widths) + _GAP * (len(widths) - 1)
        if (
            unadorned
            and self.row_count >= _MANY_ROWS
            and self._is_plain
            and cell_len(str(self.title)) <= whole
        ):
            yield from self._as_lines(widths, whole)
            return
        for column, width in zip(self.columns, widths, strict=True):
            column.max_width = width if fits else None
        yield from super().__rich_console__(console, options)
        yield ""

    @property
    def _is_plain(self) -> bool:
        cells = (cell for column in self.columns for cell in column.cells)
        return all(isinstance(cell, str) and cell.isprintable() for cell in cells)

    def _as_lines(self, widths: list[int], whole: int) -> Iterator[Segment]:
        """What Rich would print where nothing wraps and nothing is coloured, in a twentieth of the time."""

        def line(cells: Iterable[object]) -> str:
            each = zip(map(str, cells), widths, self.columns, strict=True)
            room = ((text, " " * (width - cell_len(text)), column.justify) for text, width, column in each)
            return (" " * _GAP).join(
                pad + text if side == "right" else text + pad for text, pad, side in room
            )

        lines = [str(self.title).ljust(whole)] if self.title else []
        lines += line(column.header for column in self.columns), "─" * whole
        for row, cells in zip(
            self.rows, zip(*(column.cells for column in self.columns), strict=True), strict=True
        ):
            lines += [line(cells), *[" " * whole] * (row.end_section and row is not self.rows[-1])]
        for text in (*lines, ""):
            yield from (Segment(text), Segment.line())


def _extent(column: Column) -> tuple[int, int]:
    """The widths of its longest word and of its longest line."""
    lines = [line for cell in (column.header, *column.cells) for line in str(cell).splitlines()]
    words = (word for line in lines for word in line.split())
    return max(map(cell_len, words), default=1), max(map(cell_len, lines), default=1)
