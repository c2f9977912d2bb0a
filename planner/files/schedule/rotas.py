"""Tables of rotas, and of the shift that someone works on particular dates."""

import re

from planner.domain.roster import ShiftChange
from planner.files.grid import Value, text_of
from planner.files.parts.draft import Draft
from planner.files.parts.rows import add_item, copy_row, listed
from planner.files.tables.columns import date_ranges, days_of
from planner.files.tables.plain import parsed, read_columns
from planner.files.tables.table import Table
from planner.files.values.codes import Codes
from planner.files.values.words import DASHES, OFF, QUOTED, fold

_DAY = re.compile(rf"\s*+({QUOTED.pattern}|[^,;|]*)\s*+(?:[,;|]|$)")


def parse_shift(value: Value, shifts: Codes) -> str | None:
    """None is a day off."""
    return None if fold(text_of(value)) in OFF | DASHES and not shifts.knows(value) else shifts.parse(value)


def read_rotas(table: Table, draft: Draft) -> None:
    shifts = draft.codes("shifts")

    def parse_days(value: Value) -> tuple[str | None, ...]:
        text = text_of(value)
        days = [day.strip() for day in _DAY.findall(text)[:-1]]
        days = text.split() if len(days) == 1 and not shifts.knows(text) else days
        return tuple(parse_shift(day, shifts) if day else None for day in days)

    columns = read_columns(table, days=parsed(parse_days, required=True))
    table.read("from", text_of, required=True)
    draft.complete("rotas")
    for index, entry in listed(table, draft, "rotas", "rota"):
        copy_row(table, index, columns, entry)


def read_shift_changes(table: Table, draft: Draft) -> None:
    codes = table.read("operator", draft.codes("operators").parse, required=True)
    known = draft.codes("shifts")
    shifts = table.read("shift", lambda value: parse_shift(value, known), required=True)
    ranged = "from" in table and "to" in table
    table.set_aside("date" if ranged else "from")
    periods = date_ranges(table, "from" if ranged else "date", "to")
    draft.complete("shift_changes")
    for index, (code, period, shift) in enumerate(zip(codes, periods, shifts, strict=True)):
        for day in days_of(table, index, period) if code and period and index not in table.failed else ():
            if draft.claim(table, index, "operator", ("dated",), (code, str(day))):
                add_item(table, draft, index, "shift_changes", ShiftChange, code, day, shift)
