"""Files in and out."""

from typing import Any

from flask import Response
from marshmallow import fields, validate

from planner.api.importing import FILE_BODIES, ImportQuerySchema, import_or_queue
from planner.api.parsing import uploads
from planner.api.resource import Resource
from planner.api.resources.plant import get_plant
from planner.api.shapes import ACCEPTED, DAYS, PageQuerySchema, which_plan_field, window
from planner.request_context import actor, db
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Text
from planner.schemas.outcome import OutcomeSchema
from planner.schemas.reading import MappingSchema
from planner.services.files import mappings
from planner.services.files.exports import EXPORT_FORMATS, EXPORTS, Export, export_file, template_file

blp = Resource("files", "Spreadsheets and plant files.")

_FILE = {"200": {"description": "The file.", "content": {media: {} for media in EXPORT_FORMATS.values()}}}


class ExportQuerySchema(StrictSchema):
    format = fields.String(load_default="xlsx", validate=validate.OneOf(list(EXPORT_FORMATS)))
    date = Day(
        metadata={
            "description": "The first date: today if left out, or the whole of a forecast. "
            "For the plant and its ladders, the date whose plant it is."
        }
    )
    days = fields.Integer(load_default=1, validate=DAYS)
    plan = which_plan_field()
    customer = Text(metadata={"description": "For orders: only this customer's."})


def _download(file: Export) -> Response:
    disposition = {"Content-Disposition": f'attachment; filename="{file.name}"'}
    warnings = {"Planner-Warnings": " ".join(file.warnings)} if file.warnings else {}
    return Response(file.content, mimetype=file.media_type, headers=disposition | warnings)


@blp.serves("POST", "/imports", "planner", etag_of=get_plant)
@blp.doc(requestBody={"required": True, "content": FILE_BODIES})
@blp.arguments(ImportQuerySchema, location="query")
@blp.response(200, OutcomeSchema)
@blp.alt_response(202, **ACCEPTED)
def post_import(query: dict[str, Any]) -> Any:
    """Import files of any kind, all or nothing

    Anything but demand, counts and who works when takes the admin role.
    Where it would take long, or with `Prefer: respond-async`, it runs as a job.
    """
    return import_or_queue(uploads(), query)


@blp.serves("GET", f"/exports/<any({', '.join(EXPORTS)}):what>", "viewer")
@blp.doc(responses=_FILE)
@blp.arguments(ExportQuerySchema, location="query")
def get_export(query: dict[str, Any], what: str) -> Response:
    """Export the plant, forecast, orders, ladders, plans, transfers, roster, hours, actuals or report"""
    return _download(
        export_file(
            db(),
            what,
            query["format"],
            query.get("date"),
            query["days"],
            query["plan"],
            query.get("customer"),
        )
    )


@blp.lists("/mappings", "viewer", MappingSchema, PageQuerySchema)
def list_mappings(query: dict[str, Any]) -> Any:
    """List the saved mappings

    An import with `save_mapping` saves one, and later files with the same headers are read by it.
    """
    return window(query).of_list(mappings.list_mappings(db()))


@blp.serves("GET", "/mappings/<name>", "viewer")
@blp.response(200, MappingSchema)
def get_mapping(name: str) -> Any:
    """Get one saved mapping"""
    return mappings.get_mapping(db(), name)


@blp.serves("DELETE", "/mappings/<name>", "planner", etag_of=get_mapping)
@blp.response(204)
def remove_mapping(name: str) -> None:
    """Remove a saved mapping"""
    mappings.remove_mapping(db(), actor(), name)


@blp.serves("GET", "/template", "viewer")
@blp.doc(responses=_FILE)
def get_template() -> Response:
    """Get a workbook with an example plant to fill in"""
    return _download(template_file())
