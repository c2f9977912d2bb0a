"""Publishing a revision."""

from datetime import date

from sqlalchemy import Connection

from planner.domain.errors import ConflictError
from planner.services.plans.reads import require_plan
from planner.services.plans.staleness import refresh
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.events import emit
from planner.store.plans import StoredPlan, set_published


def publish(
    db: Database, actor: str, day: date, revision: int | None = None, *, allow_stale: bool = False
) -> StoredPlan:
    """Publish a revision, by default the latest. Publishing the published one again changes nothing."""
    with db.write() as connection:
        number = require_plan(connection, day, revision or "latest").revision.revision
        refresh(connection, day)
        stored = require_plan(connection, day, number)
        if stored.revision.state == "published":
            return stored
        if stored.revision.stale and not allow_stale:
            raise ConflictError.at(
                "revision",
                f"the input for {day} has changed since revision {number} was made; "
                "plan again, or publish it as it is with the option allow_stale (--allow-stale)",
            )
        return publish_revision(connection, actor, stored)


def publish_revision(connection: Connection, actor: str, stored: StoredPlan) -> StoredPlan:
    revision = stored.revision
    set_published(connection, revision.date, revision.revision, actor)
    log_change(connection, actor, "publish", f"{revision.date} revision {revision.revision}")
    about = {"date": revision.date.isoformat(), "revision": revision.revision}
    figures = {"operators": revision.operators, "shortfall": revision.shortfall, "published_by": actor}
    emit(connection, "plan.published", about | figures)
    if revision.stale:
        emit(connection, "plan.stale", about)
    return require_plan(connection, revision.date, revision.revision)
