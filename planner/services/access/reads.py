"""Who holds a secret, which tokens there are, and who changed what."""

from sqlalchemy import Connection

from planner.domain.access import Token
from planner.domain.errors import ConflictError, NotFoundError, unknown
from planner.store import tokens
from planner.store.database import Database


def require_token(connection: Connection, token_id: int) -> Token:
    token = tokens.find_token(connection, token_id)
    if token is None:
        raise NotFoundError.at("token", f"there is no token {token_id}")
    return token


def token_named(db: Database, name_or_id: str) -> Token:
    with db.read() as connection:
        active = tokens.active_tokens(connection)
    found = [token for token in active if name_or_id in (token.name, str(token.id))]
    if not found:
        raise NotFoundError.at("token", unknown("token", name_or_id, (token.name for token in active)))
    if len(found) > 1:
        ids = ", ".join(str(token.id) for token in found)
        raise ConflictError.at("token", f"{name_or_id!r} fits several tokens; give one of the ids {ids}")
    return found[0]


def authenticate(db: Database, secret: str) -> Token | None:
    with db.read() as connection:
        return tokens.token_by_secret(connection, secret)


def session_token(db: Database, secret: str) -> Token | None:
    with db.read() as connection:
        return tokens.token_by_pass(connection, "session", secret)
