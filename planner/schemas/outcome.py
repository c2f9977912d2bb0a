"""What an import or an edit changed."""

from typing import get_args

from marshmallow import Schema, fields, validate

from planner.domain.orders.revising import OrderChange, What
from planner.schemas.fields import Exact
from planner.schemas.reading import TableReportSchema


class PartChangeSchema(Schema):
    part = fields.String(required=True, metadata={"example": "cells"})
    added = fields.List(fields.String(), required=True, metadata={"example": ["A", "B"]})
    changed = fields.List(fields.String(), required=True)
    removed = fields.List(fields.String(), required=True)


class OrderChangeSchema(Schema):
    change = fields.String(attribute="what", required=True, validate=validate.OneOf(get_args(What)))
    order = fields.Function(lambda one: one.key.order or None, metadata={"type": ["string", "null"]})
    line = fields.Function(lambda one: one.key.line or None, metadata={"type": ["string", "null"]})
    customer = fields.Function(lambda one: one.key.customer or None, metadata={"type": ["string", "null"]})
    product = fields.Function(lambda one: _item(one, "product"), metadata={"type": ["string", "null"]})
    cell = fields.Function(lambda one: _item(one, "cell"), metadata={"type": ["string", "null"]})
    date = fields.Date(attribute="due", required=True)
    quantity = Exact(required=True)
    was_date = fields.Date(allow_none=True, metadata={"description": "Of units that have moved."})
    was_quantity = Exact(allow_none=True, metadata={"description": "Of a line that has changed."})


def _item(change: OrderChange, kind: str) -> str | None:
    return change.key.item if change.key.kind == kind else None


class ForecastChangeSchema(Schema):
    """Counted by item and date, or by order line."""

    added = fields.Integer(required=True)
    replaced = fields.Integer(required=True)
    unchanged = fields.Integer(required=True)
    dates = fields.List(fields.Date(), required=True, metadata={"description": "Where something differs."})
    counts = fields.Dict(
        fields.String(),
        fields.Integer(),
        metadata={"description": "The order lines, by what became of them."},
    )
    orders = fields.List(
        fields.Nested(OrderChangeSchema), metadata={"description": "The first thousand of each change."}
    )
    needs_confirming = fields.Function(
        lambda change: bool(change.large_removals),
        metadata={
            "type": "boolean",
            "description": "Whether a release leaves out so much that it takes `yes`.",
        },
    )


class OutcomeSchema(Schema):
    dry_run = fields.Boolean(required=True, metadata={"description": "If true, nothing was stored."})
    changed = fields.Boolean(attribute="changes.changed", required=True)
    summary = fields.List(fields.String(), attribute="changes.text", required=True)
    warnings = fields.List(
        fields.String(), attribute="changes.warnings", metadata={"description": "They end the summary too."}
    )
    parts = fields.List(fields.Nested(PartChangeSchema), attribute="changes.plant", required=True)
    reordered = fields.List(
        fields.String(),
        attribute="changes.reordered",
        required=True,
        metadata={"description": "The stored cells whose stations change places."},
    )
    forecast = fields.Nested(ForecastChangeSchema, attribute="changes.forecast", required=True)
    tables = fields.List(fields.Nested(TableReportSchema), attribute="reports", required=True)
