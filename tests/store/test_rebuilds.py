"""What a future migration can count on. Each test adds one to a copy of the real ones."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from benchmarks.rig.service import environment
from planner.bundled import MIGRATIONS
from planner.domain.errors import InputError
from planner.services.running.backup import restore
from planner.store import migrate
from planner.store.database import open_database
from planner.store.tables import metadata
from tests.store.formats import RECORDED, as_file, load, rows

HEAD = migrate.REVISIONS[-1]
EVERY_TABLE = sorted(metadata.tables)


def rebuild(*tables):
    return [f"with op.batch_alter_table({table!r}, recreate='always'): pass" for table in tables]


@pytest.fixture
def add_migration(tmp_path, monkeypatch):
    def add(*statements):
        folder = shutil.copytree(MIGRATIONS, tmp_path / "migrations")
        lines = ["from alembic import op", "revision = 'next'", f"down_revision = {HEAD!r}", "def upgrade():"]
        (folder / "versions" / "next.py").write_text("\n".join(lines + [f"    {s}" for s in statements]))
        monkeypatch.setattr(migrate, "MIGRATIONS", folder)
        monkeypatch.setattr(migrate, "REVISIONS", (*migrate.REVISIONS, "next"))
        return folder

    return add


def current(name, file):
    """Each counter is put ahead of its rows, as deleting the newest row leaves it."""
    open_database(as_file(name, file)).close()
    with closing(sqlite3.connect(file)) as connection, connection:
        connection.execute("UPDATE sqlite_sequence SET seq = seq + 5")
    return f"sqlite:///{file}"


def state(file):
    with closing(sqlite3.connect(file)) as connection:
        queries = (
            # A table that never had a row has no counter, or after a rebuild one at 0, which is the same.
            "SELECT * FROM sqlite_sequence WHERE seq > 0",
            "SELECT type, name, tbl_name, sql LIKE '%AUTOINCREMENT%' FROM sqlite_master",
            'SELECT name, "table", "from", "to", on_delete FROM sqlite_master, pragma_foreign_key_list(name)',
        )
        return rows(f"sqlite:///{file}"), [sorted(connection.execute(query)) for query in queries]


def but_for_chance(file):
    """An upgrade draws the ids of codes, and the plant's digest, at random."""
    tables, schema = state(file)
    codes, told = (
        tables.pop("codes"),
        repr([{**tables, "plant": [{**tables["plant"][0], "digest": ""}]}, schema]),
    )
    for one in codes:
        told = told.replace(one["id"], repr({**one, "id": ""}))
    return len(codes), told.split(", ")


def revision(url):
    with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
        return connection.execute("SELECT version_num FROM alembic_version").fetchone()[0]


@pytest.mark.mostly_slow(quick=5)
@pytest.mark.parametrize("table", EVERY_TABLE)
@pytest.mark.parametrize("name", RECORDED)
def test_a_rebuilt_table_loses_no_row_key_or_counter(tmp_path, add_migration, name, table):
    url = current(name, tmp_path / "planner.db")
    before = state(tmp_path / "planner.db")
    add_migration(*rebuild(table))
    with closing(open_database(url)) as db, db.read() as connection:
        assert connection.exec_driver_sql("PRAGMA foreign_keys").scalar() == 1
    assert (revision(url), state(tmp_path / "planner.db")) == ("next", before)


def test_an_emptied_table_keeps_its_counter(tmp_path, add_migration):
    url = current(RECORDED[0], tmp_path / "planner.db")
    _, before = state(tmp_path / "planner.db")
    add_migration("op.execute('DELETE FROM changes')", *rebuild("changes", "changes"))
    open_database(url).close()
    assert state(tmp_path / "planner.db")[1] == before


@pytest.mark.slow
@pytest.mark.parametrize("name", RECORDED)
def test_the_alembic_command_is_as_safe(tmp_path, add_migration, name):
    expected = as_file(name, tmp_path / "expected.db")
    open_database(expected).close()
    url = as_file(name, tmp_path / "planner.db")
    (tmp_path / "alembic.ini").write_text(
        f"[alembic]\nscript_location = {add_migration(*rebuild(*EVERY_TABLE))}"
    )
    for target in (HEAD, "head"):
        command = [sys.executable, "-m", "alembic", "-c", tmp_path / "alembic.ini", "upgrade", target]
        subprocess.run(command, env=environment(url), check=True)
    assert revision(url) == "next"
    assert but_for_chance(tmp_path / "planner.db") == but_for_chance(tmp_path / "expected.db")


@pytest.mark.slow
@pytest.mark.parametrize("name", RECORDED)
def test_a_backup_is_migrated_as_safely_when_it_is_restored(tmp_path, add_migration, name):
    current(name, tmp_path / "backup.db")
    before, (counters, *_) = state(tmp_path / "backup.db")
    add_migration(*rebuild(*EVERY_TABLE))
    with closing(open_database(f"sqlite:///{tmp_path}/new.db")) as db:
        restore(db, "test", tmp_path / "backup.db")
    after, (restored, *_) = state(tmp_path / "new.db")
    assert after["changes"].pop()["action"] == "restore"
    assert after == before
    steps = {"changes": 1, "events": 1_000_000, "jobs": 1_000_000}
    assert restored == [(table, last + steps.get(table, 0)) for table, last in counters]


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize(
    ("statements", "cause"),
    [
        (
            ["op.execute(\"DELETE FROM cells WHERE code = 'A'\")"],
            "stations would refer to missing rows of cells",
        ),
        (["op.execute('DELETE FROM sqlite_sequence')"], "pins would give out its ids again"),
        (["op.execute('SELECT * FROM nowhere')"], "no such table"),
    ],
)
def test_a_migration_that_would_lose_something_changes_nothing(tmp_path, add_migration, statements, cause):
    url = as_file("0001-roster", tmp_path / "planner.db")
    before = state(tmp_path / "planner.db")
    add_migration(*rebuild(*EVERY_TABLE), *statements)
    with pytest.raises(InputError, match=cause):
        open_database(url)
    assert (revision(url), state(tmp_path / "planner.db")) == ("0001", before)


def test_a_migration_that_fails_half_way_changes_nothing(url, tmp_path, add_migration):
    before = rows(load("0001-roster", url, tmp_path))
    add_migration("op.drop_table('marks')", "op.execute('DELETE FROM pins')", "1 / 0")
    with pytest.raises(ZeroDivisionError):
        open_database(url)
    assert rows(url) == before
