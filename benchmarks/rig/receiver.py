"""A webhook receiver on loopback."""

import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ssl import SSLContext
from threading import Thread
from typing import Any, Self


class Receiver(ThreadingHTTPServer):
    """It answers with the statuses in `answers`, in turn, and then with 204. It goes on after a 1xx."""

    def __init__(self, delay_s: float = 0, tls: SSLContext | None = None) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}/hook"
        self.delay_s = delay_s
        self.answers: list[int] = []
        self.headers = {"Location": "/elsewhere"}
        self.received: list[tuple[dict[str, str], bytes]] = []

    def __enter__(self) -> Self:
        Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.shutdown()
        self.server_close()

    def handle_error(self, *_: Any) -> None:
        """A sender that is killed in mid-request is expected here."""


class _Handler(BaseHTTPRequestHandler):
    server: Receiver

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        time.sleep(self.server.delay_s)
        if len(body) == int(self.headers["Content-Length"]):
            self.server.received.append((dict(self.headers), body))
        status = 100
        while status < 200:
            status = self.server.answers.pop(0) if self.server.answers else 204
            self.send_response_only(status)
            for name, value in self.server.headers.items():
                self.send_header(name, value)
            self.end_headers()

    def log_message(self, *_: Any) -> None:
        """Quiet."""
