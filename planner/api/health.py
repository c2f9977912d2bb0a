"""`/healthz`."""

from typing import Any

from marshmallow import Schema, fields, validate

from planner.api.resource import Resource
from planner.request_context import db
from planner.services.running.health import check_health

blp = Resource("health", "Whether the service can do its work.")


class HealthQuerySchema(Schema):
    strict = fields.Boolean(load_default=False, metadata={"description": "Answer 503 when degraded too."})


class HealthSchema(Schema):
    status = fields.String(required=True, validate=validate.OneOf(["ok", "degraded", "down"]))
    database = fields.String(required=True, validate=validate.OneOf(["ok", "unreachable"]))
    scheduler = fields.String(required=True, validate=validate.OneOf(["ok", "stopped", "unknown"]))
    scheduler_seen_at = fields.DateTime(allow_none=True)


@blp.route("/healthz")
@blp.doc(security=[], operationId="get_health", responses={"422": "UNPROCESSABLE_ENTITY"})
@blp.arguments(HealthQuerySchema, location="query", unknown="exclude")
@blp.response(200, HealthSchema)
@blp.alt_response(503, schema=HealthSchema, description="The database is down or, if strict, the scheduler.")
def get_health(query: dict[str, Any]) -> Any:
    """Check the database and the scheduler

    Without a scheduler the service is degraded: plans can be read, but no job runs.
    """
    health = check_health(db())
    return health, {"ok": 200, "degraded": 503 if query["strict"] else 200, "down": 503}[
        str(health["status"])
    ]
