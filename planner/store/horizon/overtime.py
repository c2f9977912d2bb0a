"""The overtime that stored plans give people, which counts towards their limits on later dates."""

from collections.abc import Iterable
from datetime import date

from sqlalchemy import Connection

from planner.domain.labour import overtime_minutes
from planner.domain.timesheet import Timesheet, overtime_dates_before
from planner.store.plans import find_plan
from planner.store.plants import StoredPlant, require_plant


def overtime_on(
    connection: Connection, stored: StoredPlant, dates: Iterable[date], *, published: bool = False
) -> dict[date, dict[str, int]]:
    """By date and operator. A finished date goes by the plan that was worked to, and another by its latest.

    So a week's drafts fit each other. With `published`, every date goes by that plan if it has one.
    """
    found = {}
    for day in dates:
        worked = find_plan(connection, day, "published") if published or day < stored.present else None
        if plan := worked or find_plan(connection, day):
            found[day] = overtime_minutes(stored.tables, plan.as_solved)
    return found


def timesheet_before(connection: Connection, day: date, *, published: bool = False) -> Timesheet:
    """With the overtime of the dates before this one."""
    stored = require_plant(connection, [day])
    earlier = overtime_on(connection, stored, overtime_dates_before(stored.tables, day), published=published)
    return Timesheet(stored.tables, earlier, stored.rosters)
