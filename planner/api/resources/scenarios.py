"""What-if and the outlook. Both answer within the request and store nothing."""

from typing import Any

from marshmallow import fields, validate

from planner.api import examples
from planner.api.resource import Resource
from planner.api.shapes import DAYS, replan_from_field
from planner.domain.calendar import horizon
from planner.domain.line import LAYOUTS
from planner.request_context import db, runtime
from planner.schemas.answers import WhatIfSchema
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Exact, Text
from planner.schemas.forecast import ForecastRowSchema
from planner.schemas.outlook import OutlookSchema
from planner.schemas.plant import AbsenceSchema, PlantSchema
from planner.services.plans.outlook import look_ahead
from planner.services.plans.what_if import Scenario, what_if
from planner.services.plant.reads import get_plant

blp = Resource("scenarios", "Looking ahead, with nothing stored.")


class ScenarioSchema(StrictSchema):
    model = Scenario
    date = Day(required=True)
    rows = fields.List(fields.Nested(ForecastRowSchema), metadata={"description": "Other demand, by item."})
    scale = Exact(metadata={"description": "Multiplies all stored demand."})
    absent = fields.List(Text())
    present = fields.List(Text())
    absences = fields.List(fields.Nested(AbsenceSchema), metadata={"description": "These can have times."})
    replan_from = replan_from_field()
    layouts = fields.Dict(
        Text(), Text(validate=validate.OneOf(LAYOUTS)), metadata={"description": "By cell."}
    )
    plant = fields.Nested(PlantSchema, metadata={"description": "Any other change, as in a plant file."})


class OutlookQuerySchema(StrictSchema):
    date = Day(metadata={"description": "The plant's today if left out.", "example": examples.DATE})
    days = fields.Integer(load_default=14, validate=DAYS)
    trainings = fields.Integer(load_default=3, validate=validate.Range(0, 20))
    building_ahead = fields.Boolean(
        load_default=True,
        metadata={"description": "Say what 1, 2 and 3 days would save, if no cell builds ahead."},
    )
    methods = fields.Boolean(
        load_default=False,
        metadata={"description": "Say what unused ways of working would save, and which copy would help."},
    )


@blp.serves("POST", "/what-if", "viewer")
@blp.arguments(ScenarioSchema, example={"date": examples.DATE, "scale": 1.2, "absent": ["op2"]})
@blp.response(200, WhatIfSchema)
@blp.alt_response(429, "TOO_MANY_REQUESTS")
def post_what_if(scenario: Scenario) -> Any:
    """Plan a date with changed input, and compare with its current plan"""
    with runtime().solving():
        return what_if(db(), scenario, runtime().settings.time_limit_s)


@blp.serves("GET", "/outlook", "viewer")
@blp.arguments(OutlookQuerySchema, location="query")
@blp.response(200, OutlookSchema)
@blp.alt_response(429, "TOO_MANY_REQUESTS")
def get_outlook(query: dict[str, Any]) -> Any:
    """People needed against available, and the cross-training that helps most"""
    dates = horizon(query.get("date") or get_plant(db(), ()).today(), query["days"])
    with runtime().solving():
        return look_ahead(
            db(),
            dates,
            trainings=query["trainings"],
            methods=query["methods"],
            building_ahead=query["building_ahead"],
            time_limit_s=runtime().settings.time_limit_s,
        )
