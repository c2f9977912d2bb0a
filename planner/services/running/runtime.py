"""What the API and the pages share while a server runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import BoundedSemaphore

from planner.domain.errors import (
    BusyError,
    ConflictError,
    ForbiddenError,
    InputError,
    NotFoundError,
    TooLargeError,
)
from planner.services.settings import Settings
from planner.store.database import Database
from planner.wording import say

_SOLVES_IN_REQUESTS = 4
_STATUSES = {ForbiddenError: 403, NotFoundError: 404, ConflictError: 409, TooLargeError: 413, BusyError: 429}


@dataclass(frozen=True)
class Runtime:
    """A Flask application keeps it as `extensions["planner"]`. It `takes_dates` in a worker."""

    db: Database
    settings: Settings
    takes_dates: bool = False
    _solves: BoundedSemaphore = field(default_factory=lambda: BoundedSemaphore(_SOLVES_IN_REQUESTS))

    @contextmanager
    def solving(self) -> Iterator[None]:
        """A solve that a request waits for. Few run at once, so that threads stay free for the rest."""
        if not self._solves.acquire(blocking=False):
            raise BusyError.at(
                "", say("several what-ifs or outlooks are being worked out; try again shortly")
            )
        try:
            yield
        finally:
            self._solves.release()


def http_status(error: InputError) -> int:
    return next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 422)
