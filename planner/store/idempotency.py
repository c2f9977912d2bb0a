"""Idempotency keys, and the answers that were given under them."""

from dataclasses import dataclass, replace
from datetime import datetime

from sqlalchemy import ColumnElement, Connection, and_, select

from planner.store.digests import digest_of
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


def _under(token_id: int, key: str) -> ColumnElement[bool]:
    """A key can name a person, so its hash is stored. The first release stored the key itself."""
    return and_(keys.c.token_id == token_id, keys.c.key.in_([digest_of(key), key]))


def find_use(connection: Connection, token_id: int, key: str) -> KeyUse | None:
    row = connection.execute(select(keys).where(_under(token_id, key))).first()
    return replace(KeyUse(**row._asdict()), key=key) if row else None


def claim_key(connection: Connection, use: KeyUse) -> None:
    connection.execute(keys.delete().where(_under(use.token_id, use.key)))
    connection.execute(keys.insert().values(vars(use) | {"key": digest_of(use.key)}))


def store_answer(connection: Connection, use: KeyUse, answer: bytes) -> bool:
    """False if another request has taken the key over."""
    mine = keys.update().where(_under(use.token_id, use.key), keys.c.claim == use.claim)
    return bool(connection.execute(mine.values(answer=answer)).rowcount)


def release_key(connection: Connection, use: KeyUse) -> None:
    mine = keys.delete().where(_under(use.token_id, use.key), keys.c.claim == use.claim)
    connection.execute(mine.where(keys.c.answer.is_(None)))


def forget_keys(connection: Connection, before: datetime) -> None:
    connection.execute(keys.delete().where(keys.c.claimed_at < before))


def forget_answers(connection: Connection) -> None:
    connection.execute(keys.delete().where(keys.c.answer.is_not(None)))
