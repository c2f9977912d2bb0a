"""Tokens, and the links that sign a phone or a wall display in."""

from werkzeug import Response

from planner.domain.access import ROLES, Token
from planner.domain.errors import ConflictError, UnconfirmedError
from planner.request_context import actor, db, public_address
from planner.services.access import day_links
from planner.services.access import tokens as grants
from planner.services.access.tokens import active_tokens, get_token, list_changes
from planner.services.plant.reads import plant_if_any
from planner.web.forms import asked_window, choice, flag, required
from planner.web.guard import needs
from planner.web.links import ID, url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.web.views.jobs import plant_zone
from planner.wording import say

section = Section("access", __name__, url_prefix="/access")
_LOG_ROWS = 25


@section.get("")
@needs("admin")
def show(issued: Token | None = None, secret: str = "", **_: int) -> Response:
    """A secret is shown in the answer to its form, so that it never passes through an address or a cookie."""
    tokens = active_tokens(db())
    link = issued and public_address(f"/sign-in/{grants.create_link(db(), issued)}")
    return page(
        "access.html",
        tokens=tokens,
        roles=ROLES,
        issued=issued,
        secret=secret,
        link=link,
        zone=plant_zone(),
        plant=plant_if_any(db()),
        log=list_changes(db(), asked_window(_LOG_ROWS)),
    )


@section.form("", "admin", show)
def create() -> Response:
    return show(*grants.create_token(db(), actor(), required("name"), choice("role", ROLES)))


@section.form(f"/<{ID}:token_id>/link", "admin", show)
def link(token_id: int) -> Response:
    token = get_token(db(), token_id)
    if token.revoked_at:
        raise ConflictError.at("token", say("{name!r} has been revoked", name=token.name))
    return show(token)


@section.form(f"/<{ID}:token_id>/revoke", "admin", show)
def revoke(token_id: int) -> Response:
    if grants.is_last_admin(db(), token := get_token(db(), token_id)) and not flag("yes"):
        raise UnconfirmedError.at("", grants.last_admin_warning(token))
    grants.revoke_token(db(), actor(), token_id)
    return go(url("access.show"), say("The token is revoked, and its sessions have ended."))


@section.form("/day-links/revoke", "planner")
def revoke_day_link() -> Response:
    """A lost card is a matter for the floor, so this takes no admin."""
    day_links.revoke(db(), actor(), code := required("operator"))
    told = say("The link of {operator} is revoked. Their next card has a new one.", operator=code)
    return go(url("floor.my_day", operator=code), told)


@section.form("/day-links/revoke-all", "admin", show)
def revoke_day_links() -> Response:
    day_links.revoke(db(), actor(), None)
    return go(url("access.show"), say("Every personal link is revoked. The next cards have new ones."))
