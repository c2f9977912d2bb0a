"""Reading jobs, and the files that wait with them."""

from sqlalchemy import Connection

from planner.domain.errors import NotFoundError
from planner.files.source import Source
from planner.store.database import Database
from planner.store.jobs import Job, files_of, find_job


def waiting_files(db: Database, job_id: int) -> tuple[Job, list[Source]]:
    with db.read() as connection:
        job, sources = require_job(connection, job_id), files_of(connection, job_id)
    if job.kind != "import" or not sources:
        raise NotFoundError.at("upload", f"job {job_id} holds no files any more; upload them again")
    return job, sources


def require_job(connection: Connection, job_id: int) -> Job:
    job = find_job(connection, job_id)
    if job is None:
        raise NotFoundError.at("job", f"there is no job {job_id}")
    return job
