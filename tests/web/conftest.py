import shutil
from contextlib import closing

import pytest

from planner.services.running.runtime import Runtime
from planner.services.settings import Settings
from planner.store.database import open_database
from tests import small_plant
from tests.web.visitors import Visitor


@pytest.fixture
def db(tmp_path, migrated_file):
    """Empty. The pages hold no SQL, so one kind of database is enough."""
    file = shutil.copy(migrated_file, tmp_path / "pages.db")
    with closing(open_database(f"sqlite:///{file}")) as opened:
        yield opened


@pytest.fixture
def app(built_app, db):
    built_app.extensions["planner"] = Runtime(db, Settings(replan_delay_s=3600))
    return built_app


@pytest.fixture
def planned(db):
    """The small plant, with Monday's plan published."""
    small_plant.store(db)
    small_plant.plan(db, publish=True)
    return db


@pytest.fixture
def viewer(app):
    return Visitor(app, "viewer")


@pytest.fixture
def planner(app):
    return Visitor(app, "planner")


@pytest.fixture
def admin(app):
    return Visitor(app, "admin")
