"""What to say of a table whose headers are not known, and tables that have none."""

import re

from planner.domain import limits
from planner.files.grid import Grid, Row, column_letter, shown, text_of
from planner.files.options import ReadOptions, option
from planner.files.tables.headings import Heading
from planner.files.tables.recognition import ROWS_SEARCHED, is_figure
from planner.files.values.periods import looks_like_period


def likeliest_header(grid: Grid) -> tuple[int, int]:
    """The row's index, and how many known headers it has."""
    counts = [
        (sum(Heading(0, value).is_known for value in row[:60]), len(row) - row.count(""))
        for row in grid.rows[:ROWS_SEARCHED]
    ]
    widest = max(width for _, width in counts)
    row = max(range(len(counts)), key=lambda k: (2 * counts[k][1] > widest, counts[k][0]))
    return row, counts[row][0]


def not_recognised(row: Row) -> str:
    headers = [value for value in row if value != ""]
    listed = ", ".join(map(shown, headers[:20])) + ", …" * (len(headers) > 20)
    found = f"the table is not recognised. Its headers are {listed}."
    texts = (text_of(value) for value in headers[:20])
    if sum(bool(re.match("[a-zA-Z]", text)) and looks_like_period(f"{text} 2027") for text in texts) > 1:
        return f"{found} A week or a month needs its year, as in 2027-W02 or Jan 2027"
    if any(map(is_figure, headers)) and not any(Heading(0, value).is_known for value in headers):
        return (
            f"{found} If that row is data, add a header row above it, or say which column is which with"
            f" {option('columns')}, as in date=column A; cell=column B; quantity=column C"
        )
    return (
        f"{found} A forecast needs date, cell or product, and quantity; stations need station and manual_s."
        f" Say which header is which with {option('columns')}, as in quantity=HEADER"
    )


def supply_header(grid: Grid, options: ReadOptions) -> None:
    """Where `columns` names columns by letter and the first row is data, put the letters above it."""
    width = max(map(len, grid.rows[:ROWS_SEARCHED]))
    letters = tuple(f"column {column_letter(index)}" for index in range(width))
    named = {header.casefold() for field, header in options.columns.items() if field != "ignore"}
    first = [
        value for letter, value in zip(letters, grid.rows[0], strict=False) if letter.casefold() in named
    ]
    if any(is_figure(value) or looks_like_period(value) for value in first):
        grid.rows.insert(0, letters)
        grid.numbers.insert(0, 0)


def supply_corner(grid: Grid) -> bool:
    """Name the empty corner of a chart: items down and dates across, or the same cells down and across."""
    for index, row in enumerate(grid.rows[:ROWS_SEARCHED]):
        across = [value for value in row if value != ""]
        at = row.index(across[0]) - 1 if across else -1
        below = grid.rows[index + 1 : index + 1 + limits.CELLS]
        down = [other[at] for other in below if 0 <= at < len(other) and other[at] != ""]
        if not down:
            continue
        if 2 * sum(map(looks_like_period, across[:100])) > len(across[:100]):
            name = "item (no header)"
        elif len(across) > 1 and across == down:
            name = "from/to (no header)"
        else:
            continue
        grid.rows[index] = (*row[:at], name, *row[at + 1 :])
        return True
    return False
