"""The open orders against the stored plans. It solves nothing."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from sqlalchemy import Connection

from planner.domain.orders.book import key_of
from planner.domain.orders.lateness import Order
from planner.services.plans.day_input import read_horizon
from planner.services.plans.late_orders import Orders, read_orders
from planner.services.plans.staleness import current_levelling
from planner.services.queries import in_snapshot
from planner.services.settings import Settings
from planner.store.database import Database
from planner.store.forecasts import customers_from, delivered_so_far
from planner.store.plants import require_plant

list_customers = in_snapshot(customers_from)


def stored_orders(db: Database, dates: Sequence[date], customer: str | None = None) -> Orders:
    with db.read() as connection:
        found = read_orders(connection, dates[0], dates[-1])
        orders = [one for one in found.orders if customer in (None, one.row.terms.customer)]
        delivered = delivered_so_far(connection, {one.row.terms.order for one in orders} - {""})
        outdated = found.outdated or _to_level_again(connection, orders)
    # A stale plan may never have seen an order, so that it is not late there says nothing.
    unsure = set(outdated)
    orders = [
        replace(one, expected=None, planned=False) if one.row.date in unsure and not one.late else one
        for one in orders
    ]
    with_delivered = (
        replace(one, delivered=delivered[key]) if (key := key_of(one.row)) in delivered else one
        for one in orders
    )
    return Orders(list(with_delivered), outdated)


def _to_level_again(connection: Connection, orders: Sequence[Order]) -> list[date]:
    """A change on another date bears on theirs too, though their plans go stale only once it is levelled."""
    present = require_plant(connection, ()).present
    if not (coming := sorted({one.row.date for one in orders if one.row.date >= present})):
        return []
    given = read_horizon(connection, coming, Settings.from_environment().horizon_days)
    return coming if given.links_dates and not current_levelling(connection, given.dates) else []
