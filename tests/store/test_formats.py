"""Each file in fixtures/formats is the small plant as one format stored it."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from planner.jobs.runner import run_pending
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import cell_ladders, get_plant
from planner.services.running.settings import Settings
from planner.store.database import open_database
from planner.store.migrate import REVISIONS
from tests.small_plant import MONDAY, TUESDAY, crews, event_types, plan

FORMATS = Path(__file__).parents[2] / "fixtures" / "formats"


@pytest.mark.parametrize("revision", REVISIONS)
def test_a_database_of_every_format_opens_whole(tmp_path, revision):
    with closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript((FORMATS / f"{revision}.sql").read_text(encoding="utf-8"))
    with closing(open_database(f"sqlite:///{tmp_path / 'old.db'}")) as db:
        plant, published = get_plant(db), get_plan(db, MONDAY, "published")
        assert (len(plant.cells), len(plant.operators), plant.absent_on(TUESDAY)) == (3, 4, {"op4"})
        assert cell_ladders(db, "A")[1].U[1].cycle_ms == 60_000
        assert (published.revision.stale, crews(published)) == (
            True,
            {"A": ["op1", "op2"], "B": ["op3"], "G": []},
        )
        assert event_types(db) == ["plan.published", "plan.stale", "plan.shortfall"]
        assert not plan(db).new
        assert (run_pending(db, Settings()), get_plan(db, TUESDAY).plan.operators) == (1, 1)
