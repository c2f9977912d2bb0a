"""Who is visiting, and the cookies by which the pages know."""

import hmac
from datetime import timedelta
from urllib.parse import quote, unquote

from flask import after_this_request, g, request
from werkzeug import Response

from planner.domain.access import Role, Token
from planner.request_context import db, serve
from planner.services.access.tokens import session_token
from planner.wording import say

SESSION = "planner_session"
GUEST = "planner_guest"
"""Stands in for the session on the sign-in form, so that this form too has a CSRF token."""


def visitor() -> Token | None:
    if "token" not in g:
        # Set first, so that the error page does not ask a failing database again.
        g.token = None
        if (secret := cookie(SESSION)) and (found := session_token(db(), secret)):
            serve(found)
    token: Token | None = g.token
    return token


def can(role: Role) -> bool:
    token = visitor()
    return token is not None and token.allows(role)


def role_called(role: Role) -> str:
    # Translators: "display" is the role of a wall screen.
    # Translators: "viewer" is the role of someone who may only read.
    # Translators: "planner" is the role of someone who plans.
    return {
        "display": say("display"),
        "viewer": say("viewer"),
        "planner": say("planner"),
        "admin": say("admin"),
    }[role]


def csrf_token(secret: str) -> str:
    """Only someone who can read the HttpOnly cookie can work this out."""
    return hmac.new(secret.encode(), b"csrf", "sha256").hexdigest()


def cookie(name: str) -> str:
    return unquote(request.cookies.get(name, ""))


def keep_cookie(name: str, value: str, life: timedelta) -> None:
    after_this_request(lambda response: with_cookie(response, name, value, life))


def with_cookie(response: Response, name: str, value: str, life: timedelta) -> Response:
    response.set_cookie(name, quote(value), life, httponly=True, samesite="Lax", secure=request.is_secure)
    return response


def drop_cookie(name: str) -> None:
    keep_cookie(name, "", timedelta())
