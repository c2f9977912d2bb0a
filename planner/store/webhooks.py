"""Webhooks and the deliveries that they are owed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import Connection, func, or_, select

from planner.store.engine import inserted
from planner.store.paging import Page, Window
from planner.store.tables.columns import now
from planner.store.tables.operations import deliveries, events, webhooks

DeliveryState = Literal["pending", "delivered", "failed"]
DISABLED = {"state": "failed", "last_error": "not sent: the webhook is disabled since it answered 410"}


@dataclass(frozen=True)
class Webhook:
    id: int
    url: str
    types: list[str]
    secret: str
    created_at: datetime
    created_by: str
    held_until: datetime | None
    disabled_at: datetime | None


@dataclass(frozen=True)
class Delivery:
    webhook_id: int
    cursor: int
    state: DeliveryState
    attempts: int
    next_attempt_at: datetime
    last_error: str | None


def insert_webhook(
    connection: Connection, url: str, types: Sequence[str], secret: str, actor: str
) -> Webhook:
    insert = webhooks.insert().values(
        url=url, types=list(types), secret=secret, created_at=now(), created_by=actor
    )
    return Webhook(**inserted(connection, insert)._asdict())


def find_webhook(connection: Connection, webhook_id: int) -> Webhook | None:
    row = connection.execute(select(webhooks).where(webhooks.c.id == webhook_id)).first()
    return Webhook(**row._asdict()) if row else None


def delete_webhook(connection: Connection, webhook_id: int) -> None:
    connection.execute(webhooks.delete().where(webhooks.c.id == webhook_id))


def page_of_webhooks(connection: Connection, window: Window) -> Page[Webhook]:
    return window.of_query(
        connection, select(webhooks).order_by(webhooks.c.id), lambda row: Webhook(**row._asdict())
    )


def page_of_deliveries(connection: Connection, webhook_id: int, window: Window) -> Page[dict[str, Any]]:
    query = select(deliveries, events.c.id.label("event"), events.c.type).join(events)
    query = query.where(deliveries.c.webhook_id == webhook_id).order_by(deliveries.c.cursor.desc())
    return window.of_query(connection, query, lambda row: row._asdict())


def deliveries_by_state(connection: Connection) -> dict[str, int]:
    """How many are pending, and how many have failed."""
    query = select(deliveries.c.state, func.count()).where(deliveries.c.state.in_(["pending", "failed"]))
    return {row[0]: row[1] for row in connection.execute(query.group_by(deliveries.c.state))}


def next_due(connection: Connection, moment: datetime, skip: Collection[int]) -> Delivery | None:
    """The oldest event that is due for any webhook that is neither held nor in `skip`."""
    query = (
        select(deliveries)
        .join(webhooks)
        .where(
            deliveries.c.state == "pending",
            deliveries.c.next_attempt_at <= moment,
            deliveries.c.webhook_id.not_in(skip),
            or_(webhooks.c.held_until.is_(None), webhooks.c.held_until <= moment),
        )
    )
    row = connection.execute(query.order_by(deliveries.c.cursor).limit(1)).first()
    return Delivery(**row._asdict()) if row else None


def update_delivery(connection: Connection, delivery: Delivery, **values: Any) -> None:
    """A delivery that has arrived stays arrived, whatever a slower attempt reports."""
    same = deliveries.update().filter_by(webhook_id=delivery.webhook_id, cursor=delivery.cursor)
    connection.execute(same.where(deliveries.c.state != "delivered").values(**values))


def hold_webhook(connection: Connection, webhook_id: int, until: datetime | None) -> None:
    connection.execute(webhooks.update().filter_by(id=webhook_id).values(held_until=until))


def disable_webhook(connection: Connection, webhook_id: int) -> None:
    """What it is owed fails, and so is kept for a retry."""
    connection.execute(webhooks.update().filter_by(id=webhook_id).values(disabled_at=now()))
    connection.execute(deliveries.update().filter_by(webhook_id=webhook_id, state="pending").values(DISABLED))


def retry_deliveries(connection: Connection, webhook_id: int) -> int:
    connection.execute(webhooks.update().filter_by(id=webhook_id).values(held_until=None, disabled_at=None))
    owed = deliveries.update().where(deliveries.c.webhook_id == webhook_id, deliveries.c.state != "delivered")
    return connection.execute(owed.values(state="pending", attempts=0, next_attempt_at=now())).rowcount
