import os
import sqlite3
from contextlib import closing
from pathlib import PureWindowsPath

import pytest
from sqlalchemy import Engine, event

from planner.domain.errors import InputError
from planner.domain.pins import Pin
from planner.services.access.tokens import authenticate, create_token
from planner.services.plans.pins import add_pin
from planner.services.plans.publishing import publish
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import get_plant
from planner.services.running.backup import back_up, read_only_uri, restore
from planner.services.webhooks.subscriptions import add_webhook
from planner.store.database import open_database
from planner.store.events import emit, events_after
from tests.small_plant import MONDAY, contents, demand, event_types, plan, store, update


@pytest.mark.parametrize("into", ["sqlite", "postgresql"])
def test_a_backup_restores_whole_into_either_database(small_db, tmp_path, into, request):
    _, secret = create_token(small_db, "test", "mes", "planner")
    add_webhook(small_db, "test", "http://127.0.0.1:9/never-called")
    add_pin(small_db, "test", Pin(MONDAY, "assign", "B", "op3"))
    plan(small_db, publish=True)
    back_up(small_db, tmp_path / "backup.db")
    url = f"sqlite:///{tmp_path}/new.db" if into == "sqlite" else request.getfixturevalue("new_postgres")()
    with closing(open_database(url)) as restored:
        restore(restored, "test", tmp_path / "backup.db")
        assert contents(restored) == contents(small_db)
        assert authenticate(restored, secret).name == "mes"
        assert get_plan(restored, MONDAY).as_json() == get_plan(small_db, MONDAY).as_json()
        demand(restored, A=200)
        plan(restored)
        publish(restored, "test", MONDAY)
        assert event_types(restored) == ["plan.published", "plan.stale", "plan.published"]


def test_neither_a_backup_nor_a_database_is_overwritten_unasked(small_db, tmp_path):
    file = tmp_path / "backup.db"
    back_up(small_db, file)
    update(small_db, timezone="UTC")
    with pytest.raises(InputError, match="exists already"):
        back_up(small_db, file)
    with pytest.raises(InputError, match="--replace"):
        restore(small_db, "test", file)
    assert get_plant(small_db).timezone == "UTC"
    restore(small_db, "test", file, replace=True)
    assert get_plant(small_db).timezone == "Europe/Paris"


@pytest.mark.parametrize("kept", [0, 0.5])
def test_an_empty_or_cut_off_backup_replaces_nothing(small_db, tmp_path, kept):
    file = tmp_path / "backup.db"
    back_up(small_db, file)
    file.write_bytes(file.read_bytes()[: int(file.stat().st_size * kept)])
    before = contents(small_db)
    with pytest.raises(InputError, match="not a readable backup"):
        restore(small_db, "test", file, replace=True)
    assert contents(small_db) == before


def test_a_cursor_from_after_the_backup_skips_no_event_of_the_restored_database(url, tmp_path):
    with closing(open_database(f"sqlite:///{tmp_path}/lost.db")) as lost:
        store(lost)
        back_up(lost, tmp_path / "backup.db")
        plan(lost, publish=True)
        with lost.read() as connection:
            cursor = events_after(connection, 0, 10)[-1].cursor
    with closing(open_database(url)) as restored:
        restore(restored, "test", tmp_path / "backup.db")
        plan(restored, publish=True)
        with restored.read() as connection:
            assert [event.type for event in events_after(connection, cursor, 10)] == ["plan.published"]


def test_an_empty_database_is_not_backed_up(empty_db, tmp_path):
    with pytest.raises(InputError, match="is empty, so no backup was made"):
        back_up(empty_db, tmp_path / "backup.db")
    assert not (tmp_path / "backup.db").exists()


@pytest.mark.parametrize("room", [1, 20, 200], ids=["for nothing", "for some tables", "for some rows"])
def test_a_backup_to_a_full_disk_says_so_and_leaves_nothing(small_db, tmp_path, room):
    def fill(connection, _):
        if isinstance(connection, sqlite3.Connection):
            connection.execute(f"PRAGMA max_page_count = {room}")

    with small_db.write() as connection:
        emit(connection, "plan.stale", {"bulk": "x" * 1_000_000})
    (folder := tmp_path / "full").mkdir()
    event.listen(Engine, "connect", fill)
    try:
        with pytest.raises(InputError) as refusal:
            back_up(small_db, folder / "backup.db")
    finally:
        event.remove(Engine, "connect", fill)
    assert str(refusal.value) == f"{folder / 'backup.db'}: cannot be written: the disk is full"
    assert list(folder.iterdir()) == []


@pytest.mark.skipif(os.name != "posix", reason="only there is //tmp/x a local file")
def test_sqlite_opens_a_backup_by_a_unc_path(small_db, tmp_path):
    file = tmp_path / "night #1 at 100%.db"
    back_up(small_db, file)
    with closing(sqlite3.connect(read_only_uri(PureWindowsPath(f"/{file}")), uri=True)) as backup:
        assert backup.execute("SELECT timezone FROM plant").fetchall() == [("Europe/Paris",)]
