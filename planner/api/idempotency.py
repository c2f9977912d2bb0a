"""`Idempotency-Key`: a POST that is sent again gets the first answer and changes nothing.

The answer is stored in the transaction of the request's own writes, so there is never one without
the other.
"""

import json
import re
from base64 import urlsafe_b64encode
from collections.abc import Callable
from datetime import timedelta
from hashlib import sha256
from uuid import uuid4

from cryptography.fernet import Fernet
from flask import Response, g, request

from planner.api.context import caller, db, runtime
from planner.api.problems import RefusedError, problem_response
from planner.domain.errors import BusyError, InputError
from planner.store.idempotency import KeyUse, claim_key, find_use, release_key, store_answer
from planner.store.tables.columns import now

HEADER = "Idempotency-Key"


class _TakenOverError(Exception):
    """The claim ran out and a retry has the key; this request's writes must not commit."""


def idempotently(post: Callable[[], Response]) -> Response:
    key = request.headers.get(HEADER)
    if key is None:
        return post()
    if not re.fullmatch(r"[ -~]{1,255}", key):
        raise RefusedError(400, HEADER, "must be 1 to 255 ASCII characters")
    use = _claim(KeyUse(caller().id, key, _request_digest(), uuid4().hex, now()))
    if use.answer is not None:
        return _replay(use.answer)
    try:
        return _answer(use, post)
    except _TakenOverError:
        raise _in_progress() from None
    except Exception:
        with db().write() as connection:
            release_key(connection, use)
        raise


def _answer(use: KeyUse, post: Callable[[], Response]) -> Response:
    try:
        with db().together():
            return _kept(use, post())
    except BusyError:
        raise
    except InputError as error:
        return _kept(use, problem_response(error))


def _claim(use: KeyUse) -> KeyUse:
    """The earlier, finished use of the key, or else this one. A request that died frees it after a lease."""
    with db().read() as connection:
        earlier = _judge(find_use(connection, use.token_id, use.key), use)
    if earlier is None:
        with db().write() as connection:
            earlier = _judge(find_use(connection, use.token_id, use.key), use)
            if earlier is None:
                claim_key(connection, use)
    return earlier or use


def _judge(earlier: KeyUse | None, use: KeyUse) -> KeyUse | None:
    if earlier and earlier.request_digest != use.request_digest:
        raise RefusedError(422, HEADER, "was used before for another request")
    if earlier is None or earlier.answer is not None:
        return earlier
    if now() - earlier.claimed_at < timedelta(seconds=runtime().settings.lease_s):
        raise _in_progress()
    return None


def _in_progress() -> RefusedError:
    return RefusedError(409, HEADER, "a request with this key is still being worked on; try again shortly")


def _request_digest() -> str:
    """A form is hashed by its parts, since a client picks a new boundary for each try."""
    digest = sha256(request.full_path.encode(errors="replace"))
    if request.mimetype != "multipart/form-data":
        digest.update(sha256(request.get_data()).digest())
        return digest.hexdigest()
    digest.update(json.dumps(list(request.form.items(multi=True))).encode())
    for _, file in request.files.items(multi=True):
        digest.update(sha256(file.read()).digest())
        file.seek(0)
    return digest.hexdigest()


def _seal() -> Fernet:
    """An answer can hold a new token. Sealed with the caller's own, it cannot be read from the database."""
    return Fernet(urlsafe_b64encode(sha256(b"answers:" + g.secret.encode()).digest()))


def _kept(use: KeyUse, response: Response) -> Response:
    head = json.dumps([response.status_code, list(response.headers)]).encode()
    with db().write() as connection:
        if not store_answer(connection, use, _seal().encrypt(head + b"\n" + response.get_data())):
            raise _TakenOverError
    return response


def _replay(answer: bytes) -> Response:
    head, _, body = _seal().decrypt(answer).partition(b"\n")
    status, headers = json.loads(head)
    return Response(body, status, [*map(tuple, headers), ("Idempotent-Replayed", "true")])
