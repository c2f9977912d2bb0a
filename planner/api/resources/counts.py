"""Actuals and stock counts."""

from typing import Any

from marshmallow import fields

from planner.api import examples
from planner.api.resource import Resource
from planner.api.resources.forecasts import (
    DeletedSchema,
    ForecastQuerySchema,
    ForecastRangeQuerySchema,
    wanted_rows,
)
from planner.api.shapes import span, window
from planner.request_context import actor, db
from planner.schemas.counts import (
    ActualSchema,
    ActualsSchema,
    RecordedSchema,
    StockCountSchema,
    StockCountsSchema,
)
from planner.schemas.fields import Clock
from planner.services.counts import recording as reads
from planner.services.counts.recording import delete_counts, record_counts
from planner.store.horizon.actuals import ActualFilter

blp = Resource("counts", "What the floor has made, and the stock on hand.")


class ActualRangeQuerySchema(ForecastRangeQuerySchema):
    time = Clock(metadata={"description": "Only the counts at this time.", "example": "10:00"})
    exact = fields.Boolean(
        metadata={"description": "No `product` means the cell's own count, and no `time` the whole date's."}
    )


def _wanted(query: dict[str, Any]) -> ActualFilter:
    named = query.get("cell"), query.get("product"), query.get("time")
    return ActualFilter(*span(query), *named, exact=query.get("exact", False))


@blp.lists("/actuals", "viewer", ActualSchema, ForecastQuerySchema)
def list_actuals(query: dict[str, Any]) -> Any:
    """List the counts of what was made"""
    return reads.list_actuals(db(), _wanted(query), window(query))


@blp.serves("POST", "/actuals", "planner")
@blp.arguments(ActualsSchema, example=examples.ACTUALS)
@blp.response(200, RecordedSchema)
def post_actuals(body: dict[str, Any]) -> Any:
    """Store counts of what was made

    A count replaces an earlier one for the same date, cell, product and time. Of a date's counts the
    latest in time stands. If one row is refused, none is stored. A count that cannot be true is stored with
    a warning, and plans ignore it until it is sent again as `confirmed`.
    """
    return record_counts(db(), actor(), body["rows"])


@blp.serves("DELETE", "/actuals", "planner")
@blp.arguments(ActualRangeQuerySchema, location="query")
@blp.response(200, DeletedSchema)
def delete_actuals(query: dict[str, Any]) -> Any:
    """Delete counts, so that the dates are taken to have gone as planned"""
    return {"deleted": delete_counts(db(), actor(), _wanted(query))}


@blp.lists("/stock-counts", "viewer", StockCountSchema, ForecastQuerySchema)
def list_stock_counts(query: dict[str, Any]) -> Any:
    """List the counts of stock"""
    return reads.list_stock_counts(db(), wanted_rows(query), window(query))


@blp.serves("POST", "/stock-counts", "planner")
@blp.arguments(StockCountsSchema, example=examples.STOCK_COUNTS)
@blp.response(200, RecordedSchema)
def post_stock_counts(body: dict[str, Any]) -> Any:
    """Set the stock of cells or products at the start of a date"""
    return record_counts(db(), actor(), body["rows"])


@blp.serves("DELETE", "/stock-counts", "planner")
@blp.arguments(ForecastRangeQuerySchema, location="query")
@blp.response(200, DeletedSchema)
def delete_stock_counts(query: dict[str, Any]) -> Any:
    """Delete counts of stock"""
    return {"deleted": delete_counts(db(), actor(), wanted_rows(query))}
