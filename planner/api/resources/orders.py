"""Orders, promising and replaying."""

from typing import Any

from marshmallow import fields, validate

from planner.api import examples
from planner.api.resource import Resource
from planner.api.shapes import ACCEPTED, DAYS, accepted
from planner.domain.calendar import horizon
from planner.domain.orders.replay import FORECASTING
from planner.request_context import actor, db, runtime
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Exact, Text, Whole
from planner.schemas.forecast import Reference, one_item
from planner.schemas.orders import OrdersSchema, PromiseSchema
from planner.services.jobs.queue import queue_replay
from planner.services.plant.reads import get_plant
from planner.services.scenarios.orders import list_orders
from planner.services.scenarios.promise import promise
from planner.services.scenarios.replay import ReplayChoices

blp = Resource(
    "orders", "Which orders are late, what more can be promised, and what a safety stock is worth."
)


class OrdersQuerySchema(StrictSchema):
    date = Day(metadata={"description": "The plant's today if left out.", "example": examples.DATE})
    days = fields.Integer(load_default=28, validate=DAYS)
    customer = Text()
    stored = fields.Boolean(
        load_default=False,
        metadata={"description": "Answer at once from the stored plans, even if they are stale."},
    )


class PromiseQuestionSchema(StrictSchema):
    product = Text(allow_none=True)
    cell = Text(allow_none=True, metadata={"description": "In the place of `product`."})
    quantity = Exact(required=True)
    date = Day(required=True)
    customer = Reference(allow_none=True, metadata={"description": "Whose forecast it uses up first."})


class ReplayChoicesSchema(StrictSchema):
    model = ReplayChoices
    first = Day(data_key="date", metadata={"description": "If left out, the last days that have finished."})
    days = Whole(metadata={"description": "How many dates. 28 if left out."})
    known_days = Whole(metadata={"description": "The working days whose demand each morning knows."})
    sizes = fields.List(Exact(), metadata={"description": "Of safety stock, in days of mean demand."})
    forecast = Text(
        validate=validate.OneOf(list(FORECASTING)), metadata={"description": "For the other days."}
    )


@blp.serves("GET", "/orders", "viewer")
@blp.arguments(OrdersQuerySchema, location="query")
@blp.response(200, OrdersSchema)
@blp.alt_response(429, "TOO_MANY_REQUESTS")
def get_orders(query: dict[str, Any]) -> Any:
    """List the open orders, late ones first

    Dates with no plan, or a stale one, are planned for the answer, and nothing is stored.
    """
    dates = horizon(query.get("date") or get_plant(db(), ()).today(), query["days"])
    time_limit_s = None if query["stored"] else runtime().settings.time_limit_s
    return list_orders(
        db(), dates, query.get("customer"), time_limit_s=time_limit_s, solving=runtime().solving
    )


@blp.serves("POST", "/promise", "viewer")
@blp.arguments(PromiseQuestionSchema, example={"cell": "A", "quantity": 500, "date": examples.DATE})
@blp.response(200, PromiseSchema)
@blp.alt_response(429, "TOO_MANY_REQUESTS")
def post_promise(asked: dict[str, Any]) -> Any:
    """Try a quantity as a new firm order, and store nothing"""
    item, customer = one_item(asked.get("cell"), asked.get("product")), asked.get("customer") or ""
    with runtime().solving():
        return promise(
            db(),
            *item,
            asked["quantity"],
            asked["date"],
            customer,
            time_limit_s=runtime().settings.time_limit_s,
        )


@blp.serves("POST", "/replay", "planner")
@blp.arguments(ReplayChoicesSchema, example={"date": examples.DATE, "days": 2, "sizes": [0, 1]})
@blp.response(202, **ACCEPTED)
def post_replay(choices: ReplayChoices) -> Any:
    """Live through the stored demand with several sizes of safety stock, as a job"""
    return accepted(queue_replay(db(), actor(), choices))
