"""A request that is sent again under the same key gets the first answer and changes nothing.

The answer is stored in the transaction of the request's own writes, so there is never one without
the other.
"""

from collections.abc import Callable
from datetime import timedelta
from uuid import uuid4

from planner.domain.errors import BusyError, ConflictError, InputError
from planner.services.running.runtime import Runtime
from planner.store.database import Database
from planner.store.idempotency import KeyUse, claim_key, find_use, release_key, store_answer
from planner.store.tables.columns import now

HEADER = "Idempotency-Key"


class _InProgressError(ConflictError):
    """Another request has the key. If this one's claim ran out, its writes must not commit."""


def answer_once(
    runtime: Runtime,
    token_id: int,
    key: str,
    digest: str,
    act: Callable[[], bytes],
    refusal: Callable[[InputError], bytes],
) -> tuple[bytes, bool]:
    """The answer, and whether it is an earlier one. A refusal is kept too, unless it is only for now."""
    db, use = runtime.db, KeyUse(token_id, key, digest, uuid4().hex, now())
    if earlier := _claim(db, use, timedelta(seconds=runtime.settings.lease_s)):
        return earlier, True
    try:
        try:
            with db.together():
                return _keep(db, use, act()), False
        except (BusyError, _InProgressError):
            raise
        except InputError as error:
            return _keep(db, use, refusal(error)), False
    except Exception:
        with db.write() as connection:
            release_key(connection, use)
        raise


class _AnsweredError(Exception):
    """The same form got there first."""


def answer_form_once(
    db: Database, token_id: int, key: str, act: Callable[[], bytes], holds: Callable[[bytes, timedelta], bool]
) -> bytes:
    """A person cannot be told to try again shortly, so the second of two sendings waits at the write lock.

    Only an answer that stored something is kept. It is given again while it `holds`, at its age.
    """
    wrote = False

    def earlier() -> bytes | None:
        with db.read() as connection:
            use = find_use(connection, token_id, key)
        return use.answer if use and use.answer and holds(use.answer, now() - use.claimed_at) else None

    def guard() -> None:
        nonlocal wrote
        if earlier():
            raise _AnsweredError
        wrote = True

    if answer := earlier():
        return answer
    try:
        with db.together(guard):
            answer = act()
            if wrote:
                with db.write() as connection:
                    claim_key(connection, KeyUse(token_id, key, "", "", now(), answer))
        return answer
    except (_AnsweredError, InputError):
        # The first sending may also be the reason why this one is refused.
        if not wrote and (answer := earlier()):
            return answer
        raise


def _claim(db: Database, use: KeyUse, lease: timedelta) -> bytes | None:
    """The key's earlier answer, or else it is now this request's. One that died frees it after a lease."""
    with db.read() as connection:
        if answer := _answer_of(find_use(connection, use.token_id, use.key), use, lease):
            return answer
    with db.write() as connection:
        if not (answer := _answer_of(find_use(connection, use.token_id, use.key), use, lease)):
            claim_key(connection, use)
    return answer


def _answer_of(earlier: KeyUse | None, use: KeyUse, lease: timedelta) -> bytes | None:
    if earlier and earlier.request_digest != use.request_digest:
        raise InputError.at(HEADER, "was used before for another request")
    if earlier and earlier.answer is None and now() - earlier.claimed_at < lease:
        raise _in_progress()
    return earlier.answer if earlier else None


def _keep(db: Database, use: KeyUse, answer: bytes) -> bytes:
    with db.write() as connection:
        if not store_answer(connection, use, answer):
            raise _in_progress()
    return answer


def _in_progress() -> ConflictError:
    return _InProgressError.at(HEADER, "a request with this key is still being worked on; try again shortly")
