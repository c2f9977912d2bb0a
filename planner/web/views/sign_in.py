"""Signing in with a token, a one-time link or single sign-on, and signing out."""

import secrets
from datetime import timedelta
from urllib.parse import urlencode

from flask import request
from werkzeug import Response

from planner.domain.access import Token
from planner.domain.errors import ForbiddenError
from planner.request_context import db, public_address, runtime
from planner.services.access import sign_on
from planner.services.access import tokens as grants
from planner.services.access.tokens import authenticate
from planner.web.forms import or_show
from planner.web.guard import needs
from planner.web.links import local, url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.web.visit import GUEST, SESSION, cookie, csrf_token, drop_cookie, keep_cookie, visitor
from planner.web.wording import actor_called
from planner.wording import say

section = Section("sign_in", __name__)
_ATTEMPT = "planner_sign_on"
_RETURN = "/sign-on/return"


@section.get("/sign-in")
@needs("anyone")
def form(**_: str) -> Response:
    guest = cookie(GUEST) or secrets.token_urlsafe(32)
    keep_cookie(GUEST, guest, timedelta(days=30))
    offered = bool(runtime().settings.oidc_issuer)
    return page(
        "sign_in.html", guest_csrf=csrf_token(guest), then=local(request.args.get("then")), sign_on=offered
    )


@section.form("/sign-in", "anyone", form)
def with_token() -> Response:
    token = authenticate(db(), request.form.get("token", "").strip())
    if token is None:
        raise ForbiddenError.at("token", say("is not known, or has been revoked"))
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
        return go(
            url("start.home"),
            say("That link is used up. You are still signed in as {name}.", name=actor_called(known.name)),
        )
    raise ForbiddenError.at(
        "link", say("has been used or has expired; an admin makes a new one on the Access page")
    )


@section.get("/sign-on")
@needs("anyone")
@or_show(form)
def to_provider() -> Response:
    """A link and not a form, since the pages' forms may lead to no other site."""
    settings, attempt, then = runtime().settings, secrets.token_urlsafe(32), local(request.args.get("then"))
    # The provider returns to the public address, and a cookie set under another name would not be sent there.
    if settings.public_url and "moved" not in request.args:
        return go(public_address("/sign-on?" + urlencode({"moved": 1, "then": then or ""})))
    address = sign_on.provider_address(settings, attempt, public_address(_RETURN))
    keep_cookie(_ATTEMPT, f"{attempt} {then or ''}", timedelta(minutes=15))
    return go(address)


@section.get(_RETURN)
@needs("anyone")
@or_show(form)
def from_provider() -> Response:
    attempt, _, then = cookie(_ATTEMPT).partition(" ")
    drop_cookie(_ATTEMPT)
    person = sign_on.identify(runtime().settings, attempt, public_address(_RETURN), request.args)
    return _begin(grants.token_of(db(), person), then)


@section.post("/sign-out")
@needs("display")
def sign_out() -> Response:
    grants.sign_out(db(), cookie(SESSION))
    drop_cookie(SESSION)
    return go(url("sign_in.form"), say("You are signed out."))


def _begin(token: Token, then: str = "") -> Response:
    if earlier := cookie(SESSION):
        grants.sign_out(db(), earlier)
    keep_cookie(SESSION, grants.sign_in(db(), token), grants.session_life(token))
    return go(local(then or request.args.get("then")) or url("start.home"))
