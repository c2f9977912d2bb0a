"""Forecast rows."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from marshmallow import fields, pre_dump, pre_load

from planner.domain import limits
from planner.domain.checks import check_count
from planner.domain.demand import ForecastRow, ItemKind
from planner.domain.errors import InputError, refuse
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Exact, Text
from planner.wording import say


def _row(
    date: date,
    quantity: Decimal,
    cell: str | None = None,
    product: str | None = None,
    shift: str | None = None,
) -> ForecastRow:
    return ForecastRow(date, *one_item(cell, product), quantity, shift)


def one_item(cell: str | None, product: str | None) -> tuple[ItemKind, str]:
    if cell is not None and product is None:
        return "cell", cell
    if product is not None and cell is None:
        return "product", product
    raise InputError.at("", say("needs either cell or product, and not both"))


class ForecastRowSchema(StrictSchema):
    model = _row
    date = Day(required=True, metadata={"example": "2027-01-04"})
    cell = Text(allow_none=True, metadata={"example": "A"})
    product = Text(allow_none=True)
    quantity = Exact(required=True, metadata={"example": 400})
    shift = Text(allow_none=True, metadata={"description": "The shift that must make it; any if left out."})

    @pre_dump
    def _name_the_item(self, row: ForecastRow, **_: Any) -> dict[str, Any]:
        return {"date": row.date, row.kind: row.item, "quantity": row.quantity, "shift": row.shift}


class ForecastSchema(StrictSchema):
    rows = fields.List(fields.Nested(ForecastRowSchema), required=True)

    @pre_load
    def _refuse_oversize(self, given: Any, **_: Any) -> Any:
        if isinstance(given, Mapping) and isinstance(rows := given.get("rows"), list):
            refuse(check_count("rows", len(rows), limits.FORECAST_ROWS, "forecast rows"))
        return given
