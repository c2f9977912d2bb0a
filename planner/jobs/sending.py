"""One signed webhook request, as the Standard Webhooks specification has it."""

import hmac
import socket
import ssl
import time
from base64 import b64decode, b64encode
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from ipaddress import ip_address
from threading import Timer

from planner.domain.errors import InputError
from planner.services.webhooks.targets import Target, guard_address, parse_target

TIMEOUT_S = 10


def signed_headers(secret: str, event_id: str, body: bytes) -> dict[str, str]:
    timestamp = str(int(time.time()))
    key = b64decode(secret.removeprefix("whsec_"))
    signature = hmac.digest(key, f"{event_id}.{timestamp}.".encode() + body, "sha256")
    return {
        "webhook-id": event_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": "v1," + b64encode(signature).decode(),
    }


def send(url: str, secret: str, event_id: str, body: bytes) -> str | None:
    """None if the receiver answered 2xx, else what went wrong. A redirect is not followed."""
    headers = {"Content-Type": "application/json", "User-Agent": "staffing-planner"}
    try:
        status = _post(parse_target(url), body, headers | signed_headers(secret, event_id, body))
    except (InputError, OSError, HTTPException, UnicodeError) as error:
        return repr(error)[:300] if isinstance(error, HTTPException) else str(error)[:300]
    if 200 <= status < 300:
        return None
    return f"answered {status}" + ", and redirects are not followed" * (300 <= status < 400)


def _post(target: Target, body: bytes, headers: dict[str, str]) -> int:
    with (
        _connect(target) as plain,
        plain.dup() as handle,
        closing(HTTPConnection(target.host, target.port)) as http,
    ):
        # The socket's own timeout is for each read, and would let a receiver that drips bytes hold on.
        deadline = Timer(TIMEOUT_S, _cut, [handle])
        deadline.daemon = True
        deadline.start()
        try:
            if target.secure:
                http.default_port = 443
                http.sock = ssl.create_default_context().wrap_socket(plain, server_hostname=target.host)
            else:
                http.sock = plain
            http.request("POST", target.path, body, headers)
            with http.getresponse() as response:
                return response.status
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
            return socket.create_connection((address, target.port), TIMEOUT_S)
    return socket.create_connection((addresses[-1], target.port), TIMEOUT_S)


def _cut(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
