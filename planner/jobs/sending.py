"""One signed webhook request, as the Standard Webhooks specification has it."""

import hmac
import socket
import ssl
import time
from base64 import b64decode, b64encode
from contextlib import closing, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException, HTTPResponse
from ipaddress import ip_address
from threading import Timer

from werkzeug.http import parse_date

from planner.domain.errors import InputError
from planner.services.trust import about_authorities, tls_context
from planner.services.webhooks.targets import Target, guard_address, parse_target
from planner.store.tables.columns import now

TIMEOUT_S = 30
_CONNECT_S = 10


@dataclass(frozen=True)
class Failure:
    cause: str
    status: int | None = None
    retry_after_s: float = 0


class _FinalResponse(HTTPResponse):
    """Reads past every interim answer. The standard library knows only 100."""

    def begin(self) -> None:
        super().begin()
        while 102 <= self.status < 200:
            self.headers = None  # type: ignore[assignment]
            super().begin()


def signed_headers(secret: str, event_id: str, body: bytes) -> dict[str, str]:
    timestamp = str(int(time.time()))
    key = b64decode(secret.removeprefix("whsec_"))
    signature = hmac.digest(key, f"{event_id}.{timestamp}.".encode() + body, "sha256")
    return {
        "webhook-id": event_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": "v1," + b64encode(signature).decode(),
    }


def send(url: str, secret: str, event_id: str, body: bytes) -> Failure | None:
    """None if the receiver answered 2xx. A redirect is not followed."""
    headers = {"Content-Type": "application/json", "User-Agent": "staffing-planner"}
    started = time.monotonic()
    try:
        response = _post(parse_target(url), body, headers | signed_headers(secret, event_id, body))
    except ssl.SSLCertVerificationError as error:
        return Failure(
            f"its certificate is refused: {error.verify_message.rstrip('.')}; {about_authorities()}"
        )
    except (InputError, OSError, HTTPException, UnicodeError) as error:
        if time.monotonic() - started >= TIMEOUT_S:
            return Failure(f"did not answer within {TIMEOUT_S} s")
        return Failure(repr(error)[:300] if isinstance(error, HTTPException) else str(error)[:300])
    status = response.status
    if 200 <= status < 300:
        return None
    cause = f"answered {status}" + ", and redirects are not followed" * (300 <= status < 400)
    return Failure(cause, status, _retry_after_s(response))


def _retry_after_s(response: HTTPResponse) -> float:
    """Seconds or a date. A date is held against the receiver's own clock, if it tells it."""
    asked = response.getheader("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    until = parse_date(asked)
    return (until - (parse_date(response.getheader("Date")) or now())).total_seconds() if until else 0


def _post(target: Target, body: bytes, headers: dict[str, str]) -> HTTPResponse:
    with (
        _connect(target) as plain,
        plain.dup() as handle,
        closing(HTTPConnection(target.host, target.port)) as http,
    ):
        # The socket's own timeout is for each read, and would let a receiver that drips bytes hold on.
        deadline = Timer(TIMEOUT_S, _cut, [handle])
        deadline.daemon = True
        deadline.start()
        plain.settimeout(TIMEOUT_S)
        try:
            http.response_class = _FinalResponse
            if target.secure:
                http.default_port = 443
                http.sock = tls_context().wrap_socket(plain, server_hostname=target.host)
            else:
                http.sock = plain
            http.request("POST", target.path, body, headers)
            with http.getresponse() as response:
                return response
        finally:
            deadline.cancel()


def _connect(target: Target) -> socket.socket:
    """Connects to the very addresses that were checked, so that a second lookup cannot give another."""
    found = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)
    addresses = [str(entry[4][0]) for entry in found]
    for address in addresses:
        guard_address(ip_address(address))
    for address in addresses[:-1]:
        with suppress(OSError):
            return socket.create_connection((address, target.port), _CONNECT_S)
    return socket.create_connection((addresses[-1], target.port), _CONNECT_S)


def _cut(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
