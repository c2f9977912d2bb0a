"""Tokens, and the links that sign a phone or a wall display in."""

from werkzeug import Response

from planner.domain.access import ROLES, Token
from planner.domain.errors import ConflictError
from planner.request_context import actor, db
from planner.services.access import grants
from planner.services.access.reads import active_tokens, get_token
from planner.web.forms import choice, required
from planner.web.guard import needs
from planner.web.links import ID, url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.web.views.jobs import plant_zone

section = Section("access", __name__, url_prefix="/access")


@section.get("")
@needs("admin")
def show(issued: Token | None = None, secret: str = "", **_: int) -> Response:
    """A secret is shown in the answer to its form, so that it never passes through an address or a cookie."""
    tokens = active_tokens(db())
    link = issued and url("sign_in.with_link", secret=grants.create_link(db(), issued), _external=True)
    return page(
        "access.html", tokens=tokens, roles=ROLES, issued=issued, secret=secret, link=link, zone=plant_zone()
    )


@section.form("", "admin", show)
def create() -> Response:
    return show(*grants.create_token(db(), actor(), required("name"), choice("role", ROLES)))


@section.form(f"/<{ID}:token_id>/link", "admin", show)
def link(token_id: int) -> Response:
    token = get_token(db(), token_id)
    if token.revoked_at:
        raise ConflictError.at("token", f"{token.name!r} has been revoked")
    return show(token)


@section.form(f"/<{ID}:token_id>/revoke", "admin", show)
def revoke(token_id: int) -> Response:
    grants.revoke_token(db(), actor(), token_id)
    return go(url("access.show"), "The token is revoked, and its sessions have ended.")
