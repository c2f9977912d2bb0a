"""Reading jobs, and the files that wait with them."""

from planner.domain.errors import NotFoundError
from planner.files.source import Source
from planner.services.queries import by_id, in_snapshot
from planner.store.database import Database
from planner.store.jobs import Job, files_of, find_job, page_of_jobs

require_job = by_id("job", find_job)
get_job = in_snapshot(require_job)
list_jobs = in_snapshot(page_of_jobs)


def waiting_files(db: Database, job_id: int) -> tuple[Job, list[Source]]:
    with db.read() as connection:
        job, sources = require_job(connection, job_id), files_of(connection, job_id)
    if job.kind != "import" or not sources:
        raise NotFoundError.at("upload", f"job {job_id} holds no files any more; upload them again")
    return job, sources
