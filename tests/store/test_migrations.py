import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import text

from benchmarks.rig.service import environment
from planner.domain.errors import InputError
from planner.store.database import open_database
from planner.store.migrate import REVISIONS, alembic_config
from planner.store.paging import EVERYTHING
from planner.store.tables import metadata
from planner.store.tokens import page_of_tokens


def test_the_migrations_make_exactly_the_tables_of_the_models(empty_db):
    with empty_db.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        scripts = ScriptDirectory.from_config(alembic_config(empty_db.engine)).walk_revisions()
        assert [script.revision for script in scripts][::-1] == list(REVISIONS)


@pytest.mark.slow
def test_several_processes_can_migrate_at_once(url):
    command = [sys.executable, "-m", "planner", "token", "create", "mes", "--role", "viewer"]
    starts = [subprocess.Popen(command, env=environment(url), stdout=subprocess.DEVNULL) for _ in range(4)]
    assert [start.wait() for start in starts] == [0] * 4
    with closing(open_database(url)) as db, db.read() as connection:
        assert page_of_tokens(connection, EVERYTHING).total == 4


def test_a_database_from_a_newer_release_is_refused(empty_db, url):
    with empty_db.write() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="'9999' is from a newer release"):
        open_database(url)


def test_a_newer_sqlite_file_keeps_every_byte(tmp_path):
    file = tmp_path / "newer.db"
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript("CREATE TABLE alembic_version AS SELECT '9999' AS version_num")
    before = file.read_bytes()
    with pytest.raises(InputError, match="newer release"):
        open_database(f"sqlite:///{file}")
    assert file.read_bytes() == before


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("planner.db", "is not a URL"),
        ("mysql://localhost/planner", "mysql is not supported"),
        ("sqlite://", "needs a file"),
        ("sqlite:///{folder}/notes.txt", "not a database"),
        ("postgresql://planner:hidden@/planner?host={folder}", "cannot open"),
    ],
)
def test_a_database_that_cannot_be_opened_names_the_setting(tmp_path, setting, cause):
    (tmp_path / "notes.txt").write_text("Some notes, long enough to be taken for a header." * 9)
    with pytest.raises(InputError, match=f"PLANNER_DATABASE_URL: .*{cause}") as refusal:
        open_database(setting.format(folder=tmp_path))
    assert "hidden" not in str(refusal.value)
