"""Tables of rotas."""

import re

from planner.files.grid import Value, text_of
from planner.files.parts.draft import Draft
from planner.files.parts.plain_columns import parsed, read_columns
from planner.files.parts.rows import copy_row, listed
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
