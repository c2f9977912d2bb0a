"""The four routes that each of the plant's lists has: list, get, put and delete by code."""

from collections.abc import Callable
from typing import Any

from flask import Response, jsonify
from marshmallow import Schema

from planner.api.importing import update_or_queue
from planner.api.resource import Resource, View
from planner.api.shapes import ACCEPTED, OnDateSchema, PageQuerySchema, ValidFromSchema, window
from planner.domain.access import Role
from planner.domain.errors import InputError
from planner.domain.update import PlantUpdate, item_of
from planner.request_context import actor, db
from planner.services.access.rights import WHO_WORKS_WHEN
from planner.services.plant.edits import remove_item
from planner.services.plant.reads import get_plant, master_data_on


class PartQuerySchema(PageQuerySchema, OnDateSchema):
    pass


def serve_part(
    blp: Resource,
    part: str,
    schema: type[Schema],
    example: dict[str, Any],
    served: type[Schema] | None = None,
) -> View:
    """Returns the view that gets one item. `served` is the schema of answers, where that differs."""
    served = served or schema
    one = part.removesuffix("s")
    rule = f"/{part}/<path:code>"
    writer: Role = "planner" if part in WHO_WORKS_WHEN else "admin"

    def named(name: str, summary: str) -> Callable[[View], View]:
        def rename(view: View) -> View:
            view.__name__, view.__doc__ = name, summary
            return view

        return rename

    @blp.lists(f"/{part}", "viewer", served, PartQuerySchema)
    @named(f"list_{part}", f"List the {part}")
    def list_items(query: dict[str, Any]) -> Any:
        return window(query).of_list(getattr(master_data_on(db(), query.get("date")), part))

    @blp.serves("GET", rule, "viewer")
    @blp.arguments(OnDateSchema, location="query")
    @blp.response(200, served, example=example)
    @named(f"get_{one}", f"Get one {one}")
    def get_item(query: dict[str, Any], code: str) -> Any:
        return item_of(master_data_on(db(), query.get("date")), part, code)

    @blp.serves("PUT", rule, writer, etag_of=get_item)
    @blp.arguments(schema, example=example)
    @blp.arguments(ValidFromSchema, location="query")
    @blp.response(200, served)
    @blp.alt_response(202, **ACCEPTED)
    @named(f"put_{one}", f"Add or replace one {one}")
    def put_item(item: Any, query: dict[str, Any], code: str) -> Response:
        if item.code != code:
            raise InputError.at("code", f"is {item.code!r}, but the path names {code!r}")
        get_plant(db(), ())
        update: dict[str, Any] = {part: (item,)}
        result = update_or_queue(PlantUpdate(**update), query)
        if isinstance(result, Response):
            return result
        response = jsonify(served().dump(item_of(result.plant, part, code)))
        response.add_etag()
        return response

    @blp.serves("DELETE", rule, "admin" if part == "operators" else writer, etag_of=get_item)
    @blp.arguments(ValidFromSchema, location="query")
    @blp.response(204)
    @named(f"delete_{one}", f"Delete one {one}\n\nRefused with 409 while anything still refers to it.")
    def delete_item(query: dict[str, Any], code: str) -> None:
        remove_item(db(), actor(), part, code, **query)

    return get_item
