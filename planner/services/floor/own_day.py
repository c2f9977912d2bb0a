"""One person's published day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from planner.domain.presence import roster_on
from planner.domain.roster import Absence
from planner.domain.update import item_to_come
from planner.domain.workday import Workday, workdays
from planner.domain.working_days import date_at_work, next_working_day
from planner.services.access.rights import may
from planner.services.floor.published import guard_history
from planner.services.plans.reads import plan_if_any
from planner.services.plant.reads import get_plant
from planner.store.database import Database
from planner.store.plans import StoredPlan

_DAYS_AHEAD = 31


@dataclass(frozen=True)
class OwnDay:
    """`stored` is None until a plan is published. Below a viewer, being absent reads as a day off."""

    date: date
    stored: StoredPlan | None
    workday: Workday
    absences: Sequence[Absence] = ()


def own_day(db: Database, code: str, now: datetime, day: date | None = None) -> OwnDay:
    """By default the day of their shift at work, or of their next."""
    day = day or _next_day(db, code, now)
    plant = get_plant(db, [now.date(), day])
    guard_history(plant, day, now)
    stored = plan_if_any(db, day, "published")
    if (workday := _workday(stored, code)) is None:
        person = plant.on(day).operator_by_code.get(code) or item_to_come(plant, "operators", code)
        workday = Workday(code, person.name, "off")
    known = plant.absences if may("viewer") else ()
    return OwnDay(day, stored, workday, [a for a in known if a.operator == code and a.first <= day <= a.last])


def _workday(stored: StoredPlan | None, code: str) -> Workday | None:
    found = workdays(stored.plan).get(code) if stored else None
    return None if found and found.status == "absent" and not may("viewer") else found


def _next_day(db: Database, code: str, now: datetime) -> date:
    """A published plan outranks the roster: opening on a day with no work would betray an absence."""
    plant = get_plant(db, [now.date(), now.date() + timedelta(days=_DAYS_AHEAD)])
    first = date_at_work(plant, now)
    for day in (first + timedelta(days=offset) for offset in range(_DAYS_AHEAD)):
        if (stored := plan_if_any(db, day, "published")) and (workday := _workday(stored, code)):
            ends = [shift.end for shift in stored.plan.shifts if shift.shift == workday.shift]
            ends += [duty.run.end for duty in workday.duties]
        elif stored and not may("viewer"):
            continue
        else:
            ends = [shift.end] if (shift := roster_on(plant, day).get(code)) else []
        if any(end > now for end in ends):
            return day
    return next_working_day(plant, now)
