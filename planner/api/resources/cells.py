"""Cells, their ladders and their station orders."""

from typing import Any

from flask import Response
from marshmallow import fields, validate

from planner.api import examples
from planner.api.parts import serve_part
from planner.api.resource import Resource
from planner.api.shapes import ACCEPTED, LARGEST_ID, OnDateSchema, ValidFromSchema, accepted
from planner.domain.update import item_of
from planner.request_context import actor, db
from planner.schemas.balance import LaddersSchema
from planner.schemas.base import StrictSchema
from planner.schemas.cell import CellSchema
from planner.schemas.fields import Exact, Flag, Text, Whole
from planner.services.jobs.queue import queue_relayout
from planner.services.plant.edits import apply_layout
from planner.services.plant.reads import cell_ladders, master_data_on
from planner.services.plant.relayout import Search
from planner.services.settings import LONGEST_SOLVE_S

blp = Resource("cells", "Cells, their balances for every crew, and re-layout.")
serve_part(blp, "cells", CellSchema, examples.CELL)


class OrderSchema(StrictSchema):
    order = fields.List(Text(), required=True, metadata={"example": ["P1", "P3", "P2"]})


class SearchSchema(StrictSchema):
    weighted = Flag(metadata={"description": "Favour the headcounts that the stored forecast uses."})
    hold = fields.List(Text(), metadata={"description": "Stations that stay in their places."})
    seconds = Exact(
        validate=validate.Range(0, LONGEST_SOLVE_S, min_inclusive=False),
        metadata={"description": "Search this long, rather than a fixed number of steps."},
    )
    seed = Whole(validate=validate.Range(0, LARGEST_ID))


@blp.serves("GET", "/cells/<path:code>/balances", "viewer")
@blp.arguments(OnDateSchema, location="query")
@blp.response(200, LaddersSchema)
def get_balances(query: dict[str, Any], code: str) -> Any:
    """Get a cell's stored L and U ladders"""
    return cell_ladders(db(), code, query.get("date"))[1]


@blp.serves("GET", "/cells/<path:code>/order", "viewer")
@blp.arguments(OnDateSchema, location="query")
@blp.response(200, OrderSchema)
def get_order(query: dict[str, Any], code: str) -> Any:
    """Get a cell's fixed station order"""
    return item_of(master_data_on(db(), query.get("date")), "cells", code)


@blp.serves("PUT", "/cells/<path:code>/order", "admin", etag_of=get_order)
@blp.arguments(OrderSchema, example={"order": ["P1", "P3", "P2"]})
@blp.arguments(ValidFromSchema, location="query")
@blp.response(200, OrderSchema)
def put_order(body: dict[str, Any], query: dict[str, Any], code: str) -> Any:
    """Apply a re-layout

    Stores the order, such as a proposal's, with its new ladders.
    """
    return apply_layout(db(), actor(), code, body["order"], **query).plant.cell_by_code[code]


@blp.serves("POST", "/cells/<path:code>/relayout-proposals", "planner")
@blp.arguments(SearchSchema, required=False, example={"hold": ["P1"]})
@blp.response(202, **ACCEPTED)
def propose_relayout(body: dict[str, Any], code: str) -> Response:
    """Search for a better station order

    The job's result is a Proposal. No station moves until its `order` is put.
    """
    seconds = float(body.pop("seconds")) if "seconds" in body else None
    return accepted(queue_relayout(db(), actor(), code, Search(**body, seconds=seconds)))
