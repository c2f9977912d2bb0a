"""The OpenAPI document, and its page."""

from functools import cache
from pathlib import Path
from typing import Any

import flask_swagger_ui
from flask import Blueprint, Flask, Response, current_app, jsonify, send_from_directory
from flask_smorest import Api
from werkzeug.routing import AnyConverter, BaseConverter

from planner.api import examples
from planner.api.codes import CodeConverter
from planner.api.conditions import tagged
from planner.api.problems import MEDIA_TYPE, ProblemSchema, response_name, title_of
from planner.schemas.orders import ReplaySchema
from planner.schemas.proposal import ProposalSchema
from planner.services.running.idempotency import HEADER

_DESCRIPTION = """Least staffing, routes and transfers for production cells.

Send a token as `Authorization: Bearer TOKEN`. Errors are RFC 9457 problem documents. Times are in seconds,
and date ranges include both ends. Percent-encode a code in a path: `A/order` is `/cells/A%2Forder`."""

_HEADERS = {
    "If-None-Match": "The ETag of the copy that you hold: 304 if it is still current.",
    "If-Match": "The ETag that you read: 412 if the resource has changed since.",
    HEADER: "Unique to this request. A retry gets the first answer and changes nothing.",
}
_ERRORS = (400, 401, 403, 404, 409, 412, 413, 422, 429, 503)
_PAGE_POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
)


class DayConverter(BaseConverter):
    """Only marks a path segment as a date: it is parsed once the caller is known."""


class IdConverter(BaseConverter):
    """Bounded by its pattern: Werkzeug answers 405 to a number that its own converter finds too large."""

    regex = r"[1-9][0-9]{0,8}"

    def to_python(self, value: str) -> int:
        return int(value)


class PlannerApi(Api):
    DEFAULT_ERROR_RESPONSE_NAME = None

    def _register_responses(self) -> None:
        for status in _ERRORS:
            content = {MEDIA_TYPE: {"schema": ProblemSchema}}
            self.spec.components.response(
                response_name(status), {"description": title_of(status), "content": content}
            )

    def _register_error_handlers(self) -> None:
        """The application has handlers of its own, which the pages share."""


def make_api(app: Flask) -> Api:
    app.url_map.converters.update(path=CodeConverter, day=DayConverter, id=IdConverter)
    api = PlannerApi(
        app,
        spec_kwargs={
            "title": "Staffing planner",
            "version": "1",
            "openapi_version": "3.1.0",
            "info": {"description": _DESCRIPTION},
            "security": [{"token": []}],
        },
    )
    api.register_converter(DayConverter, lambda _: {"type": "string", "format": "date"})
    api.register_converter(IdConverter, lambda _: {"type": "integer", "minimum": 1, "maximum": 999_999_999})
    api.register_converter(AnyConverter, lambda choice: {"type": "string", "enum": sorted(choice.items)})
    api.spec.components.security_scheme("token", {"type": "http", "scheme": "bearer"})
    api.spec.components.schema("Proposal", schema=ProposalSchema)
    api.spec.components.schema("Replay", schema=ReplaySchema)
    app.extensions["planner.openapi"] = cache(lambda: _completed(api.spec.to_dict()))
    return api


def _completed(document: dict[str, Any]) -> dict[str, Any]:
    """Spell out what each route's guard adds: its role, its headers and its ETag."""
    for path, item in document["paths"].items():
        segments = path.split("/")
        for parameter in item.get("parameters", ()):
            before = segments[segments.index(f"{{{parameter['name']}}}") - 1]
            by_name = {"date": examples.DATE, "what": "ladders", "code": examples.IN_PATH.get(before)}
            parameter["example"] = by_name.get(parameter["name"], 1)
        for method, operation in item.items():
            if method != "parameters" and "x-role" in operation:
                _complete(method, operation)
    return document


def _complete(method: str, operation: dict[str, Any]) -> None:
    operation["description"] = f"{operation.get('description', '')}\n\nRole: {operation['x-role']}.".strip()
    operation.setdefault("parameters", []).extend(
        {"name": name, "in": "header", "description": _HEADERS[name], "schema": {"type": "string"}}
        for name in operation.pop("x-headers")
    )
    if method == "get":
        operation["responses"]["200"]["headers"] = {"ETag": {"schema": {"type": "string"}}}


pages = Blueprint("api_docs", __name__, static_folder="static", static_url_path="/docs/static")


@pages.get("/openapi.json")
def document() -> Response:
    return tagged(jsonify(current_app.extensions["planner.openapi"]()))


@pages.get("/docs")
def page() -> Response:
    response = pages.send_static_file("docs.html")
    response.headers["Content-Security-Policy"] = _PAGE_POLICY
    return response


@pages.get("/docs/swagger/<any('swagger-ui.css', 'swagger-ui-bundle.js'):name>")
def swagger(name: str) -> Response:
    """From the installed package, so that the page works in a plant with no way out."""
    return send_from_directory(Path(flask_swagger_ui.__file__).parent / "dist", name)
