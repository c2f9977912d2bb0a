"""Delivering events to webhooks, at least once, and one at a time to each."""

import json
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from http import HTTPStatus

from sqlalchemy.exc import OperationalError

from planner.jobs.sending import Failure, send
from planner.schemas.operations import EventSchema
from planner.store import webhooks
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.events import Event, events_after
from planner.store.measurements import measure
from planner.store.tables.columns import now
from planner.store.webhooks import Delivery, Webhook

log = logging.getLogger(__name__)

BACK_OFF_S = (5, 30, 120, 600, 1800, 3600, 2 * 3600, 5 * 3600, 10 * 3600, 24 * 3600, 24 * 3600)
_OVERLOADED = (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.BAD_GATEWAY, HTTPStatus.GATEWAY_TIMEOUT)


def deliver_due(db: Database, lease_s: float, stopping: Callable[[], bool] = lambda: False) -> int:
    """Returns how many arrived. A webhook that fails waits for the next pass, and so holds up no other."""
    failing: set[int] = set()
    arrived = 0
    while not stopping() and (taken := _take(db, lease_s, failing)):
        delivery, webhook, event = taken
        body = json.dumps(EventSchema().dump(event)).encode()
        with _kept_on_hold(db, webhook, lease_s):
            failure = send(webhook.url, webhook.secret, event.id, body)
        _record(db, delivery, failure)
        if failure:
            failing.add(webhook.id)
            log.warning("webhook %d did not take %s: %s", webhook.id, event.id, failure.cause)
        else:
            arrived += 1
    return arrived


def _take(db: Database, lease_s: float, skip: set[int]) -> tuple[Delivery, Webhook, Event] | None:
    """Holding the webhook is the lease: if this process dies, the delivery falls due again."""
    with db.read() as connection:
        if webhooks.next_due(connection, now(), skip) is None:
            return None
    with db.write() as connection:
        delivery = webhooks.next_due(connection, now(), skip)
        webhook = webhooks.find_webhook(connection, delivery.webhook_id) if delivery else None
        if delivery is None or webhook is None:
            return None
        webhooks.hold_webhook(connection, webhook.id, now() + timedelta(seconds=lease_s))
        return delivery, webhook, events_after(connection, delivery.cursor - 1, 1)[0]


@contextmanager
def _kept_on_hold(db: Database, webhook: Webhook, lease_s: float) -> Iterator[None]:
    """A receiver may take longer than a lease, and must not get the event again meanwhile."""
    done = threading.Event()

    def renew() -> None:
        while not done.wait(lease_s / 4):
            with suppress(OperationalError), db.write() as connection:
                webhooks.hold_webhook(connection, webhook.id, now() + timedelta(seconds=lease_s))

    renewing = threading.Thread(target=renew, name=f"webhook-{webhook.id}", daemon=True)
    renewing.start()
    try:
        yield
    finally:
        done.set()
        renewing.join()


def _record(db: Database, delivery: Delivery, failure: Failure | None) -> None:
    gone = failure is not None and failure.status == HTTPStatus.GONE
    retry = failure is not None and not gone and delivery.attempts < len(BACK_OFF_S)
    pause_s = _pause_s(failure) if failure and not gone else 0
    wait_s = max(BACK_OFF_S[delivery.attempts], pause_s) if retry else 0
    with db.write() as connection:
        webhooks.update_delivery(
            connection,
            delivery,
            state="pending" if retry else "failed" if failure else "delivered",
            attempts=delivery.attempts + 1,
            last_error=failure and failure.cause,
            next_attempt_at=now() + timedelta(seconds=wait_s),
        )
        if failure:
            measure(connection, "webhook_failure", "")
        until = now() + timedelta(seconds=pause_s) if pause_s else None
        webhooks.hold_webhook(connection, delivery.webhook_id, until)
        if gone:
            webhooks.disable_webhook(connection, delivery.webhook_id)
            log_change(connection, "scheduler", "disable webhook", f"{delivery.webhook_id}: it answered 410")


def _pause_s(failure: Failure) -> float:
    """How long the receiver is spared every event, and not only the one that it refused."""
    least = BACK_OFF_S[0] if failure.status in _OVERLOADED else 0
    return min(max(failure.retry_after_s, least), BACK_OFF_S[-1])
