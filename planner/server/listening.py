"""Serving an application with waitress, until told to stop."""

import socket
import time
from collections.abc import Callable
from contextlib import ExitStack
from ipaddress import ip_address
from typing import Any

from flask import Flask
from waitress import create_server, wasyncore
from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer
from waitress.task import ErrorTask

from planner.api.problems import MEDIA_TYPE, TOO_LARGE, problem_body
from planner.domain import limits
from planner.domain.errors import InputError, Problem

_THREADS = 16
_DRAIN_S = 20


class _ProblemTask(ErrorTask):
    """What waitress refuses before the application sees it is a problem document too."""

    def execute(self) -> None:
        error = self.request.error
        body = problem_body(
            error.code, [TOO_LARGE if error.code == 413 else Problem("request", str(error.body))]
        )
        self.status = f"{error.code} {error.reason}"
        self.response_headers.append(("Content-Type", MEDIA_TYPE))
        self.set_close_on_finish()
        self.content_length = len(body)
        self.write(body)


class _Channel(HTTPChannel):
    error_task_class = _ProblemTask


def _bind(host: str, port: int) -> list[socket.socket]:
    """Waitress would set SO_REUSEADDR first, with which Windows binds a port that is taken."""
    with ExitStack() as stack:
        bound = []
        for family, _, _, address in Adjustments(host=host, port=port).listen:
            one = socket.create_server((address[0], port, *address[2:]), family=family)
            bound.append(stack.enter_context(one))
            port = one.getsockname()[1]
        stack.pop_all()
    return bound


def _url(host: str, bound: socket.socket) -> str:
    """For every address, the loopback of the same family: `::` takes no IPv4 connections."""
    address, port, *_ = bound.getsockname()
    if ip_address(address).is_unspecified:
        host = "::1" if bound.family == socket.AF_INET6 else "127.0.0.1"
    shown = f"[{host.strip('[]').replace('%', '%25')}]" if ":" in host else host
    return f"http://{shown}:{port}"


class Listener:
    """Bound as soon as it is made, so that a port in use is reported before anything else starts."""

    def __init__(self, app: Flask, host: str, port: int, trusted_proxy: str | None = None) -> None:
        self._sockets: dict[int, Any] = {}
        proxy = {"trusted_proxy": trusted_proxy, "trusted_proxy_headers": "x-forwarded-proto x-forwarded-for"}
        try:
            bound = _bind(host, port)
            self._server = create_server(
                app,
                map=self._sockets,
                sockets=bound,
                threads=_THREADS,
                ident="staffing-planner",
                connection_limit=400,
                max_request_body_size=limits.FILE_BYTES + 1,
                **(proxy if trusted_proxy else {}),
            )
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError.at(
                f"{host}:{port}", f"cannot listen there: {cause}; see --host and --port"
            ) from None
        self._listening = [one for one in self._sockets.values() if isinstance(one, BaseWSGIServer)]
        for one in self._listening:
            one.channel_class = _Channel
        self.url = _url(host, bound[0])

    def run(self, stopping: Callable[[], bool]) -> bool:
        """At a stop, refuse new connections and finish the requests under way. False if time ran out."""
        while not stopping():
            self._poll()
        for one in self._listening:
            # Not its own close(), which would also end the wake-up that sends finished answers.
            wasyncore.dispatcher.close(one)
        deadline = time.monotonic() + _DRAIN_S
        while self._busy() and time.monotonic() < deadline:
            self._poll()
        answered = not self._busy()
        self._server.task_dispatcher.shutdown(timeout=1)
        wasyncore.close_all(self._sockets)
        return answered

    def _poll(self) -> None:
        wasyncore.loop(timeout=0.2, use_poll=True, map=self._sockets, count=1)

    def _busy(self) -> bool:
        channels = (one for one in list(self._sockets.values()) if isinstance(one, HTTPChannel))
        return any(one.requests or one.request or one.total_outbufs_len for one in channels)
