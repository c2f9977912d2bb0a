"""Reading events, webhooks and their deliveries."""

from typing import Any

from planner.services.queries import by_id, in_snapshot
from planner.store import webhooks
from planner.store.database import Database
from planner.store.events import events_after
from planner.store.paging import Page, Window

list_events = in_snapshot(events_after)
require_webhook = by_id("webhook", webhooks.find_webhook)
get_webhook = in_snapshot(require_webhook)
list_webhooks = in_snapshot(webhooks.page_of_webhooks)


def list_deliveries(db: Database, webhook_id: int, window: Window) -> Page[dict[str, Any]]:
    with db.read() as connection:
        require_webhook(connection, webhook_id)
        return webhooks.page_of_deliveries(connection, webhook_id, window)
