"""Reading bodies, queries and uploads."""

from typing import Any, NoReturn

from flask import Request, request
from marshmallow import RAISE, Schema, ValidationError
from webargs.flaskparser import FlaskParser

from planner.domain.errors import InputError, Problem, refuse
from planner.files.json_document import parse_json
from planner.files.source import Source
from planner.schemas.base import problems_of


def json_body() -> Any:
    """The body as JSON, whatever type it is sent as. No body is an empty object."""
    if "planner.json" not in request.environ:
        content = request.get_data()
        request.environ["planner.json"] = parse_json(content) if content.strip() else {}
    return request.environ["planner.json"]


def refuse_stray_parameters(takes_query: bool) -> None:
    """A parameter that is passed over, such as `dry_run` on a DELETE, would do what nobody asked for."""
    refuse(
        Problem(name, "is given more than once" if takes_query else "this route takes no query parameters")
        for name, values in request.args.lists()
        if len(values) > 1 or not takes_query
    )


def uploads() -> list[Source]:
    """The files of a multipart form, or else the body itself as one file."""
    if request.mimetype == "multipart/form-data":
        refuse(Problem(name, "is not a file; options go in the query string") for name in request.form)
        files = [Source(file.filename or name, file.read()) for name, file in request.files.items(multi=True)]
    else:
        files = [Source("body", content)] if (content := request.get_data()) else []
    if not files:
        raise InputError.at("body", "holds no file")
    return files


class Parser(FlaskParser):
    """Refuses unknown fields everywhere, and raises the planner's own errors."""

    DEFAULT_UNKNOWN_BY_LOCATION = {"query": RAISE}  # noqa: RUF012

    def load_json(self, req: Request, schema: Schema) -> Any:
        return json_body()

    def handle_error(self, error: ValidationError, *_: Any, **__: Any) -> NoReturn:
        for location, messages in error.normalized_messages().items():
            refuse(problems_of(messages, json_body() if location == "json" else None))
        raise error
