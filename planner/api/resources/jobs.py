"""Jobs."""

from typing import Any

from marshmallow import fields, validate

from planner.api.resource import Resource
from planner.api.shapes import JobSchema, JobSummarySchema, PageQuerySchema, window
from planner.request_context import actor, db
from planner.services.jobs import queue
from planner.services.jobs import queue as reads
from planner.store.jobs import JOB_STATES

blp = Resource("jobs", "Long work. An accepted job is stored, and survives a restart.")


class JobQuerySchema(PageQuerySchema):
    state = fields.String(validate=validate.OneOf(JOB_STATES))


@blp.lists("/jobs", "viewer", JobSummarySchema, JobQuerySchema)
def list_jobs(query: dict[str, Any]) -> Any:
    """List the jobs, newest first"""
    return reads.list_jobs(db(), query.get("state"), window(query))


@blp.serves("GET", "/jobs/<id:id>", "viewer")
@blp.response(200, JobSchema)
def get_job(id: int) -> Any:
    """Get a job, with its progress, result or errors"""
    return reads.get_job(db(), id)


@blp.serves("DELETE", "/jobs/<id:id>", "planner")
@blp.response(200, JobSchema)
def cancel_job(id: int) -> Any:
    """Cancel a job

    It ends as `failed`, with `cancelled` true. The dates that it has finished keep their plans, and an import
    stores nothing. A job that has ended in another way is refused with 409.
    """
    return queue.cancel_job(db(), actor(), id)
