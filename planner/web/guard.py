"""What every request passes: sign-in, role and CSRF on the way in, security headers on the way out."""

import hmac
from collections.abc import Callable
from typing import Any, Literal, TypeVar

from flask import current_app, redirect, request
from werkzeug import Response

from planner.domain.access import Role
from planner.domain.errors import ForbiddenError
from planner.web.language import follow_form
from planner.web.links import this_page, url
from planner.web.visit import GUEST, SESSION, cookie, csrf_token, role_called, visitor
from planner.wording import say

Access = Role | Literal["anyone"]
_View = TypeVar("_View", bound=Callable[..., Any])

_READING = ("GET", "HEAD", "OPTIONS")
# The demand grid and the skills matrix post thousands of fields.
_FORM_BYTES = 16 * 1024 * 1024
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def needs(access: Access) -> Callable[[_View], _View]:
    """A view that says nothing takes a viewer to read and an admin to post."""

    def mark(view: _View) -> _View:
        view.__dict__["access"] = access
        return view

    return mark


def admit() -> Response | None:
    if request.endpoint == "board.static":
        return None
    reading = request.method in _READING
    view = current_app.view_functions[request.endpoint or ""]
    access: Access = getattr(view, "access", "viewer" if reading else "admin")
    if access != "anyone":
        token = visitor()
        if token is None:
            return redirect(url("sign_in.form", then=this_page() if reading else None), 303)
        if not token.allows(access):
            if request.endpoint == "board.start.home":
                return redirect(url("floor.wall"), 303)
            raise ForbiddenError.at(
                "",
                say(
                    "This takes the {needed} role, and you are signed in with the {held} role.",
                    needed=role_called(access),
                    held=role_called(token.role),
                ),
            )
        request.max_form_memory_size = _FORM_BYTES
    if not reading:
        _check_csrf(cookie(GUEST if access == "anyone" else SESSION))
        follow_form()
    return None


def _check_csrf(secret: str) -> None:
    given = request.form.get("csrf", "").encode()
    if not secret or not hmac.compare_digest(given, csrf_token(secret).encode()):
        raise ForbiddenError.at(
            "", say("This form is from another session or another site. Reload its page and send it again.")
        )


def protect(response: Response) -> Response:
    response.headers.update(_HEADERS)
    if request.endpoint != "board.static":
        response.headers["Cache-Control"] = "no-store"
    return response
