"""Events, polled or pushed."""

from typing import Any

from marshmallow import Schema, fields, validate

from planner.api.resource import Resource
from planner.api.shapes import LARGEST_ID, window
from planner.request_context import actor, db
from planner.schemas.base import StrictSchema
from planner.schemas.operations import EventSchema
from planner.services.webhooks import subscriptions
from planner.services.webhooks import subscriptions as reads
from planner.store.events import EVENT_TYPES

blp = Resource("events", "Plan published, plan stale, shortfall and order late.")


class EventQuerySchema(StrictSchema):
    after = fields.Integer(
        load_default=0,
        validate=validate.Range(0, LARGEST_ID),
        metadata={"description": "The `cursor` of your last poll."},
    )
    limit = fields.Integer(load_default=100, validate=validate.Range(1, 1000))


class EventBatchSchema(Schema):
    items = fields.List(fields.Nested(EventSchema), required=True, attribute="events")
    cursor = fields.Integer(required=True, metadata={"description": "The `after` of your next poll."})


class WebhookRequestSchema(StrictSchema):
    url = fields.String(required=True)
    types = fields.List(
        fields.String(validate=validate.OneOf(EVENT_TYPES)),
        validate=validate.Length(min=1),
        metadata={"description": "Every type if left out."},
    )


class WebhookSchema(Schema):
    id = fields.Integer(required=True)
    url = fields.String(required=True)
    types = fields.List(fields.String(), required=True)
    created_at = fields.DateTime(required=True)
    created_by = fields.String(required=True)
    disabled_at = fields.DateTime(
        required=True, allow_none=True, metadata={"description": "Set once the receiver has answered 410."}
    )


class NewWebhookSchema(WebhookSchema):
    secret = fields.String(required=True, metadata={"description": "Shown once; verifies the signatures."})


class DeliverySchema(Schema):
    event = fields.String(required=True)
    cursor = fields.Integer(required=True)
    type = fields.String(required=True)
    state = fields.String(required=True, validate=validate.OneOf(["pending", "delivered", "failed"]))
    attempts = fields.Integer(required=True)
    next_attempt_at = fields.DateTime(required=True, metadata={"description": "Or the last, unless pending."})
    last_error = fields.String(required=True, allow_none=True)


class RetriedSchema(Schema):
    events = fields.Integer(required=True)


@blp.serves("GET", "/events", "viewer")
@blp.arguments(EventQuerySchema, location="query")
@blp.response(200, EventBatchSchema)
def list_events(query: dict[str, int]) -> Any:
    """Poll the events after a cursor, oldest first

    No event is ever added behind a cursor that has been given out.
    """
    events = reads.list_events(db(), query["after"], query["limit"])
    return {"events": events, "cursor": events[-1].cursor if events else query["after"]}


@blp.lists("/webhooks", "admin", WebhookSchema)
def list_webhooks(query: dict[str, Any]) -> Any:
    """List the webhooks"""
    return reads.list_webhooks(db(), window(query))


@blp.serves("POST", "/webhooks", "admin")
@blp.arguments(
    WebhookRequestSchema, example={"url": "https://mes.example/planner", "types": ["plan.published"]}
)
@blp.response(201, NewWebhookSchema)
def add_webhook(body: dict[str, Any]) -> Any:
    """Have events pushed to a URL

    They are signed to the Standard Webhooks specification, and retried under the same id.
    """
    return subscriptions.add_webhook(db(), actor(), **body)


@blp.serves("GET", "/webhooks/<id:id>", "admin")
@blp.response(200, WebhookSchema)
def get_webhook(id: int) -> Any:
    """Get one webhook"""
    return reads.get_webhook(db(), id)


@blp.serves("DELETE", "/webhooks/<id:id>", "admin", etag_of=get_webhook)
@blp.response(204)
def remove_webhook(id: int) -> None:
    """Remove a webhook, and what it is still owed"""
    subscriptions.remove_webhook(db(), actor(), id)


@blp.lists("/webhooks/<id:id>/deliveries", "admin", DeliverySchema)
def list_deliveries(query: dict[str, Any], id: int) -> Any:
    """List a webhook's deliveries, newest first"""
    return reads.list_deliveries(db(), id, window(query))


@blp.serves("POST", "/webhooks/<id:id>/retry", "admin")
@blp.response(200, RetriedSchema)
def retry_webhook(id: int) -> Any:
    """Send again, now, all that has not arrived"""
    return {"events": subscriptions.retry_webhook(db(), actor(), id)}
