"""Reading the order book: its rows as they were given, and each date's demand after netting."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any
from weakref import WeakKeyDictionary

from sqlalchemy import (
    ColumnElement,
    Connection,
    Engine,
    Row,
    Select,
    Table,
    func,
    or_,
    select,
    true,
)

from planner.domain import limits
from planner.domain.demand import PLAIN, ForecastRow, GivenRow, ItemKind, Terms
from planner.domain.errors import InputError
from planner.domain.orders.book import GONE, ZERO, BookRow, Key, demand_rows, key_of
from planner.domain.orders.netting import (
    ORDERS_COUNT_FOR,
    OrderedUnits,
    is_forecast,
    left_of,
    ordered_in,
    orders_replace_forecast,
    whole_weeks,
    with_what_is_left,
)
from planner.domain.working_days import date_at_work, last_of_working_days
from planner.store.paging import Page, Window
from planner.store.plants import StoredPlant, load_plant, require_plant
from planner.store.tables.columns import now
from planner.store.tables.planning import forecasts
from planner.store.tables.plant import plant as head
from planner.wording import say

MILLION = 1_000_000
_MOST_NAMED = 10_000
_c = forecasts.c
IS_OPEN = _c.state.in_(["open", "expired"])
_IS_ORDERED = _c.state.in_(["delivered", "early"]) | (_c.firm & (_c.state == "open"))
_DAY = timedelta(days=1)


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


def forecast_dates(connection: Connection, first: date = limits.FIRST_DATE) -> list[date]:
    query = select(_c.date).where(_c.date >= first, _c.state != "early")
    return list(connection.scalars(query.distinct().order_by(_c.date)))


def first_demand_for(
    connection: Connection, kind: ItemKind | None, codes: Collection[str], first: date
) -> dict[str, date]:
    """For each of these items (or shifts, with no kind) that has demand from `first` on, its first date."""
    code = _c.item if kind else _c.shift
    query = select(code, func.min(_c.date)).where(_c.date >= first, _c.millionths > 0, IS_OPEN).group_by(code)
    found = connection.execute(query.where(_c.kind == kind) if kind else query) if codes else ()
    return {item: day for item, day in found if item in codes}


def find_rows(connection: Connection, wanted: RowFilter) -> list[GivenRow]:
    """The open ones, each with the date that it was given."""
    return list(map(_as_listed(connection), connection.execute(_open(wanted))))


def page_of_rows(connection: Connection, wanted: RowFilter, window: Window) -> Page[GivenRow]:
    return window.of_query(connection, _open(wanted), _as_listed(connection))


def _open(wanted: RowFilter) -> Select[*tuple[Any, ...]]:
    order = (
        _c.date,
        _c.kind,
        _c.item,
        _c.shift,
        _c.customer,
        func.coalesce(_c.order_number, ""),
        _c.line,
        _c.id,
    )
    return select(forecasts).where(*wanted.conditions(), IS_OPEN).order_by(*order)


def _as_listed(connection: Connection) -> Callable[[Row[*tuple[Any, ...]]], GivenRow]:
    """An order of a finished date is history, so that sending the list back does not make it owed."""
    present = cache(lambda: require_plant(connection, ()).present)

    def listed(stored: Row[*tuple[Any, ...]]) -> GivenRow:
        row = _book_row(stored)
        if row.terms.is_order and row.date < present():
            row = row._replace(terms=row.terms._replace(status="history"))
        return row.as_given()

    return listed


def book_rows(connection: Connection, *conditions: ColumnElement[bool]) -> Iterator[BookRow]:
    return map(_book_row, connection.execute(select(forecasts).where(*conditions)))


def _book_row(stored: Row[*tuple[Any, ...]]) -> BookRow:
    (
        number,
        day,
        kind,
        item,
        shift,
        millionths,
        customer,
        order,
        line,
        firm,
        status,
        first,
        last,
        due,
        state,
        netted,
        *rest,
    ) = stored
    given = customer or due or first
    terms = Terms(customer, order or "", line, firm, status, first and (first, last)) if given else PLAIN
    quantity, left = Decimal(millionths) / MILLION, None if netted is None else Decimal(netted) / MILLION
    return BookRow._make(
        (day, kind, item, quantity, shift or None, terms, due or day, state, left, *rest, number)
    )


# Net demand


def rows_on(connection: Connection, day: date) -> list[ForecastRow]:
    """What a date is planned for."""
    return demand_rows(netted_on(connection, day))


def netted_on(connection: Connection, day: date) -> list[BookRow]:
    """A date's rows, with what is left of each forecast. A date that has been closed keeps what it had."""
    rows = list(book_rows(connection, _c.date == day))
    if not any(map(is_forecast, rows)) or (stored := load_plant(connection, [day])) is None:
        return rows
    plant, is_over = stored.tables, day < stored.present
    if is_over and stored.closed_through and day <= stored.closed_through:
        # An order that is entered for it afterwards only takes the place of that date's own forecast.
        unsettled = [row for row in rows if is_forecast(row) and row.netted is None]
        orders = (one._replace(due=day) for one in ordered_in(row for row in rows if row.state != "early"))
        return with_what_is_left(rows, left_of(plant, unsettled, orders, lambda _: (day, day)))
    netting = _netting(connection, stored)
    rows = with_what_is_left(rows, netting.left)
    today = min(day, date_at_work(plant, now()))
    firm_only = (count := plant.on(today).firm_days) and day <= last_of_working_days(plant, today, count)

    def as_it_stands(row: BookRow) -> BookRow:
        if row.state != "open" or row.terms.is_order:
            return row
        if is_over and netting.expires(row.kind, row.item, day):
            row = row._replace(state="expired", netted=row.demand)
        return row._replace(netted=ZERO) if firm_only else row

    return list(map(as_it_stands, rows)) if firm_only or is_over else rows


@dataclass(frozen=True)
class _Netting:
    left: dict[int, Decimal]
    expires: Callable[[ItemKind, str, date], bool]


# Versions are random and never reused, so an entry cannot be wrong, even after a rollback or a restore.
_last_netted: WeakKeyDictionary[Engine, tuple[Hashable, _Netting]] = WeakKeyDictionary()


def _netting(connection: Connection, stored: StoredPlant) -> _Netting:
    """Of the dates that have not been closed."""
    stamp = connection.execute(select(head.c.digest, head.c.demand_version, head.c.closed_through)).one()
    known = _last_netted.get(connection.engine)
    if known is None or known[0] != stamp:
        first = stored.closed_through + _DAY if stored.closed_through else limits.FIRST_DATE
        expires = orders_replace_forecast(stored.tables, last_orders(connection, first))
        forecast, ordered = netting_input(connection, first)
        known = _last_netted[connection.engine] = (
            stamp,
            _Netting(left_of(stored.tables, forecast, ordered), expires),
        )
    return known[1]


def netting_start(connection: Connection, first: date) -> date:
    """The first date of the periods that reach this one."""
    begun = select(func.min(_c.period_first)).where(_c.period_last >= whole_weeks(first, first)[0])
    return whole_weeks(min(first, connection.scalar(begun) or first), first)[0]


def netting_input(
    connection: Connection, first: date, also: Collection[tuple[ItemKind, str]] = ()
) -> tuple[list[BookRow], list[OrderedUnits]]:
    """The forecasts and orders that bear on the dates from this one on. `also` are items that may get one."""
    start, known_by = netting_start(connection, first), (_c.due, _c.kind, _c.item, _c.customer, _c.firm)
    totals = (
        select(*known_by, func.sum(_c.millionths)).where(_c.due >= start, _IS_ORDERED).group_by(*known_by)
    )
    ordered = [
        OrderedUnits._make((*key, Decimal(total) / MILLION)) for *key, total in connection.execute(totals)
    ]
    if not (items := {*also, *((one.kind, one.item) for one in ordered)}):
        return [], ordered
    of_items = _c.item.in_({item for _, item in items}) if len(items) <= _MOST_NAMED else true()
    rows = book_rows(connection, _c.date >= start, IS_OPEN, ~_c.firm, or_(_c.kind == "cell", of_items))
    return list(rows), ordered


def last_orders(connection: Connection, first: date) -> dict[tuple[ItemKind, str], date]:
    """The last due date of each item whose firm rows bear on the dates from this one on."""
    query = select(_c.kind, _c.item, func.max(_c.due)).group_by(_c.kind, _c.item)
    found = connection.execute(query.where(_c.due >= first - ORDERS_COUNT_FOR, _c.firm, _IS_ORDERED))
    return {(kind, item): due for kind, item, due in found}


def has_orders(connection: Connection) -> bool:
    """A change of one date's rows can then change the demand of others."""
    return connection.scalar(select(_c.id).where(_c.due.is_not(None)).limit(1)) is not None


def overdue_dates(connection: Connection, first: date, due_by: date = date.max) -> set[date]:
    """From the first on, those on which orders are owed that were due earlier."""
    query = select(_c.date).where(_c.due <= due_by, _c.date >= first, _c.due < _c.date, _c.state == "open")
    return set(connection.scalars(query.distinct()))


def delivered_so_far(connection: Connection, orders: Collection[str]) -> dict[Key, Decimal]:
    """Of these order numbers' lines."""
    totals: dict[Key, Decimal] = defaultdict(Decimal)
    numbers = iter(orders)
    while some := list(islice(numbers, _MOST_NAMED)):
        for row in book_rows(connection, _c.order_number.in_(some), _c.state.in_(["delivered", "early"])):
            totals[key_of(row)] += row.quantity
    return totals


def customers_from(connection: Connection, first: date) -> list[str]:
    """Those who have open orders."""
    query = select(_c.customer).where(_c.due.is_not(None), _c.date >= first, IS_OPEN, _c.customer != "")
    return sorted(connection.scalars(query.distinct()))


def rows_due(connection: Connection, first: date, last: date) -> list[BookRow]:
    """Open or delivered, by the date that they were given."""
    due = (_c.due.is_(None) & _c.date.between(first, last)) | _c.due.between(first, last)
    return list(book_rows(connection, due, _c.state.not_in(GONE)))


def orders_due(connection: Connection, first: date, last: date) -> Iterator[BookRow]:
    """The rows of orders, open or delivered, by the date that they were given."""
    rows = book_rows(connection, _c.due.between(first, last), _c.state.not_in(GONE), _c.millionths > 0)
    return (row for row in rows if row.terms.is_order)


def has_expired(connection: Connection, first: date, last: date) -> bool:
    """Whether some forecast was demand on these closed dates, and nobody ordered it."""
    query = select(_c.id).where(_c.date.between(first, last), _c.state == "expired", _c.netted > 0)
    return connection.scalar(query.limit(1)) is not None
