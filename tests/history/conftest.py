import shutil
from contextlib import closing

import pytest
import time_machine

from planner.store.database import open_database
from tests.history.site import MON, Site, moment


@pytest.fixture
def clock():
    with time_machine.travel(moment(MON, "05:00").timestamp(), tick=False) as traveller:
        yield traveller


@pytest.fixture
def empty_site(tmp_path, monkeypatch, migrated_file, built_app, clock):
    """On Monday, an hour before the first shift."""
    url = f"sqlite:///{shutil.copy(migrated_file, tmp_path / 'planner.db')}"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PLANNER_DATABASE_URL", url)
    with closing(open_database(url)) as db:
        yield Site(db, built_app, clock)


@pytest.fixture
def site(empty_site):
    empty_site.start()
    return empty_site
