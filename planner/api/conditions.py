"""ETags: 304 for a poll that finds nothing new, and 412 for a write on a stale read."""

from collections.abc import Callable

from flask import Response, request

from planner.api.problems import RefusedError
from planner.domain.errors import NotFoundError
from planner.request_context import db
from planner.services.plant.changes import provided


def tagged(response: Response) -> Response:
    """Every representation's ETag is the hash of its bytes, so it changes exactly when they do."""
    if response.status_code != 200:
        return response
    response.add_etag()
    response.headers["Cache-Control"] = "private, no-cache"
    if request.if_none_match.contains_weak(response.get_etag()[0] or ""):
        response.status_code = 304
    return response


def is_conditional() -> bool:
    return "If-Match" in request.headers or "If-None-Match" in request.headers


def conditionally(write: Callable[[], Response], read: Callable[[], Response] | None) -> Response:
    """Check the request's conditions against `read`, the resource as it is now."""
    if not is_conditional():
        return write()
    if read is None:
        raise RefusedError(400, "If-Match", "this route takes no condition; nothing was changed")

    def check() -> None:
        etag = _current_etag(read)
        if "If-Match" in request.headers and not (etag and request.if_match.contains(etag)):
            raise RefusedError(412, "If-Match", "the resource has changed since it was read; get it again")
        if etag and request.if_none_match.contains_weak(etag):
            raise RefusedError(412, "If-None-Match", "the resource exists already")

    return provided(db(), check, write)


def _current_etag(read: Callable[[], Response]) -> str | None:
    try:
        response = read()
    except NotFoundError:
        return None
    response.add_etag()
    return response.get_etag()[0]
