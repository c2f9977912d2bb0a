"""Idempotency keys, and the answers that were given under them."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, select

from planner.store.tables.access import idempotency_keys as keys


@dataclass(frozen=True)
class KeyUse:
    """`claim` marks the one request that is at work under the key; `answer` is None until it has finished."""

    token_id: int
    key: str
    request_digest: str
    claim: str
    claimed_at: datetime
    answer: bytes | None = None


def find_use(connection: Connection, token_id: int, key: str) -> KeyUse | None:
    row = connection.execute(select(keys).filter_by(token_id=token_id, key=key)).first()
    return KeyUse(**row._asdict()) if row else None


def claim_key(connection: Connection, use: KeyUse) -> None:
    connection.execute(keys.delete().filter_by(token_id=use.token_id, key=use.key))
    connection.execute(keys.insert().values(**vars(use)))


def store_answer(connection: Connection, use: KeyUse, answer: bytes) -> bool:
    """False if another request has taken the key over."""
    mine = keys.update().filter_by(token_id=use.token_id, key=use.key, claim=use.claim)
    return bool(connection.execute(mine.values(answer=answer)).rowcount)


def release_key(connection: Connection, use: KeyUse) -> None:
    mine = keys.delete().filter_by(token_id=use.token_id, key=use.key, claim=use.claim)
    connection.execute(mine.where(keys.c.answer.is_(None)))


def forget_keys(connection: Connection, before: datetime) -> None:
    connection.execute(keys.delete().where(keys.c.claimed_at < before))
