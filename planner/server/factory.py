"""The WSGI application: the API and the pages on one database."""

import logging
import mimetypes
import time

from flask import Flask, Request, Response, g, request
from sqlalchemy.exc import OperationalError
from werkzeug.exceptions import HTTPException, LengthRequired
from werkzeug.routing import MapAdapter

from planner import api, web
from planner.api.codes import path_to_route
from planner.api.problems import problem_response
from planner.domain import limits
from planner.domain.errors import InputError
from planner.request_context import begin_request, end_request
from planner.services.access import day_links
from planner.services.running.runtime import Runtime
from planner.services.settings import Settings
from planner.store.database import Database, cause_of, open_database

log = logging.getLogger("planner.requests")

# The Windows registry can give these other types, and with nosniff a browser then refuses the files.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".html": "text/html"}


class _Application(Flask):
    def create_url_adapter(self, request: Request | None) -> MapAdapter | None:
        adapter = super().create_url_adapter(request)
        if adapter and request:
            adapter.path_info = path_to_route(request, self.url_map)
        return adapter


def create_app(db: Database | None = None, settings: Settings | None = None) -> Flask:
    """It runs no jobs: `planner serve` starts a worker beside it, and `planner worker` is one alone."""
    for ending, media_type in _TYPES.items():
        mimetypes.add_type(media_type, ending)
    app = _Application("planner", static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = limits.FILE_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]
    # A code can hold any slashes.
    app.url_map.merge_slashes = False
    if settings is None:
        settings = Settings.from_environment()
        start_log(settings.log_level)
    if db is None:
        db = open_database()
        # A server that forks after loading the application must not share a connection among its children.
        db.close()
    app.extensions["planner"] = Runtime(db, settings)
    app.before_request(_start_clock)
    app.before_request(begin_request)
    app.before_request(_refuse_unreadable_body)
    app.after_request(_finish)
    app.teardown_request(end_request)
    app.register_error_handler(Exception, _answer_error)
    api.install(app)
    web.install(app)
    return app


def start_log(level: str) -> None:
    """A WSGI server that has set up logging keeps its own handlers and format."""
    logging.basicConfig(
        format="%(asctime)s %(levelname)s %(name)s: %(message)s", datefmt="%Y-%m-%dT%H:%M:%S%z"
    )
    logging.getLogger("planner").setLevel(level)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)


def _answer_error(error: Exception) -> Response:
    if isinstance(error, OperationalError):
        log.error("%s %s: the database cannot be reached: %s", request.method, _path(), cause_of(error))
    elif not isinstance(error, InputError | HTTPException):
        log.error("%s %s failed", request.method, _path(), exc_info=error)
    if request.path.startswith("/api/") or request.path in ("/healthz", "/metrics"):
        return problem_response(error)
    return web.error_page(error)


def _start_clock() -> None:
    g.started = time.perf_counter()


def _refuse_unreadable_body() -> None:
    """uWSGI hands a chunked body over as an empty one, which some routes would take for their defaults."""
    chunked = "chunked" in request.headers.get("Transfer-Encoding", "").lower()
    if chunked and not request.environ.get("wsgi.input_terminated"):
        raise LengthRequired("this server cannot read a chunked body; send it with a Content-Length")


def _finish(response: Response) -> Response:
    """Changes and refusals are logged; reads only when debugging, since an MES polls all day."""
    response.headers.setdefault("X-Content-Type-Options", "nosniff")
    routine = request.method in ("GET", "HEAD") and (
        response.status_code < 400 or response.status_code == 404
    )
    if log.isEnabledFor(level := logging.DEBUG if routine else logging.INFO):
        took = 1000 * (time.perf_counter() - g.started)
        who = f"{getattr(g.get('token'), 'name', '-')} at {request.remote_addr}"
        log.log(level, "%s %s %d, %.0f ms, %s", request.method, _path(), response.status_code, took, who)
    return response


def _path() -> str:
    """Escaped, so that it cannot forge a line of the log, and without the secret of a link."""
    secret = [start for start in ("/sign-in/", day_links.PATH) if request.path.startswith(start)]
    return f"{secret[0]}…" if secret else ascii(request.path[:300])[1:-1]
