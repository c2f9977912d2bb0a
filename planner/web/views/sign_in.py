"""Signing in with a token or a one-time link, and signing out."""

import secrets
from datetime import timedelta

from flask import request
from werkzeug import Response

from planner.domain.access import Token
from planner.domain.errors import ForbiddenError
from planner.request_context import db
from planner.services.access import grants
from planner.services.access.reads import authenticate
from planner.web.forms import or_show
from planner.web.guard import needs
from planner.web.links import local, url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.web.visit import GUEST, SESSION, cookie, csrf_token, drop_cookie, keep_cookie, visitor

section = Section("sign_in", __name__)


@section.get("/sign-in")
@needs("anyone")
def form(**_: str) -> Response:
    guest = cookie(GUEST) or secrets.token_urlsafe(32)
    keep_cookie(GUEST, guest, timedelta(days=30))
    return page("sign_in.html", guest_csrf=csrf_token(guest), then=local(request.args.get("then")))


@section.form("/sign-in", "anyone", form)
def with_token() -> Response:
    token = authenticate(db(), request.form.get("token", "").strip())
    if token is None:
        raise ForbiddenError.at("token", "is not known, or has been revoked")
    return _begin(token)


@section.get("/sign-in/<secret>")
@needs("anyone")
@or_show(form)
def with_link(secret: str) -> Response:
    if request.method == "HEAD":
        # Mail and chat programs probe a link before anyone opens it, and must not use it up.
        return form()
    if token := grants.redeem_link(db(), secret):
        return _begin(token)
    if known := visitor():
        return go(url("start.home"), f"That link is used up. You are still signed in as {known.name}.")
    raise ForbiddenError.at(
        "link", "has been used or has expired; `planner token link NAME` prints a new one"
    )


@section.post("/sign-out")
@needs("viewer")
def sign_out() -> Response:
    grants.sign_out(db(), cookie(SESSION))
    drop_cookie(SESSION)
    return go(url("sign_in.form"), "You are signed out.")


def _begin(token: Token) -> Response:
    if earlier := cookie(SESSION):
        grants.sign_out(db(), earlier)
    keep_cookie(SESSION, grants.sign_in(db(), token), grants.SESSION_LIFE[token.role])
    return go(local(request.args.get("then")) or url("start.home"))
