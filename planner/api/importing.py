"""Changing the plant within the request or, where that would take long, as a job."""

import json
from collections.abc import Mapping
from typing import Any

from flask import Response, request
from marshmallow import fields, validate

from planner.api.conditions import is_conditional
from planner.api.shapes import ValidFromSchema, accepted
from planner.domain.update import PlantUpdate
from planner.files.options import ReadOptions
from planner.files.source import Source
from planner.request_context import actor, caller, db
from planner.schemas.base import StrictSchema
from planner.schemas.plant import PlantSchema
from planner.schemas.reading import ReadOptionsSchema
from planner.services.files.imports import ImportChoices, import_files
from planner.services.jobs.queue import queue_import
from planner.services.plant.changes import Outcome
from planner.services.plant.edits import update_plant
from planner.services.plant.station_orders import ORDER_METHODS, Layouts, TakesLongError

FILE_BODIES = {
    "multipart/form-data": {
        "schema": {
            "type": "object",
            "properties": {"file": {"type": "array", "items": {"type": "string", "format": "binary"}}},
            "required": ["file"],
        }
    },
    "text/csv": {"schema": {"type": "string"}, "example": "date,cell,quantity\n2027-01-04,B,700\n"},
    "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
}


class UpdateQuerySchema(ValidFromSchema):
    dry_run = fields.Boolean(metadata={"description": "Report what would change, and store nothing."})
    prune = fields.Boolean(metadata={"description": "Delete what is left out of the lists that are given."})
    relayout = fields.Boolean(metadata={"description": "Find a new order where a stored one no longer fits."})
    order = fields.String(
        validate=validate.OneOf(ORDER_METHODS), metadata={"description": "For a new cell that has no order."}
    )


class ConfirmSchema(StrictSchema):
    yes = fields.Boolean(
        metadata={"description": "Confirm a release that leaves out most of a customer's orders."}
    )


class ImportQuerySchema(UpdateQuerySchema, ConfirmSchema, ReadOptionsSchema):
    pass


def update_or_queue(update: PlantUpdate, query: dict[str, Any]) -> Outcome | Response:
    choices = ImportChoices(**query)
    try:
        _unless_async()
        layouts = Layouts(choices.order, choices.relayout, quick=True)
        return update_plant(
            db(),
            actor(),
            update,
            prune=choices.prune,
            valid_from=choices.valid_from,
            layouts=layouts,
            dry_run=choices.dry_run,
        )
    except TakesLongError:
        return _queue([Source("plant", json.dumps(PlantSchema().dump(update)).encode())], choices)


def import_choices(query: Mapping[str, Any]) -> ImportChoices:
    own = {*UpdateQuerySchema().fields, "yes"} & query.keys()
    reading = ReadOptions.from_mapping({name: value for name, value in query.items() if name not in own})
    return ImportChoices(reading, **{name: query[name] for name in own})


def import_or_queue(sources: list[Source], query: dict[str, Any]) -> Outcome | Response:
    choices = import_choices(query)
    try:
        _unless_async()
        return import_files(db(), actor(), sources, choices, role=caller().role, quick=True)
    except TakesLongError:
        return _queue(sources, choices)


def _unless_async() -> None:
    if "respond-async" in request.headers.get("Prefer", ""):
        raise TakesLongError


def _queue(sources: list[Source], choices: ImportChoices) -> Response:
    return accepted(queue_import(db(), actor(), sources, choices, caller().role, guarded=is_conditional()))
