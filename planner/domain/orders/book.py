"""The rows of the order book, and what one is known by."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from planner.domain.counts import Day
from planner.domain.demand import PLAIN, QUANTITY_STEP, ForecastRow, GivenRow, ItemKind, Terms, given_row

State = Literal["open", "expired", "delivered", "early", "removed", "owed_later", "cancelled"]
"""`expired` is a finished date's forecast that nobody ordered. `delivered` units were their date's demand,
and still are. `early` ones never were: they only leave the stock. A `removed` row was demand once, so its
date has a demand of none rather than no forecast, and what was made for it is stock. So was one that is
`owed_later`, but only a count shows that anything was made for it. A `cancelled` row has the units that
the last file called so, lest the next file's same line cancel more.
"""
GONE: tuple[State, ...] = ("removed", "owed_later", "cancelled")
ZERO = Decimal(0)


class BookRow(NamedTuple):
    """`date` is when it is demand or leaves the stock, and `due` the date that the customer gave.

    `netted` is what netting leaves of a forecast, unless that is all of it. A delivery may have come from
    the output of the plans up to `worked_until`, and from the counts up to `counted_until`. An `inherited`
    row was stored before rows had customers.
    """

    date: date
    kind: ItemKind
    item: str
    quantity: Decimal
    shift: str | None
    terms: Terms
    due: Day
    state: State = "open"
    netted: Decimal | None = None
    worked_until: Day | None = None
    counted_until: Day | None = None
    inherited: bool = False
    id: int = 0

    @classmethod
    def of(cls, row: GivenRow) -> "BookRow":
        return cls(row.date, row.kind, row.item, row.quantity, row.shift, row.terms, row.date)

    @property
    def is_open(self) -> bool:
        return self.state in ("open", "expired")

    @property
    def is_delivered(self) -> bool:
        return self.state in ("delivered", "early")

    @property
    def demand(self) -> Decimal:
        """What its date is planned for."""
        if self.state == "early" or self.state in GONE:
            return ZERO
        return self.quantity if self.netted is None else self.netted

    def as_given(self) -> GivenRow:
        return given_row(self.due, self.kind, self.item, self.quantity, self.shift, self.terms)


class Key(NamedTuple):
    """Later rows replace the open ones that have the same.

    With an order number, the date is no part of it.
    """

    customer: str
    order: str
    line: str
    kind: ItemKind
    item: str
    firm: bool | None
    due: date | None


def key_of(row: GivenRow | BookRow) -> Key:
    terms = row.terms
    if terms.order:
        return Key(terms.customer, terms.order, terms.line, row.kind, row.item, None, None)
    due = row.due if isinstance(row, BookRow) else row.date
    return Key(terms.customer, "", "", row.kind, row.item, terms.firm, due)


def summed(rows: Iterable[GivenRow]) -> list[GivenRow]:
    """One row for all that differ only in their quantity."""
    totals: dict[tuple[date, ItemKind, str, str | None, Terms], Decimal] = defaultdict(Decimal)
    for row in rows:
        totals[row.date, row.kind, row.item, row.shift, row.terms] += row.quantity
    return [
        given_row(day, kind, item, quantity.quantize(QUANTITY_STEP), shift, terms)
        for (day, kind, item, shift, terms), quantity in totals.items()
    ]


def demand_rows(rows: Iterable[BookRow]) -> list[ForecastRow]:
    """What netted rows come to, with one row for each date, item and shift, in order."""
    totals: dict[tuple[date, ItemKind, str, str], Decimal] = {}
    for row in rows:
        if row.state != "early":
            key = row.date, row.kind, row.item, row.shift or ""
            totals[key] = totals[key] + row.demand if key in totals else row.demand
    return [
        ForecastRow(day, kind, item, quantity, shift or None)
        for (day, kind, item, shift), quantity in sorted(totals.items())
    ]


@dataclass(frozen=True)
class Release:
    """What a file speaks for: these kinds, and these `customers` or else all. `firm` has the kinds.

    With a date `since`, it is the whole truth from then on. Without one, what it leaves out gets a
    warning.
    """

    since: date | Literal["today"] | None
    firm: frozenset[bool]
    customers: frozenset[str] | None

    def speaks_for(self, row: BookRow) -> bool:
        return row.terms.firm in self.firm and (
            self.customers is None or row.terms.customer in self.customers
        )

    @classmethod
    def of(
        cls, rows: Iterable[GivenRow], since: date | Literal["today"] | None, names_customers: bool = False
    ) -> "Release | None":
        """None for plain forecasts, of which a plant may well send one file for each cell."""
        each = (row.terms for row in rows)
        terms = {(own.customer, own.firm, own is not PLAIN and own.is_order) for own in each}
        customers = frozenset(customer for customer, _, _ in terms)
        if not terms or not (since or terms - {("", False, False)}):
            return None
        return cls(
            since,
            frozenset(firm for _, firm, _ in terms),
            customers if names_customers or any(customers) else None,
        )
