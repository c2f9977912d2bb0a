"""People by day with the plans that place them, from one snapshot of the database."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from planner.domain.calendar import WorkedShift
from planner.domain.cell import Cell
from planner.domain.labour import overtime_minutes, published_presence
from planner.domain.plant import Plant
from planner.domain.timesheet import Timesheet, Work
from planner.domain.turns import Turns
from planner.domain.week import PersonWeek, people_by_day
from planner.domain.working_days import date_at_work
from planner.domain.working_time import LimitBreach
from planner.store.database import Database
from planner.store.horizon.overtime import timesheet_before
from planner.store.plans import StoredPlan, Which, find_plan, find_roster
from planner.store.plants import require_plant
from planner.store.tables.columns import now


@dataclass(frozen=True)
class Week:
    """Of any length. The dates before `present` are over."""

    plant: Plant
    dates: Sequence[date]
    present: date
    plans: Mapping[date, StoredPlan]
    people: Sequence[PersonWeek]
    shifts: Mapping[date, Sequence[WorkedShift]]
    timesheet: Timesheet
    """From the roster as it stands or as it was published, with the overtime that these plans give."""

    @cached_property
    def breaches(self) -> dict[tuple[str, date], list[LimitBreach]]:
        """By operator and date, the limits that someone is beyond then."""
        days = ((code, day) for day in self.dates for code in self.timesheet.roster(day))
        return {key: own for key in days if (own := list(self.timesheet.exceeded(*key)))}

    @property
    def cells(self) -> dict[str, Cell]:
        """Of any of its dates."""
        return {cell.code: cell for day in self.dates for cell in self.plant.on(day).cells}

    @property
    def has_roster(self) -> bool:
        return bool(self.people or self.plant.items_to_come("operators"))

    @property
    def drafts(self) -> dict[date, int]:
        """The revisions that wait to be published. One without a forecast would send everyone home."""
        return {
            day: stored.revision.revision
            for day, stored in self.plans.items()
            if day >= self.present
            and stored.revision.state != "published"
            and not stored.plan.forecast_missing
        }

    @property
    def outdated(self) -> bool:
        return any(day >= self.present and stored.revision.stale for day, stored in self.plans.items())


def read_week(db: Database, dates: Sequence[date], which: Which = "latest") -> Week:
    """A date that is over has the plan that was worked to.

    What is shown as published comes from that plan alone.
    """
    with db.read() as connection:
        plant, plans = require_plant(connection, dates).plant, {}
        present = date_at_work(plant, now())
        for day in dates:
            worked = find_plan(connection, day, "published") if day < present else None
            if stored := worked or find_plan(connection, day, which):
                plans[day] = stored
        found = (
            (day, find_roster(connection, one.revision)) for day, one in plans.items() if which == "published"
        )
        rosters = {day: roster for day, roster in found if roster}
        earlier = timesheet_before(connection, dates[0], published=which == "published").overtime
    overtime = {
        day: Turns.of(one.as_solved).overtime if day in rosters else overtime_minutes(plant, one.as_solved)
        for day, one in plans.items()
    }
    published = {
        day: {
            code: own
            for code, there in published_presence(plans[day].plan, one).items()
            if (own := Work.of(there))
        }
        for day, one in rosters.items()
    }
    people = people_by_day(
        plant, dates, {day: stored.plan for day, stored in plans.items()}, present, rosters
    )
    shifts = {day: rosters[day].shifts if day in rosters else plant.shifts_on(day) for day in dates}
    return Week(
        plant, dates, present, plans, people, shifts, Timesheet(plant, {**earlier, **overtime}, published)
    )
