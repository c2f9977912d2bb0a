"""Whether the database answers, a scheduler is at work, and its jobs come to an end."""

import logging
from datetime import datetime, timedelta

from sqlalchemy.exc import SQLAlchemyError

from planner.services.settings import Settings
from planner.store.clock import follow_clock
from planner.store.database import Database, cause_of
from planner.store.jobs import open_jobs
from planner.store.marks import get_mark, set_mark
from planner.store.tables.columns import now

log = logging.getLogger(__name__)

HEARTBEAT_S = 10
_CUT_SHORT_OFTEN = 3
_SILENCE = timedelta(seconds=6 * HEARTBEAT_S)


def beat(db: Database, lease_s: float = Settings.lease_s) -> None:
    with db.write() as connection:
        if step := follow_clock(connection, now(), timedelta(seconds=lease_s)):
            log.warning("the clock has gone back by about %.0f s", step.total_seconds())
        set_mark(connection, "scheduler_seen", now())


def check_health(db: Database) -> dict[str, str | datetime | None]:
    try:
        with db.read() as connection:
            seen, waiting = get_mark(connection, "scheduler_seen"), open_jobs(connection)
    except SQLAlchemyError as error:
        log.warning("the health check cannot reach the database: %s", cause_of(error))
        return {"status": "down", "database": "unreachable", "scheduler": "unknown", "jobs": "unknown"}
    scheduler = "ok" if seen and abs(now() - seen) < _SILENCE else "stopped"
    jobs = "retrying" if any(job.attempts > _CUT_SHORT_OFTEN for job in waiting) else "ok"
    status = "ok" if scheduler == jobs == "ok" else "degraded"
    return {
        "status": status,
        "database": "ok",
        "scheduler": scheduler,
        "scheduler_seen_at": seen,
        "jobs": jobs,
    }
