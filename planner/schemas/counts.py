"""Actuals and stock counts."""

from datetime import date
from typing import Any

from marshmallow import Schema, fields, post_dump, pre_dump, validate

from planner.domain.counts import DOUBTS, Actual, StockCount
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Clock, Day, Flag, Text, Whole
from planner.schemas.forecast import ForecastSchema, one_item


class ActualSchema(StrictSchema):
    model = Actual
    date = Day(required=True, metadata={"description": "The plan's date, also after midnight."})
    cell = Text(required=True)
    made = Whole(required=True, metadata={"description": "The cell's good units of the date so far."})
    product = Text(allow_none=True)
    time = Clock(
        allow_none=True, metadata={"description": "HH:MM. Without it, the count is of the whole date."}
    )
    scrap = Whole(
        allow_none=True, metadata={"description": "The bad units so far. A count sent again keeps its own."}
    )
    confirmed = Flag(metadata={"description": "It is right, however unlikely it looks."})
    doubt = Text(
        validate=validate.OneOf(DOUBTS),
        metadata={"description": "In a list: why plans ignore it until it is sent again as confirmed."},
    )

    @post_dump
    def _drop_unset(self, document: dict[str, Any], **_: Any) -> dict[str, Any]:
        unset = (("confirmed", False), ("doubt", None), ("scrap", None))
        return {key: value for key, value in document.items() if (key, value) not in unset}


def _stock_count(date: date, stock: int, cell: str | None = None, product: str | None = None) -> StockCount:
    return StockCount(date, *one_item(cell, product), stock)


class StockCountSchema(StrictSchema):
    model = _stock_count
    date = Day(required=True)
    cell = Text(allow_none=True)
    product = Text(allow_none=True)
    stock = Whole(required=True, metadata={"description": "At the start of the date."})

    @pre_dump
    def _name_the_item(self, count: StockCount, **_: Any) -> dict[str, Any]:
        return {"date": count.date, count.kind: count.item, "stock": count.stock}


class ActualsSchema(ForecastSchema):
    rows = fields.List(fields.Nested(ActualSchema), required=True)


class StockCountsSchema(ForecastSchema):
    rows = fields.List(fields.Nested(StockCountSchema), required=True)


class RecordedSchema(Schema):
    stored = fields.Integer(required=True, metadata={"description": "Counts that are new or differ."})
    unchanged = fields.Integer(required=True)
    outdated = fields.List(
        fields.Date(), required=True, metadata={"description": "Dates whose plans the counts made stale."}
    )
    text = fields.List(fields.String(), required=True)
    warnings = fields.List(fields.String(), metadata={"description": "The sentences of `text` that warn."})
    doubted = fields.List(fields.Nested(ActualSchema), metadata={"description": "Stored, and ignored."})
