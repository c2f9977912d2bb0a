"""What makes the headers of two files the same, and the options that were kept for them."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from hashlib import sha256
from typing import Any

from planner.files.grid import Grid, Row, text_of
from planner.files.headers.advice import is_data
from planner.files.headers.recognition import ROWS_SEARCHED
from planner.files.headers.years import lacks_year
from planner.files.meaning.choosing import MOST_VALUES
from planner.files.options import ReadOptions
from planner.files.tables.table import Table
from planner.files.values.numbers import is_number
from planner.files.values.periods import looks_like_period
from planner.files.values.words import squash

NO_HEADER = "columns:"
"""With their number, the signature of a table that has no header. It is too weak to be used unasked."""
NOT_READ = "none"
"""As the `table` of some headers, it passes their sheet over."""
_WIDEST = 200
_NOT_SAVED = ("rows", "year", "mapping", "save_mapping", "by_headers")


def signature(row: Row) -> str:
    """The dates over a wide table's columns change from file to file, and count as one."""
    names = (
        "#" if is_number(v) or looks_like_period(v) or lacks_year(v) else squash(text_of(v))
        for v in row[:_WIDEST]
    )
    return sha256("\n".join(dict.fromkeys(filter(None, names))).encode()).hexdigest()[:16]


def signature_at(grid: Grid, row: int) -> str:
    bare = not grid.numbers[row] or (row == 0 and is_data(grid.rows[0], grid.rows[1:4]))
    return f"{NO_HEADER}{max(map(len, grid.rows[:ROWS_SEARCHED]))}" if bare else signature(grid.rows[row])


def own_key(grid: Grid, options: ReadOptions) -> str | None:
    rows = range(min(len(grid.rows), ROWS_SEARCHED) if options.by_headers else 0)
    return next((key for row in rows if (key := signature_at(grid, row)) in options.by_headers), None)


def own_options(grid: Grid, options: ReadOptions) -> Mapping[str, Any] | None:
    return options.by_headers.get(own_key(grid, options) or "")


def options_for(grid: Grid, options: ReadOptions) -> ReadOptions:
    """`mapping` is left only if the table is read by one."""
    return replace(options, mapping=None).over(own_options(grid, options) or {})


def mapping_of(table: Table) -> tuple[str, dict[str, Any]]:
    """The options to keep for its headers. Values that were left out are named, so a new one stands out."""
    kept = {name: value for name, value in asdict(table.options).items() if value and name not in _NOT_SAVED}
    if kept.get("replace_from") != "today":
        # A fixed date would be wrong for the next file.
        kept.pop("replace_from", None)
    columns = kept.get("columns", {}).items()
    own = ((field, [h for h in headers.split("\n") if h in table.mapped]) for field, headers in columns)
    kept["columns"] = {field: "\n".join(headers) for field, headers in own if headers}
    for name in ("keep", "skip"):
        kept[name] = {h: values for h, values in kept.get(name, {}).items() if h in table.mapped}
    for header in kept["keep"]:
        ticks = next((ticks for heading, ticks in table.ticks.items() if heading.is_called(header)), {})
        if 0 < len(left := [value for value, read in ticks.items() if not read]) <= MOST_VALUES:
            kept["skip"][header] = "\n".join(
                dict.fromkeys([*kept["skip"].get(header, "").splitlines(), *left])
            )
    return signature_at(table.grid, table.found.row), {name: value for name, value in kept.items() if value}
