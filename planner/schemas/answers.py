"""Answers that join a plan, a comparison or a pin with what is recorded about it."""

from typing import Any

from marshmallow import Schema, fields, pre_dump

from planner.schemas.comparison import ComparisonSchema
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


class WhatIfSchema(Schema):
    revision = fields.Integer(
        required=True,
        allow_none=True,
        metadata={"description": "The stored plan compared with; null if a fresh one had to be made."},
    )
    comparison = fields.Nested(ComparisonSchema, required=True)
    plan = fields.Nested(PlanSchema, required=True)


class StoredPinSchema(PinSchema):
    id = fields.Integer(required=True)
    text = fields.String(required=True, metadata={"example": "op1 works in A"})
    created_at = fields.DateTime(required=True)
    created_by = fields.String(required=True)

    @pre_dump
    def _join(self, stored: Any, **_: Any) -> dict[str, Any]:
        return {**vars(stored), **vars(stored.pin), "text": str(stored.pin)}
