"""The first release took `localtime` as a time zone, on the machines that have such a file."""

import sqlite3
import zoneinfo
from contextlib import closing
from importlib.resources import files

import pytest

from planner.domain.errors import InputError
from planner.services.plant.reads import get_plant
from planner.store.database import open_database
from tests.small_plant import update
from tests.store.formats import as_file


def test_localtime_is_refused(small_db):
    with pytest.raises(InputError, match="timezone: 'localtime' differs by machine"):
        update(small_db, timezone="localtime")


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize(
    ("rules", "system_name", "expected"),
    [
        ("Europe/Paris", "Europe/Paris", "Europe/Paris"),
        ("Europe/Paris", "Asia/Tokyo", "Europe/Paris"),
        (None, "Asia/Tokyo", "Asia/Tokyo"),
        (None, None, "UTC"),
    ],
)
def test_a_stored_localtime_gets_its_name_and_can_be_corrected(
    tmp_path, monkeypatch, rules, system_name, expected
):
    (tmp_path / "Europe").mkdir()
    for name in [rules, "localtime"] if rules else []:
        (tmp_path / name).write_bytes(files("tzdata").joinpath(f"zoneinfo/{rules}").read_bytes())
    monkeypatch.setattr(zoneinfo, "TZPATH", (str(tmp_path),))
    monkeypatch.setattr("tzlocal.get_localzone_name", lambda: system_name)
    url = as_file("0001-roster", tmp_path / "old.db")
    with closing(sqlite3.connect(tmp_path / "old.db")) as old, old:
        old.execute("UPDATE plant SET timezone = 'localtime'")
    with closing(open_database(url)) as db:
        assert get_plant(db).timezone == expected
        with db.read() as connection:
            logged = connection.exec_driver_sql("SELECT detail FROM changes ORDER BY id DESC").scalar()
        assert logged.startswith(f"localtime is now {expected}")
        update(db, timezone="America/Chicago")
        assert get_plant(db).timezone == "America/Chicago"
