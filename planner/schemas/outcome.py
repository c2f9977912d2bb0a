"""What an import or an edit changed."""

from marshmallow import Schema, fields

from planner.schemas.reading import TableReportSchema


class PartChangeSchema(Schema):
    part = fields.String(required=True, metadata={"example": "cells"})
    added = fields.List(fields.String(), required=True, metadata={"example": ["A", "B"]})
    changed = fields.List(fields.String(), required=True)
    removed = fields.List(fields.String(), required=True)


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
