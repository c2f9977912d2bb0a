"""`/healthz` and `/metrics`."""

from typing import Any

from flask import Response
from marshmallow import Schema, fields, validate

from planner.api.resource import Resource
from planner.request_context import db
from planner.services.running.health import check_health
from planner.services.running.metrics import metrics_text

blp = Resource("health", "Whether the service can do its work.")


class HealthQuerySchema(Schema):
    strict = fields.Boolean(load_default=False, metadata={"description": "Answer 503 when degraded too."})


class HealthSchema(Schema):
    status = fields.String(required=True, validate=validate.OneOf(["ok", "degraded", "down"]))
    database = fields.String(required=True, validate=validate.OneOf(["ok", "unreachable"]))
    scheduler = fields.String(required=True, validate=validate.OneOf(["ok", "stopped", "unknown"]))
    scheduler_seen_at = fields.DateTime(allow_none=True)
    jobs = fields.String(
        validate=validate.OneOf(["ok", "retrying", "unknown"]),
        metadata={"description": "`retrying` while a job that has been cut short three times is not done."},
    )


@blp.route("/healthz")
@blp.doc(security=[], operationId="get_health", responses={"422": "UNPROCESSABLE_ENTITY"})
@blp.arguments(HealthQuerySchema, location="query", unknown="exclude")
@blp.response(200, HealthSchema)
@blp.alt_response(503, schema=HealthSchema, description="The database is down or, if strict, it is degraded.")
def get_health(query: dict[str, Any]) -> Any:
    """Check the database and the scheduler

    Without a scheduler the service is degraded: plans can be read, but no job runs. So it is while a job
    is cut short again and again, which leaves its dates stale.
    """
    health = check_health(db())
    return health, {"ok": 200, "degraded": 503 if query["strict"] else 200, "down": 503}[
        str(health["status"])
    ]


@blp.serves("GET", "/metrics", "viewer")
@blp.response(200, {"type": "string"}, content_type="text/plain", description="In Prometheus's text format.")
def get_metrics() -> Response:
    """Get the figures for Prometheus

    They are of job waits, solve times, stale dates and webhook failures, over all processes.
    """
    return Response(metrics_text(db()), content_type="text/plain; version=0.0.4; charset=utf-8")
