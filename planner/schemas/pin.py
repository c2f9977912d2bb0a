"""A pin."""

from typing import Any

from marshmallow import post_dump, validate

from planner.domain.pins import PIN_KINDS, Pin
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Flag, Text, Whole


class PinSchema(StrictSchema):
    model = Pin
    date = Day(required=True, metadata={"example": "2027-01-04"})
    kind = Text(required=True, validate=validate.OneOf(PIN_KINDS), metadata={"example": "assign"})
    cell = Text(required=True, metadata={"example": "A"})
    operator = Text(allow_none=True, metadata={"description": "For assign and forbid.", "example": "op1"})
    from_cell = Text(allow_none=True, metadata={"description": "For forbid: everyone whose home this is."})
    operators = Whole(allow_none=True, metadata={"description": "For headcount: the exact crew."})
    shift = Text(allow_none=True, metadata={"description": "For headcount; each shift if left out."})
    part_shift = Flag(metadata={"description": "For assign: at least one run instead of the whole shift."})
    station = Text(allow_none=True, metadata={"description": "For assign: on the route that has it."})

    @post_dump
    def _drop_no_station(self, document: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: value for key, value in document.items() if key != "station" or value}
