"""Laying later rows over the stored order book. `planner.domain.orders.revising` says what they mean."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from itertools import islice, product
from typing import NamedTuple, TypeVar

from sqlalchemy import Connection, select

from planner.domain import limits
from planner.domain.calendar import horizon
from planner.domain.checks import check_range
from planner.domain.demand import QUANTITY_STEP, ForecastRow, GivenRow, ItemKind, cell_uses
from planner.domain.errors import refuse
from planner.domain.orders.book import GONE, ZERO, BookRow, Key, Release, key_of
from planner.domain.orders.netting import orders_replace_forecast
from planner.domain.orders.revising import Missing, OrderChange, Revising, Today, What
from planner.domain.plant import Plant
from planner.domain.running import spells
from planner.domain.working_days import date_at_work, first_unfinished, working_time
from planner.store.forecasts import IS_OPEN, RowFilter, book_rows, last_orders
from planner.store.orders.lapsed_targets import let_targets_lapse
from planner.store.orders.rows import BATCH, adopt, write_rows
from planner.store.plans import planned_from
from planner.store.tables.columns import now
from planner.store.tables.horizon import stock_counts
from planner.store.tables.planning import forecasts

_c = forecasts.c
_DAY = timedelta(days=1)
_MOST_LISTED = 1_000
_FEW_LINES = 10


@dataclass(frozen=True)
class Replacing:
    """How rows replace what is stored, beyond their own keys.

    `missing` says what has become of the units that they lack. With `everything`, they take the place of all
    that is stored for their items and dates. A release that leaves out much must be `confirmed`.
    """

    releases: Sequence[Release] = ()
    missing: Missing | None = None
    everything: bool = False
    confirmed: bool = False


BY_KEY = Replacing()


class LargeRemoval(NamedTuple):
    """A release leaves out `lines` of a customer's, which are `quantity` of the open `total`."""

    customer: str
    lines: int
    quantity: Decimal
    total: Decimal


@dataclass(frozen=True)
class ForecastChange:
    """Counted by item and date, or by order line. `dates` are those on which something differs.

    `counts` has the order lines by what became of them, and `orders` the first thousand of each. `left_out`
    are open rows that stay though the file lacks them. `as_history` and `reopened` are those of `Revising`.
    """

    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    dates: tuple[date, ...] = ()
    counts: Mapping[What, int] = field(default_factory=dict)
    orders: tuple[OrderChange, ...] = ()
    left_out: tuple[Key, ...] = ()
    large_removals: tuple[LargeRemoval, ...] = ()
    as_history: int = 0
    reopened: tuple[Key, ...] = ()
    may_be_twice: tuple[Key, ...] = ()
    """Rows that stay, and may be the same orders as the new ones."""
    off_counted_stock: Decimal = ZERO
    """Units that were delivered before the book knew of them, in a plant that counts its stock."""
    has_forecasts: bool = True
    """Whether there is more to tell than `orders`."""


def replace_rows(
    connection: Connection,
    plant: Plant,
    rows: Sequence[GivenRow],
    replacing: Replacing = BY_KEY,
    *,
    dry_run: bool = False,
) -> ForecastChange:
    """The rows must be summed already. Whether a large removal may stand is for the caller to decide."""
    if not rows:
        return ForecastChange()
    has_orders = (lambda *_: False) if replacing.everything else _has_orders(connection, plant, rows)
    update = _Update(connection, plant, _today(connection, plant, has_orders), replacing.missing, dry_run)
    by_date: dict[date, list[GivenRow]] = defaultdict(list)
    for row in rows:
        by_date[row.date].append(row)
    update.leave_out(rows, replacing.releases)
    for day in sorted(by_date):
        update.on_date(day, by_date[day], replacing.everything)
    update.numbered([row for row in rows if row.terms.order])
    update.inherited_beside(rows, any(release.since for release in replacing.releases))
    change = update.finish()
    plain = any(not (row.terms.order or row.terms.is_order) for row in rows)
    return replace(change, has_forecasts=plain or not change.counts)


def delete_rows(
    connection: Connection, plant: Plant, wanted: RowFilter, terms: Mapping[str, str]
) -> tuple[int, list[date]]:
    """All that is demand on the dates, or only the open rows with these `terms`.

    Returns the number of rows deleted, and their dates.
    """
    dated, *conditions = wanted.conditions()
    # An order that is owed after its date is listed under that date.
    conditions += [
        dated | (IS_OPEN & _c.due.between(wanted.first, wanted.last)),
        IS_OPEN if terms else _c.state != "early",
    ]
    columns = {"order": _c.order_number, "line": _c.line, "customer": _c.customer}
    conditions += [
        columns[name] == value if name in columns else _c.firm == (value == "firm")
        for name, value in terms.items()
    ]
    dates = list(connection.scalars(select(_c.date).where(*conditions).distinct()))
    ended = select(_c.kind, _c.item).where(*conditions, IS_OPEN, _c.due.is_not(None)).distinct()
    items = [(kind, item) for kind, item in connection.execute(ended)]
    let_targets_lapse(connection, plant, items, date_at_work(plant, now()))
    count = connection.execute(forecasts.delete().where(*conditions, _c.state.not_in(GONE))).rowcount
    connection.execute(forecasts.delete().where(*conditions))
    write_rows(connection, (), ())
    return count, dates


def scale_rows(connection: Connection, wanted: RowFilter, factor: Decimal) -> ForecastChange:
    old = list(book_rows(connection, *wanted.conditions(), IS_OPEN))
    new = [row._replace(quantity=(row.quantity * factor).quantize(QUANTITY_STEP)) for row in old]
    refuse(check_range("scale", max((row.quantity for row in new), default=0), 0, limits.QUANTITY))
    write_rows(connection, old, new)
    scaled, every = {key_of(row) for row in old if row.quantity}, set(map(key_of, old))
    return ForecastChange(
        0, len(scaled), len(every - scaled), tuple(sorted({row.date for row in old if row.quantity}))
    )


class _Update:
    """Writes as it goes, so that a million rows need not be held twice."""

    def __init__(
        self, connection: Connection, plant: Plant, today: Today, missing: Missing | None, dry_run: bool
    ) -> None:
        self._connection, self._plant, self._dry_run = connection, plant, dry_run
        self._revising = Revising(today, missing)
        self._keys, self._counts = Counter[str](), Counter[What]()
        self._listed: list[OrderChange] = []
        self._dates: set[date] = set()
        self._left_out: dict[Key, None] = {}
        self._large: list[LargeRemoval] = []
        self._may_be_twice: dict[Key, None] = {}
        self._gone: set[int] = set()
        """The rows that have been taken off, which a dry run would still find."""

    def leave_out(self, rows: Sequence[GivenRow], releases: Sequence[Release]) -> None:
        given = set(map(key_of, rows)) if releases else set()
        named = {row[:3] for row in rows} if releases else set()
        today = self._revising.today
        for release in releases:
            since = release.since if isinstance(release.since, date) else today.day
            conditions = [_c.date >= since, IS_OPEN, _c.firm.in_(release.firm), _c.millionths > 0]
            lacking: dict[Key, list[BookRow]] = defaultdict(list)
            totals: dict[str, Decimal] = defaultdict(Decimal)
            for row in book_rows(self._connection, *conditions):
                if (
                    release.speaks_for(row)
                    and (row.terms.is_order or row.date >= today.present)
                    and row.id not in self._gone
                ):
                    totals[row.terms.customer] += row.quantity
                    if (key := key_of(row)) not in given and not (row.inherited and row[:3] in named):
                        lacking[key].append(row)
            if release.since is None:
                self._left_out |= dict.fromkeys(lacking)
                continue
            self._large += _large_removals(lacking, totals)
            for key, old in lacking.items():
                self._revising.revise(key, old, ())
                self._gone.update(row.id for row in old)
            self._flush()

    def on_date(self, day: date, rows: Sequence[GivenRow], everything: bool) -> None:
        """The rows without an order number, and the inherited ones that any row replaces."""
        on_it = (_c.date == day) & _c.due.is_(None)
        due_then = (_c.due == day) & _c.order_number.is_(None)
        stored = [*book_rows(self._connection, on_it), *book_rows(self._connection, due_then)]
        is_plain = all(isinstance(row, ForecastRow) for row in rows)
        if is_plain and not (stored or everything) and day >= self._revising.today.present:
            # Nothing is replaced, as with most of a large forecast.
            self._keys["added"] += len({row[1:3] for row in rows})
            self._revising.added += map(BookRow.of, rows)
            self._flush()
            return
        new = _by_key(row for row in rows if not row.terms.order)
        emptied = self._empty(day, new.keys()) if everything else set()
        old = _by_key(row for row in self._live(stored) if not (everything and row.terms.is_order))
        if inherited := [row for row in self._live(stored) if row.inherited and key_of(row) not in new]:
            self._take_over(inherited, rows)
        for key, given in new.items():
            self._revise(key, old.get(key, ()), given, replaces=(key.kind, key.item) in emptied)
        if not self._dry_run:
            adopt(self._connection, [row for key in new for row in old.get(key, ()) if row.inherited])
        self._flush()

    def _empty(self, day: date, keys: Collection[Key]) -> set[tuple[ItemKind, str]]:
        """Discard all else that is demand for these plain rows' items. Returns the items that had any."""
        items = {(key.kind, key.item) for key in keys}
        others = self._live(book_rows(self._connection, _c.date == day, _c.state != "early"))
        gone = [
            row
            for row in others
            if (row.kind, row.item) in items and (row.terms.is_order or key_of(row) not in keys)
        ]
        self._revising.discard(gone)
        self._gone.update(row.id for row in gone)
        return {(row.kind, row.item) for row in gone}

    def numbered(self, rows: Sequence[GivenRow]) -> None:
        by_order: dict[str, list[GivenRow]] = defaultdict(list)
        for row in rows:
            by_order[row.terms.order].append(row)
        orders = iter(by_order)
        while some := list(islice(orders, BATCH)):
            old = _by_key(self._live(book_rows(self._connection, _c.order_number.in_(some))))
            new = _by_key(row for order in some for row in by_order[order])
            lines = {
                (key.order, key.item, bool(key.customer), bool(key.line)) for key in new if key not in old
            }
            for key, given in new.items():
                self._revise(key, old.get(key, ()), given)
            self._may_be_twice |= dict.fromkeys(
                key for key, own in old.items() if _has_a_twin(key, own, new, lines)
            )
            self._flush()

    def inherited_beside(self, rows: Sequence[GivenRow], is_release: bool) -> None:
        """One of these orders' items may be an order on its old date. Beside a release, any may have gone."""
        if not (items := {(row.kind, row.item) for row in rows if row.terms.order}):
            return
        named, coming = {row[:3] for row in rows}, _c.date >= self._revising.today.present
        for row in self._live(book_rows(self._connection, coming, _c.inherited, _c.millionths > 0)):
            if (is_release or (row.kind, row.item) in items) and row[:3] not in named:
                self._may_be_twice[key_of(row)] = None

    def finish(self) -> ForecastChange:
        revising = self._revising
        if not self._dry_run:
            let_targets_lapse(self._connection, self._plant, revising.ended, revising.today.day)
        return ForecastChange(
            added=self._keys["added"],
            replaced=self._keys["replaced"],
            unchanged=self._keys["unchanged"],
            dates=tuple(sorted(self._dates)),
            counts=dict(self._counts),
            orders=tuple(self._listed),
            left_out=tuple(self._left_out),
            large_removals=tuple(self._large),
            as_history=revising.as_history,
            reopened=tuple(revising.reopened),
            may_be_twice=tuple(self._may_be_twice),
            off_counted_stock=revising.unknown_units
            if revising.unknown_units and self._has_counted_stock()
            else ZERO,
        )

    def _has_counted_stock(self) -> bool:
        return (
            self._connection.scalar(select(stock_counts.c.date).where(stock_counts.c.stock > 0).limit(1))
            is not None
        )

    def _live(self, rows: Iterable[BookRow]) -> Iterator[BookRow]:
        return (
            row for row in rows if row.state not in ("removed", "owed_later") and row.id not in self._gone
        )

    def _take_over(self, inherited: Sequence[BookRow], rows: Sequence[GivenRow]) -> None:
        given: dict[tuple[ItemKind, str], Decimal] = defaultdict(Decimal)
        for row in rows:
            given[row.kind, row.item] += row.quantity
        ordered = {(row.kind, row.item) for row in rows if row.terms.is_order}
        for old in (old for old in inherited if (old.kind, old.item) in given):
            item = old.kind, old.item
            self._revising.take_over(old, given[item], item in ordered)
            given[item] = max(ZERO, given[item] - old.quantity)

    def _revise(
        self, key: Key, old: Sequence[BookRow], new: Sequence[GivenRow], replaces: bool = False
    ) -> None:
        differs = self._revising.revise(key, old, new) or replaces
        self._keys[("replaced" if old or replaces else "added") if differs else "unchanged"] += 1

    def _flush(self) -> None:
        revising = self._revising
        if (revising.dropped or revising.added) and not self._dry_run:
            write_rows(self._connection, revising.dropped, revising.added)
        self._dates.update(row.date for rows in (revising.dropped, revising.added) for row in rows)
        for change in revising.changes:
            self._counts[change.what] += 1
            self._listed += [change] * (self._counts[change.what] <= _MOST_LISTED)
        revising.dropped, revising.added, revising.changes = [], [], []


_Row = TypeVar("_Row", bound=GivenRow | BookRow)


def _by_key(rows: Iterable[_Row]) -> dict[Key, list[_Row]]:
    found: dict[Key, list[_Row]] = {}
    for row in rows:
        found.setdefault(key_of(row), []).append(row)
    return found


def _has_a_twin(
    key: Key, rows: Sequence[BookRow], new: Collection[Key], added: Collection[tuple[str, str, bool, bool]]
) -> bool:
    """Whether an open order has just been added again, by a file with or without a customer or a line."""
    if key in new or not added or not any(row.is_open for row in rows):
        return False
    others = set(product((False, True), repeat=2)) - {(bool(key.customer), bool(key.line))}
    return any((key.order, key.item, *has) in added for has in others)


def _large_removals(
    lacking: Mapping[Key, Sequence[BookRow]], totals: Mapping[str, Decimal]
) -> Iterator[LargeRemoval]:
    by_customer: dict[str, list[BookRow]] = defaultdict(list)
    for key, rows in lacking.items():
        by_customer[key.customer] += rows
    for customer, rows in by_customer.items():
        quantity = sum((row.quantity for row in rows), ZERO)
        if len(rows) > _FEW_LINES and 2 * quantity > totals[customer]:
            yield LargeRemoval(customer, len(rows), quantity, totals[customer])


def _has_orders(
    connection: Connection, plant: Plant, rows: Sequence[GivenRow]
) -> Callable[[ItemKind, str, date], bool]:
    """With these rows stored. It is worked out only if it is asked."""

    @cache
    def rule() -> Callable[[ItemKind, str, date], bool]:
        last = last_orders(connection, min(row.date for row in rows))
        for row in (row for row in rows if row.terms.firm and row.terms.status != "cancelled"):
            last[row.kind, row.item] = max(row.date, last.get((row.kind, row.item), row.date))
        return orders_replace_forecast(plant, last)

    return lambda kind, item, day: rule()(kind, item, day)


def _today(connection: Connection, plant: Plant, has_orders: Callable[[ItemKind, str, date], bool]) -> Today:
    moment = now()
    day, present = date_at_work(plant, moment), first_unfinished(plant, moment)
    work, planned = working_time(plant, day), planned_from(connection, day)
    begun = work is not None and work.start < moment
    worked = day < present or (begun and planned is not None and planned.date == day and planned.published)
    first = planned_from(connection, date.min)

    @cache
    def owed_on(kind: ItemKind, item: str) -> date:
        def runs(on: date) -> bool:
            then = plant.on(on)
            cells = [then.cell_by_code.get(use.cell) for use in cell_uses(then, kind, item)]
            return all(cell and spells(then, cell, on) for cell in cells)

        return next(filter(runs, horizon(present, 60)), present)

    return Today(
        day,
        present,
        day if worked else day - _DAY,
        day if begun else day - _DAY,
        first and first.date,
        moment.astimezone(plant.zone).date(),
        owed_on,
        has_orders,
    )
