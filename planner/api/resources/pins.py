"""Pins and transfers."""

from datetime import date
from typing import Any

from marshmallow import validate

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
from planner.services.plans import pins, reads

blp = Resource("pins", "A supervisor's decisions for a date, and the transfers that they decide on.")


class TransferQuerySchema(PageQuerySchema):
    plan = which_plan_field()


class DecisionSchema(StrictSchema):
    operator = Text(required=True, metadata={"example": "op1"})
    decision = Text(required=True, validate=validate.OneOf(["accept", "reject"]))
    to = Text(metadata={"description": "Which transfer, if the operator has two.", "example": "A"})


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


@blp.lists("/pins", "viewer", StoredPinSchema, DatedPageQuerySchema)
def list_pins(query: dict[str, Any]) -> Any:
    """List the pins"""
    return window(query).of_list(reads.get_pins(db(), *span(query)))


@blp.serves("POST", "/pins", "planner")
@blp.arguments(PinSchema, example=examples.PIN)
@blp.response(201, StoredPinSchema)
def add_pin(pin: Pin) -> Any:
    """Fix a person to a cell, forbid a transfer, or fix a headcount

    A pin that cannot hold beside the date's others is refused with 409, and the conflict is named.
    """
    return pins.add_pin(db(), actor(), pin)


@blp.serves("GET", "/pins/<id:id>", "viewer")
@blp.response(200, StoredPinSchema)
def get_pin(id: int) -> Any:
    """Get one pin"""
    return reads.get_pin(db(), id)


@blp.serves("DELETE", "/pins/<id:id>", "planner", etag_of=get_pin)
@blp.response(204)
def remove_pin(id: int) -> None:
    """Remove a pin"""
    pins.remove_pin(db(), actor(), id)
