"""What anonymising did."""

from marshmallow import Schema, fields


class AnonymisedSchema(Schema):
    code = fields.String(required=True, metadata={"description": "The new one.", "example": "anon-3f9c2a71"})
    plans = fields.Integer(required=True, metadata={"description": "The revisions that named the person."})
    imports_dropped = fields.Integer(
        required=True,
        metadata={"description": "Waiting imports that failed, since their files were deleted."},
    )
