"""Every error as an RFC 9457 problem document."""

import json
from collections.abc import Iterable
from http import HTTPStatus

from flask import Response
from marshmallow import Schema, fields
from sqlalchemy.exc import OperationalError
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from planner.domain import limits
from planner.domain.errors import CutShortError, InputError, Problem
from planner.services.running.runtime import http_status

MEDIA_TYPE = "application/problem+json"
TOO_LARGE = Problem("body", f"is larger than the limit of {limits.FILE_BYTES >> 20} MB")
# Python changed these two in 3.13, and an answer must not depend on the Python that gives it.
_TITLES = {413: "Request Entity Too Large", 422: "Unprocessable Entity"}
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "5"}, 503: {"Retry-After": "5"}}


class RefusedError(InputError):
    """A refusal for a reason of HTTP's own."""

    def __init__(self, status: int, place: str, cause: str) -> None:
        super().__init__(Problem(place, cause))
        self.status = status


class FieldErrorSchema(Schema):
    field = fields.String(
        required=True,
        metadata={
            "description": "A field, or a file's sheet, row and column.",
            "example": "cells[A].efficiency",
        },
    )
    detail = fields.String(required=True, metadata={"example": "is 90; the limit is 1"})


class ProblemSchema(Schema):
    type = fields.String(required=True, metadata={"example": "about:blank"})
    title = fields.String(required=True, metadata={"example": "Unprocessable Entity"})
    status = fields.Integer(required=True, metadata={"example": 422})
    detail = fields.String(required=True, metadata={"example": "cells[A].efficiency: is 90; the limit is 1"})
    errors = fields.List(fields.Nested(FieldErrorSchema), required=True)


def title_of(status: int) -> str:
    return _TITLES.get(status) or HTTPStatus(status).phrase


def response_name(status: int) -> str:
    """Its name among the OpenAPI document's shared responses."""
    return title_of(status).upper().replace(" ", "_")


def problem_body(status: int, problems: Iterable[Problem]) -> bytes:
    found = list(problems)
    more = f" (and {len(found) - 3} more)" if len(found) > 3 else ""
    document = {
        "type": "about:blank",
        "title": title_of(status),
        "status": status,
        "detail": "; ".join(map(str, found[:3])) + more,
        "errors": [{"field": problem.place, "detail": problem.cause} for problem in found],
    }
    return json.dumps(document).encode()


def problem_response(error: Exception) -> Response:
    status, problems = _explained(error)
    response = Response(problem_body(status, problems), status, _HEADERS.get(status), content_type=MEDIA_TYPE)
    if methods := getattr(error, "valid_methods", None):
        response.headers["Allow"] = ", ".join(sorted(methods))
    return response


def _explained(error: Exception) -> tuple[int, Iterable[Problem]]:
    if isinstance(error, InputError):
        return error.status if isinstance(error, RefusedError) else http_status(error), error.problems
    if isinstance(error, RequestEntityTooLarge):
        return 413, [TOO_LARGE]
    if isinstance(error, HTTPException):
        return error.code or 500, [Problem("", error.description or error.name)]
    if isinstance(error, CutShortError):
        return 503, [Problem("", "the service is stopping; try again")]
    if isinstance(error, OperationalError):
        return 503, [Problem("", "the database cannot be reached; try again")]
    return 500, [Problem("", "an internal error; the server's log has the cause")]
