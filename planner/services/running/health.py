"""Whether the database answers and a scheduler is at work."""

import logging
from datetime import datetime, timedelta

from sqlalchemy.exc import SQLAlchemyError

from planner.services.settings import Settings
from planner.store.clock import follow_clock
from planner.store.database import Database, cause_of
from planner.store.marks import get_mark, set_mark
from planner.store.tables.columns import now

log = logging.getLogger(__name__)

HEARTBEAT_S = 10
_SILENCE = timedelta(seconds=6 * HEARTBEAT_S)


def beat(db: Database, lease_s: float = Settings.lease_s) -> None:
    with db.write() as connection:
        if step := follow_clock(connection, now(), timedelta(seconds=lease_s)):
            log.warning("the clock has gone back by about %.0f s", step.total_seconds())
        set_mark(connection, "scheduler_seen", now())


def check_health(db: Database) -> dict[str, str | datetime | None]:
    try:
        with db.read() as connection:
            seen = get_mark(connection, "scheduler_seen")
    except SQLAlchemyError as error:
        log.warning("the health check cannot reach the database: %s", cause_of(error))
        return {"status": "down", "database": "unreachable", "scheduler": "unknown"}
    status, scheduler = ("ok", "ok") if seen and abs(now() - seen) < _SILENCE else ("degraded", "stopped")
    return {"status": status, "database": "ok", "scheduler": scheduler, "scheduler_seen_at": seen}
