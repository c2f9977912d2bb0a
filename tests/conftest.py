import os
from contextlib import closing

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.rig.postgres import postgres_folder, throwaway_postgres
from planner.store.database import open_database
from tests import small_plant

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_environment(monkeypatch, tmp_path):
    """No test sees the settings or the data folder of whoever runs it."""
    for name in [name for name in os.environ if name.startswith("PLANNER_")]:
        monkeypatch.delenv(name)
    # A helper process would see neither a changed clock nor a patch.
    monkeypatch.setenv("PLANNER_CORES", "1")
    for name in ("XDG_DATA_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "data"))


@pytest.fixture(scope="session")
def new_postgres():
    folder = postgres_folder()
    if folder is None:
        why = "PostgreSQL is not installed, so only the SQLite half runs"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(why)
    with throwaway_postgres(folder, durable=False) as new_database:
        yield new_database


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    """An empty database, of each kind in turn."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'planner.db'}"
    return request.getfixturevalue("new_postgres")()


@pytest.fixture
def empty_db(url):
    with closing(open_database(url)) as opened:
        yield opened


@pytest.fixture
def small_db(empty_db):
    """The small plant, with its demand for Monday."""
    small_plant.store(empty_db)
    return empty_db
