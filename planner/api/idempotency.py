"""`Idempotency-Key` on a POST: what makes two requests the same, and how an answer is kept."""

import json
import re
from base64 import urlsafe_b64encode
from collections.abc import Callable
from hashlib import sha256

from cryptography.fernet import Fernet
from flask import Response, g, request

from planner.api.problems import RefusedError, problem_response
from planner.request_context import caller, runtime
from planner.services.running.idempotency import HEADER, answer_once


def idempotently(post: Callable[[], Response]) -> Response:
    key = request.headers.get(HEADER)
    if key is None:
        return post()
    if not re.fullmatch(r"[ -~]{1,255}", key):
        raise RefusedError(400, HEADER, "must be 1 to 255 ASCII characters")
    answer, replayed = answer_once(
        runtime(),
        caller().id,
        key,
        _request_digest(),
        lambda: _sealed(post()),
        lambda error: _sealed(problem_response(error)),
    )
    head, _, body = _seal().decrypt(answer).partition(b"\n")
    status, headers = json.loads(head)
    return Response(body, status, [*map(tuple, headers), *[("Idempotent-Replayed", "true")] * replayed])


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


def _sealed(response: Response) -> bytes:
    head = json.dumps([response.status_code, list(response.headers)]).encode()
    return _seal().encrypt(head + b"\n" + response.get_data())
