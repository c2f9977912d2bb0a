"""Engines for SQLite and PostgreSQL, and how each starts a transaction."""

import os
import sqlite3
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from sqlalchemy import URL, Connection, Engine, Insert, Row, create_engine, event, make_url, select
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import ArgumentError, OperationalError

from planner.domain.errors import InputError

SETTING = "PLANNER_DATABASE_URL"
BUSY_SECONDS = 120
_WRITE_LOCK = 0x706C616E
# Without these, a server that vanishes from the network is waited for until the system gives up, for hours.
_POSTGRES_TIMEOUTS = {
    "connect_timeout": "10",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "4",
    "tcp_user_timeout": "30000",
}
_READ_ONLY = "25006"


def data_folder() -> Path:
    return user_data_path("staffing-planner", appauthor=False)


def sqlite_url(path: Path) -> URL:
    return URL.create("sqlite", database=str(path))


def configured_url() -> str | URL:
    return os.environ.get(SETTING) or sqlite_url(data_folder() / "planner.db")


def make_engine(given: str | URL) -> Engine:
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        raise InputError.at(SETTING, "is not a URL such as sqlite:///planner.db") from None
    if url.get_backend_name() == "sqlite":
        return _sqlite_engine(url)
    if url.get_backend_name() in ("postgresql", "postgres"):
        return _postgres_engine(url)
    raise InputError.at(SETTING, f"{url.get_backend_name()} is not supported; use sqlite or postgresql")


def _sqlite_engine(url: URL) -> Engine:
    if url.database in (None, "", ":memory:"):
        raise InputError.at(SETTING, "a SQLite database needs a file, as in sqlite:///planner.db")
    file = Path(os.path.expanduser(str(url.database)))  # noqa: PTH111 (Path's raises for an unknown user)
    file.parent.mkdir(parents=True, exist_ok=True)
    if "uri" not in url.query:
        # It will hold names and webhook secrets. SQLite gives its -wal and -shm files the same mode.
        with suppress(FileExistsError):
            Path(os.path.realpath(file)).touch(0o600, exist_ok=False)
    url = url.set(database=str(file))
    engine = create_engine(url, connect_args={"timeout": BUSY_SECONDS}, pool_size=24, max_overflow=-1)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        # The driver would open transactions late and not at all for DDL; `begin` does it instead.
        connection.isolation_level = None
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")

    return engine


def _postgres_engine(url: URL) -> Engine:
    try:
        engine = create_engine(
            url.set(drivername="postgresql+psycopg").update_query_dict({**_POSTGRES_TIMEOUTS, **url.query}),
            # Whatever the server's default: a writer must see what committed while it waited for the lock.
            isolation_level="READ COMMITTED",
            pool_size=10,
            max_overflow=10,
            pool_timeout=BUSY_SECONDS,
            pool_pre_ping=True,
        )
    except ImportError:
        raise InputError.at(SETTING, 'PostgreSQL needs its driver: pip install ".[postgres]"') from None
    event.listen(engine, "handle_error", _as_outage)
    return engine


def _as_outage(context: ExceptionContext) -> OperationalError | None:
    """Callers wait on an OperationalError, but the driver has other names for some passing faults."""
    cause = context.original_exception
    if getattr(cause, "sqlstate", None) == _READ_ONLY:
        # After a failover the pool still leads to the old primary. New connections find the new one.
        context.is_disconnect = True
    if context.is_disconnect and context.sqlalchemy_exception and not context.is_pre_ping:
        return OperationalError(context.statement, None, cause, connection_invalidated=True)
    return None


def begin(connection: Connection, *, write: bool) -> None:
    """A reader gets one snapshot. A writer waits for the one write lock, in every process.

    With one writer at a time, a check and the write that follows it cannot be split, and
    event cursors are committed in their own order.
    """
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
    elif write:
        # A machine that dies with the lock in hand says no goodbye, so the server has to take it back.
        connection.exec_driver_sql(
            f"SELECT set_config('idle_in_transaction_session_timeout', '{BUSY_SECONDS}s', true), "
            f"pg_advisory_xact_lock({_WRITE_LOCK})"
        )
    else:
        connection.execution_options(isolation_level="REPEATABLE READ")


def inserted(connection: Connection, insert: Insert) -> Row[*tuple[Any, ...]]:
    """Insert one row and read it back, since SQLite before 3.35 cannot do both in one statement."""
    key = connection.execute(insert).inserted_primary_key
    assert key is not None
    return connection.execute(select(insert.table).filter_by(**key._asdict())).one()


def use_write_ahead_log(engine: Engine) -> None:
    """Lets SQLite read while it writes. The switch ignores the busy timeout, so it is retried here."""
    deadline = time.monotonic() + BUSY_SECONDS
    while engine.dialect.name == "sqlite":
        raw = engine.raw_connection()
        try:
            raw.cursor().execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
        finally:
            raw.close()
