"""The queries and answers that several resources share."""

from functools import cache
from typing import Any

from flask import Response, jsonify, url_for
from marshmallow import Schema, fields, validate

from planner.api.problems import FieldErrorSchema
from planner.domain import limits
from planner.domain.errors import InputError
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Clock, Day, Exact, Flag, Whole
from planner.services.plant.changes import Outcome
from planner.services.settings import LONGEST_SOLVE_S
from planner.store.jobs import JOB_KINDS, JOB_STATES, Job
from planner.store.paging import Window

LARGEST_ID = 2**31 - 1
DAYS = validate.Range(1, limits.DAYS_PER_REQUEST, error="must be from {min} to the limit of {max} days")


def time_limit_field(
    about: str = "Seconds a date; then the best plan so far is given. Above 30, a stalled search goes on.",
) -> Exact:
    return Exact(
        validate=validate.Range(0, LONGEST_SOLVE_S, min_inclusive=False),
        metadata={"description": about},
    )


def replan_from_field() -> Clock:
    about = "HH:MM. The published plan is kept until then. By default now, on a date under way."
    return Clock(data_key="from", metadata={"description": about, "example": "10:30"})


def allow_breach_field() -> Flag:
    return Flag(
        load_default=False, metadata={"description": "Publish although a working-time limit is broken."}
    )


def revision_field() -> Whole:
    return Whole(validate=validate.Range(1, LARGEST_ID), metadata={"description": "The latest if left out."})


def which_plan_field() -> fields.String:
    return fields.String(load_default="latest", validate=validate.OneOf(["latest", "published"]))


def warnings_field() -> fields.List[str]:
    return fields.List(fields.String(), metadata={"description": "Left out where there are none."})


def with_warnings(entry: object, outcome: Outcome) -> dict[str, Any]:
    warnings = outcome.changes.warnings
    return vars(entry) | ({"warnings": warnings} if warnings else {})


class PageQuerySchema(StrictSchema):
    page = fields.Integer(load_default=1, validate=validate.Range(1, 1_000_000))
    page_size = fields.Integer(load_default=100, validate=validate.Range(1, 1000))


class DatedPageQuerySchema(PageQuerySchema):
    first = Day(data_key="from", metadata={"description": "The first date, included."})
    last = Day(data_key="to", metadata={"description": "The last date, included."})


def window(query: dict[str, Any]) -> Window:
    return Window(query["page"], query["page_size"])


def span(query: dict[str, Any]) -> tuple[Any, Any]:
    first, last = query.get("first", limits.FIRST_DATE), query.get("last", limits.LAST_DATE)
    if last < first:
        raise InputError.at("to", f"{last} is before the first date, {first}")
    return first, last


@cache
def page_of(item: type[Schema]) -> type[Schema]:
    counts = {name: fields.Integer(required=True) for name in ("total", "page", "page_size")}
    shape: dict[str, fields.Field[Any]] = {"items": fields.List(fields.Nested(item), required=True), **counts}
    return Schema.from_dict(shape, name=item.__name__.replace("Schema", "PageSchema"))


class JobProgressSchema(Schema):
    task = fields.String(required=True, metadata={"example": "Planning 2027-01-04"})
    done = fields.Integer(required=True)
    total = fields.Integer(required=True)


class JobSummarySchema(Schema):
    id = fields.Integer(required=True)
    kind = fields.String(required=True, validate=validate.OneOf(JOB_KINDS))
    state = fields.String(required=True, validate=validate.OneOf(JOB_STATES))
    arguments = fields.Dict(required=True, metadata={"example": {"date": "2027-01-04", "days": 5}})
    trigger = fields.String(required=True, allow_none=True, metadata={"description": "Set on a daily run."})
    created_at = fields.DateTime(required=True)
    created_by = fields.String(required=True)
    started_at = fields.DateTime(required=True, allow_none=True)
    finished_at = fields.DateTime(required=True, allow_none=True)
    attempts = fields.Integer(required=True)
    cancelled = fields.Boolean(required=True, metadata={"description": "If so, its state is `failed`."})
    progress = fields.Nested(JobProgressSchema, required=True, allow_none=True)
    errors = fields.List(
        fields.Nested(FieldErrorSchema), required=True, metadata={"description": "If failed."}
    )


class JobSchema(JobSummarySchema):
    result = fields.Dict(
        required=True,
        allow_none=True,
        metadata={
            "description": "Once done: for a plan, `plans` (each a Revision with `new`) and "
            "`forecast_missing` (dates), and `levelling` (its figures) if there is one; "
            "for an import, an Outcome; for a re-layout, a Proposal; for a replay, a Replay; "
            "for a cover, a Cover, which only planners and admins get."
        },
    )


ACCEPTED: dict[str, Any] = {
    "schema": JobSchema,
    "description": "Accepted as a job.",
    "headers": {"Location": {"description": "The job to poll.", "schema": {"type": "string"}}},
}


def accepted(job: Job) -> Response:
    response = jsonify(JobSchema().dump(job))
    response.status_code = 202
    response.headers["Location"] = url_for("jobs.get_job", id=job.id)
    return response


class ValidFromSchema(StrictSchema):
    valid_from = Day(
        metadata={"description": "Schedule the change from this date. It holds at once if left out."}
    )


class OnDateSchema(StrictSchema):
    date = Day(metadata={"description": "As it is, or was, on this date. The present if left out."})
