"""What a job that plans does."""

import time
from datetime import date
from functools import partial
from typing import Any

from sqlalchemy import Connection

from planner.domain.calendar import horizon
from planner.domain.progress import Progress
from planner.domain.working_days import next_working_day
from planner.jobs.lease import confirm_held
from planner.jobs.spreading import over_workers
from planner.jobs.triggers import dates_due
from planner.schemas.fields import Clock
from planner.schemas.levelling import LevelledHorizonSchema
from planner.schemas.revision import RevisionSchema
from planner.services.plans.day_input import read_horizon
from planner.services.plans.planning import PlanChoices, Planning, leveller_for
from planner.services.plans.writing import catch_up
from planner.services.plant.reads import get_plant
from planner.services.queries import in_snapshot
from planner.services.reports.levelling import levelling_if_any
from planner.services.running.runtime import Runtime
from planner.store.jobs import Job, open_jobs
from planner.store.plants import require_plant
from planner.store.tables.columns import now
from planner.wording import say


def plan_task(runtime: Runtime, job: Job, progress: Progress) -> dict[str, Any]:
    """A job with no date is the scheduler's, and takes the dates that are due when it runs."""
    db, settings, given = runtime.db, runtime.settings, dict(job.arguments)
    first, days = given.pop("date", None), given.pop("days")
    if "from" in given:
        given["replan_from"] = Clock().deserialize(given.pop("from"))
    choices = PlanChoices(**given)
    leveller = leveller_for(db, choices, settings.horizon_days, progress)
    planning = Planning(db, job.created_by, progress, partial(confirm_held, job))
    missing: list[date] = []
    if job.lane == "date":
        dates = [date.fromisoformat(first)]
        planned = [planning.replan(dates[0], choices, leveller)]
    else:
        _wait_to_level(runtime, job, progress)
        if first:
            dates = horizon(date.fromisoformat(first), days)
        else:
            # The next working day can build ahead with no forecast of its own, and levelling outdates plans.
            catch_up(db)
            planning.level(
                sorted({next_working_day(get_plant(db, ()), now()), *dates_due(db, days)[0]}), leveller
            )
            dates, missing = dates_due(db, days, choices.publish)
        spread = over_workers(db, job.lease) if job.lease and runtime.takes_dates else None
        planned = planning.dates(dates, choices, leveller, spread)
    levelled = levelling_if_any(db, dates[0], dates[-1]) if dates else None
    missing += [
        one.stored.revision.date
        for one in planned
        if not one.stored.revision.operators and one.stored.plan.forecast_missing and one.stored.plan.shifts
    ]
    return {
        "plans": [{**RevisionSchema().dump(one.stored.revision), "new": one.new} for one in planned],
        "forecast_missing": sorted(day.isoformat() for day in missing),
        **({"levelling": LevelledHorizonSchema().dump(levelled.whole)} if levelled else {}),
    }


def _wait_to_level(runtime: Runtime, job: Job, progress: Progress) -> None:
    """Every levelling looks over the whole horizon, so a second beside it would do the same work."""

    def ahead(connection: Connection) -> Job | None:
        older = (one for one in open_jobs(connection, "plan") if one.id < job.id and one.held_at(now()))
        return next(older, None)

    with runtime.db.read() as connection:
        if not ahead(connection):
            return
        first = date.fromisoformat(
            job.arguments.get("date") or str(require_plant(connection, ()).plant.today())
        )
        dates = horizon(first, job.arguments["days"])
        if not read_horizon(connection, dates, runtime.settings.horizon_days).links_dates:
            return
    while other := in_snapshot(ahead)(runtime.db):
        progress(say("Waiting for job {job}", job=other.id), 0, 1)
        time.sleep(0.25)
