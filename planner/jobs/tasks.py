"""What each kind of job does. Each returns the job's result."""

from collections.abc import Callable
from typing import Any

from planner.domain.progress import Progress
from planner.files.source import Source
from planner.jobs.cover_task import cover_task
from planner.jobs.plan_task import plan_task
from planner.schemas.orders import ReplaySchema
from planner.schemas.outcome import OutcomeSchema
from planner.schemas.proposal import ProposalSchema
from planner.services.files.imports import ImportChoices, import_files
from planner.services.jobs.queue import guard_plant_unchanged
from planner.services.plant.relayout import Search, propose_layout
from planner.services.running.runtime import Runtime
from planner.services.scenarios.replay import ReplayChoices, replay
from planner.store.jobs import Job, JobKind, files_of

Result = dict[str, Any]


def _import(runtime: Runtime, job: Job, progress: Progress) -> Result:
    db, choices = runtime.db, ImportChoices.from_arguments(job.arguments)
    with db.read() as connection:
        sources = [Source(*file) for file in files_of(connection, job.id)]
    with db.together(lambda: guard_plant_unchanged(db, job)):
        outcome = import_files(
            db, job.created_by, sources, choices, role=job.arguments["role"], progress=progress
        )
    return dict(OutcomeSchema().dump(outcome))


def _relayout(runtime: Runtime, job: Job, progress: Progress) -> Result:
    given = dict(job.arguments)
    code = given.pop("cell")
    return dict(ProposalSchema().dump(propose_layout(runtime.db, code, Search(**given), progress)))


def _replay(runtime: Runtime, job: Job, progress: Progress) -> Result:
    choices = ReplayChoices.from_arguments(job.arguments)
    return dict(ReplaySchema().dump(replay(runtime.db, choices, runtime.settings.time_limit_s, progress)))


TASKS: dict[JobKind, Callable[[Runtime, Job, Progress], Result]] = {
    "plan": plan_task,
    "import": _import,
    "relayout": _relayout,
    "replay": _replay,
    "cover": cover_task,
}
