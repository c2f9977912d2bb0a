"""The state machine of `machine.py`, from the same seed every time."""

import shutil
from contextlib import closing
from itertools import count

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from planner.store.database import open_database
from tests.history.machine import HORIZON_DAYS, Life, live_until_the_start

PROFILES = [pytest.param(5, 16, id="quick"), pytest.param(30, 30, id="long", marks=pytest.mark.slow)]


@pytest.mark.parametrize("scheduler", [False, True], ids=["by hand", "with the scheduler"])
@pytest.mark.parametrize(("lives", "steps"), PROFILES)
def test_the_past_stays_whatever_is_done(
    lives, steps, scheduler, clock, migrated_file, tmp_path, monkeypatch
):
    monkeypatch.setenv("PLANNER_HORIZON_DAYS", str(HORIZON_DAYS))
    lived, numbers = shutil.copy(migrated_file, tmp_path / "lived.db"), count()
    with closing(open_database(f"sqlite:///{lived}")) as db:
        live_until_the_start(db, clock)

    def life():
        file = shutil.copy(lived, tmp_path / f"{next(numbers)}.db")
        return Life(open_database(f"sqlite:///{file}"), clock, scheduler)

    # Shrinking would take many minutes. The steps of a failure are printed all the same.
    chosen = settings(
        max_examples=lives,
        stateful_step_count=steps,
        phases=[Phase.generate],
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(life, settings=chosen)
