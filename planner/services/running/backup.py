"""Backups. One is a SQLite file whichever database it came from, so it also moves data between the two."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from uuid import uuid4

from sqlalchemy import event
from sqlalchemy.engine import ExceptionContext

from planner.domain.errors import ConflictError, InputError
from planner.store.changes import log_change
from planner.store.copying import copy_tables, is_empty, skip_lost_ids
from planner.store.database import Database
from planner.store.engine import SETTING, make_engine, sqlite_url
from planner.store.migrate import upgrade


def back_up(db: Database, file: Path) -> int:
    """Write one consistent snapshot, while the service runs. The file appears whole or not at all."""
    if file.exists():
        raise ConflictError.at(str(file), "exists already; choose another name")
    with db.read() as connection:
        # As when a nightly job lacks the setting, and would go on saving an empty database unnoticed.
        if is_empty(connection):
            raise InputError.at(SETTING, f"{db.name} is empty, so no backup was made; is it the right one?")
    # Beside the file, since on Windows it would keep the permissions of a temporary folder.
    draft = file.with_name(f".{uuid4().hex}.db")
    try:
        with ExitStack() as tidying:
            draft.touch(0o600, exist_ok=False)
            for ending in ("", "-wal", "-shm", "-journal"):
                tidying.callback(draft.with_name(draft.name + ending).unlink, missing_ok=True)
            with _scratch(draft, file) as copy, db.read() as source, copy.write() as target:
                count = copy_tables(source, target)
            draft.replace(file)
    except OSError as error:
        raise _unwritable(file, error.strerror) from None
    return count


def restore(db: Database, actor: str, file: Path, *, replace: bool = False) -> int:
    """Load a backup of this or an earlier release, in one transaction. The file is left as it is."""
    with TemporaryDirectory() as folder:
        copy = _checked_copy(file, Path(folder) / "backup.db")
        with (
            _scratch(copy, copy) as backup,
            backup.read() as source,
            db.write() as target,
        ):
            if not (replace or is_empty(target)):
                raise ConflictError.at(
                    "database", f"{db.name} holds data already; --replace overwrites all of it"
                )
            count = copy_tables(source, target)
            skip_lost_ids(target)
            log_change(target, actor, "restore", repr(file.name))
    return count


@contextmanager
def _scratch(file: Path, shown: Path) -> Iterator[Database]:
    """A file with this release's tables. Its faults are reported as its own, and not as the database's."""

    def blame(context: ExceptionContext) -> InputError | None:
        cause = context.original_exception
        return _unwritable(shown, cause) if isinstance(cause, sqlite3.OperationalError) else None

    with closing(Database(make_engine(sqlite_url(file)))) as scratch:
        event.listen(scratch.engine, "handle_error", blame)
        upgrade(scratch.engine)
        yield scratch


def _unwritable(file: Path, cause: object) -> InputError:
    full = getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
    return InputError.at(str(file), f"cannot be written: {'the disk is full' if full else cause}")


def read_only_uri(file: PurePath) -> str:
    """SQLite takes no host in a URI, so the server of a UNC path has to be part of the path."""
    return re.sub("^file://(?!/)", "file:////", file.as_uri()) + "?mode=ro"


def _checked_copy(file: Path, copy: Path) -> Path:
    """Through SQLite rather than byte for byte, so that a database's write-ahead log comes along."""
    try:
        with closing(sqlite3.connect(read_only_uri(file.resolve()), uri=True)) as source:
            source.execute("SELECT version_num FROM alembic_version, planned_dates LIMIT 1")
            if (verdict := source.execute("PRAGMA integrity_check").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(verdict)
            with closing(sqlite3.connect(copy)) as target:
                source.backup(target)
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE):
            raise _unwritable(copy, error) from None
        raise InputError.at(str(file), f"is not a readable backup of the planner: {error}") from None
    return copy
