"""Reading events, webhooks and their deliveries."""

from sqlalchemy import Connection

from planner.domain.errors import NotFoundError
from planner.store import webhooks
from planner.store.webhooks import Webhook


def require_webhook(connection: Connection, webhook_id: int) -> Webhook:
    webhook = webhooks.find_webhook(connection, webhook_id)
    if webhook is None:
        raise NotFoundError.at("webhook", f"there is no webhook {webhook_id}")
    return webhook
