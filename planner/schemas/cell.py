"""A cell and its stations, as the plant file gives them and as a plan keeps them."""

from typing import Any

from marshmallow import fields, post_dump, validate

from planner.domain.cell import Cell
from planner.domain.line import LAYOUTS, Line, Station, Walking
from planner.schemas.base import RecordSchema, StrictSchema
from planner.schemas.fields import Day, Exact, Seconds, Text, Whole, with_plain_fields


class PlantPartSchema(StrictSchema):
    """Leaves out of the output what was never set, as a person writing the file would."""

    @post_dump
    def _drop_unset(self, document: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: value for key, value in document.items() if value is not None and value != ""}


@with_plain_fields(Station)
class StationSchema(PlantPartSchema):
    model = Station
    code = Text(required=True, metadata={"example": "P1"})
    name = Text(metadata={"example": "Press"})
    manual_ms = Seconds(data_key="manual_s", required=True, metadata={"example": 7.5})
    machine_ms = Seconds(data_key="machine_s", metadata={"description": "Runs unattended.", "example": 20})
    after = fields.List(Text(), metadata={"description": "The direct predecessors.", "example": []})
    x_m = Exact(allow_none=True)
    y_m = Exact(allow_none=True)


@with_plain_fields(Walking)
class WalkingSchema(PlantPartSchema):
    model = Walking


@with_plain_fields(Cell)
class CellSchema(PlantPartSchema):
    model = Cell
    code = Text(required=True, metadata={"example": "A"})
    name = Text(metadata={"example": "Pumps"})
    layout = Text(validate=validate.OneOf(LAYOUTS), metadata={"example": "U"})
    efficiency = Exact(metadata={"description": "From 0.01 to 1.", "example": 0.9})
    shifts = fields.List(Text(), allow_none=True, metadata={"description": "Every shift if left out."})
    walking = fields.Nested(WalkingSchema, allow_none=True)
    last = Day(data_key="to", allow_none=True, metadata={"description": "The last date of a retired cell."})
    stations = fields.List(fields.Nested(StationSchema), required=True)
    order = fields.List(Text(), allow_none=True, metadata={"description": "The fixed order of the stations."})


class PlannedStationSchema(RecordSchema, StationSchema):
    model = Station

    @post_dump
    def _drop_unset(self, document: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: value for key, value in document.items() if value not in (None, "", [])}


class PlannedWalkingSchema(RecordSchema, WalkingSchema):
    model = Walking


class PlannedLineSchema(RecordSchema):
    model = Line
    layout = fields.String(validate=validate.OneOf(LAYOUTS))
    walking = fields.Nested(PlannedWalkingSchema, allow_none=True)
    caravan = Whole()
    stations = fields.List(fields.Nested(PlannedStationSchema), required=True)
