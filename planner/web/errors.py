"""The page for a request that cannot be answered."""

from collections.abc import Sequence
from contextlib import suppress

from flask import Response, g
from sqlalchemy.exc import OperationalError, SQLAlchemyError
from werkzeug.exceptions import HTTPException

from planner.domain import limits
from planner.domain.errors import InputError, Problem
from planner.services.running.runtime import http_status
from planner.web.guard import protect
from planner.web.pages import page
from planner.web.visit import visitor
from planner.wording import say

_TITLES = {
    400: say("That cannot be read"),
    403: say("Not allowed"),
    404: say("Not found"),
    405: say("That cannot be opened"),
    409: say("That cannot be done now"),
    413: say("Too large"),
    422: say("That cannot be used"),
    429: say("Busy"),
    503: say("Out of service"),
}
_CAUSES = {
    400: say("The browser sent something that the planner cannot read. Reload the page and try again."),
    404: say("There is no page at this address."),
    405: say(
        "This address takes a form and cannot be opened by itself. Go back to the page that has the form."
    ),
    413: say(
        "The limit is {size} MB for all the files of one upload. Nothing was stored.",
        size=limits.FILE_BYTES >> 20,
    ),
    500: say("The planner met a fault of its own. The server's log has the details."),
    503: say("The database cannot be reached. Try again shortly."),
}


def error_page(error: Exception) -> Response:
    g.pop("refusal", None)
    problems: Sequence[Problem]
    if isinstance(error, InputError):
        status, problems = http_status(error), error.problems
    elif isinstance(error, HTTPException) and error.code:
        status, problems = error.code, [Problem("", _CAUSES.get(error.code, _CAUSES[400]))]
    else:
        status = 503 if isinstance(error, OperationalError) else 500
        problems = [Problem("", _CAUSES[status])]
    # The page names whoever is signed in, but must also show when the database is what failed.
    with suppress(SQLAlchemyError):
        visitor()
    title = _TITLES.get(status, say("Something went wrong"))
    shown = protect(page("error.html", status, title=title, problems=problems))
    if isinstance(error, HTTPException):
        shown.headers.update({name: value for name, value in error.get_headers() if name == "Allow"})
    return Response(shown.get_data(), status, shown.headers)
