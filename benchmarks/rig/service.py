"""`planner serve` as a real process, and a client for it."""

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from email.message import Message
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self, TypeVar

from benchmarks.rig.processes import family, left_behind
from benchmarks.timing import Timed, peak_mb

Found = TypeVar("Found")


def environment(url: str, **settings: object) -> dict[str, str]:
    """The caller's own PLANNER_ settings do not leak in."""
    clean = {name: value for name, value in os.environ.items() if not name.startswith("PLANNER_")}
    return clean | {
        f"PLANNER_{name.upper()}": str(v) for name, v in {"database_url": url, **settings}.items()
    }


def planner(url: str, *arguments: str, **settings: object) -> str:
    command = [sys.executable, "-m", "planner", *arguments]
    return subprocess.run(
        command, env=environment(url, **settings), check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def wait_for(look: Callable[[], Found | None], seconds: float = 120, every_s: float = 0.05) -> Found:
    deadline = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting after {seconds} s")
        time.sleep(every_s)
    return found


class Service:
    """It ends by `kill -9`. Then `left` counts those of its `orphans` that do not end with it."""

    def __init__(self, url: str, **settings: object) -> None:
        self._folder = TemporaryDirectory(ignore_cleanup_errors=True)
        self._log = Path(self._folder.name, "log")
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "planner", "serve", "--port", "0"],
                env=environment(url, **settings),
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        self.orphans: set[int] = set()
        self.left = 0
        self._port: int | None = None

    @property
    def port(self) -> int:
        """Waits until the server listens."""
        if self._port is None:
            found = re.search(r"127\.0\.0\.1:(\d+)", self.read_line())
            if found is None:
                raise RuntimeError(f"the server did not start:\n{self.log()}")
            self._port = int(found[1])
        return self._port

    def read_line(self) -> str:
        return str(self.process.stdout.readline()) if self.process.stdout else ""

    def log(self) -> str:
        return self._log.read_text(encoding="utf-8", errors="replace")

    def kill(self) -> None:
        self.orphans |= family(self.process.pid).keys() - {self.process.pid}
        self.process.kill()
        self.process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self.left = left_behind(self.orphans)
        self.process.communicate()
        self._folder.cleanup()


@dataclass(frozen=True)
class Answer:
    status: int
    headers: Message
    body: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.body)


class Client:
    """One kept-alive connection. A path that does not start with a slash is under /api/v1."""

    def __init__(self, port: int, token: str) -> None:
        self._http = HTTPConnection("127.0.0.1", port, timeout=120)
        self._token = token

    def call(self, method: str, path: str, body: Any = None, headers: dict[str, str] | None = None) -> Answer:
        sent = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"} | (
            headers or {}
        )
        content = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        self._http.request(method, path if path.startswith("/") else f"/api/v1/{path}", content, sent)
        response = self._http.getresponse()
        return Answer(response.status, response.headers, response.read())

    def finished(self, accepted: Answer, every_s: float = 0.05) -> Any:
        """The job behind a 202, once it has ended."""

        def ended() -> Any:
            job = self.call("GET", accepted.headers["Location"]).json
            return job if job["state"] in ("done", "failed") else None

        return wait_for(ended, 600, every_s)

    def every(self, path: str) -> list[Any]:
        """All the items of a paged list."""
        items: list[Any] = []
        while True:
            query = f"{'&' if '?' in path else '?'}page_size=1000&page={len(items) // 1000 + 1}"
            page = self.call("GET", path + query).json
            items += page["items"]
            if len(page["items"]) < 1000:
                return items


def is_settled(client: Client, quiet_s: float) -> bool:
    """No job is open, and the scheduler adds none in that time."""
    before = client.every("jobs")
    if any(job["state"] in ("queued", "running") for job in before):
        return False
    time.sleep(quiet_s)
    return len(client.every("jobs")) == len(before)


def timed_command(url: str, *arguments: str) -> Timed:
    """From the start of its process to its end. The memory is its own and its helpers'."""
    started, peaks = time.perf_counter(), [0.0]
    command = [sys.executable, "-m", "planner", *arguments]
    with subprocess.Popen(command, env=environment(url), stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peaks.append(peak_mb(process.pid))
            time.sleep(0.02)
    if process.returncode:
        raise RuntimeError(f"planner {arguments[0]} ended with status {process.returncode}")
    return Timed(None, time.perf_counter() - started, max(peaks))
