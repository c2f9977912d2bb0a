"""Stored counts of what was made."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Table, bindparam, exists, select

from planner.domain import limits
from planner.domain.calendar import instant
from planner.domain.counts import Actual
from planner.domain.demand import Counted
from planner.domain.output import Count, combined
from planner.domain.plant import Plant
from planner.domain.shifts import DAY_MINUTES
from planner.store.paging import Page, Window
from planner.store.tables.horizon import actual_series, actuals

WHOLE_DATE = 3 * DAY_MINUTES
"""The minute of a count with no time. Others count on the clock from the date's midnight, past the next."""

_c = actuals.c
_SERIES = ("date", "cell", "product")
_OF_SERIES = [_c[name] == actual_series.c[name] for name in _SERIES]


@dataclass(frozen=True)
class ActualFilter:
    first: date = limits.FIRST_DATE
    last: date = limits.LAST_DATE
    cell: str | None = None
    product: str | None = None
    time: int | None = None

    def conditions(self, table: Table = actuals) -> list[ColumnElement[bool]]:
        named = {"cell": self.cell, "product": self.product, "time": self.time}
        wanted = (table.c[k] == value for k, value in named.items() if value is not None and k in table.c)
        return [table.c.date.between(self.first, self.last), *wanted]


def put_actuals(connection: Connection, counts: Mapping[Actual, int]) -> list[Actual]:
    """Store counts, each at its minute. Returns those that differ from what was stored."""
    key = [_c[name] == bindparam(f"key_{name}") for name in (*_SERIES, "minute")]
    find, update = select(_c.made).where(*key), actuals.update().where(*key)
    dates = [count.date for count in counts] or [limits.FIRST_DATE]
    within = actual_series.c.date.between(min(dates), max(dates))
    known = set(map(tuple, connection.execute(select(actual_series).where(within))))
    changed, added, begun = [], [], {}
    for count, minute in counts.items():
        series = count.date, count.cell, count.product or ""
        row: dict[str, Any] = dict(zip(_SERIES, series, strict=True))
        keys = {f"key_{name}": value for name, value in (row | {"minute": minute}).items()}
        if series not in known:
            begun[series] = row
        was = connection.scalar(find, keys) if series in known else None
        if was is None:
            added.append(row | {"minute": minute, "time": count.time, "made": count.made})
        elif was != count.made:
            connection.execute(update, keys | {"made": count.made})
        changed += [count] * (was != count.made)
    for table, rows in ((actual_series, list(begun.values())), (actuals, added)):
        if rows:
            connection.execute(table.insert(), rows)
    return changed


def latest_actuals(
    connection: Connection, wanted: ActualFilter, until: int = WHOLE_DATE
) -> list[tuple[Actual, int]]:
    """Of each date, cell and product, the last count up to a minute, with its own minute."""
    last = (
        select(_c.minute, _c.made).where(*_OF_SERIES, _c.minute <= until).order_by(_c.minute.desc()).limit(1)
    )
    found = (last.with_only_columns(column).scalar_subquery() for column in (_c.minute, _c.time, _c.made))
    query = select(actual_series, *found).where(*wanted.conditions(actual_series))
    return [
        (Actual(day, cell, made, product or None, time), minute)
        for day, cell, product, minute, time, made in connection.execute(query.order_by(*actual_series.c))
        if minute is not None
    ]


def page_of_actuals(connection: Connection, wanted: ActualFilter, window: Window) -> Page[Actual]:
    query = select(actuals).where(*wanted.conditions()).order_by(*actuals.primary_key)
    return window.of_query(connection, query, _actual)


def remove_actuals(connection: Connection, wanted: ActualFilter) -> tuple[int, list[date]]:
    """The number of counts deleted, and their dates."""
    dates = list(connection.scalars(select(_c.date).where(*wanted.conditions()).distinct()))
    count = connection.execute(actuals.delete().where(*wanted.conditions())).rowcount
    emptied = ~exists().where(*_OF_SERIES)
    connection.execute(actual_series.delete().where(*wanted.conditions(actual_series), emptied))
    return count, dates


def _actual(row: Row[*tuple[Any, ...]]) -> Actual:
    return Actual(row.date, row.cell, row.made, row.product or None, row.time)


def standing_counts(
    connection: Connection, plant: Plant, wanted: ActualFilter, until: int = WHOLE_DATE
) -> dict[date, dict[str, Count]]:
    """By date and cell. Counts can outlive their cell, and then count for nothing."""
    return combined(
        (count, None if minute == WHOLE_DATE else instant(count.date, minute, plant.zone))
        for count, minute in latest_actuals(connection, wanted, until)
        if count.cell in plant.on(count.date).cell_by_code
    )


def counted_by(
    connection: Connection, plant: Plant, day: date, moment: datetime | None
) -> dict[str, Counted]:
    """Each cell's latest timed count at or before a moment."""
    if moment is None:
        return {}
    wall = moment.astimezone(plant.zone).replace(tzinfo=None) - datetime.combine(day, time())
    until = min(wall // timedelta(minutes=1), WHOLE_DATE - 1)
    found = standing_counts(connection, plant, ActualFilter(day, day), until).get(day, {})
    return {cell: Counted(count.made, count.at) for cell, count in found.items() if count.at}
