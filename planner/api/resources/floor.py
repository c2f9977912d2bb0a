"""What a display may read."""

from datetime import UTC, datetime
from typing import Any

from planner.api import examples
from planner.api.resource import Resource
from planner.request_context import db
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Text
from planner.schemas.floor import OwnDaySchema, WallSchema
from planner.services.floor.own_day import own_day
from planner.services.floor.wall import wall_at

blp = Resource("floor", "The published plan, as on the wall and on a phone.")


class WallQuerySchema(StrictSchema):
    day = Day(data_key="date", metadata={"description": "By default that of the shift at work, or the next."})
    shift = Text()


class OwnDayQuerySchema(WallQuerySchema):
    class Meta:
        exclude = ("shift",)

    code = Text(data_key="operator", required=True, metadata={"example": examples.OPERATOR["code"]})


@blp.serves("GET", "/wall", "display")
@blp.arguments(WallQuerySchema, location="query")
@blp.response(200, WallSchema)
def get_wall(query: dict[str, Any]) -> Any:
    """Get the published crews of the shifts at work, or of the next"""
    return wall_at(db(), datetime.now(UTC), **query)


@blp.serves("GET", "/my-day", "display")
@blp.arguments(OwnDayQuerySchema, location="query")
@blp.response(200, OwnDaySchema)
def get_my_day(query: dict[str, Any]) -> Any:
    """Get one operator's published day"""
    return own_day(db(), now=datetime.now(UTC), **query)
