"""What-if and the outlook. Both answer within the request and store nothing."""

from base64 import b64decode
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from marshmallow import ValidationError, fields, post_load, validate

from planner.api import examples
from planner.api.importing import ImportQuerySchema, import_choices
from planner.api.resource import Resource
from planner.api.shapes import DAYS, replan_from_field
from planner.domain.calendar import horizon
from planner.domain.line import LAYOUTS
from planner.domain.outlook import Outlook
from planner.files.source import Source
from planner.request_context import db, runtime
from planner.schemas.answers import WhatIfSchema
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Exact, Text, Whole
from planner.schemas.forecast import ForecastRowSchema
from planner.schemas.outlook import OutlookSchema
from planner.schemas.plant import AbsenceSchema, PlantSchema
from planner.services.plant.reads import get_plant
from planner.services.scenarios.outlook import look_ahead
from planner.services.scenarios.scenario import Scenario
from planner.services.scenarios.what_if import what_if

blp = Resource("scenarios", "Looking ahead, with nothing stored.")


class ScenarioFileSchema(StrictSchema):
    name = Text(load_default="file")
    text = fields.String(
        metadata={"description": "A CSV or JSON file.", "example": "date,cell,quantity\n2027-01-04,B,700\n"}
    )
    base64 = fields.String(metadata={"description": "In the place of `text`: a file of any kind."})

    @post_load
    def _build(self, values: dict[str, Any], **_: Any) -> Source:
        if ("text" in values) == ("base64" in values):
            raise ValidationError("needs either text or base64, and not both")
        try:
            content = (
                values["text"].encode() if "text" in values else b64decode(values["base64"], validate=True)
            )
        except ValueError:
            raise ValidationError("cannot be decoded", "text" if "text" in values else "base64") from None
        return Source(values["name"], content)


def _scenario(options: Mapping[str, Any] = {}, valid_from: date | None = None, **values: Any) -> Scenario:
    dated = {"valid_from": valid_from} if valid_from else {}
    return Scenario(**values, choices=import_choices({**options, **dated}))


class ScenarioSchema(StrictSchema):
    model = _scenario
    date = Day(required=True)
    days = Whole(validate=DAYS, metadata={"description": "How many dates. One if left out."})
    files = fields.List(
        fields.Nested(ScenarioFileSchema), metadata={"description": "Any that /imports reads."}
    )
    options = fields.Nested(
        ImportQuerySchema(exclude=("dry_run", "valid_from")), metadata={"description": "For the files."}
    )
    valid_from = Day(metadata={"description": "The date from which changes of the plant hold."})
    rows = fields.List(fields.Nested(ForecastRowSchema), metadata={"description": "Other demand, by item."})
    scale = Exact(metadata={"description": "Multiplies the demand of the dates."})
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
    """Plan dates with changed input, and compare with their current plans

    The answer is the one that storing the changes and planning would give.
    """
    with runtime().solving():
        return what_if(db(), scenario, runtime().settings.time_limit_s)


@blp.serves("GET", "/outlook", "viewer")
@blp.arguments(OutlookQuerySchema, location="query")
@blp.response(200, OutlookSchema)
@blp.alt_response(429, "TOO_MANY_REQUESTS")
def get_outlook(query: dict[str, Any]) -> Any:
    """People needed against available, and the cross-training that helps most"""
    return _outlook(horizon(query.get("date") or get_plant(db(), ()).today(), query["days"]), query)


@blp.serves("POST", "/outlook", "viewer")
@blp.arguments(ScenarioSchema, example={"date": examples.DATE, "days": 2, "absent": ["op2"]})
@blp.arguments(OutlookQuerySchema(exclude=("date", "days")), location="query")
@blp.response(200, OutlookSchema)
@blp.alt_response(429, "TOO_MANY_REQUESTS")
def post_outlook(scenario: Scenario, query: dict[str, Any]) -> Any:
    """The outlook under a scenario, over its dates"""
    return _outlook(scenario.dates, query, scenario)


def _outlook(dates: Sequence[date], query: dict[str, Any], scenario: Scenario | None = None) -> Outlook:
    with runtime().solving():
        return look_ahead(
            db(),
            dates,
            trainings=query["trainings"],
            methods=query["methods"],
            building_ahead=query["building_ahead"],
            time_limit_s=runtime().settings.time_limit_s,
            scenario=scenario,
        )
