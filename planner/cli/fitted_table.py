"""A table that fits a narrow terminal without breaking a word or a number."""

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.table import Column, Table

_GAP = 2


class FittedTable(Table):
    """Rich narrows the widest columns alike, and so cuts `Capacity` in two beside a note that could wrap."""

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        least, widths = map(list, zip(*map(_extent, self.columns), strict=True))
        excess = sum(widths) + _GAP * (len(widths) - 1) - options.max_width
        fits = excess <= sum(widths) - sum(least)
        for _ in range(excess * fits):
            widths[max(range(len(widths)), key=lambda index: widths[index] - least[index])] -= 1
        for column, width in zip(self.columns, widths, strict=True):
            column.max_width = width if fits else None
        yield from super().__rich_console__(console, options)
        yield ""


def _extent(column: Column) -> tuple[int, int]:
    """The widths of its longest word and of its longest line."""
    lines = [line for cell in (column.header, *column.cells) for line in str(cell).splitlines()]
    words = (word for line in lines for word in line.split())
    return max(map(cell_len, words), default=1), max(map(cell_len, lines), default=1)
