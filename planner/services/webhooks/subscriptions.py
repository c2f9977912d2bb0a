"""Webhooks, their deliveries and the events that they are sent."""

import secrets
from base64 import b64encode
from collections.abc import Sequence
from typing import Any

from planner.services.queries import by_id, in_snapshot
from planner.services.webhooks.targets import parse_target
from planner.store import webhooks
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.events import EVENT_TYPES, events_after
from planner.store.paging import Page, Window
from planner.store.webhooks import Webhook

list_events = in_snapshot(events_after)
require_webhook = by_id("webhook", webhooks.find_webhook)
get_webhook = in_snapshot(require_webhook)
list_webhooks = in_snapshot(webhooks.page_of_webhooks)


def list_deliveries(db: Database, webhook_id: int, window: Window) -> Page[dict[str, Any]]:
    with db.read() as connection:
        require_webhook(connection, webhook_id)
        return webhooks.page_of_deliveries(connection, webhook_id, window)


def add_webhook(db: Database, actor: str, url: str, types: Sequence[str] = EVENT_TYPES) -> Webhook:
    """It gets the events from now on."""
    target = parse_target(url)
    secret = "whsec_" + b64encode(secrets.token_bytes(32)).decode()
    with db.write() as connection:
        webhook = webhooks.insert_webhook(connection, url, sorted(set(types)), secret, actor)
        log_change(connection, actor, "add webhook", f"{webhook.id}: to {target.host}")
    return webhook


def remove_webhook(db: Database, actor: str, webhook_id: int) -> None:
    with db.write() as connection:
        require_webhook(connection, webhook_id)
        webhooks.delete_webhook(connection, webhook_id)
        log_change(connection, actor, "remove webhook", str(webhook_id))


def retry_webhook(db: Database, actor: str, webhook_id: int) -> int:
    """Enable it, and send now all that has not arrived. Returns how many events that is."""
    with db.write() as connection:
        require_webhook(connection, webhook_id)
        count = webhooks.retry_deliveries(connection, webhook_id)
        log_change(connection, actor, "retry webhook", f"{webhook_id}: {count} events")
    return count
