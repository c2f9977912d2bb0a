"""Queueing a horizon's dates, and waiting for them."""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from uuid import uuid4

from sqlalchemy.exc import OperationalError

from planner.domain.progress import Progress
from planner.services.plans.choices import PlanChoices
from planner.services.plans.planning import Planned, Spread, step_of
from planner.services.plans.reads import require_plan
from planner.services.running.settings import Settings
from planner.services.spreading.helpers import work_with_helpers
from planner.services.spreading.taking import Taker
from planner.store.database import Database
from planner.store.queued_dates import dates_of_run, drop_run, queue_dates

_LOOK_S = 0.2


def over_cores(db: Database, settings: Settings) -> Spread | None:
    """For a command, which plans its own dates with helpers of its own. None on one core."""

    def spread(actor: str, choices: Mapping[date, PlanChoices], progress: Progress) -> dict[date, Planned]:
        return _ask(db, uuid4().hex, actor, choices, progress, settings)

    return spread if settings.usable_cores > 1 else None


def over_workers(db: Database, lease: str) -> Spread:
    """For a job, whose dates every worker takes."""
    return lambda actor, choices, progress: _ask(db, lease, actor, choices, progress, None)


def _ask(
    db: Database,
    run: str,
    actor: str,
    choices: Mapping[date, PlanChoices],
    progress: Progress,
    own: Settings | None,
) -> dict[date, Planned]:
    def report() -> bool:
        with db.read() as connection:
            waiting = [one.date for one in dates_of_run(connection, run) if one.open]
        if waiting:
            progress(step_of(waiting[0]), len(choices) - len(waiting), len(choices))
        return bool(waiting)

    with db.write() as connection:
        queue_dates(connection, run, actor, {day: asdict(one) for day, one in choices.items()})
    try:
        if own:
            work_with_helpers(Taker(db, run, uuid4().hex, own.lease_s), own.usable_cores, report)
        while report():
            time.sleep(_LOOK_S)
        with db.read() as connection:
            return {
                one.date: Planned(require_plan(connection, one.date, one.revision), one.new)
                for one in dates_of_run(connection, run)
                if one.revision
            }
    finally:
        with suppress(OperationalError), db.write() as connection:
            drop_run(connection, run)
