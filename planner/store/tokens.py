"""Tokens, and the sign-in links and browser sessions that stand for them."""

from datetime import datetime
from hashlib import sha256
from typing import Literal

from sqlalchemy import Connection, bindparam, select

from planner.domain.access import Role, Token
from planner.store.engine import inserted
from planner.store.paging import Page, Window
from planner.store.tables.access import passes, tokens
from planner.store.tables.columns import now

PassKind = Literal["link", "session"]

_COLUMNS = [column for column in tokens.c if column.name != "digest"]
_ACTIVE = select(*_COLUMNS).where(tokens.c.revoked_at.is_(None))
_BY_SECRET = _ACTIVE.where(tokens.c.digest == bindparam("digest"))


def _hashed(secret: str) -> str:
    """Secrets are 256 random bits, so a fast hash is enough."""
    return sha256(secret.encode(errors="replace")).hexdigest()


def insert_token(
    connection: Connection, name: str, role: Role, secret: str, subject: str | None = None
) -> Token:
    insert = tokens.insert().values(
        name=name, role=role, digest=_hashed(secret), created_at=now(), subject=subject
    )
    row = inserted(connection, insert)._mapping
    return Token(**{column.name: row[column] for column in _COLUMNS})


def token_by_secret(connection: Connection, secret: str) -> Token | None:
    row = connection.execute(_BY_SECRET, {"digest": _hashed(secret)}).first()
    return Token(**row._asdict()) if row else None


def active_tokens(connection: Connection) -> list[Token]:
    return [Token(**row._asdict()) for row in connection.execute(_ACTIVE.order_by(tokens.c.id))]


def find_token(connection: Connection, token_id: int) -> Token | None:
    row = connection.execute(select(*_COLUMNS).where(tokens.c.id == token_id)).first()
    return Token(**row._asdict()) if row else None


def page_of_tokens(connection: Connection, window: Window) -> Page[Token]:
    return window.of_query(
        connection, select(*_COLUMNS).order_by(tokens.c.id), lambda row: Token(**row._asdict())
    )


def set_revoked(connection: Connection, token_id: int) -> None:
    connection.execute(tokens.update().where(tokens.c.id == token_id).values(revoked_at=now()))


def insert_pass(
    connection: Connection, kind: PassKind, secret: str, token: Token, expires_at: datetime
) -> None:
    connection.execute(passes.delete().where(passes.c.expires_at < now()))
    connection.execute(
        passes.insert().values(digest=_hashed(secret), kind=kind, token_id=token.id, expires_at=expires_at)
    )


def token_by_pass(connection: Connection, kind: PassKind, secret: str) -> Token | None:
    """A pass ends with its token."""
    query = _ACTIVE.join(passes).where(
        passes.c.digest == _hashed(secret), passes.c.kind == kind, passes.c.expires_at > now()
    )
    row = connection.execute(query).first()
    return Token(**row._asdict()) if row else None


def delete_pass(connection: Connection, secret: str) -> None:
    connection.execute(passes.delete().where(passes.c.digest == _hashed(secret)))
