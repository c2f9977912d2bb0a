"""The report of a table that has been read."""

from collections.abc import Sequence

from planner.files.grid import shown
from planner.files.report import Skipped, TableReport
from planner.files.tables.table import Table
from planner.wording import joined, say, say_count

_ROWS_NAMED = 10
_MOST_WARNINGS = 20


def report_of(table: Table) -> TableReport:
    columns = {name: heading.text for name, heading in table.fields.items()}
    columns |= {purpose: _few([h.text for h in used]) for purpose, used in table.uses.items() if used}
    unused = [shown(h.text) if h.text else str(h) for h in table.others[:50] if h.text or any(table.raw(h))]
    warnings = [*dict.fromkeys(table.warnings)]
    if (more := len(warnings) - _MOST_WARNINGS) > 0:
        warnings[_MOST_WARNINGS:] = [say_count("and {count:n} more", "and {count:n} more", count=more)]
    warnings += [say("columns not used: {columns}", columns=_few(unused))] if unused else []
    # A workbook keeps a sheet for each list, used or not.
    unused_sheet = table.grid.sheet and table.said_to_be(table.kind.name)
    warnings += (
        [] if table.rows or table.later or unused_sheet else [say("there are no rows under the header")]
    )
    skipped = (Skipped(why, len(n), tuple(n[:_ROWS_NAMED])) for why, n in table.skipped.items() if n)
    return TableReport(
        table.source,
        table.kind.name,
        table.grid.sheet,
        table.header_row or None,
        columns,
        table.formats,
        len(table) + table.later,
        tuple(skipped),
        tuple(warnings),
    )


def _few(texts: Sequence[str]) -> str:
    if len(texts) <= 8:
        return joined(", ", texts)
    return say("{first:list} … {last} ({count:n} in all)", first=texts[:4], last=texts[-1], count=len(texts))
