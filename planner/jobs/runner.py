"""Running jobs to their end."""

import logging
import time
from contextlib import nullcontext

from sqlalchemy.exc import OperationalError

from planner.domain.errors import CutShortError, InputError, Problem
from planner.jobs.lease import Lease, LeaseEndedError
from planner.jobs.tasks import TASKS
from planner.services.running.runtime import Runtime
from planner.services.settings import Settings
from planner.store.database import Database, cause_of
from planner.store.jobs import MOST_ATTEMPTS
from planner.wording import say

log = logging.getLogger(__name__)


def run_pending(db: Database, settings: Settings) -> int:
    """Run every job that is free now, in this thread. Returns how many ran."""
    count = 0
    while lease := Lease.take(db, settings.lease_s):
        run_job(Runtime(db, settings), lease)
        count += 1
    return count


def run_job(runtime: Runtime, lease: Lease) -> None:
    job, started = lease.job, time.monotonic()
    log.info("job %d (%s, by %s) starts, attempt %d", job.id, job.kind, job.created_by, job.attempts)
    try:
        problems = _attempt(runtime, lease)
        if problems:
            lease.finish(state="failed", errors=[{"field": p.place, "detail": p.cause} for p in problems])
            log.warning("job %d failed: %s", job.id, problems[0])
        else:
            log.info("job %d is done after %.1f s", job.id, time.monotonic() - started)
    except LeaseEndedError:
        log.info("job %d stops: it is cancelled, or left to another runner", job.id)
    except CutShortError as error:
        log.info("job %d is queued again: %s", job.id, error)
        lease.give_back()
    except OperationalError as error:
        log.warning(
            "job %d lost the database, and runs again when its lease ends: %s", job.id, cause_of(error)
        )


def _attempt(runtime: Runtime, lease: Lease) -> tuple[Problem, ...]:
    job = lease.job
    if job.given_up:
        cause = say("given up after being cut short {times} times; see the server's log", times=MOST_ATTEMPTS)
        return (Problem("", cause),)
    try:
        # An import commits with its job's end: run twice, it could undo an edit made in between.
        with lease.renewed(), runtime.db.together() if job.kind == "import" else nullcontext():
            lease.finish(state="done", result=TASKS[job.kind](runtime, job, lease.report))
    except InputError as error:
        return error.problems
    except (LeaseEndedError, CutShortError, OperationalError):
        raise
    except Exception as error:
        log.exception("job %d met an internal error", job.id)
        return (Problem("", say("internal error: {error}", error=repr(error)[:480])),)
    return ()
