"""The database and its transactions."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from threading import Lock, local

from sqlalchemy import URL, Connection, Engine
from sqlalchemy.exc import DBAPIError

from planner.domain.errors import InputError
from planner.store.engine import SETTING, begin, configured_url, make_engine, use_write_ahead_log
from planner.store.migrate import is_current, upgrade


@dataclass
class _Unit:
    """The writes that commit together. Its transaction starts with the first of them."""

    stack: ExitStack
    guards: list[Callable[[], None]] = field(default_factory=list)
    connection: Connection | None = None
    afterwards: list[Callable[[], None]] = field(default_factory=list)


class Database:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._thread = local()
        # Threads queue here in turn; SQLite's own waiting polls, and can starve a writer.
        self._writer = Lock()

    @property
    def name(self) -> str:
        """For messages: no password, wherever the URL has one, and a file's path as it is typed."""
        url = self.engine.url
        if url.get_backend_name() == "sqlite":
            return f"sqlite:///{url.database}"
        return str(url.set(query={key: url.query[key] for key in ("host", "port") if key in url.query}))

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One consistent snapshot, which includes this thread's own uncommitted writes."""
        unit: _Unit | None = getattr(self._thread, "unit", None)
        if unit and unit.connection:
            yield unit.connection
            return
        with self.engine.connect() as connection:
            begin(connection, write=False)
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """All or nothing, with no other writer at work. Do long sums before it, not inside."""
        with self.together():
            unit: _Unit = self._thread.unit
            if unit.connection is None:
                unit.stack.enter_context(self._writer)
                unit.connection = unit.stack.enter_context(self.engine.begin())
                begin(unit.connection, write=True)
                for guard in unit.guards:
                    guard()
            yield unit.connection

    @contextmanager
    def together(self, guard: Callable[[], None] | None = None) -> Iterator[None]:
        """Make the writes inside commit as one, at the end. The lock is not taken before the first.

        `guard` runs as soon as the lock is held, and stops the write by raising.
        """
        afterwards: list[Callable[[], None]] = []
        with ExitStack() as stack:
            if getattr(self._thread, "unit", None) is None:
                self._thread.unit = _Unit(stack, afterwards=afterwards)
                stack.callback(delattr, self._thread, "unit")
            if guard:
                self._thread.unit.guards.append(guard)
            yield
        for step in afterwards:
            step()

    def once_committed(self, step: Callable[[], None]) -> None:
        """Run `step` after the writes under way, which may be part of a caller's larger unit."""
        self._thread.unit.afterwards.append(step)

    def close(self) -> None:
        self.engine.dispose()


def cause_of(error: Exception) -> str:
    """The driver's own words on one line, without the statement and its values."""
    return " ".join(str(getattr(error, "orig", error)).split())


def open_database(url: str | URL | None = None) -> Database:
    """Connect, and create or migrate the tables. A database from a newer release is left untouched."""
    try:
        db = Database(make_engine(url or configured_url()))
    except OSError as error:
        raise InputError.at(SETTING, f"cannot create {error.filename}: {error.strerror}") from None
    try:
        with db.read() as connection:
            current = is_current(connection)
        use_write_ahead_log(db.engine)
        if not current:
            upgrade(db.engine)
    except (DBAPIError, sqlite3.Error) as error:
        db.close()
        raise InputError.at(SETTING, f"cannot open {db.name}: {cause_of(error)}") from None
    except Exception:
        db.close()
        raise
    return db
