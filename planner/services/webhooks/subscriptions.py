"""Setting up webhooks."""

import secrets
from base64 import b64encode
from collections.abc import Sequence

from planner.services.webhooks.reads import require_webhook
from planner.services.webhooks.targets import parse_target
from planner.store import webhooks
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.events import EVENT_TYPES
from planner.store.webhooks import Webhook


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
