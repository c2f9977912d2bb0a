"""Reading a date's revisions and pins."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection

from planner.domain.comparison import Comparison
from planner.domain.errors import NotFoundError
from planner.domain.revision import Revision
from planner.domain.workday import Workday, workdays
from planner.services.plant.reads import item_of, require_plant
from planner.staffing.compare import compare_plans
from planner.store.database import Database
from planner.store.pins import StoredPin, find_pin
from planner.store.plans import StoredPlan, Which, find_plan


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


def operator_day(db: Database, day: date, code: str, which: Which) -> tuple[Revision, Workday]:
    with db.read() as connection:
        stored = require_plan(connection, day, which)
        workday = workdays(stored.plan).get(code)
        if workday is None:
            operator = item_of(require_plant(connection).plant, "operators", code)
            workday = Workday(code, operator.name, "off", operator.shift)
    return stored.revision, workday


def require_pin(connection: Connection, pin_id: int) -> StoredPin:
    stored = find_pin(connection, pin_id)
    if stored is None:
        raise NotFoundError.at("pin", f"there is no pin {pin_id}")
    return stored
