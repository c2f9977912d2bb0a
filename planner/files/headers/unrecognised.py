"""Tables whose headers are not known, or that have none."""

from planner.domain import limits
from planner.files.grid import Grid, column_letter
from planner.files.headers.headings import Heading
from planner.files.headers.recognition import ROWS_SEARCHED
from planner.files.headers.scoring import is_figure
from planner.files.options import ReadOptions
from planner.files.values.periods import looks_like_period


def likeliest_header(grid: Grid) -> tuple[int, int]:
    """The row's index, and how many known headers it has."""
    counts = [
        (sum(Heading(0, value).is_known for value in row[:60]), len(row) - row.count(""))
        for row in grid.rows[:ROWS_SEARCHED]
    ]
    widest = max(width for _, width in counts)
    wide = [k for k in range(len(counts)) if 2 * counts[k][1] > widest]
    # A known word among figures and dates is a value, such as the job title `Operator`.
    row = max(wide, key=lambda k: counts[k][0] if counts[k][0] > 1 or k == wide[0] else 0)
    return row, counts[row][0]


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
