"""Netting: orders use up the forecast, so that the same demand does not count twice."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from planner.domain.demand import ENDED, QUANTITY_STEP, ForecastRow, GivenRow, ItemKind, cell_uses
from planner.domain.orders.book import ZERO, BookRow, demand_rows
from planner.domain.plant import Plant

Span = tuple[date, date]
ORDERS_COUNT_FOR = timedelta(weeks=5)
_Forecast = tuple[ItemKind, str, str]
"""An item, and the customer that the forecast names, if any."""


class OrderedUnits(NamedTuple):
    """Units that use up a forecast.

    Those that are not `firm` have been delivered, and use up only a plain one.
    """

    due: date
    kind: ItemKind
    item: str
    customer: str
    firm: bool
    quantity: Decimal


def ordered_in(rows: Iterable[BookRow]) -> Iterator[OrderedUnits]:
    for row in rows:
        if row.is_delivered or (row.terms.firm and row.is_open):
            yield OrderedUnits(row.due, row.kind, row.item, row.terms.customer, row.terms.firm, row.quantity)


def is_forecast(row: BookRow) -> bool:
    return row.is_open and not row.terms.firm


def whole_weeks(first: date, last: date) -> Span:
    return first - timedelta(days=first.weekday()), last + timedelta(days=6 - last.weekday())


def netting_period(row: BookRow) -> Span:
    """The period that a forecast was given for, or the ISO weeks of one that is shorter than a week."""
    first, last = row.terms.period or (row.due, row.due)
    return (first, last) if (last - first).days >= 6 else whole_weeks(first, last)


def left_of(
    plant: Plant,
    forecasts: Sequence[BookRow],
    orders: Iterable[OrderedUnits],
    period_of: Callable[[BookRow], Span] = netting_period,
) -> dict[int, Decimal]:
    """By id, what is left of the forecasts that the orders use up.

    An order takes from its own customer's forecast before the general one, from its product's before its
    cells', and from a week's before a month's. No unit of it is used twice.
    """
    groups: dict[tuple[_Forecast, Span, bool], list[BookRow]] = defaultdict(list)
    for row in forecasts:
        groups[(row.kind, row.item, row.terms.customer), period_of(row), row.terms.is_order].append(row)
    left = {key: sum((row.quantity for row in rows), ZERO) for key, rows in groups.items()}
    periods: dict[_Forecast, list[tuple[Span, bool]]] = defaultdict(list)
    for whose, span, has_status in sorted(groups, key=lambda key: (key[1][1] - key[1][0], key[1:])):
        periods[whose].append((span, has_status))
    used = set()

    def use_up(kind: ItemKind, item: str, order: OrderedUnits, quantity: Decimal) -> Decimal:
        for customer in dict.fromkeys((order.customer, "")):
            for span, has_status in periods.get(whose := (kind, item, customer), ()):
                if quantity and span[0] <= order.due <= span[1] and (order.firm or not has_status):
                    used.add(key := (whose, span, has_status))
                    taken = min(quantity, left[key])
                    left[key], quantity = left[key] - taken, quantity - taken
        return quantity

    by_cell = any(kind == "cell" for kind, _, _ in periods)
    for order in sorted(orders) if periods else ():
        rest = use_up(order.kind, order.item, order, order.quantity)
        if rest and by_cell and order.kind == "product":
            for use in cell_uses(plant.on(order.due), order.kind, order.item):
                use_up("cell", use.cell, order, rest * use.per_unit)
    return {row.id: part for key in used for row, part in _in_proportion(groups[key], left[key])}


def _in_proportion(rows: Sequence[BookRow], left: Decimal) -> Iterator[tuple[BookRow, Decimal]]:
    """In whole units where all are whole, so that rounding each date up adds nothing to the period."""
    whole = all(one == one.to_integral_value() for one in (left, *(row.quantity for row in rows)))
    step = Decimal(1) if whole else QUANTITY_STEP
    rows = sorted(rows, key=lambda row: (row.date, row.shift or "", row.terms.order, row.terms.line))
    steps = [int(row.quantity / step) for row in rows]
    total, remaining, so_far, given = sum(steps), int(left / step), 0, 0
    for row, own in zip(rows, steps, strict=True):
        so_far += own
        part = -(-so_far * remaining // (total or 1)) - given
        given += part
        yield row, part * step


def with_what_is_left(rows: Iterable[BookRow], left: Mapping[int, Decimal]) -> list[BookRow]:
    """One that has expired keeps what it had then."""
    return [
        row._replace(netted=left[row.id]) if row.id in left and row.state == "open" else row for row in rows
    ]


def net_demand(plant: Plant, rows: Sequence[GivenRow]) -> list[ForecastRow]:
    """What rows come to with no clock and no stored book. One that is no longer open is a demand of none."""
    if (plain := [row for row in rows if isinstance(row, ForecastRow)]) and len(plain) == len(rows):
        return plain
    book = [BookRow.of(row)._replace(id=number) for number, row in enumerate(rows)]
    gone = [row._replace(state="removed") for row in book if row.terms.status in ENDED]
    delivered = [row._replace(state="early") for row in gone if row.terms.status == "delivered"]
    book = [row for row in book if row.terms.status not in ENDED]
    left = left_of(plant, list(filter(is_forecast, book)), ordered_in([*book, *delivered]))
    return demand_rows([*with_what_is_left(book, left), *gone])


def orders_replace_forecast(
    plant: Plant, last_due: Mapping[tuple[ItemKind, str], date]
) -> Callable[[ItemKind, str, date], bool]:
    """Whether an item lives by firm rows on a date, so that its unused forecast expires.

    It does until five weeks after the `last_due` of them. A cell has those of its products too.
    """
    known = dict(last_due)
    for (kind, item), due in last_due.items():
        for use in cell_uses(plant, kind, item):
            known["cell", use.cell] = max(due, known.get(("cell", use.cell), due))
    return lambda kind, item, day: known.get((kind, item), date.min) >= day - ORDERS_COUNT_FOR
