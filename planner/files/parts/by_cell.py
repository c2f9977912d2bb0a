"""An operator's pace, restrictions and last dates of skills: `A: 0.7; B: 0.9`, or one for the home cell."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from functools import cache, partial
from typing import Any

from planner.domain.roster import Skill
from planner.files.grid import Value, shown, text_of
from planner.files.headers.advice import called
from planner.files.options import setting
from planner.files.parts.draft import Draft, Entry
from planner.files.parts.skills import parse_skill
from planner.files.tables.columns import date_order
from planner.files.tables.table import Table
from planner.files.values.numbers import parse_number
from planner.files.values.periods import parse_period
from planner.files.values.words import NO, NONE, NOTHING, QUOTED, check_not_error, fold
from planner.wording import say

FIELDS = ("pace", "restrictions", "skills_until")
_PIECE = re.compile(rf"(?:{QUOTED.pattern}|[^;])+")
_NAMED = re.compile(rf"\s*+({QUOTED.pattern}|[^:]+?)\s*+:(.*)")
# A comma parts two cells only before a code and its colon: it also parts stations, and decimals.
_NEXT_CELL = re.compile(rf'({QUOTED.pattern})|,(?=\s*+[^\s,:;"]++\s*+:)')


class ByCell:
    """The columns among FIELDS that a table has."""

    def __init__(self, table: Table, draft: Draft) -> None:
        self.table, self.cells, self.stations = table, draft.codes("cells"), cache(draft.stations)
        self.columns = {field: table.raw(field) for field in FIELDS if field in table}
        days = (
            value for given in set(self.columns.get("skills_until", ())) for _, value in self._pieces(given)
        )
        order = date_order(table, days, ["skills_until"]) if "skills_until" in table else None
        self.parsers: Mapping[str, Callable[[Value, str], Any]] = {
            "pace": _pace,
            "restrictions": self._restriction,
            "skills_until": partial(_last_date, order or "dmy"),
        }

    def copy(self, index: int, entry: Entry, cell: str | None = None) -> None:
        """A row that is about one `cell` leaves the others as they were."""
        own = cell or entry.values.get("home", "")
        for field, values in self.columns.items() if own and not self.table.is_hopeless else ():
            kept = {code: was for code, was in entry.values.get(field, {}).items() if cell and code != cell}
            try:
                entry.values[field] = kept | self._parse(field, values[index], own)
            except ValueError as error:
                ignore = setting("columns", f"ignore={called(self.table.heading(field), self.table.header)}")
                advice = say("To read the rows without it, use {setting}", setting=ignore)
                self.table.fail(index, field, str(error) + ". " + advice)

    def _parse(self, field: str, given: Value, own: str) -> dict[str, Any]:
        check_not_error(given)
        found: dict[str, Any] = {}
        for name, value in self._pieces(given):
            if name is None and field == "restrictions" and self._names_cells(value, own):
                found |= dict.fromkeys(self.cells.parse_list(value), "all")
                continue
            cell = own if name is None else self.cells.parse(name)
            if cell in found:
                raise ValueError(say("names cell {cell!r} twice: write it once, as in A: P1, P2", cell=cell))
            found[cell] = self.parsers[field](value, cell)
        return found

    def _pieces(self, given: Value) -> Iterable[tuple[str | None, Value]]:
        """Each with the cell that it names, if it names one."""
        if given == "" or (
            fold(text_of(given)) in NOTHING | NONE | NO - {"0"} and not self.cells.knows(given)
        ):
            return
        if not isinstance(given, str):
            yield None, given
            return
        for piece in filter(str.strip, _PIECE.findall(_NEXT_CELL.sub(lambda m: m[1] or ";", given))):
            named = _NAMED.fullmatch(piece)
            # The colon of a time of day names no cell.
            if named and (self.cells.knows(named[1]) or not re.search(r"\d[ T]\d\d?$", named[1])):
                yield named[1], named[2].strip()
            else:
                yield None, piece.strip()

    def _names_cells(self, value: Value, own: str) -> bool:
        """Rather than stations of the row's own cell."""
        listed = all(self.cells.knows(each.strip()) for each in text_of(value).split(","))
        return (listed or self.cells.knows(value)) and not self.stations(own).knows(value)

    def _restriction(self, value: Value, cell: str) -> Skill:
        return "all" if value == "" else parse_skill(value, self.stations(cell))


def _pace(value: Value, _: str) -> Decimal:
    """0.7, 70 % or 70. No pace has thousands, so either mark is the decimal one."""
    text = text_of(value)
    number = parse_number(text.removesuffix("%").strip(), "comma" if "," in text else "point")
    pace = number / 100 if text.endswith("%") or number >= 10 else number
    if not Decimal("0.1") <= pace <= 1:
        raise ValueError(
            say("must be a pace from 0.1 to 1, or from 10 % to 100 %, not {value}", value=shown(value))
        )
    return pace


def _last_date(order: str, value: Value, _: str) -> date:
    """A skill that holds until a month holds to its end."""
    return parse_period(value, order).last
