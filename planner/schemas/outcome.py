"""What an import or an edit changed."""

from typing import Any

from marshmallow import Schema, fields, post_dump

from planner.schemas.reading import TableReportSchema


class PartChangeSchema(Schema):
    part = fields.String(required=True, metadata={"example": "cells"})
    added = fields.List(fields.String(), required=True, metadata={"example": ["A", "B"]})
    changed = fields.List(fields.String(), required=True)
    removed = fields.List(fields.String(), required=True)

    @post_dump
    def _in_plain_english(self, part: dict[str, Any], **_: Any) -> dict[str, Any]:
        """Pages show the summary instead, so a job need not store the facts of every item."""
        return {key: own if key == "part" else [item[:] for item in own] for key, own in part.items()}


class ForecastChangeSchema(Schema):
    """Counted by item and date."""

    added = fields.Integer(required=True)
    replaced = fields.Integer(required=True)
    unchanged = fields.Integer(required=True)
    dates = fields.List(fields.Date(), required=True, metadata={"description": "Where something differs."})


class OutcomeSchema(Schema):
    dry_run = fields.Boolean(required=True, metadata={"description": "If true, nothing was stored."})
    changed = fields.Boolean(attribute="changes.changed", required=True)
    summary = fields.List(fields.String(), attribute="changes.text", required=True)
    parts = fields.List(fields.Nested(PartChangeSchema), attribute="changes.plant", required=True)
    reordered = fields.List(
        fields.String(),
        attribute="changes.reordered",
        required=True,
        metadata={"description": "The stored cells whose stations change places."},
    )
    forecast = fields.Nested(ForecastChangeSchema, attribute="changes.forecast", required=True)
    tables = fields.List(fields.Nested(TableReportSchema), attribute="reports", required=True)
