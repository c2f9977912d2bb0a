"""Delivering events to webhooks, at least once."""

import json
import logging
from collections.abc import Callable
from datetime import timedelta

from planner.jobs.sending import send
from planner.schemas.operations import EventSchema
from planner.store.database import Database
from planner.store.events import Event, events_after
from planner.store.tables.columns import now
from planner.store.webhooks import Delivery, Webhook, find_webhook, next_due, update_delivery

log = logging.getLogger(__name__)

BACK_OFF_S = (5, 30, 120, 600, 1800, 3600, 2 * 3600, 5 * 3600, 10 * 3600, 24 * 3600, 24 * 3600)


def deliver_due(db: Database, lease_s: float, stopping: Callable[[], bool] = lambda: False) -> int:
    """Returns how many arrived. A webhook that fails waits for the next pass, and so holds up no other."""
    failing: set[int] = set()
    arrived = 0
    while not stopping() and (taken := _take(db, lease_s, failing)):
        delivery, webhook, event = taken
        error = send(webhook.url, webhook.secret, event.id, json.dumps(EventSchema().dump(event)).encode())
        _record(db, delivery, error)
        if error:
            failing.add(webhook.id)
            log.warning("webhook %d did not take %s: %s", webhook.id, event.id, error)
        else:
            arrived += 1
    return arrived


def _take(db: Database, lease_s: float, skip: set[int]) -> tuple[Delivery, Webhook, Event] | None:
    """Putting the next attempt off is the lease: if this process dies, the delivery falls due again."""
    with db.read() as connection:
        if next_due(connection, now(), skip) is None:
            return None
    with db.write() as connection:
        delivery = next_due(connection, now(), skip)
        webhook = find_webhook(connection, delivery.webhook_id) if delivery else None
        if delivery is None or webhook is None:
            return None
        update_delivery(connection, delivery, next_attempt_at=now() + timedelta(seconds=lease_s))
        return delivery, webhook, events_after(connection, delivery.cursor - 1, 1)[0]


def _record(db: Database, delivery: Delivery, error: str | None) -> None:
    retry = error is not None and delivery.attempts < len(BACK_OFF_S)
    with db.write() as connection:
        update_delivery(
            connection,
            delivery,
            state="pending" if retry else "failed" if error else "delivered",
            attempts=delivery.attempts + 1,
            last_error=error,
            next_attempt_at=now() + timedelta(seconds=BACK_OFF_S[delivery.attempts] if retry else 0),
        )
