"""Queueing a horizon's dates, and waiting for them."""

import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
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
from planner.store.plans import StoredPlan
from planner.store.queued_dates import dates_of_run, drop_run, queue_dates

_LOOK_S = 0.2


def over_cores(
    db: Database, settings: Settings, meanwhile: Callable[[StoredPlan], None] | None = None
) -> Spread | None:
    """For a command, which plans its own dates with helpers of its own. None on one core.

    `meanwhile` gets finished plans between this process's own dates, while the helpers go on.
    """

    def spread(actor: str, choices: Mapping[date, PlanChoices], progress: Progress) -> dict[date, Planned]:
        run, seen = uuid4().hex, set[date]()

        def between() -> None:
            if meanwhile:
                for day, planned in _planned(db, run, seen).items():
                    seen.add(day)
                    meanwhile(planned.stored)

        with _queued(db, run, actor, choices):
            taker = Taker(db, run, uuid4().hex, settings.lease_s)
            work_with_helpers(taker, settings.usable_cores, lambda: _report(db, run, progress), between)
            return _planned(db, run)

    return spread if settings.usable_cores > 1 else None


def over_workers(db: Database, lease: str) -> Spread:
    """For a job, whose dates every worker takes."""

    def spread(actor: str, choices: Mapping[date, PlanChoices], progress: Progress) -> dict[date, Planned]:
        with _queued(db, lease, actor, choices):
            while _report(db, lease, progress):
                time.sleep(_LOOK_S)
            return _planned(db, lease)

    return spread


@contextmanager
def _queued(db: Database, run: str, actor: str, choices: Mapping[date, PlanChoices]) -> Iterator[None]:
    with db.write() as connection:
        queue_dates(connection, run, actor, {day: asdict(one) for day, one in choices.items()})
    try:
        yield
    finally:
        with suppress(OperationalError), db.write() as connection:
            drop_run(connection, run)


def _report(db: Database, run: str, progress: Progress) -> bool:
    """False once no date is left."""
    with db.read() as connection:
        dates = dates_of_run(connection, run)
    if waiting := [one.date for one in dates if one.open]:
        progress(step_of(waiting[0]), len(dates) - len(waiting), len(dates))
    return bool(waiting)


def _planned(db: Database, run: str, but: Collection[date] = ()) -> dict[date, Planned]:
    with db.read() as connection:
        return {
            one.date: Planned(require_plan(connection, one.date, one.revision), one.new)
            for one in dates_of_run(connection, run)
            if one.revision and one.date not in but
        }
