"""Tokens, sign-in links and browser sessions, and the log of who changed what."""

import secrets
from datetime import timedelta

from planner.domain.access import Identity, Role, Token
from planner.domain.checks import check_code
from planner.domain.errors import ConflictError, NotFoundError, refuse, unknown
from planner.services.queries import by_id, in_snapshot
from planner.store import tokens
from planner.store.changes import log_change, page_of_changes
from planner.store.database import Database
from planner.store.tables.columns import now
from planner.wording import say

require_token = by_id("token", tokens.find_token)
get_token = in_snapshot(require_token)
list_tokens = in_snapshot(tokens.page_of_tokens)
active_tokens = in_snapshot(tokens.active_tokens)
authenticate = in_snapshot(tokens.token_by_secret)
list_changes = in_snapshot(page_of_changes)


def token_named(db: Database, name_or_id: str) -> Token:
    active = active_tokens(db)
    found = [token for token in active if name_or_id in (token.name, str(token.id))]
    if not found:
        raise NotFoundError.at("token", unknown("token", name_or_id, (token.name for token in active)))
    if len(found) > 1:
        ids = ", ".join(str(token.id) for token in found)
        raise ConflictError.at(
            "token",
            say("{name!r} fits several tokens; give one of the ids {ids}", name=name_or_id, ids=ids),
        )
    return found[0]


def session_token(db: Database, secret: str) -> Token | None:
    with db.read() as connection:
        return tokens.token_by_pass(connection, "session", secret)


FIRST_ADMIN = "first admin"
LINK_LIFE = timedelta(hours=1)
# A wall display has no keyboard to sign in again with, and a viewer can change nothing.
SESSION_LIFE: dict[Role, timedelta] = {
    "display": timedelta(days=365),
    "viewer": timedelta(days=365),
    "planner": timedelta(days=14),
    "admin": timedelta(days=14),
}
# The provider is asked only at a sign-in, so this is how long someone outlasts their group.
SIGNED_ON_LIFE = timedelta(hours=12)


def create_token(db: Database, actor: str, name: str, role: Role) -> tuple[Token, str]:
    """The token and its secret, which cannot be had again. Names need not be unique, so tokens can rotate."""
    refuse(check_code("name", name))
    secret = "plt_" + secrets.token_urlsafe(32)
    with db.write() as connection:
        token = tokens.insert_token(connection, name, role, secret)
        log_change(connection, actor, "create token", f"{token.id}: {name}, {role}")
    return token, secret


def token_of(db: Database, person: Identity) -> Token:
    """The token that stands for someone. A new role or name ends the old one, and so its sessions."""
    with db.write() as connection:
        for token in tokens.active_tokens(connection):
            if token.subject == person.subject:
                if (token.name, token.role) == (person.name, person.role):
                    return token
                revoke_token(db, person.name, token.id)
        token = tokens.insert_token(
            connection, person.name, person.role, secrets.token_urlsafe(32), person.subject
        )
        log_change(connection, person.name, "sign on", f"{token.id}: {token.name}, {token.role}")
    return token


def revoke_token(db: Database, actor: str, token_id: int) -> None:
    """Its browser sessions and sign-in links end with it."""
    with db.write() as connection:
        token = require_token(connection, token_id)
        if token.revoked_at is None:
            tokens.set_revoked(connection, token_id)
            log_change(connection, actor, "revoke token", f"{token.id}: {token.name}")


def is_last_admin(db: Database, token: Token) -> bool:
    """Whether nobody could administer the planner from its pages or its API without this token."""
    return [one.id for one in active_tokens(db) if one.role == "admin"] == [token.id]


def last_admin_warning(token: Token) -> str:
    return say(
        "{name!r} is the last admin token. Without it, only a command on the server can make another.",
        name=token.name,
    )


def create_link(db: Database, token: Token) -> str:
    """The secret of a link that signs in once."""
    if token.signed_on:
        raise ConflictError.at("token", say("{name!r} signs in by single sign-on only", name=token.name))
    return _issue(db, "link", token, LINK_LIFE)


def first_admin_link(db: Database, actor: str) -> str | None:
    """A link for a database that nobody can administer yet.

    The token that it makes has no secret that anyone knows, so it does not count as a way in:
    each start gives a new link until an admin token of another name exists.
    """
    with db.write() as connection:
        admins = [token for token in tokens.active_tokens(connection) if token.role == "admin"]
        if any(token.name != FIRST_ADMIN or token.signed_on for token in admins):
            return None
        return create_link(db, admins[0] if admins else create_token(db, actor, FIRST_ADMIN, "admin")[0])


def is_first_admin(token: Token) -> bool:
    return (token.name, token.role) == (FIRST_ADMIN, "admin") and not token.signed_on


def sign_in(db: Database, token: Token) -> str:
    """The secret of a new browser session."""
    return _issue(db, "session", token, session_life(token))


def session_life(token: Token) -> timedelta:
    return SIGNED_ON_LIFE if token.signed_on else SESSION_LIFE[token.role]


def redeem_link(db: Database, secret: str) -> Token | None:
    with db.write() as connection:
        token = tokens.token_by_pass(connection, "link", secret)
        if token:
            tokens.delete_pass(connection, secret)
    return token


def sign_out(db: Database, secret: str) -> None:
    with db.write() as connection:
        tokens.delete_pass(connection, secret)


def _issue(db: Database, kind: tokens.PassKind, token: Token, life: timedelta) -> str:
    secret = secrets.token_urlsafe(32)
    with db.write() as connection:
        tokens.insert_pass(connection, kind, secret, token, now() + life)
    return secret
