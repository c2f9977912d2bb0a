"""Reading, publishing and comparing the revisions of a date."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection

from planner.domain.comparison import Comparison
from planner.domain.errors import ConflictError, NotFoundError
from planner.domain.revision import Revision
from planner.services.staleness import refresh
from planner.staffing.compare import compare_plans
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.events import emit
from planner.store.plans import StoredPlan, Which, find_plan, set_published


def require_plan(connection: Connection, day: date, which: Which = "latest") -> StoredPlan:
    stored = find_plan(connection, day, which)
    if stored is None:
        causes = {"latest": "has not been planned", "published": "has no published plan"}
        raise NotFoundError.at("date", f"{day} " + causes.get(str(which), f"has no revision {which}"))
    return stored


def get_plan(db: Database, day: date, which: Which = "latest") -> StoredPlan:
    with db.read() as connection:
        return require_plan(connection, day, which)


def get_plans(db: Database, dates: list[date], which: Which = "latest") -> list[StoredPlan]:
    """The plans of those dates that have one; at least one must."""
    with db.read() as connection:
        found = [stored for day in dates if (stored := find_plan(connection, day, which))]
        return found or [require_plan(connection, dates[0], which)]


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


@dataclass(frozen=True)
class RevisionComparison:
    before: Revision
    after: Revision
    comparison: Comparison


def compare_revisions(
    db: Database, day: date, before: int | None = None, after: int | None = None
) -> RevisionComparison:
    """By default the latest revision against the published one, or else against the one before it."""
    with db.read() as connection:
        later = require_plan(connection, day, after or "latest")
        earlier = require_plan(connection, day, before) if before else find_plan(connection, day, "published")
        if earlier is None or (before is None and earlier.revision == later.revision):
            earlier = require_plan(
                connection, day, later.revision.baseline or max(later.revision.revision - 1, 1)
            )
    return RevisionComparison(earlier.revision, later.revision, compare_plans(earlier.plan, later.plan))
