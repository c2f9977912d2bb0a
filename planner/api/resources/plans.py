"""Plans, their revisions and publishing."""

from datetime import date
from typing import Any

from flask import Response
from marshmallow import fields, validate

from planner.api import examples
from planner.api.resource import Resource
from planner.api.shapes import (
    ACCEPTED,
    DAYS,
    LARGEST_ID,
    DatedPageQuerySchema,
    accepted,
    allow_breach_field,
    replan_from_field,
    revision_field,
    span,
    time_limit_field,
    window,
)
from planner.request_context import actor, db, runtime
from planner.schemas.answers import RevisionComparisonSchema
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Flag, Whole
from planner.schemas.plan import PlanSchema
from planner.schemas.revision import RevisionSchema
from planner.services.jobs.queue import queue_plan
from planner.services.plans import publishing, reads
from planner.services.plans.planning import PlanChoices
from planner.services.plans.reads import plan_first_field
from planner.store.plans import Which

blp = Resource("plans", "Plans are immutable revisions of a date, of which one can be published.")


class PublishedSchema(RevisionSchema):
    plan_first = fields.List(
        fields.String(metadata={"format": "date"}),
        metadata={"description": "Earlier dates to plan and publish for its opening stock, if any."},
    )


class StoredPlanSchema(PlanSchema, PublishedSchema):
    """Describes what `StoredPlan.as_json` writes."""


class PlanRequestSchema(StrictSchema):
    date = Day(metadata={"description": "The plant's today if left out; with `from`, the date at work."})
    replan_from = replan_from_field()
    allow_breach = allow_breach_field()
    days = Whole(load_default=1, validate=DAYS)
    time_limit_s = time_limit_field()
    again = Flag(load_default=False, metadata={"description": "Level, and solve an unproven plan, again."})
    publish = Flag(load_default=False, metadata={"description": "Publish each plan that has a forecast."})


class PublishSchema(StrictSchema):
    revision = revision_field()
    allow_stale = Flag(load_default=False, metadata={"description": "Although the input has changed since."})
    allow_breach = allow_breach_field()


class CompareQuerySchema(StrictSchema):
    before = fields.Integer(
        data_key="from",
        validate=validate.Range(1, LARGEST_ID),
        metadata={"description": "By default the published revision, or the one before."},
    )
    after = fields.Integer(
        data_key="to",
        validate=validate.Range(1, LARGEST_ID),
        metadata={"description": "By default the latest."},
    )


def _plan(day: date, which: Which) -> Response:
    return Response(reads.plan_json(db(), day, which), mimetype="application/json")


@blp.serves("POST", "/plans", "planner")
@blp.arguments(PlanRequestSchema, required=False, example={"date": examples.DATE, "days": 1})
@blp.response(202, **ACCEPTED)
def post_plans(body: dict[str, Any]) -> Response:
    """Plan dates, as a job

    A date whose input has not changed gets no new revision, unless `from` names another moment.
    """
    limit = float(body.get("time_limit_s", runtime().settings.time_limit_s))
    choices = PlanChoices(
        limit, body["again"], body["publish"], body.get("replan_from"), body["allow_breach"]
    )
    return accepted(queue_plan(db(), actor(), body.get("date"), body["days"], choices))


@blp.lists("/plans", "viewer", RevisionSchema, DatedPageQuerySchema)
def list_plans(query: dict[str, Any]) -> Any:
    """List the planned dates, each with its latest revision"""
    return reads.list_planned_dates(db(), *span(query), window(query))


@blp.serves("GET", "/plans/<day:date>", "viewer")
@blp.response(200, StoredPlanSchema)
def get_plan(date: date) -> Response:
    """Get the latest plan of a date, draft or published"""
    return _plan(date, "latest")


@blp.serves("GET", "/plans/<day:date>/published", "viewer")
@blp.response(200, StoredPlanSchema)
def get_published_plan(date: date) -> Response:
    """Get the plan that the floor works to"""
    return _plan(date, "published")


@blp.lists("/plans/<day:date>/revisions", "viewer", RevisionSchema)
def list_revisions(query: dict[str, Any], date: date) -> Any:
    """List the revisions of a date, newest first"""
    return reads.list_revisions(db(), date, window(query))


@blp.serves("GET", "/plans/<day:date>/revisions/<id:revision>", "viewer")
@blp.response(200, StoredPlanSchema)
def get_revision(date: date, revision: int) -> Response:
    """Get one revision"""
    return _plan(date, revision)


@blp.serves("GET", "/plans/<day:date>/comparison", "viewer")
@blp.arguments(CompareQuerySchema, location="query")
@blp.response(200, RevisionComparisonSchema)
def compare_revisions(query: dict[str, Any], date: date) -> Any:
    """Compare two revisions: who moves, and which cells change"""
    return reads.compare_revisions(db(), date, **query)


@blp.serves("POST", "/plans/<day:date>/publish", "planner", etag_of=get_plan)
@blp.arguments(PublishSchema, required=False, example={"revision": 1})
@blp.response(200, PublishedSchema)
def publish_plan(body: dict[str, Any], date: date) -> Any:
    """Publish a revision

    One whose input has changed since is refused with 409, unless `allow_stale`. So is one that breaks a limit
    on working time, unless `allow_breach`.
    """
    stored = publishing.publish(db(), actor(), date, **body)
    return vars(stored.revision) | plan_first_field(db(), stored)
