"""Stored counts of what was made."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any, Self

from sqlalchemy import ColumnElement, Connection, Row, Table, bindparam, exists, func, select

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

Series = tuple[date, str, str]
"""A date, a cell and a product, which is empty for the whole cell."""

_c = actuals.c
_SERIES = ("date", "cell", "product")
_OF_SERIES = [_c[name] == actual_series.c[name] for name in _SERIES]
_OWN = [_c[name] == bindparam(name) for name in _SERIES]
_BEFORE = select(_c.minute).where(*_OWN, _c.minute < bindparam("since"), _c.doubt.is_(None)).correlate(None)
_FROM_MINUTE = select(actuals).where(
    *_OWN, _c.minute >= func.coalesce(_BEFORE.order_by(_c.minute.desc()).limit(1).scalar_subquery(), 0)
)


@dataclass(frozen=True)
class ActualFilter:
    """Where it is `exact`, no product means the cell's own count, and no time that of the whole date."""

    first: date = limits.FIRST_DATE
    last: date = limits.LAST_DATE
    cell: str | None = None
    product: str | None = None
    time: int | None = None
    exact: bool = False

    @classmethod
    def of(cls, count: Actual) -> Self:
        return cls(count.date, count.date, count.cell, count.product, count.time, exact=True)

    def conditions(self, table: Table = actuals) -> list[ColumnElement[bool]]:
        named = {
            "cell": self.cell,
            "product": (self.product or "") if self.exact else self.product,
            "time": self.time,
        }
        given = [
            name for name, value in named.items() if value is not None or (self.exact and name == "time")
        ]
        wanted = (table.c[name] == named[name] for name in given if name in table.c)
        return [table.c.date.between(self.first, self.last), *wanted]


def series_of(count: Actual) -> Series:
    return count.date, count.cell, count.product or ""


def stored_series(connection: Connection, wanted: ActualFilter) -> set[Series]:
    rows = connection.execute(select(actual_series).where(*wanted.conditions(actual_series)))
    return {(row.date, row.cell, row.product) for row in rows}


def counts_from(connection: Connection, series: Series, minute: int) -> dict[int, Actual]:
    """By minute. They begin with the last count before that one which is not doubted."""
    given = dict(zip(_SERIES, series, strict=True)) | {"since": minute}
    return {row.minute: _actual(row) for row in connection.execute(_FROM_MINUTE, given)}


def put_actuals(connection: Connection, counts: Iterable[tuple[int, Actual, Actual | None]]) -> None:
    """Each at its minute, in the place of the count that was there."""
    added, begun = [], {}
    for minute, count, was in counts:
        key = dict(zip(_SERIES, series_of(count), strict=True))
        values = {
            "made": count.made,
            "confirmed": count.confirmed,
            "doubt": count.doubt,
            "scrap": count.scrap,
        }
        if was:
            connection.execute(actuals.update().filter_by(**key, minute=minute).values(values))
        else:
            added.append(key | values | {"minute": minute, "time": count.time})
            begun[series_of(count)] = key
    if added:
        known = stored_series(connection, ActualFilter(min(begun)[0], max(begun)[0]))
        if new := [key for series, key in begun.items() if series not in known]:
            connection.execute(actual_series.insert(), new)
        connection.execute(actuals.insert(), added)


def latest_actuals(
    connection: Connection, wanted: ActualFilter, until: int = WHOLE_DATE
) -> list[tuple[Actual, int]]:
    """Of each date, cell and product, the last count up to a minute that is not doubted, with its own."""
    standing = select(_c.minute, _c.made).where(*_OF_SERIES, _c.minute <= until, _c.doubt.is_(None))
    last = standing.order_by(_c.minute.desc()).limit(1)
    found = (last.with_only_columns(column).scalar_subquery() for column in (_c.minute, _c.time, _c.made))
    query = select(actual_series, *found).where(*wanted.conditions(actual_series))
    return [
        (Actual(day, cell, made, product or None, time), minute)
        for day, cell, product, minute, time, made in connection.execute(query.order_by(*actual_series.c))
        if minute is not None
    ]


def scrap_counted(connection: Connection, wanted: ActualFilter) -> dict[tuple[date, str], int]:
    """By date and cell, from the last counts that have any. Products are part of their cell's count."""
    query = select(_c.date, _c.cell, _c.product, _c.scrap).where(*wanted.conditions())
    rows = connection.execute(query.where(_c.scrap.is_not(None), _c.doubt.is_(None)).order_by(_c.minute))
    latest: dict[tuple[date, str], dict[str, int]] = {}
    for day, cell, product, scrap in rows:
        latest.setdefault((day, cell), {})[product] = scrap
    return {key: max(own.pop("", 0), sum(own.values())) for key, own in latest.items()}


def page_of_actuals(connection: Connection, wanted: ActualFilter, window: Window) -> Page[Actual]:
    query = select(actuals).where(*wanted.conditions()).order_by(*actuals.primary_key)
    return window.of_query(connection, query, _actual)


def last_actuals(connection: Connection, wanted: ActualFilter, most: int) -> list[Actual]:
    """Of one date, the latest in time first."""
    query = select(actuals).where(*wanted.conditions()).order_by(_c.minute.desc(), _c.cell, _c.product)
    return list(map(_actual, connection.execute(query.limit(most))))


def doubted_on(connection: Connection, day: date) -> list[Actual]:
    query = select(actuals).where(_c.date == day, _c.doubt.is_not(None)).order_by(*actuals.primary_key)
    return list(map(_actual, connection.execute(query)))


def remove_actuals(connection: Connection, wanted: ActualFilter) -> tuple[int, list[date]]:
    """The number of counts deleted, and their dates."""
    dates = list(connection.scalars(select(_c.date).where(*wanted.conditions()).distinct()))
    count = connection.execute(actuals.delete().where(*wanted.conditions())).rowcount
    emptied = ~exists().where(*_OF_SERIES)
    connection.execute(actual_series.delete().where(*wanted.conditions(actual_series), emptied))
    return count, dates


def _actual(row: Row[*tuple[Any, ...]]) -> Actual:
    return Actual(
        row.date, row.cell, row.made, row.product or None, row.time, row.confirmed, row.doubt, row.scrap
    )


def moment_of_count(plant: Plant, day: date, minute: int) -> datetime | None:
    return None if minute == WHOLE_DATE else instant(day, minute, plant.zone)


def standing_counts(
    connection: Connection, plant: Plant, wanted: ActualFilter, until: int = WHOLE_DATE
) -> dict[date, dict[str, Count]]:
    """By date and cell. Counts can outlive their cell, and then count for nothing."""
    return combined(
        (count, moment_of_count(plant, count.date, minute))
        for count, minute in latest_actuals(connection, wanted, until)
        if count.cell in plant.on(count.date).cell_by_code
    )


def counted_by(
    connection: Connection, plant: Plant, day: date, moment: datetime | None
) -> dict[str, Counted]:
    found = timed_counts(connection, plant, day, moment)
    return {cell: Counted(count.made, count.at) for cell, count in found.items() if count.at}


def timed_counts(
    connection: Connection, plant: Plant, day: date, moment: datetime | None
) -> dict[str, Count]:
    """Each cell's latest at or before a moment."""
    if moment is None:
        return {}
    wall = moment.astimezone(plant.zone).replace(tzinfo=None) - datetime.combine(day, time())
    until = min(wall // timedelta(minutes=1), WHOLE_DATE - 1)
    found = standing_counts(connection, plant, ActualFilter(day, day), until).get(day, {})
    return {cell: count for cell, count in found.items() if count.at}
