"""Answers that join a plan, a comparison or a pin with what is recorded about it."""

from typing import Any

from marshmallow import Schema, fields, pre_dump

from planner.schemas.comparison import ComparisonSchema
from planner.schemas.outlook import TrainingSchema
from planner.schemas.pin import PinSchema
from planner.schemas.plan import PlanSchema
from planner.schemas.revision import RevisionSchema


class RevisionComparisonSchema(ComparisonSchema):
    from_revision = fields.Nested(RevisionSchema, required=True)
    to_revision = fields.Nested(RevisionSchema, required=True)

    @pre_dump
    def _join(self, compared: Any, **_: Any) -> dict[str, Any]:
        revisions = {"from_revision": compared.before, "to_revision": compared.after}
        return {**vars(compared.comparison), "same": compared.comparison.same, **revisions}


class DayAnswerSchema(Schema):
    date = fields.Date(required=True)
    revision = fields.Integer(required=True, allow_none=True)
    forecast_missing = fields.Boolean(required=True, metadata={"description": "On a date that is worked."})
    needed = fields.Integer(
        required=True, metadata={"description": "People, to close what people can close."}
    )
    available = fields.Integer(required=True, allow_none=True)
    comparison = fields.Nested(ComparisonSchema, required=True)


class WhatIfSchema(Schema):
    revision = fields.Integer(
        required=True,
        allow_none=True,
        metadata={"description": "The stored plan compared with; null if a fresh one had to be made."},
    )
    comparison = fields.Nested(ComparisonSchema, required=True)
    plan = fields.Nested(PlanSchema, required=True, metadata={"description": "Of the first date."})
    plans = fields.List(fields.Nested(PlanSchema))
    shortfall_before = fields.Integer(metadata={"description": "Over the dates asked for."})
    shortfall_after = fields.Integer()
    people_needed = fields.Integer(metadata={"description": "On the busiest date."})
    days = fields.List(fields.Nested(DayAnswerSchema))
    trainings = fields.List(fields.Nested(TrainingSchema))
    changes = fields.List(fields.String(), metadata={"description": "What it would store."})
    warnings = fields.List(fields.String())


class StoredPinSchema(PinSchema):
    id = fields.Integer(required=True)
    text = fields.String(required=True, metadata={"example": "op1 works in A"})
    created_at = fields.DateTime(required=True)
    created_by = fields.String(required=True)

    @pre_dump
    def _join(self, stored: Any, **_: Any) -> dict[str, Any]:
        return {**vars(stored), **vars(stored.pin), "text": str(stored.pin)}
