"""What a job that covers a shortfall does."""

from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

from sqlalchemy import Connection

from planner.domain.errors import NotFoundError
from planner.domain.progress import Progress
from planner.jobs.lease import confirm_held
from planner.schemas.cover import CoverSchema
from planner.services.cover.applying import get_cover, plan_cover, store_cover
from planner.services.cover.finding import Aims, find_cover
from planner.services.cover.results import as_result, found_by
from planner.services.jobs.queue import get_job
from planner.services.plans.planning import Planning
from planner.services.running.runtime import Runtime
from planner.store.jobs import Job, add_arguments


def cover_task(runtime: Runtime, job: Job, progress: Progress) -> dict[str, Any]:
    """It finds a cover, or takes the one that an earlier `job` found.

    It notes what it has `applied` as it stores that, so that it only plans if it has to run again.
    """
    db, given = runtime.db, job.arguments
    aims: Aims = {}

    def confirm(connection: Connection, number: int) -> None:
        confirm_held(job, connection)
        add_arguments(connection, job.id, applied=number)

    if "applied" in given:
        cover = get_cover(db, given["applied"]).cover
        with suppress(NotFoundError):
            aims = found_by(get_job(db, given["job"])).aims.get(given["kind"], {}) if "job" in given else {}
    else:
        if "job" in given:
            found = found_by(get_job(db, given["job"]))
        else:
            first = date.fromisoformat(given["date"])
            found = find_cover(db, first, given["days"], given["time_limit_s"], progress)
        if not given["apply"]:
            return as_result(found)
        cover = store_cover(db, job.created_by, found, given["kind"], confirm)
        aims = found.aims.get(given["kind"], {})
    planning = Planning(db, job.created_by, progress, partial(confirm_held, job))
    return dict(CoverSchema().dump(plan_cover(planning, cover, aims, given["time_limit_s"])))
