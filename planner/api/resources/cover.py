"""Covering a shortfall."""

from typing import Any

from marshmallow import Schema, fields, validate

from planner.api import examples
from planner.api.resource import Resource
from planner.api.shapes import ACCEPTED, DAYS, LARGEST_ID, accepted, time_limit_field, window
from planner.domain.cover import MEASURE_KINDS
from planner.request_context import actor, db, runtime
from planner.schemas.base import StrictSchema
from planner.schemas.cover import AppliedCoverSchema
from planner.schemas.fields import Day, Flag, Text, Whole
from planner.services.cover import applying
from planner.services.jobs.queue import queue_cover, queue_cover_found

blp = Resource("cover", "The cheapest overtime, extra shifts and temps that make up a shortfall.")


def _kind_field() -> Text:
    about = "Apply this kind of measure alone, and not the cheapest mix."
    return Text(load_default=None, validate=validate.OneOf(MEASURE_KINDS), metadata={"description": about})


class CoverRequestSchema(StrictSchema):
    date = Day(required=True)
    days = Whole(load_default=14, validate=DAYS)
    apply = Flag(load_default=False, metadata={"description": "Store the measures, and plan with them."})
    kind = _kind_field()
    time_limit_s = time_limit_field("Seconds for the search; then the best so far is given, with its gap.")


class ApplyCoverSchema(StrictSchema):
    job = Whole(
        required=True, validate=validate.Range(1, LARGEST_ID), metadata={"description": "That found it."}
    )
    kind = _kind_field()


class UndoneCoverSchema(Schema):
    changes = fields.List(fields.String(), required=True)
    dates = fields.List(fields.Date(), required=True, metadata={"description": "To be planned again."})


@blp.serves("POST", "/cover", "planner")
@blp.arguments(CoverRequestSchema, example={"date": examples.DATE, "days": 2})
@blp.response(202, **ACCEPTED)
def post_cover(asked: dict[str, Any]) -> Any:
    """Find the least shortfall at the least cost, as a job

    Its result is a Cover. Nothing is stored without `apply`.
    """
    limit_s = float(asked.get("time_limit_s", runtime().settings.time_limit_s))
    return accepted(
        queue_cover(db(), actor(), asked["date"], asked["days"], limit_s, asked["apply"], asked["kind"])
    )


@blp.serves("POST", "/covers", "planner")
@blp.arguments(ApplyCoverSchema, example={"job": 1})
@blp.response(202, **ACCEPTED)
def apply_cover(asked: dict[str, Any]) -> Any:
    """Apply the cover that a job has found, and plan with it, as a job

    It is refused with 409 if the plant or its demand has changed since.
    """
    limit_s = runtime().settings.time_limit_s
    return accepted(queue_cover_found(db(), actor(), asked["job"], asked["kind"], limit_s))


@blp.lists("/covers", "planner", AppliedCoverSchema)
def list_covers(query: dict[str, Any]) -> Any:
    """List the covers that have been applied, newest first"""
    return applying.list_covers(db(), window(query))


@blp.serves("DELETE", "/covers/<id:id>", "planner")
@blp.response(200, UndoneCoverSchema)
def undo_cover(id: int) -> Any:
    """Undo a cover

    Measures that have begun stay, and so do entries that have been changed since.
    """
    dates, changes = applying.undo_cover(db(), actor(), id)
    return {"dates": dates, "changes": changes}
