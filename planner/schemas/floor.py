"""The wall and one person's day, as a display is given them."""

from marshmallow import Schema, fields, validate

from planner.domain.workday import STATUSES
from planner.schemas.fields import Seconds
from planner.schemas.plan import TransferSchema
from planner.schemas.workday import DutySchema


class _PublishedSchema(Schema):
    date = fields.Date(required=True)
    revision = fields.Integer(
        attribute="stored.revision.revision",
        dump_default=None,
        allow_none=True,
        metadata={"description": "Null until a plan of the date is published."},
    )


class OwnDaySchema(_PublishedSchema):
    operator = fields.String(attribute="workday.operator", required=True)
    name = fields.String(attribute="workday.name", required=True)
    status = fields.String(
        attribute="workday.status",
        required=True,
        validate=validate.OneOf(STATUSES),
        metadata={"description": "A display is given `off` for `absent`."},
    )
    shift = fields.String(attribute="workday.shift", required=True, allow_none=True)
    duties = fields.List(fields.Nested(DutySchema), attribute="workday.duties", required=True)
    transfers = fields.List(fields.Nested(TransferSchema), attribute="workday.transfers", required=True)


class _PersonSchema(Schema):
    operator = fields.String(required=True, allow_none=True)
    name = fields.String(required=True)


class WallRouteSchema(_PersonSchema):
    stations = fields.List(fields.String(), attribute="route.stations", required=True)


class WallRunSchema(Schema):
    shift = fields.String(required=True)
    start = fields.AwareDateTime(required=True)
    end = fields.AwareDateTime(required=True)
    cycle_s = Seconds(attribute="cycle_ms", required=True)
    routes = fields.List(fields.Nested(WallRouteSchema), attribute="assignments", required=True)


class WallCellSchema(Schema):
    code = fields.String(attribute="cell.cell", data_key="cell", required=True)
    name = fields.String(attribute="cell.name", required=True)
    target = fields.Integer(attribute="cell.target", required=True, metadata={"description": "Of the date."})
    shortfall = fields.Integer(attribute="cell.shortfall", required=True)
    shift_target = fields.Integer(required=True, metadata={"description": "Of the run's shift."})
    run = fields.Nested(WallRunSchema, allow_none=True, metadata={"description": "At work, or the next."})


class WallShiftSchema(Schema):
    shift = fields.String(required=True)
    start = fields.AwareDateTime(required=True)
    end = fields.AwareDateTime(required=True)


class WallSchema(_PublishedSchema):
    phase = fields.String(required=True, allow_none=True, validate=validate.OneOf(["now", "next", "over"]))
    shifts = fields.List(fields.Nested(WallShiftSchema), required=True)
    cells = fields.List(fields.Nested(WallCellSchema), required=True)
    spare = fields.List(fields.Nested(_PersonSchema), required=True)
