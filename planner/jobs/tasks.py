"""What each kind of job does. Each returns the job's result."""

from collections.abc import Callable
from datetime import date
from typing import Any

from planner.domain.calendar import horizon
from planner.domain.progress import Progress
from planner.files.options import ReadOptions
from planner.jobs.triggers import dates_due
from planner.schemas.fields import Clock
from planner.schemas.levelling import LevelledHorizonSchema
from planner.schemas.outcome import OutcomeSchema
from planner.schemas.proposal import ProposalSchema
from planner.schemas.revision import RevisionSchema
from planner.services.files.imports import ImportChoices, import_files
from planner.services.horizon.levelling import Leveller
from planner.services.horizon.reads import levelling_if_any
from planner.services.jobs.queue import guard_plant_unchanged
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plant.reads import get_plant
from planner.services.plant.relayout import Search, propose_layout
from planner.services.plant.working_days import next_working_day
from planner.services.running.runtime import Runtime
from planner.store.jobs import Job, JobKind, files_of
from planner.store.tables.columns import now

Result = dict[str, Any]


def _plan(runtime: Runtime, job: Job, progress: Progress) -> Result:
    """A job with no date is the scheduler's, and takes the dates that are due when it runs."""
    db, given = runtime.db, dict(job.arguments)
    first, days = given.pop("date", None), given.pop("days")
    if "from" in given:
        given["replan_from"] = Clock().deserialize(given.pop("from"))
    choices = PlanChoices(**given)
    leveller = Leveller(db, choices, runtime.settings.horizon_days, progress)
    missing: list[date] = []
    if first:
        dates = horizon(date.fromisoformat(first), days)
    else:
        # The next working day can build ahead with no forecast of its own, and levelling outdates plans.
        leveller.cover(sorted({next_working_day(get_plant(db), now()), *dates_due(db, days)[0]}))
        dates, missing = dates_due(db, days)
    planned = plan_dates(db, job.created_by, dates, choices, progress, leveller)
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


def _import(runtime: Runtime, job: Job, progress: Progress) -> Result:
    db, given = runtime.db, dict(job.arguments)
    role, reading = given.pop("role"), ReadOptions(**given.pop("reading"))
    del given["plant_version"]
    with db.read() as connection:
        sources = files_of(connection, job.id)
    with db.together(lambda: guard_plant_unchanged(db, job)):
        choices = ImportChoices(reading, **given)
        outcome = import_files(db, job.created_by, sources, choices, role=role, progress=progress)
    return dict(OutcomeSchema().dump(outcome))


def _relayout(runtime: Runtime, job: Job, progress: Progress) -> Result:
    given = dict(job.arguments)
    code = given.pop("cell")
    return dict(ProposalSchema().dump(propose_layout(runtime.db, code, Search(**given), progress)))


TASKS: dict[JobKind, Callable[[Runtime, Job, Progress], Result]] = {
    "plan": _plan,
    "import": _import,
    "relayout": _relayout,
}
