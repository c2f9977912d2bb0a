"""`/healthz`."""

import logging
from datetime import timedelta
from typing import Any

from marshmallow import Schema, fields, validate
from sqlalchemy.exc import SQLAlchemyError

from planner.api.context import db
from planner.api.resource import Resource
from planner.jobs.worker import HEARTBEAT_S
from planner.store.database import cause_of
from planner.store.marks import get_mark
from planner.store.tables.columns import now

log = logging.getLogger(__name__)
blp = Resource("health", "Whether the service can do its work.")

_SILENCE = timedelta(seconds=6 * HEARTBEAT_S)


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
    try:
        with db().read() as connection:
            seen = get_mark(connection, "scheduler_seen")
    except SQLAlchemyError as error:
        log.warning("the health check cannot reach the database: %s", cause_of(error))
        return {"status": "down", "database": "unreachable", "scheduler": "unknown"}, 503
    if seen and now() - seen < _SILENCE:
        return {"status": "ok", "database": "ok", "scheduler": "ok", "scheduler_seen_at": seen}
    health = {"status": "degraded", "database": "ok", "scheduler": "stopped", "scheduler_seen_at": seen}
    return health, 503 if query["strict"] else 200
