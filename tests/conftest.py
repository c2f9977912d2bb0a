import os
import shutil
from collections import defaultdict
from contextlib import closing

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.rig.postgres import postgres_folder, throwaway_postgres
from planner.server.factory import create_app
from planner.services.settings import Settings
from planner.store.database import open_database
from tests import small_plant

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def needs_more_than_python(item):
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    on_postgres = any(isinstance(value, str) and value == "postgresql" for value in parameters)
    return on_postgres or bool({"new_postgres", "chromium"} & set(item.fixturenames))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Gives out the `slow` marks that are not written by hand, before `-m` selects by them."""
    cases_of = defaultdict(list)
    for item in items:
        if needs_more_than_python(item):
            item.add_marker(pytest.mark.slow)
        elif mark := item.get_closest_marker("mostly_slow"):
            cases_of[item.function, mark.kwargs["quick"]].append(item)
    for (_, quick), cases in cases_of.items():
        kept = {n * len(cases) // quick for n in range(quick)}
        for position, item in enumerate(cases):
            if position not in kept:
                item.add_marker(pytest.mark.slow)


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
        why = "PostgreSQL is not installed"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(why)
    with throwaway_postgres(folder, durable=False) as new_database:
        yield new_database


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    """An empty database, of each kind in turn."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'planner.db'}"
    return request.getfixturevalue("new_postgres")()


@pytest.fixture(scope="session")
def migrated_file(tmp_path_factory):
    """An empty SQLite database to copy, since migrating takes longer than most tests."""
    file = tmp_path_factory.mktemp("migrated") / "planner.db"
    open_database(f"sqlite:///{file}").close()
    return file


@pytest.fixture
def empty_db(url, migrated_file):
    if url.startswith("sqlite"):
        shutil.copy(migrated_file, url.removeprefix("sqlite:///"))
    with closing(open_database(url)) as opened:
        yield opened


@pytest.fixture(scope="session")
def built_app(migrated_file, tmp_path_factory):
    """Building the API's description takes longer than most tests, so each gives this one its own runtime."""
    file = shutil.copy(migrated_file, tmp_path_factory.mktemp("app"))
    with closing(open_database(f"sqlite:///{file}")) as first:
        return create_app(first, Settings())


@pytest.fixture
def small_db(empty_db):
    """The small plant, with its demand for Monday."""
    small_plant.store(empty_db)
    return empty_db
