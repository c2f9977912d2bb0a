"""Orders, promises and replays. They are shown, and never read back."""

from typing import Any

from marshmallow import Schema, fields, pre_dump

from planner.domain.orders.lateness import Order
from planner.schemas.fields import Exact


def _text(description: str = "") -> fields.String:
    return fields.String(
        required=True, allow_none=True, metadata={"description": description} if description else {}
    )


def _item(kind: str) -> fields.Function:
    return fields.Function(
        lambda one: one.item if one.kind == kind else None, metadata={"type": ["string", "null"]}
    )


def _date(description: str) -> fields.Date:
    return fields.Date(required=True, allow_none=True, metadata={"description": description})


def _units(description: str) -> Exact:
    return Exact(required=True, metadata={"description": description})


class LateOrderSchema(Schema):
    order = _text()
    line = _text()
    customer = _text()
    kind = fields.String(required=True, metadata={"example": "firm"})
    product = _text()
    cell = _text("Of demand that is given by cell.")
    shift = _text()
    date = fields.Date(required=True, metadata={"description": "When it is due."})
    quantity = _units("What is open.")
    late = _units("The units that are not there on its date.")
    expected = _date("By when all of it is there. Null if no plan makes it all.")

    @pre_dump
    def _flatten(self, order: Order, **_: Any) -> dict[str, Any]:
        row = order.row
        texts = {name: getattr(row.terms, name) or None for name in ("order", "line", "customer")}
        own = {
            "kind": "firm" if row.terms.firm else "forecast",
            "product": None,
            "cell": None,
            row.kind: row.item,
        }
        return vars(order) | texts | own | {"shift": row.shift, "date": row.due, "quantity": row.quantity}


class OrderLineSchema(LateOrderSchema):
    cause = _text("Why it is late.")
    delivered = _units("What this order line has delivered so far.")
    planned = fields.Boolean(required=True, metadata={"description": "If false, its date has no plan yet."})


class OrdersSchema(Schema):
    orders = fields.List(
        fields.Nested(OrderLineSchema), required=True, metadata={"description": "Late ones first."}
    )
    outdated = fields.List(
        fields.Date(),
        required=True,
        metadata={"description": "The dates with demand and no plan, or a stale one."},
    )


class PartSchema(Schema):
    date = fields.Date(required=True)
    quantity = Exact(required=True)


class PromiseSchema(Schema):
    product = _item("product")
    cell = _item("cell")
    quantity = _units("What was asked for.")
    asked_for = fields.Date(required=True)
    by_date = _units("The most units that can be had by the date asked for.")
    date = fields.Date(
        attribute="earliest",
        required=True,
        allow_none=True,
        metadata={"description": "The earliest from that one on for all of them."},
    )
    parts = fields.List(
        fields.Nested(PartSchema),
        required=True,
        metadata={
            "description": "Where no one date has room for all: deliveries that add up to it, if any do."
        },
    )
    uses_safety_stock = fields.Boolean(required=True, metadata={"description": "For either answer."})
    proven = fields.Boolean(
        required=True, metadata={"description": "If false, more or sooner may be possible."}
    )
    text = fields.List(fields.String(), required=True)


class ReplayDaySchema(Schema):
    date = fields.Date(required=True)
    demand = Exact(required=True)
    missed = Exact(required=True)
    operators = fields.Integer(required=True)
    stock = fields.Integer(required=True)


class ReplayRunSchema(Schema):
    safety_days = Exact(
        required=True,
        allow_none=True,
        metadata={"description": "In days of mean demand. Null is the plant's own."},
    )
    missed = _units("The units that were not there on their date.")
    missed_percent = Exact(required=True)
    operator_shifts = fields.Integer(required=True)
    mean_stock = fields.Integer(required=True, metadata={"description": "At the end of a working day."})
    days = fields.List(fields.Nested(ReplayDaySchema), required=True)


class AdviceSchema(Schema):
    product = _item("product")
    cell = _item("cell")
    mean_demand = _units("On a working day.")
    safety_days = Exact(required=True)
    safety_stock = fields.Integer(required=True, metadata={"description": "The advice, in units."})
    present = fields.Integer(required=True, metadata={"description": "The safety stock that it has now."})
    missed = _units("With the size that is advised.")
    missed_with_least = _units("With the least size that was tried.")


class ReplaySchema(Schema):
    first = fields.Date(data_key="from", required=True)
    last = fields.Date(data_key="to", required=True)
    known_days = fields.Integer(required=True)
    forecast = fields.String(required=True)
    demand = Exact(required=True)
    runs = fields.List(fields.Nested(ReplayRunSchema), required=True)
    advice = fields.List(fields.Nested(AdviceSchema), required=True)
    notes = fields.List(fields.String(), required=True, metadata={"description": "What it assumes."})
