"""Pins and transfers."""

from datetime import date
from typing import Any

from marshmallow import Schema, fields, validate

from planner.api import examples
from planner.api.resource import Resource
from planner.api.shapes import (
    DatedPageQuerySchema,
    PageQuerySchema,
    span,
    which_plan_field,
    window,
)
from planner.domain.pins import Pin
from planner.request_context import actor, db
from planner.schemas.answers import StoredPinSchema
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Text
from planner.schemas.pin import PinSchema
from planner.schemas.plan import TransferSchema
from planner.services.plans import pins, pointing, reads

blp = Resource("pins", "A supervisor's decisions for a date, and the transfers that they decide on.")


class TransferQuerySchema(PageQuerySchema):
    plan = which_plan_field()


class DecisionSchema(StrictSchema):
    operator = Text(required=True, metadata={"example": "op1"})
    decision = Text(required=True, validate=validate.OneOf(["accept", "reject"]))
    to = Text(metadata={"description": "Which transfer, if the operator has two.", "example": "A"})


class SwapSchema(StrictSchema):
    operator = Text(required=True, metadata={"example": "op1"})
    other = Text(required=True, metadata={"description": "They may be spare.", "example": "op2"})


class SwappedSchema(Schema):
    pins = fields.List(fields.Nested(StoredPinSchema), required=True)


@blp.lists("/plans/<day:date>/transfers", "viewer", TransferSchema, TransferQuerySchema)
def list_transfers(query: dict[str, Any], date: date) -> Any:
    """List a plan's transfers"""
    return window(query).of_list(reads.get_plan(db(), date, query["plan"]).plan.transfers)


@blp.serves("POST", "/plans/<day:date>/transfers/decisions", "planner")
@blp.arguments(DecisionSchema, example={"operator": "op1", "decision": "accept"})
@blp.response(201, StoredPinSchema)
def decide_transfer(body: dict[str, Any], date: date) -> Any:
    """Accept or reject a transfer of the latest plan

    The decision is a pin, and replaces an earlier decision on the same transfer.
    """
    accept = body["decision"] == "accept"
    return pins.decide_transfer(db(), actor(), date, body["operator"], accept=accept, to_cell=body.get("to"))


@blp.serves("POST", "/plans/<day:date>/swaps", "planner")
@blp.arguments(SwapSchema, example={"operator": "op1", "other": "op2"})
@blp.response(201, SwappedSchema)
def swap(body: dict[str, Any], date: date) -> Any:
    """Swap the routes of two people of the latest plan, within a cell or between cells

    The swap is two pins, which replace earlier ones on these people. Plan again to apply it.
    """
    return pointing.swap(db(), actor(), date, body["operator"], body["other"])


@blp.lists("/pins", "viewer", StoredPinSchema, DatedPageQuerySchema)
def list_pins(query: dict[str, Any]) -> Any:
    """List the pins"""
    return window(query).of_list(reads.get_pins(db(), *span(query)))


@blp.serves("POST", "/pins", "planner")
@blp.arguments(PinSchema, example=examples.PIN)
@blp.response(201, StoredPinSchema)
def add_pin(pin: Pin) -> Any:
    """Fix a person to a cell or a route, forbid a transfer, or fix a headcount

    A pin that cannot hold beside the date's others is refused with 409, and the conflict is named.
    """
    return pins.add_pin(db(), actor(), pin)


@blp.serves("GET", "/pins/<id:id>", "viewer")
@blp.response(200, StoredPinSchema)
def get_pin(id: int) -> Any:
    """Get one pin"""
    return reads.get_pin(db(), id)


@blp.serves("PUT", "/pins/<id:id>", "planner", etag_of=get_pin)
@blp.arguments(PinSchema, example=examples.PIN)
@blp.response(200, StoredPinSchema)
def change_pin(pin: Pin, id: int) -> Any:
    """Change a pin in place

    If the new one cannot hold, it is refused with 409 and the old one stays.
    """
    return pins.change_pin(db(), actor(), id, pin).pins[0]


@blp.serves("DELETE", "/pins/<id:id>", "planner", etag_of=get_pin)
@blp.response(204)
def remove_pin(id: int) -> None:
    """Remove a pin"""
    pins.remove_pin(db(), actor(), id)
