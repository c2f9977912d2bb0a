"""What links the dates: the levelled targets, the turns that people have had, and implied efficiency."""

from datetime import timedelta
from typing import Any

from marshmallow import Schema, fields

from planner.api import examples
from planner.api.resource import Resource
from planner.api.shapes import DAYS, DatedPageQuerySchema, PageQuerySchema, span, window
from planner.domain.calendar import horizon
from planner.request_context import db
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Exact
from planner.schemas.levelling import LevelledSchema
from planner.schemas.records import FinishedDateSchema
from planner.services.plans.reads import get_tally
from planner.services.plans.records import list_records
from planner.services.plant.reads import get_plant, master_data_on
from planner.services.reports.efficiency import implied_efficiencies
from planner.services.reports.levelling import levelling_if_any

blp = Resource("horizon", "Targets and stock over the dates, fair turns, and what the actuals imply.")


class LevellingQuerySchema(StrictSchema):
    date = Day(metadata={"description": "The plant's today if left out.", "example": examples.DATE})
    days = fields.Integer(load_default=14, validate=DAYS)


class LevellingAnswerSchema(Schema):
    levelling = fields.Nested(
        LevelledSchema, required=True, allow_none=True, metadata={"description": "Null if none is stored."}
    )


class TurnsQuerySchema(PageQuerySchema):
    date = Day(metadata={"description": "The last date counted. The plant's today if left out."})


class TurnsSchema(Schema):
    operator = fields.String(required=True)
    name = fields.String(required=True)
    spare_days = fields.Integer(required=True)
    transfer_days = fields.Integer(required=True)
    overtime_minutes = fields.Integer(required=True)


class ImpliedEfficiencySchema(Schema):
    cell = fields.String(required=True)
    efficiency = Exact(required=True, metadata={"description": "As it is set."})
    implied = Exact(required=True)
    dates = fields.Integer(required=True, metadata={"description": "How many have a count and a plan."})


@blp.serves("GET", "/levelling", "viewer")
@blp.arguments(LevellingQuerySchema, location="query")
@blp.response(200, LevellingAnswerSchema)
def get_stored_levelling(query: dict[str, Any]) -> Any:
    """Get the last levelling of these dates: its figures, and due, target and stock by cell"""
    dates = horizon(query.get("date") or get_plant(db(), ()).today(), query["days"])
    return {"levelling": levelling_if_any(db(), dates[0], dates[-1])}


@blp.lists("/turns", "viewer", TurnsSchema, TurnsQuerySchema)
def list_turns(query: dict[str, Any]) -> Any:
    """List each operator's spare days, days with a transfer and overtime, over four weeks"""
    plant = master_data_on(db(), query.get("date"))
    spare, lent, _, overtime = get_tally(db(), query.get("date", plant.today()) + timedelta(days=1))
    return window(query).of_list(
        [
            {
                "operator": one.code,
                "name": one.name,
                "spare_days": spare[one.code],
                "transfer_days": lent[one.code],
                "overtime_minutes": overtime[one.code],
            }
            for one in plant.operators
        ]
    )


@blp.lists("/efficiencies", "viewer", ImpliedEfficiencySchema)
def list_efficiencies(query: dict[str, Any]) -> Any:
    """List the efficiency that four weeks of actuals imply, for each cell that has some"""
    return window(query).of_list(list(implied_efficiencies(db()).values()))


@blp.lists("/records", "viewer", FinishedDateSchema, DatedPageQuerySchema)
def list_finished_dates(query: dict[str, Any]) -> Any:
    """List the records of finished dates: hours, demand, output and closing stock"""
    return window(query).of_list(list_records(db(), *span(query)))
