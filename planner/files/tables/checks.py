"""Faults in a table's shape, which are found before its values are read."""

from itertools import pairwise

from planner.files.grid import column_letter, text_of
from planner.files.options import option
from planner.files.tables.table import Table
from planner.wording import say


def check_widths(table: Table) -> None:
    """A separator inside an unquoted value pushes the rest of its row into the wrong columns."""
    width = len(table.header)
    if table.grid.separator is None or max(map(len, table.rows), default=0) <= width:
        return
    for index, row in enumerate(table.rows):
        if len(row) <= width:
            continue
        # A spare separator at the end is harmless, unless it can come from a decimal comma.
        digits = [text_of(value).isdigit() for value in row] if table.grid.separator == "," else []
        if any(row[width:]) or (True, True) in pairwise(digits):
            table.fail(
                index,
                None,
                say(
                    "has {values} values under {headers} headers: put a value that holds {separator!r} in"
                    ' quotes (")',
                    values=len(row),
                    headers=width,
                    separator=table.grid.separator,
                ),
            )


def check_rivals(table: Table) -> None:
    for field, headings in table.rivals.items():
        same = len({heading.text for heading in headings}) == 1
        example = f"column {column_letter(headings[0].index)}" if same else headings[0].text

        table.fail(
            None,
            None,
            say(
                "{columns:and} could each be {field}: say which with {option}, as in {field}={example}",
                columns=headings[:5],
                field=field,
                option=option("columns"),
                example=example,
            ),
        )
