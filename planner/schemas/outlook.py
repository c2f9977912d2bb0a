"""The outlook. It is shown, and never read back."""

from typing import get_args

from marshmallow import Schema, fields

from planner.domain.outlook import Method
from planner.schemas.fields import Seconds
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


class MethodSavingSchema(Schema):
    method = fields.String(required=True, metadata={"enum": list(get_args(Method))})
    peak_operators_saved = fields.Integer(required=True, metadata={"description": "On the busiest date."})
    operator_shifts_saved = fields.Integer(required=True, metadata={"description": "Over all the dates."})
    shortfall_removed = fields.Integer(required=True)
    proven = fields.Boolean(required=True)


class CopySchema(Schema):
    cell = fields.String(required=True)
    stations = fields.List(fields.String(), required=True, metadata={"description": "One more of each."})
    cycle_ms = Seconds(data_key="cycle_s", required=True, metadata={"description": "The least, as it is."})
    new_cycle_ms = Seconds(data_key="new_cycle_s", required=True)
    shortfall_removed = fields.Integer(required=True)
    dates = fields.List(fields.Date(), required=True)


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
    methods = fields.List(
        fields.Nested(MethodSavingSchema), metadata={"description": "Those that are not in use."}
    )
    copies = fields.List(fields.Nested(CopySchema))
