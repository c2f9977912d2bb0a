"""What makes two requests the same, and how an answer is kept for the second."""

import json
from base64 import urlsafe_b64encode
from hashlib import sha256

from cryptography.fernet import Fernet
from flask import request
from werkzeug import Response


def request_digest(*, as_form: bool) -> str:
    """A form is hashed by its parts, since a client picks a new boundary for each try."""
    digest = sha256(request.full_path.encode(errors="replace"))
    if not as_form:
        digest.update(sha256(request.get_data()).digest())
        return digest.hexdigest()
    digest.update(json.dumps(list(request.form.items(multi=True))).encode())
    for _, file in request.files.items(multi=True):
        digest.update(sha256(file.read()).digest())
        file.seek(0)
    return digest.hexdigest()


def sealed(response: Response, secret: str) -> bytes:
    """An answer can hold a new token. Sealed with the caller's own, it cannot be read from the database."""
    head = json.dumps([response.status_code, list(response.headers)]).encode()
    return _seal(secret).encrypt(head + b"\n" + response.get_data())


def unsealed(answer: bytes, secret: str) -> tuple[bytes, int, list[tuple[str, str]]]:
    """Its body, status and headers."""
    head, _, body = _seal(secret).decrypt(answer).partition(b"\n")
    status, headers = json.loads(head)
    return body, status, [(name, value) for name, value in headers]


def _seal(secret: str) -> Fernet:
    return Fernet(urlsafe_b64encode(sha256(b"answers:" + secret.encode()).digest()))
