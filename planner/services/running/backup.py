"""Backups. One is a SQLite file whichever database it came from, so it also moves data between the two."""

import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from planner.domain.errors import ConflictError, InputError
from planner.store.changes import log_change
from planner.store.copying import copy_tables, is_empty, skip_lost_ids
from planner.store.database import Database, open_database
from planner.store.engine import SETTING, sqlite_url


def back_up(db: Database, file: Path) -> int:
    """Write one consistent snapshot, while the service runs. The file appears whole or not at all."""
    if file.exists():
        raise ConflictError.at(str(file), "exists already; choose another name")
    with db.read() as connection:
        # As when a nightly job lacks the setting, and would go on saving an empty database unnoticed.
        if is_empty(connection):
            raise InputError.at(SETTING, f"{db.name} is empty, so no backup was made; is it the right one?")
    try:
        with TemporaryDirectory(dir=file.parent) as folder:
            draft = Path(folder) / "backup.db"
            with (
                closing(open_database(sqlite_url(draft))) as copy,
                db.read() as source,
                copy.write() as target,
            ):
                count = copy_tables(source, target)
            with closing(sqlite3.connect(draft)) as connection:
                connection.execute("PRAGMA journal_mode = DELETE")
            draft.chmod(0o600)
            draft.replace(file)
    except OSError as error:
        raise InputError.at(str(file), f"cannot be written: {error.strerror}") from None
    return count


def restore(db: Database, actor: str, file: Path, *, replace: bool = False) -> int:
    """Load a backup of this or an earlier release, in one transaction. The file is left as it is."""
    with TemporaryDirectory() as folder:
        copy = _checked_copy(file, Path(folder) / "backup.db")
        with (
            closing(open_database(sqlite_url(copy))) as backup,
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


def _checked_copy(file: Path, copy: Path) -> Path:
    """Through SQLite rather than byte for byte, so that a database's write-ahead log comes along."""
    try:
        with closing(sqlite3.connect(f"{file.resolve().as_uri()}?mode=ro", uri=True)) as source:
            source.execute("SELECT version_num FROM alembic_version, planned_dates LIMIT 1")
            if (verdict := source.execute("PRAGMA integrity_check").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(verdict)
            with closing(sqlite3.connect(copy)) as target:
                source.backup(target)
    except sqlite3.Error as error:
        raise InputError.at(str(file), f"is not a readable backup of the planner: {error}") from None
    return copy
