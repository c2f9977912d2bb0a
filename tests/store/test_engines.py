"""What differs between the databases and machines that plants have."""

import os
import re
from contextlib import closing
from pathlib import Path

import pytest

from planner.services.access.tokens import create_token
from planner.services.running.backup import back_up
from planner.store.database import open_database

ROOT = Path(__file__).parents[2]
NEWER_THAN_3_34 = re.compile(
    r"\.returning\(|\.return_defaults\(|\bop\.drop_column\(|\bfull=True|sqlite_strict"
    r"|\bfunc\.(unixepoch|concat|concat_ws|string_agg|floor|ceil|pow|power|sqrt|octet_length)\("
    r"|\b(RETURNING|DROP COLUMN|MATERIALIZED|(RIGHT|FULL)( OUTER)? JOIN|DISTINCT FROM)\b|->>"
)


def test_no_sql_is_newer_than_the_sqlite_of_rhel_9():
    files = [*(ROOT / "planner").rglob("*.py"), *(ROOT / "migrations").rglob("*.py")]
    found = {str(file): NEWER_THAN_3_34.search(file.read_text(encoding="utf-8")) for file in files}
    assert {name: match[0] for name, match in found.items() if match} == {}


@pytest.mark.skipif(os.name != "posix", reason="Windows has no file modes")
def test_a_new_database_and_its_backup_are_private_and_a_chosen_mode_is_kept(tmp_path):
    url = f"sqlite:///{tmp_path}/planner.db"
    with closing(open_database(url)) as db:
        create_token(db, "test", "mes", "viewer")
        back_up(db, tmp_path / "backup.db")
        modes = {file.name: file.stat().st_mode & 0o777 for file in tmp_path.iterdir()}
    assert modes == dict.fromkeys(["planner.db", "planner.db-wal", "planner.db-shm", "backup.db"], 0o600)
    (tmp_path / "planner.db").chmod(0o660)
    open_database(url).close()
    assert (tmp_path / "planner.db").stat().st_mode & 0o777 == 0o660
