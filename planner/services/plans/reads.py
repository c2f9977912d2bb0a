"""Reading a date's revisions and pins."""

import json
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import Connection

from planner.domain import limits
from planner.domain.comparison import Comparison
from planner.domain.errors import NotFoundError
from planner.domain.presence import shift_of
from planner.domain.revision import Revision
from planner.domain.turns import Tally, tally
from planner.domain.update import item_of
from planner.domain.workday import Workday, workdays
from planner.services.plans.day_input import history_before
from planner.services.plans.missing_stock import dates_to_plan_first
from planner.services.plans.staleness import as_of_now
from planner.services.queries import by_id, in_snapshot
from planner.staffing.compare import compare_plans
from planner.store.database import Database
from planner.store.paging import Page, Window
from planner.store.pins import find_pin, pins_between
from planner.store.plans import (
    StoredPlan,
    Which,
    find_plan,
    page_of_dates,
    page_of_revisions,
    revision_before,
)
from planner.store.plants import require_plant, require_plant_on
from planner.wording import say


def require_plan(connection: Connection, day: date, which: Which = "latest") -> StoredPlan:
    stored = find_plan(connection, day, which)
    if stored is None:
        causes = {
            "latest": say("{day:date} has not been planned", day=day),
            "published": say("{day:date} has no published plan", day=day),
        }
        raise NotFoundError.at(
            "date", causes.get(str(which), say("{day:date} has no revision {number}", day=day, number=which))
        )
    return stored


def _as_of_now(connection: Connection, stored: StoredPlan) -> StoredPlan:
    revision = as_of_now(connection, stored.revision)
    return stored if revision is stored.revision else replace(stored, revision=revision)


def get_plan(db: Database, day: date, which: Which = "latest") -> StoredPlan:
    with db.read() as connection:
        return _as_of_now(connection, require_plan(connection, day, which))


def plan_json(db: Database, day: date, which: Which = "latest") -> str:
    """As the API serves it, from one snapshot."""
    with db.read() as connection:
        stored = _as_of_now(connection, require_plan(connection, day, which))
        more = _plan_first(connection, stored)
    return f"{json.dumps(more)[:-1]}, {stored.as_json()[1:]}" if more else stored.as_json()


def _plan_first(connection: Connection, stored: StoredPlan) -> dict[str, list[str]]:
    """For JSON, which leaves it out where there are none."""
    earlier = dates_to_plan_first(connection, stored)
    return {"plan_first": [day.isoformat() for day in earlier]} if earlier else {}


def list_revisions(db: Database, day: date, window: Window) -> Page[Revision]:
    with db.read() as connection:
        page = page_of_revisions(connection, day, window)
        return replace(page, items=[as_of_now(connection, one) for one in page.items])


def get_tally(db: Database, day: date) -> Tally:
    """Of the turns in the four weeks before a date."""
    with db.read() as connection:
        return tally(history_before(connection, require_plant(connection, ()).tables, day), day)


plan_first_field = in_snapshot(_plan_first)
get_dates_to_plan_first = in_snapshot(dates_to_plan_first)
plan_if_any = in_snapshot(find_plan)
list_planned_dates = in_snapshot(page_of_dates)
require_pin = by_id("pin", find_pin)
get_pin = in_snapshot(require_pin)
get_pins = in_snapshot(pins_between)


def has_plans(db: Database) -> bool:
    return bool(list_planned_dates(db, limits.FIRST_DATE, limits.LAST_DATE, Window(page_size=1)).items)


def get_plans(db: Database, dates: list[date], which: Which = "latest") -> list[StoredPlan]:
    """The plans of those dates that have one; at least one must."""
    with db.read() as connection:
        found = [
            _as_of_now(connection, stored) for day in dates if (stored := find_plan(connection, day, which))
        ]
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
                connection,
                day,
                later.revision.baseline or revision_before(connection, day, later.revision.revision),
            )
    return RevisionComparison(earlier.revision, later.revision, compare_plans(earlier.plan, later.plan))


def operator_day(db: Database, day: date, code: str, which: Which) -> tuple[Revision, Workday]:
    with db.read() as connection:
        stored = require_plan(connection, day, which)
        workday = workdays(stored.plan).get(code)
        if workday is None:
            plant = require_plant_on(connection, day)
            operator = item_of(plant, "operators", code)
            workday = Workday(code, operator.name, "off", shift_of(plant, operator, day))
    return stored.revision, workday
