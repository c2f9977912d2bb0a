"""Plain columns: those of a kind of table that have a field of the same name in the plant file.

The class of the schema's field says how such a column is read and written.
"""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from planner.domain.shifts import clock
from planner.files.grid import Value
from planner.files.kinds.definition import Kind
from planner.files.tables.columns import dates, numbers, whole_numbers
from planner.files.tables.table import Table
from planner.files.tables.times import read_times
from planner.files.values.clocks import parse_clock
from planner.files.values.words import parse_flag, parse_text
from planner.files.writing.sheets import Written
from planner.files.writing.spelling import text
from planner.schemas.cell import StationSchema
from planner.schemas.fields import Clock, Day, Exact, Flag, Seconds, Text, Whole
from planner.schemas.plant import CellUseSchema, PlantSchema

Reader = Callable[[Table, str], Sequence[Any]]
"""A column's values by row, with None for a blank."""


class Form(NamedTuple):
    read: Reader
    write: Callable[[Any], Written] = lambda value: value

    def written(self, value: Any) -> Written:
        return None if value is None else self.write(value)


def in_seconds(ms: int) -> Decimal:
    return Decimal(ms) / 1000


def parsed(parse: Callable[[Value], Any], *, required: bool = False) -> Reader:
    return lambda table, column: table.read(column, parse, required=required)


FORMS: dict[type, Form] = {
    Text: Form(parsed(parse_text), text),
    Whole: Form(whole_numbers),
    Exact: Form(numbers),
    Day: Form(dates),
    Clock: Form(parsed(parse_clock), clock),
    Flag: Form(parsed(parse_flag), lambda flag: "yes" if flag else "no"),
    Seconds: Form(lambda table, column: read_times(table, [table.heading(column)], None)[0], in_seconds),
}


_PLANT: dict[str, Any] = PlantSchema().fields
# A row of these is not an item of the plant's list of that name.
_ROWS = {"stations": StationSchema().fields, "products": CellUseSchema().fields}


def plain_columns(kind: Kind) -> Iterator[tuple[str, str, Form | None]]:
    """Each column but the keys, with its attribute. One that holds a list or a mapping has no form."""
    for attribute, field in (_ROWS.get(kind.name) or _PLANT[kind.name].inner.schema.fields).items():
        if (column := field.data_key or attribute) in kind.fields and column not in kind.keys:
            yield column, attribute, FORMS.get(type(field))


def read_columns(table: Table, **own: Reader | None) -> dict[str, Sequence[Any]]:
    """By attribute, the plain columns that the table has. `own` reads one in another way, or not at all."""
    return {
        attribute: read(table, column)
        for column, attribute, form in plain_columns(table.kind)
        if column in table and (read := own.get(attribute, form.read if form else None))
    }
