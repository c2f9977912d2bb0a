"""Stored forecast rows."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Select, Table, bindparam, func, select

from planner.domain import limits
from planner.domain.demand import ForecastRow, ItemKind
from planner.domain.errors import InputError
from planner.store.paging import Page, Window
from planner.store.tables.planning import forecasts
from planner.wording import say

_MILLION = 1_000_000
_BATCH = 10_000
_c = forecasts.c


@dataclass(frozen=True)
class RowFilter:
    first: date = limits.FIRST_DATE
    last: date = limits.LAST_DATE
    cell: str | None = None
    product: str | None = None

    def __post_init__(self) -> None:
        if self.cell is not None and self.product is not None:
            raise InputError.at("product", say("a row is for a cell or for a product; name only one"))

    def conditions(self, table: Table = forecasts) -> list[ColumnElement[bool]]:
        found: list[ColumnElement[bool]] = [table.c.date.between(self.first, self.last)]
        for kind, item in (("cell", self.cell), ("product", self.product)):
            if item is not None:
                found += [table.c.kind == kind, table.c.item == item]
        return found


@dataclass(frozen=True)
class ForecastChange:
    """Counted by item and date. `dates` are those on which something differs."""

    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    dates: tuple[date, ...] = ()


def rows_on(connection: Connection, day: date) -> list[ForecastRow]:
    return find_rows(connection, RowFilter(day, day))


def find_rows(connection: Connection, wanted: RowFilter) -> list[ForecastRow]:
    return list(map(_row, connection.execute(_query(wanted))))


def page_of_rows(connection: Connection, wanted: RowFilter, window: Window) -> Page[ForecastRow]:
    return window.of_query(connection, _query(wanted), _row)


def forecast_dates(connection: Connection, first: date = limits.FIRST_DATE) -> list[date]:
    return list(connection.scalars(select(_c.date).where(_c.date >= first).distinct().order_by(_c.date)))


def first_demand_for(
    connection: Connection, kind: ItemKind | None, codes: Collection[str], first: date
) -> dict[str, date]:
    """For each of these items (or shifts, with no kind) that has demand from `first` on, its first date."""
    code = _c.item if kind else _c.shift
    query = select(code, func.min(_c.date)).where(_c.date >= first, _c.millionths > 0).group_by(code)
    found = connection.execute(query.where(_c.kind == kind) if kind else query) if codes else ()
    return {item: day for item, day in found if item in codes}


def replace_rows(
    connection: Connection, rows: Sequence[ForecastRow], *, dry_run: bool = False
) -> ForecastChange:
    """Replace all that is stored for each item and date in `rows`, which must be added up already."""
    by_date = defaultdict(list)
    for row in rows:
        by_date[row.date].append(row)
    added = replaced = unchanged = 0
    dates = []
    for day in sorted(by_date):
        old, new = _by_item(rows_on(connection, day)), _by_item(by_date[day])
        differing = [key for key in new if new[key] != old.get(key)]
        stale = [key for key in differing if key in old]
        added += len(differing) - len(stale)
        replaced += len(stale)
        unchanged += len(new) - len(differing)
        if differing:
            dates.append(day)
        if not dry_run:
            _write(connection, day, stale, {key: new[key] for key in differing})
    return ForecastChange(added, replaced, unchanged, tuple(dates))


def delete_rows(connection: Connection, wanted: RowFilter) -> tuple[int, list[date]]:
    """The number of rows deleted, and their dates."""
    dates = list(connection.scalars(select(_c.date).where(*wanted.conditions()).distinct()))
    return connection.execute(forecasts.delete().where(*wanted.conditions())).rowcount, dates


_Quantities = dict[tuple[str, str], dict[str, int]]


def _by_item(rows: Sequence[ForecastRow]) -> _Quantities:
    quantities: _Quantities = defaultdict(dict)
    for row in rows:
        quantities[row.kind, row.item][row.shift or ""] = int(row.quantity * _MILLION)
    return quantities


def _write(connection: Connection, day: date, stale: list[tuple[str, str]], new: _Quantities) -> None:
    if stale:
        delete = forecasts.delete().where(
            _c.date == day, _c.kind == bindparam("k"), _c.item == bindparam("i")
        )
        connection.execute(delete, [{"k": kind, "i": item} for kind, item in stale])
    values = (
        {"date": day, "kind": kind, "item": item, "shift": shift, "millionths": millionths}
        for (kind, item), shifts in new.items()
        for shift, millionths in shifts.items()
    )
    while batch := list(islice(values, _BATCH)):
        connection.execute(forecasts.insert(), batch)


def _query(wanted: RowFilter) -> Select[*tuple[Any, ...]]:
    return select(forecasts).where(*wanted.conditions()).order_by(*forecasts.primary_key)


def _row(row: Row[*tuple[Any, ...]]) -> ForecastRow:
    day, kind, item, shift, millionths = row
    return ForecastRow(day, kind, item, Decimal(millionths) / _MILLION, shift or None)
