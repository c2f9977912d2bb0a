"""Writing the rows of the order book."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby, islice
from typing import Any
from uuid import uuid4

from sqlalchemy import Connection, bindparam, select

from planner.domain.demand import PLAIN
from planner.domain.orders.book import BookRow
from planner.store.forecasts import MILLION, netted_on
from planner.store.tables.planning import forecasts
from planner.store.tables.plant import plant

BATCH = 5_000
_c = forecasts.c


def write_rows(connection: Connection, dropped: Sequence[BookRow], added: Iterable[BookRow]) -> None:
    for start in range(0, len(dropped), BATCH):
        connection.execute(
            forecasts.delete().where(_c.id.in_([row.id for row in dropped[start : start + BATCH]]))
        )
    rows = map(_columns, added)
    while batch := sorted(islice(rows, BATCH), key=len):
        for _, alike in groupby(batch, key=len):
            connection.execute(forecasts.insert(), list(alike))
    connection.execute(plant.update().values(demand_version=uuid4().hex))


def demand_version(connection: Connection) -> str | None:
    """It changes whenever a row does."""
    version: str | None = connection.scalar(select(plant.c.demand_version))
    return version


def _columns(row: BookRow) -> dict[str, Any]:
    """A plain forecast names only five, which makes a million of them several times quicker to store."""
    terms = row.terms
    columns: dict[str, Any] = {
        "date": row.date,
        "kind": row.kind,
        "item": row.item,
        "shift": row.shift or "",
        "millionths": int(row.quantity * MILLION),
    }
    if terms == PLAIN and row.state == "open" and not row.inherited:
        return columns
    first, last = terms.period or (None, None)
    return columns | {
        "customer": terms.customer,
        "order_number": terms.order or None,
        "line": terms.line,
        "firm": terms.firm,
        "status": terms.status,
        "period_first": first,
        "period_last": last,
        "due": row.due if terms.is_order or terms.order else None,
        "state": row.state,
        "netted": None if row.netted is None else int(row.netted * MILLION),
        "worked_until": row.worked_until,
        "counted_until": row.counted_until,
        "inherited": row.inherited,
    }


def adopt(connection: Connection, rows: Sequence[BookRow]) -> None:
    """Inherited rows that a later one has confirmed."""
    if rows:
        own = forecasts.update().where(_c.id == bindparam("number")).values(inherited=False)
        connection.execute(own, [{"number": row.id} for row in rows])


def settle_forecasts(connection: Connection, first: date, last: date) -> None:
    """Keep what netting left on dates that are being closed."""
    dates = connection.scalars(select(_c.date).where(_c.date.between(first, last)).distinct()).all()
    settled = [
        {"number": row.id, "state": row.state, "netted": int(row.netted * MILLION)}
        for day in dates
        for row in netted_on(connection, day)
        if row.netted is not None
    ]
    if settled:
        connection.execute(forecasts.update().where(_c.id == bindparam("number")), settled)
