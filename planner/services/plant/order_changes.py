"""What an import has done to the order book, in words."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from sqlalchemy import Connection

from planner.domain.demand import GivenRow
from planner.domain.errors import Problem
from planner.domain.orders.book import Key, Release, key_of
from planner.domain.orders.revising import OrderChange, What
from planner.domain.plant import Plant
from planner.domain.working_days import date_at_work, last_of_working_days
from planner.files.options import option
from planner.services.plans.late_orders import backlog_before
from planner.store.orders.updating import ForecastChange, LargeRemoval
from planner.store.plants import load_plant, require_plant
from planner.store.tables.columns import now
from planner.wording import joined, on_pages, say, say_count

_NAMED = 8


def order_named(key: Key) -> str:
    """As in "SO-91/10 PUMP (ACME)"."""
    item = say("{cell}", cell=key.item) if key.kind == "cell" else key.item
    number = "/".join(filter(None, (key.order, key.line)))
    return joined(" ", filter(None, (number, item, key.customer and f"({key.customer})")))


def order_lines(change: ForecastChange) -> Iterator[str]:
    for what, heading in _HEADINGS.items():
        if count := change.counts.get(what):
            own = (_told(one) for one in change.orders if one.what == what)
            yield say("{heading}, {count:n}: {lines}", heading=heading, count=count, lines=_some(own, count))


_HEADINGS: dict[What, str] = {
    "added": say("Order lines added"),
    "moved": say("Order lines moved"),
    "changed": say("Order lines changed"),
    "delivered": say("Order lines delivered"),
    "cancelled": say("Order lines cancelled and removed"),
    "removed": say("Rows removed"),
    "owed": say("Order lines still open after their date, and owed now"),
}


def _told(change: OrderChange) -> str:
    order, quantity, day = order_named(change.key), change.quantity.normalize(), change.due
    if change.was_date:
        return say(
            "{order}, {quantity:n} from {was:date} to {day:date}",
            order=order,
            quantity=quantity,
            was=change.was_date,
            day=day,
        )
    if change.was_quantity is not None and change.was_quantity != quantity:
        was = change.was_quantity.normalize()
        return say(
            "{order}, from {was:n} to {quantity:n} on {day:date}",
            order=order,
            was=was,
            quantity=quantity,
            day=day,
        )
    return say("{order}, {quantity:n} on {day:date}", order=order, quantity=quantity, day=day)


def _some(texts: Iterable[str], count: int) -> str:
    return joined("; ", (*islice(texts, _NAMED), *["…"] * (count > _NAMED)))


def _keys(keys: Sequence[Key]) -> str:
    named = (
        say("{order} on {day:date}", order=order_named(key), day=key.due) if key.due else order_named(key)
        for key in keys
    )
    return _some(named, len(keys))


def backlog_left_out(
    connection: Connection, rows: Sequence[GivenRow], releases: Sequence[Release]
) -> Iterator[str]:
    """A release says nothing of the dates before it, though an export of open orders would list these."""
    if not any(one.since for one in releases) or load_plant(connection, ()) is None:
        return
    present = require_plant(connection, ()).present
    if not (backlog := backlog_before(connection, present)):
        return
    given = set(map(key_of, rows))
    keys = [
        one.key
        for one in backlog
        if key_of(one.row) not in given
        and any(
            release.speaks_for(one.row) and (release.since == "today" or one.row.date < release.since)
            for release in releases
            if release.since
        )
    ]
    if keys:
        yield say(
            "Warning: these were due before the release begins, are not in it, and stay backlog: {rows}."
            " If they have been delivered, give the release an earlier date.",
            rows=_keys(keys),
        )


def order_warnings(change: ForecastChange, dry_run: bool) -> Iterator[str]:
    if count := len(change.left_out):
        yield say_count(
            "Warning: {count:n} open row is not among these, and stays on the book: {rows}. "
            "If these are all, import them with {option}.",
            "Warning: {count:n} open rows are not among these, and stay on the book: {rows}. "
            "If these are all, import them with {option}.",
            count=count,
            rows=_keys(change.left_out),
            option=option("replace_from"),
        )
    if change.as_history:
        yield say_count(
            "Warning: {count:n} order was due before the first plan, so it is history and is not owed. "
            "If it is still open, give it the status open.",
            "Warning: {count:n} orders were due before the first plan, so they are history and are not owed. "
            "If they are still open, give them the status open.",
            count=change.as_history,
        )
    if change.reopened:
        yield say(
            "Warning: these had been delivered and are open again: {rows}. The delivered units stay"
            " out of the stock.",
            rows=_keys(change.reopened),
        )
    if change.may_be_twice:
        yield say(
            "Warning: these stay on the book, and may be the same orders as some that were just"
            " read, or orders"
            " that have gone: {rows}. If so, delete them.",
            rows=_keys(change.may_be_twice),
        )
    if units := change.off_counted_stock.normalize():
        yield say(
            "Warning: {units:n} units had been delivered before their orders came onto the book, and"
            " leave the"
            " stock today. If your last stock count already allowed for them, enter the stock again.",
            units=units,
        )
    for removal in change.large_removals if dry_run else ():
        yield say("Warning: {cause}", cause=_left_out(removal))


def large_removal(removal: LargeRemoval) -> Problem:
    how = on_pages(
        say("If that is meant, confirm it."),
        elsewhere="If that is meant, confirm it with the option yes (--yes).",
    )
    return Problem("replace_from", joined(" ", (_left_out(removal), how)))


def _left_out(removal: LargeRemoval) -> str:
    lines, quantity, total = removal.lines, removal.quantity.normalize(), removal.total.normalize()
    if removal.customer:
        return say(
            "the release leaves out {lines:n} lines of {customer}, which are {quantity:n} of their"
            " {total:n} open units.",
            customer=removal.customer,
            lines=lines,
            quantity=quantity,
            total=total,
        )
    return say(
        "the release leaves out {lines:n} lines, which are {quantity:n} of the {total:n} open units.",
        lines=lines,
        quantity=quantity,
        total=total,
    )


def forecast_in_firm_days(plant: Plant, rows: Sequence[GivenRow]) -> Iterator[str]:
    """Where nothing but forecasts are given for those days, their sender may expect a crew."""
    if not (plant.firm_days and rows) or any(row.terms.is_order for row in rows):
        return
    today = date_at_work(plant, now())
    last = last_of_working_days(plant, today, plant.firm_days)
    if any(row.quantity and today <= row.date <= last for row in rows):
        yield say(
            "Warning: up to {day:date} only firm orders are demand, so this forecast gets no crew"
            " until then.",
            day=last,
        )
