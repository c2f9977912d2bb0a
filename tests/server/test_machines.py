"""Addresses, file types and WSGI servers, which differ from machine to machine."""

import mimetypes
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from threading import Event
from urllib.parse import urlsplit

import pytest

from planner.server.factory import create_app
from planner.server.listening import Listener
from planner.services.settings import Settings

pytestmark = pytest.mark.parametrize("url", ["sqlite"], indirect=True)


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


@pytest.mark.parametrize("host", ["::", "::1", "[::1]", "0.0.0.0", "*", "localhost"])
def test_the_printed_address_answers(empty_db, host):
    if ":" in host and not has_ipv6():
        pytest.skip("this machine has no IPv6")
    listener, stop = Listener(create_app(empty_db, Settings()), host, 0), Event()
    with (
        ThreadPoolExecutor() as pool,
        closing(HTTPConnection(urlsplit(listener.url).netloc, timeout=60)) as http,
    ):
        pool.submit(listener.run, stop.is_set)
        try:
            http.request("GET", "/healthz")
            assert http.getresponse().status == 200
        finally:
            stop.set()


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("/static/board/board.js", "text/javascript"),
        ("/static/board/css/base.css", "text/css"),
        ("/static/board/icon.svg", "image/svg+xml"),
        ("/api/v1/docs/swagger/swagger-ui-bundle.js", "text/javascript"),
    ],
)
def test_a_file_keeps_its_type_whatever_the_system_has_registered(empty_db, path, expected):
    mimetypes.add_type("text/plain", path[path.rindex(".") :])
    with create_app(empty_db, Settings()).test_client().get(path) as response:
        assert (response.status_code, response.mimetype) == (200, expected)


@pytest.mark.parametrize(("server", "status"), [({}, 411), ({"wsgi.input_terminated": True}, 401)])
def test_a_chunked_body_is_refused_only_where_the_server_would_drop_it(empty_db, server, status):
    client, headers = create_app(empty_db, Settings()).test_client(), {"Transfer-Encoding": "chunked"}
    assert (
        client.post("/api/v1/plans", json={}, headers=headers, environ_overrides=server).status_code == status
    )
