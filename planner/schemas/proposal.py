"""A re-layout proposal."""

from marshmallow import Schema, fields

from planner.schemas.balance import LaddersSchema


class MoveSchema(Schema):
    station = fields.String(required=True)
    from_place = fields.Integer(required=True, metadata={"description": "Places are numbered from 1."})
    to_place = fields.Integer(required=True)


class NeedSchema(Schema):
    operator_shifts = fields.Integer(required=True)
    shortfall = fields.Integer(required=True)
    headcounts = fields.Dict(
        fields.String(), fields.Integer(), metadata={"description": "The shifts worked with each crew size."}
    )


class ProposalSchema(Schema):
    cell = fields.String(required=True)
    order = fields.List(fields.String(), attribute="new.line.order", required=True)
    moves = fields.List(fields.Nested(MoveSchema), required=True)
    operator_shifts_saved = fields.Integer(required=True)
    forecast_days = fields.Integer(
        required=True, metadata={"description": "The days with demand, from today."}
    )
    old_need = fields.Nested(NeedSchema, required=True)
    new_need = fields.Nested(NeedSchema, required=True)
    notes = fields.List(fields.String(), required=True)
    old = fields.Nested(LaddersSchema, required=True)
    new = fields.Nested(LaddersSchema, required=True)
