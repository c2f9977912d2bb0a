"""Reading jobs, and the files that wait with them."""

from dataclasses import replace

from planner.domain.errors import ForbiddenError, NotFoundError
from planner.files.source import Source
from planner.services.access.rights import is_withheld, job_as_shown
from planner.services.queries import by_id
from planner.store.database import Database
from planner.store.jobs import Job, JobState, files_of, find_job, page_of_jobs
from planner.store.paging import Page, Window
from planner.wording import say

require_job = by_id("job", find_job)


def get_job(db: Database, job_id: int) -> Job:
    with db.read() as connection:
        return job_as_shown(require_job(connection, job_id))


def list_jobs(db: Database, state: JobState | None, window: Window) -> Page[Job]:
    with db.read() as connection:
        page = page_of_jobs(connection, state, window)
    return replace(page, items=[job_as_shown(job) for job in page.items])


def waiting_files(db: Database, job_id: int) -> tuple[Job, list[Source]]:
    with db.read() as connection:
        job, sources = require_job(connection, job_id), files_of(connection, job_id)
    if is_withheld(job):
        cause = say("job {job} is an admin's upload, and takes the admin role", job=job_id)
        raise ForbiddenError.at("upload", cause)
    if job.kind != "import" or not sources:
        raise NotFoundError.at(
            "upload", say("job {job_id} holds no files any more; upload them again", job_id=job_id)
        )
    return job, sources
