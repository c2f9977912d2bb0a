"""Tokens, the change log and events, as they are shown."""

from marshmallow import Schema, fields, validate

from planner.domain.access import ROLES


class TokenSchema(Schema):
    id = fields.Integer(required=True)
    name = fields.String(required=True, metadata={"example": "mes"})
    role = fields.String(required=True, validate=validate.OneOf(ROLES))
    created_at = fields.DateTime(required=True)
    revoked_at = fields.DateTime(required=True, allow_none=True)
    signed_on = fields.Boolean(
        metadata={"description": "It stands for a person of single sign-on, and has no secret."}
    )


class ChangeSchema(Schema):
    id = fields.Integer(required=True)
    at = fields.DateTime(required=True)
    actor = fields.String(required=True, metadata={"example": "mes"})
    action = fields.String(required=True, metadata={"example": "publish"})
    detail = fields.String(required=True, metadata={"example": "2027-01-04 revision 2"})


class EventSchema(Schema):
    cursor = fields.Integer(required=True, metadata={"example": 17})
    id = fields.String(required=True, metadata={"description": "The same in every delivery of the event."})
    type = fields.String(required=True, metadata={"example": "plan.published"})
    timestamp = fields.DateTime(required=True)
    data = fields.Dict(required=True, metadata={"example": {"date": "2027-01-04", "revision": 2}})
