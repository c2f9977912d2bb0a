"""The comparison of two plans. It is shown, and never read back."""

from marshmallow import Schema, fields

from planner.schemas.fields import Seconds
from planner.schemas.plan import reason_field


class StintSchema(Schema):
    cell = fields.String(required=True)
    shift = fields.String(required=True)
    start = fields.AwareDateTime(required=True)
    end = fields.AwareDateTime(required=True)
    stations = fields.List(fields.String(), required=True)


class PersonChangeSchema(Schema):
    operator = fields.String(required=True)
    name = fields.String(required=True)
    before = fields.List(fields.Nested(StintSchema), required=True)
    after = fields.List(fields.Nested(StintSchema), required=True)
    absent = fields.Boolean(required=True)
    text = fields.String(required=True)


class CrewSizeSchema(Schema):
    shift = fields.String(required=True)
    start = fields.AwareDateTime(required=True)
    end = fields.AwareDateTime(required=True)
    operators = fields.Integer(required=True)
    cycle_ms = Seconds(data_key="cycle_s", required=True)


class CellFiguresSchema(Schema):
    demand = fields.Integer(required=True)
    target = fields.Integer()
    stock = fields.Integer()
    backlog = fields.Integer()
    capacity = fields.Integer(required=True)
    shortfall = fields.Integer(required=True)
    reason = reason_field()
    crews = fields.List(fields.Nested(CrewSizeSchema), required=True)


class CellChangeSchema(Schema):
    cell = fields.String(required=True)
    name = fields.String(required=True)
    before = fields.Nested(CellFiguresSchema, allow_none=True)
    after = fields.Nested(CellFiguresSchema, allow_none=True)
    text = fields.String(required=True)


class TotalsSchema(Schema):
    date = fields.Date(required=True)
    demand = fields.Integer(required=True)
    operators = fields.Integer(required=True)
    shortfall = fields.Integer(required=True)
    weighted_shortfall = fields.Integer(required=True)
    transfers = fields.Integer(required=True)
    spare = fields.Integer(required=True)


class ComparisonSchema(Schema):
    same = fields.Boolean(required=True)
    before = fields.Nested(TotalsSchema, required=True)
    after = fields.Nested(TotalsSchema, required=True)
    people = fields.List(
        fields.Nested(PersonChangeSchema), metadata={"description": "In other cells, or at other times."}
    )
    rerouted = fields.List(
        fields.Nested(PersonChangeSchema), metadata={"description": "In the same cells, on other stations."}
    )
    cells = fields.List(fields.Nested(CellChangeSchema))
