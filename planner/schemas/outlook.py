"""The outlook. It is shown, and never read back."""

from marshmallow import Schema, fields

from planner.schemas.levelling import SavingSchema
from planner.schemas.plan import ShiftStaffingSchema, reason_field


class ShortCellSchema(Schema):
    cell = fields.String(required=True)
    shortfall = fields.Integer(required=True)
    reason = reason_field()


class DayOutlookSchema(Schema):
    date = fields.Date(required=True)
    shifts = fields.List(fields.Nested(ShiftStaffingSchema), required=True)
    shortfall = fields.Integer(required=True)
    weighted_shortfall = fields.Integer(required=True)
    short_cells = fields.List(fields.Nested(ShortCellSchema), required=True)
    forecast_missing = fields.Boolean(required=True)
    optimal = fields.Boolean(required=True)


class TrainingSchema(Schema):
    operator = fields.String(required=True)
    name = fields.String(required=True)
    cell = fields.String(required=True)
    stations = fields.List(fields.String(), required=True)
    shortfall_removed = fields.Integer(
        required=True, metadata={"description": "Units, on top of the trainings listed before it."}
    )
    weighted_shortfall_removed = fields.Integer(required=True)
    dates = fields.List(fields.Date(), required=True, metadata={"description": "The days that it helps."})


class OutlookSchema(Schema):
    shortfall = fields.Integer(required=True)
    complete = fields.Boolean(
        required=True, metadata={"description": "False if the time limit cut it short."}
    )
    days = fields.List(fields.Nested(DayOutlookSchema), required=True)
    trainings = fields.List(fields.Nested(TrainingSchema), required=True)
    building_ahead = fields.List(
        fields.Nested(SavingSchema), metadata={"description": "Empty for a plant that already builds ahead."}
    )
