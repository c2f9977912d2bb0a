"""What is recorded about a stored plan."""

from marshmallow import Schema, fields, validate

from planner.domain.revision import STATES


class RevisionSchema(Schema):
    date = fields.Date(required=True)
    revision = fields.Integer(required=True, metadata={"example": 2})
    state = fields.String(required=True, validate=validate.OneOf(STATES))
    stale = fields.Boolean(required=True, metadata={"description": "The input has changed since."})
    created_at = fields.DateTime(required=True)
    created_by = fields.String(required=True, metadata={"example": "scheduler"})
    published_at = fields.DateTime(required=True, allow_none=True)
    published_by = fields.String(required=True, allow_none=True)
    operators = fields.Integer(required=True, metadata={"example": 23})
    shortfall = fields.Integer(required=True, metadata={"example": 0})
    optimal = fields.Boolean(required=True)
