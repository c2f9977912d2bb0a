"""Forecast rows."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, get_args

from marshmallow import fields, pre_dump, pre_load, validate

from planner.domain import limits
from planner.domain.checks import check_count
from planner.domain.demand import PLAIN, GivenRow, ItemKind, Status, Terms, given_row
from planner.domain.errors import InputError, refuse
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Exact, Text
from planner.wording import say

KINDS = ("firm", "forecast")


def _row(
    date: date,
    quantity: Decimal,
    cell: str | None = None,
    product: str | None = None,
    shift: str | None = None,
    **terms: str | None,
) -> GivenRow:
    return given_row(date, *one_item(cell, product), quantity, shift, terms_of(**terms))


def terms_of(
    order: str | None = None,
    line: str | None = None,
    customer: str | None = None,
    kind: str | None = None,
    status: Any = None,
) -> Terms:
    """A row with an order number is firm, unless its `kind` says otherwise."""
    order, line, customer = ((text or "").strip() for text in (order, line, customer))
    if line and not order:
        raise InputError.at("line", say("is the line of an order, so it needs an order number"))
    if kind == "forecast" and status in ("open", "confirmed"):
        status = None
    return Terms(customer, order, line, kind == "firm" if kind else bool(order), status)


def given_fields(row: GivenRow) -> dict[str, Any]:
    """Only the new ones that say something, so that a plain forecast reads as it always has."""
    plain, terms = (
        {"date": row.date, row.kind: row.item, "quantity": row.quantity, "shift": row.shift},
        row.terms,
    )
    if terms._replace(period=None) == PLAIN:
        return plain
    kind = "firm" if terms.firm else "forecast"
    more = {"order": terms.order, "line": terms.line, "customer": terms.customer, "status": terms.status}
    return plain | {"kind": kind} | {name: value for name, value in more.items() if value}


class Reference(Text):
    """An order's or a line's number, which may be sent as a number."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        whole = isinstance(value, int | Decimal) and not isinstance(value, bool) and str(value).isdigit()
        return super()._deserialize(str(value) if whole else value)


def one_item(cell: str | None, product: str | None) -> tuple[ItemKind, str]:
    if cell is not None and product is None:
        return "cell", cell
    if product is not None and cell is None:
        return "product", product
    raise InputError.at("", say("needs either cell or product, and not both"))


class TermsSchema(StrictSchema):
    order = Reference(allow_none=True, metadata={"description": "The order's number."})
    line = Reference(allow_none=True, metadata={"description": "The line within the order."})
    customer = Reference(allow_none=True)
    kind = Text(
        allow_none=True,
        validate=validate.OneOf(KINDS),
        metadata={"description": "If left out, `firm` with an order number and `forecast` without."},
    )
    status = Text(
        allow_none=True,
        validate=validate.OneOf(get_args(Status)),
        metadata={
            "description": "A past row that is `open` is owed today, and one that is `history` never is."
        },
    )


class _PlainRowSchema(StrictSchema):
    date = Day(required=True, metadata={"example": "2027-01-04"})
    cell = Text(allow_none=True, metadata={"example": "A"})
    product = Text(allow_none=True)
    quantity = Exact(required=True, metadata={"example": 400})
    shift = Text(allow_none=True, metadata={"description": "The shift that must make it; any if left out."})


class ForecastRowSchema(TermsSchema, _PlainRowSchema):
    model = _row

    @pre_dump
    def _name_the_item(self, row: GivenRow, **_: Any) -> dict[str, Any]:
        return given_fields(row)


class ForecastSchema(StrictSchema):
    rows = fields.List(fields.Nested(ForecastRowSchema), required=True)

    @pre_load
    def _refuse_oversize(self, given: Any, **_: Any) -> Any:
        if isinstance(given, Mapping) and isinstance(rows := given.get("rows"), list):
            refuse(check_count("rows", len(rows), limits.FORECAST_ROWS, "forecast rows"))
        return given
