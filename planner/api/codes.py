"""Codes in URLs. A code can hold slashes anywhere, and a slash that is sent as %2F is always the code's."""

from urllib.parse import unquote_to_bytes

from flask import Request
from werkzeug.routing import Map, PathConverter

_MARK = "<path:code>"
# Stands for an escaped slash while a path is routed. No decoded path holds a lone surrogate.
_SLASH = "\udc2f"


class CodeConverter(PathConverter):
    regex = ".+?"
    part_isolating = False

    def to_python(self, value: str) -> str:
        return value.replace(_SLASH, "/")


def path_to_route(request: Request, routes: Map) -> str:
    """WSGI decodes the path, which makes the cell `A/order` the order of `A`. So the raw one is read."""
    sent = request.environ.get("REQUEST_URI") or request.environ.get("RAW_URI") or ""
    if "%2f" not in sent.lower():
        return request.path
    for start in {rule.rule.partition(_MARK)[0] for rule in routes.iter_rules() if _MARK in rule.rule}:
        rest = sent.partition("?")[0].partition(start)[2].encode("latin-1", "replace")
        segments = [unquote_to_bytes(segment).decode(errors="replace") for segment in rest.split(b"/")]
        if start + "/".join(segments) == request.path:
            return start + "/".join(segment.replace("/", _SLASH) for segment in segments)
    return request.path
