"""The moment from which a date is planned again. Before it, the published plan stands."""

from datetime import date, datetime, timedelta

from sqlalchemy import Connection

from planner.domain.calendar import instant, local, moment_near
from planner.domain.errors import ConflictError
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.shifts import DAY_MINUTES
from planner.services.plant.working_days import working_time
from planner.store.plans import StoredPlan, find_plan
from planner.store.tables.columns import now
from planner.wording import say

_MINUTE = timedelta(minutes=1)


def replan_moment(
    plant: Plant, day: date, published: StoredPlan | None, asked: int | None = None
) -> datetime | None:
    """None plans the whole date. `asked` is a time on the clock; without it, a date under way takes now."""
    if published is None and asked is not None:
        raise ConflictError.at(
            "from",
            say("{day:date} has no published plan to keep until then; plan the whole date instead", day=day),
        )
    if published is None or (work := working_time(plant, day)) is None:
        return None
    if asked is not None:
        moment = moment_near(day, asked, work, plant.zone)
    elif (present := now()) < max(work.end, instant(day, DAY_MINUTES, plant.zone)):
        moment = local(present + (work.start - present) % _MINUTE, plant.zone)
    else:
        return None
    return moment if moment > work.start else None


def fixed_past(connection: Connection, plant: Plant, day: date) -> tuple[Plan | None, datetime | None]:
    """Of a date under way, the published plan and the moment up to which it stands."""
    published = find_plan(connection, day, "published")
    moment = replan_moment(plant, day, published)
    return published.plan if published and moment else None, moment
