"""The blueprint of a resource. A route cannot be added to it without naming the role that it takes."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from flask import Response, g, make_response, request
from flask_smorest import Blueprint
from marshmallow import Schema, ValidationError
from werkzeug.datastructures import ImmutableMultiDict

from planner.api.conditions import conditionally, tagged
from planner.api.idempotency import idempotently
from planner.api.parsing import Parser, refuse_stray_parameters
from planner.api.problems import RefusedError, response_name
from planner.api.shapes import PageQuerySchema, page_of
from planner.domain.access import Role
from planner.domain.errors import ForbiddenError, InputError
from planner.request_context import db, serve
from planner.schemas.fields import Day
from planner.services.access.tokens import authenticate
from planner.services.running.idempotency import HEADER

View = Callable[..., Any]


class Resource(Blueprint):
    ARGUMENTS_PARSER = Parser()

    def __init__(self, name: str, description: str) -> None:
        super().__init__(name, __name__, description=description)

    def serves(
        self, method: str, rule: str, role: Role, etag_of: View | None = None
    ) -> Callable[[View], View]:
        """Add a route. `etag_of` is the GET view whose ETag an If-Match on this one is held against."""

        def register(view: View) -> View:
            takes_query = _takes_query(view)

            @wraps(view)
            def guarded(**path: Any) -> Response:
                _admit(role)
                refuse_stray_parameters(takes_query)
                path = _with_date(path)
                answer = partial(_respond, view, path)
                if method == "GET":
                    return tagged(answer())
                write = partial(conditionally, answer, etag_of and partial(_current, etag_of, path))
                return idempotently(write) if method == "POST" else write()

            documented = self.doc(**_documentation(method, role, etag_of is not None, view.__name__))(guarded)
            self.route(rule, methods=[method])(documented)
            return view

        return register

    def lists(
        self, rule: str, role: Role, item: type[Schema], query: type[Schema] = PageQuerySchema
    ) -> Callable[[View], View]:
        """Add a route that gives one page of a list."""
        takes, gives = self.arguments(query, location="query"), self.response(200, page_of(item))
        return lambda view: self.serves("GET", rule, role)(takes(gives(view)))


def _takes_query(view: View) -> bool:
    parameters = getattr(view, "_apidoc", {}).get("arguments", {}).get("parameters", ())
    return any(parameter["in"] == "query" for parameter in parameters)


def _current(view: View, path: dict[str, Any]) -> Response:
    """What a write's conditions are held against. With `valid_from`, that is the resource on that date."""
    asked = request.args
    dated = {"date": asked["valid_from"]} if "valid_from" in asked else {}
    request.args = ImmutableMultiDict(dated)
    try:
        return _respond(view, path)
    finally:
        request.args = asked


def _respond(view: View, path: dict[str, Any]) -> Response:
    return make_response(view(**path))


def _admit(role: Role) -> None:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not secret.strip():
        raise RefusedError(401, "Authorization", "send a token, as Authorization: Bearer TOKEN")
    token = authenticate(db(), secret.strip())
    if token is None:
        raise RefusedError(401, "Authorization", "the token is unknown or has been revoked")
    serve(token)
    g.secret = secret.strip()
    if not token.allows(role):
        raise ForbiddenError.at(
            "Authorization", f"this takes the {role} role, and the token has {token.role}"
        )


def _with_date(path: dict[str, Any]) -> dict[str, Any]:
    try:
        return path | {"date": Day().deserialize(path["date"])} if "date" in path else path
    except ValidationError as error:
        raise InputError.at("date", str(error.messages[0])) from None


def _documentation(method: str, role: Role, conditional: bool, name: str) -> dict[str, Any]:
    statuses = [400, 401, 403, 404, 422, 503]
    if method != "GET":
        statuses += [409, 413, *[412] * conditional]
    responses: dict[str, Any] = {str(status): response_name(status) for status in statuses}
    if method == "GET":
        responses["304"] = {"description": "Not modified: the ETag in If-None-Match still holds."}
    headers = {"If-None-Match": method == "GET", "If-Match": conditional, HEADER: method == "POST"}
    return {
        "operationId": name,
        "x-role": role,
        "x-headers": [header for header, taken in headers.items() if taken],
        "responses": responses,
    }
