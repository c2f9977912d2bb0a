"""Tables of what the floor has made, and of the stock on hand."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from planner.domain.calendar import instant
from planner.domain.counts import Actual, StockCount
from planner.domain.errors import InputError
from planner.domain.plant import Plant
from planner.domain.running import working_day
from planner.files.contents import Contents
from planner.files.forecasts.amounts import Catalogue, parse_quantity
from planner.files.forecasts.items import read_items
from planner.files.grid import Value
from planner.files.meaning.choosing import choose_rows
from planner.files.meaning.doubts import Known
from planner.files.meaning.questions import ask_about_the_rest
from planner.files.options import setting
from planner.files.tables.checks import check_rivals
from planner.files.tables.columns import dates, decimal_mark, further_column, optional
from planner.files.tables.table import Table
from planner.files.values.clocks import parse_clock, time_in
from planner.files.values.numbers import whole_number
from planner.wording import say

Count = Actual | StockCount
_AMOUNTS = {"actuals": "made", "stock_counts": "stock"}
_SCRAP = (
    "scrap, scrap quantity, scrap qty, scrapped, rejects, reject count, bad units, bad parts, nok, ausschuss,"
    " ausschussmenge, rebut, rebuts, rechazos, desecho"
)


class PlacedCount(NamedTuple):
    """Whether its date has come is checked when it is stored, so it keeps its row."""

    row: Count
    table: Table
    at: int

    @property
    def place(self) -> str:
        return self.table.place(self.at)


def read_counts(files: Sequence[Contents], catalogue: Catalogue) -> list[PlacedCount]:
    """Problems stay with their table."""
    found: list[PlacedCount] = []
    for table in (table for contents in files for table in contents.tables if table.kind.name in _AMOUNTS):
        choose_rows(table, catalogue.knows)
        check_rivals(table)
        if not table.problems and catalogue.plant:
            found += _once_each(table, _rows(table, catalogue, catalogue.plant))
            ask_about_the_rest(table, Known(catalogue.cells, catalogue.shifts))
    return found


def _rows(table: Table, catalogue: Catalogue, plant: Plant) -> Iterator[tuple[int, Count]]:
    field = _AMOUNTS[table.kind.name]
    if (mark := decimal_mark(table, [field], large=True)) is None:
        return
    amounts = table.read(field, lambda value: whole_number(parse_quantity(value, mark)), required=True)
    days, stamps = dates(table, "date"), table.read("date", time_in, required=True)
    if field == "stock":
        items = read_items(table, catalogue)
    else:
        products = table.read("product", catalogue.products.parse, required="cell" not in table)
        cells = table.read("cell", catalogue.cells.parse, required="cell" in table)
        times = table.read("time", optional(parse_clock))
        scrap = _read_scrap(table, mark)
    for index, (day, amount) in enumerate(zip(days, amounts, strict=True)):
        if day is None or amount is None or index in table.failed:
            continue
        try:
            if field == "stock":
                yield from ((index, StockCount(day, *item, amount)) for item in [items[index]] if item)
                continue
            cell, time = cells[index] or _only_cell(table, plant, products[index] or ""), times[index]
            if time is None and (time := stamps[index] or None):
                day = _plan_date(plant, cell, day, time)
            yield index, Actual(day, cell, amount, products[index], time, scrap=scrap[index])
        except InputError as error:
            table.fail(index, error.problems[0].place, error.problems[0].cause)


def _read_scrap(table: Table, mark: str) -> list[int | None]:
    """A column that holds anything but numbers of units, such as a rate, is about something else."""

    def parse(value: Value) -> int:
        return whole_number(parse_quantity(value, mark))

    heading = further_column(table, "scrap", _SCRAP)
    if heading is None or "scrap" in table:
        return table.read("scrap", parse)
    try:
        return [None if value == "" else parse(value) for value in table.raw(heading)]
    except ValueError:
        del table.uses["scrap"]
        table.others.append(heading)
        table.warnings.append(say("{column} does not hold whole units, so no scrap was read", column=heading))
        return [None] * len(table)


def _only_cell(table: Table, plant: Plant, product: str) -> str:
    cells: list[str] = [use.cell for use in plant.items_to_come("products")[product].cells]
    if len(cells := [cell for cell in cells if table.options.cell in (None, cell)]) != 1:
        cause = say(
            "is not made in just one cell: add a column cell, or use {setting}",
            setting=setting("fill", "cell=CELL"),
        )
        raise InputError.at("product", cause)
    return cells[0]


def _plan_date(plant: Plant, cell: str, day: date, time: int) -> date:
    """A timestamp in the small hours is of the date on which the night began."""
    night = working_day(plant, plant.items_to_come("cells")[cell], eve := day - timedelta(days=1))
    return eve if night and instant(day, time, plant.zone) <= night.end else day


def _added(count: Count, earlier: Count) -> Count:
    amounts = (
        (name, [getattr(one, name, None) for one in (count, earlier)]) for name in ("made", "scrap", "stock")
    )
    sums: dict[str, Any] = {name: sum(filter(None, both)) for name, both in amounts if both != [None, None]}
    return replace(count, **sums)


def _once_each(table: Table, rows: Iterator[tuple[int, Count]]) -> list[PlacedCount]:
    """A later count replaces an earlier, unless some other column, such as a shift, tells the two apart."""
    field = _AMOUNTS[table.kind.name]
    rest = list(zip(*map(table.raw, table.others[:50]), strict=True)) or [()] * len(table)
    latest: dict[Count, tuple[int, Count]] = {}
    for index, count in rows:
        key = replace(count, made=0, scrap=None) if isinstance(count, Actual) else replace(count, stock=0)
        if key in latest and table.options.repeats:
            count = _added(count, latest[key][1])
            table.formats["repeats"] = say("added up")
        elif key in latest and rest[index] != rest[latest[key][0]]:
            table.fail(
                index,
                field,
                say(
                    "counts the same as row {row}: to add such rows up, use {setting}",
                    row=table.numbers[latest[key][0]],
                    setting=setting("repeats", "sum"),
                ),
            )
        latest[key] = index, count
    return [PlacedCount(count, table, index) for index, count in latest.values()]
