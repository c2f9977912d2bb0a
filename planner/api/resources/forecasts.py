"""Demand."""

from typing import Any

from flask import request
from marshmallow import Schema, fields

from planner.api import examples
from planner.api.importing import FILE_BODIES, ConfirmSchema, import_choices, import_or_queue
from planner.api.parsing import json_body, uploads
from planner.api.resource import Resource
from planner.api.shapes import ACCEPTED, DatedPageQuerySchema, span, window
from planner.domain.errors import Problem, refuse
from planner.domain.orders.book import Release
from planner.request_context import actor, db
from planner.schemas.base import StrictSchema, load
from planner.schemas.fields import Day, Text
from planner.schemas.forecast import ForecastRowSchema, ForecastSchema, TermsSchema
from planner.schemas.outcome import OutcomeSchema
from planner.schemas.reading import ReadOptionsSchema
from planner.services import demand as forecasts
from planner.services.demand import list_forecast
from planner.store.forecasts import RowFilter
from planner.store.orders.updating import Replacing

blp = Resource("forecasts", "Demand by cell or by product.")


class ItemQuerySchema(StrictSchema):
    cell = Text()
    product = Text()


class ForecastQuerySchema(DatedPageQuerySchema, ItemQuerySchema):
    pass


class ForecastRangeQuerySchema(ItemQuerySchema):
    first = Day(data_key="from", required=True, metadata={"example": "2027-02-01"})
    last = Day(data_key="to", required=True, metadata={"example": "2027-02-28"})


class ForecastDeleteQuerySchema(ForecastRangeQuerySchema, TermsSchema):
    class Meta:
        exclude = ("status",)


class ForecastImportQuerySchema(ConfirmSchema, ReadOptionsSchema):
    dry_run = fields.Boolean(metadata={"description": "Report what would change, and store nothing."})


class DeletedSchema(Schema):
    deleted = fields.Integer(required=True)


def wanted_rows(query: dict[str, Any]) -> RowFilter:
    return RowFilter(*span(query), query.get("cell"), query.get("product"))


@blp.lists("/forecasts", "viewer", ForecastRowSchema, ForecastQuerySchema)
def list_forecasts(query: dict[str, Any]) -> Any:
    """List the stored demand"""
    return list_forecast(db(), wanted_rows(query), window(query))


@blp.serves("POST", "/forecasts", "planner")
@blp.doc(
    requestBody={
        "required": True,
        "content": {
            "application/json": {"schema": ForecastSchema, "example": examples.FORECAST},
            **FILE_BODIES,
        },
    }
)
@blp.arguments(ForecastImportQuerySchema, location="query")
@blp.response(200, OutcomeSchema)
@blp.alt_response(202, **ACCEPTED)
def post_forecast(query: dict[str, Any]) -> Any:
    """Store demand, from rows or a file

    Rows with an order number replace the open rows of that order line, whatever their dates. Other rows
    replace those of the same customer, kind, item and date. With
    `Prefer: respond-async`, a file is imported by a job.
    """
    if not request.is_json:
        return import_or_queue(uploads(), query)
    for_rows = ("dry_run", "replace_from", "left_out", "yes")
    refuse(Problem(name, "is for files, not for rows sent as JSON") for name in query if name not in for_rows)
    rows = load(ForecastSchema(), json_body())["rows"]
    choices = import_choices(query)
    release = Release.of(rows, choices.reading.release_from)
    replacing = Replacing([release] if release else [], query.get("left_out"), confirmed=choices.yes)
    return forecasts.set_forecast(db(), actor(), rows, dry_run=choices.dry_run, replacing=replacing)


@blp.serves("DELETE", "/forecasts", "planner")
@blp.arguments(ForecastDeleteQuerySchema, location="query")
@blp.response(200, DeletedSchema)
def delete_forecast(query: dict[str, Any]) -> Any:
    """Delete demand, so that the dates have no forecast

    With `order`, `line`, `customer` or `kind`, only the open rows go that have it.
    """
    terms = {name: query[name] for name in TermsSchema().fields if name in query}
    return {"deleted": forecasts.delete_forecast(db(), actor(), wanted_rows(query), terms)}
