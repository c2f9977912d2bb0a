"""A day with its plan, revisions and pins, from one snapshot of the database."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Literal

from planner.domain.calendar import Stretch
from planner.domain.cell import Downtime, Overtime
from planner.domain.pins import Pin
from planner.domain.plan import Run, Transfer
from planner.domain.plant import Plant
from planner.domain.presence import Presence, presence_on
from planner.domain.revision import Revision
from planner.domain.roster import Absence
from planner.domain.working_days import is_over
from planner.services.plans.missing_stock import dates_to_plan_first, plan_first_warning
from planner.services.plans.reads import require_plan
from planner.services.plans.staleness import as_of_now
from planner.services.reports.remedies import Steps
from planner.store.database import Database
from planner.store.forecasts import forecast_dates, rows_on
from planner.store.jobs import Job, open_jobs
from planner.store.paging import EVERYTHING
from planner.store.pins import StoredPin, pins_between
from planner.store.plans import StoredPlan, find_plan, page_of_revisions
from planner.store.plants import require_plant_on
from planner.store.tables.columns import now

Decision = Literal["accepted", "rejected", "open"]


@dataclass(frozen=True)
class DayBoard:
    """`revisions` are newest first. The `latest` is an older one where a change has been undone.

    `next_forecast` is the first date from this one on that has demand.
    """

    day: date
    plant: Plant
    stored: StoredPlan | None
    revisions: Sequence[Revision]
    pins: Sequence[StoredPin]
    next_forecast: date | None
    job: Job | None
    has_demand: bool
    latest: Revision | None
    plan_first: Sequence[date] = ()

    @property
    def plan_first_warning(self) -> str:
        return plan_first_warning(self.day, self.plan_first)

    @property
    def steps(self) -> Steps | None:
        """Remedies are applied only from the plan that stands, and while its day is not over."""
        if self.stored is None or self.stored.revision != self.latest or self.stored.revision.stale:
            return None
        return None if is_over(self.plant, self.day, now()) else Steps(self.plant, self.stored.plan, now())

    @property
    def published(self) -> Revision | None:
        return next((revision for revision in self.revisions if revision.state == "published"), None)

    @cached_property
    def absent(self) -> frozenset[str]:
        """As known now, which may be later than the plan."""
        return self.plant.absent_on(self.day)

    @cached_property
    def partly_absent(self) -> list[Absence]:
        found = (a for a in self.plant.absences if a.first <= self.day <= a.last and not a.whole_dates)
        return sorted((a for a in found if a.operator not in self.absent), key=lambda away: away.operator)

    @cached_property
    def presence(self) -> dict[str, Presence]:
        return presence_on(self.plant, self.day)

    def is_away(self, operator: str | None, run: Run) -> bool:
        there = self.presence.get(operator or "")
        return any(gone.within(Stretch(run.start, run.end)) for gone in there.away) if there else False

    @cached_property
    def downtime(self) -> list[Downtime]:
        return [stop for stop in self.plant.downtime if stop.first <= self.day <= stop.last]

    @cached_property
    def overtime(self) -> list[Overtime]:
        return [extra for extra in self.plant.overtime if extra.date == self.day and extra.minutes]

    def name(self, operator: str) -> str:
        """The name in the plan if it has one, since the plant may have changed."""
        return self._names.get(operator) or self.plant.name_of(operator)

    @cached_property
    def _names(self) -> dict[str | None, str]:
        runs = (run for cell in self.stored.plan.cells for run in cell.runs) if self.stored else ()
        return {one.operator: one.name for run in runs for one in run.assignments}

    def pin_text(self, pin: Pin) -> str:
        return pin.told(self.plant)

    def decision(self, move: Transfer) -> Decision:
        person = self.plant.operator_by_code.get(move.operator or "")
        origin = person.home if person else move.from_cell
        away = move.from_cell if origin == move.to_cell else move.to_cell
        for pin in (stored.pin for stored in self.pins if stored.pin.cell == away):
            if pin.from_cell == origin or (pin.operator and pin.operator == move.operator):
                return "accepted" if pin.kind == "assign" else "rejected"
        return "open"


def day_board(db: Database, day: date, revision: int | None = None) -> DayBoard:
    with db.read() as connection:
        latest = find_plan(connection, day)
        shown = require_plan(connection, day, revision) if revision else latest
        revisions = {
            one.revision: as_of_now(connection, one)
            for one in page_of_revisions(connection, day, EVERYTHING).items
        }
        shown = shown and replace(shown, revision=revisions[shown.revision.revision])
        return DayBoard(
            day,
            require_plant_on(connection, day),
            shown,
            list(revisions.values()),
            pins_between(connection, day, day),
            next(iter(forecast_dates(connection, day)), None),
            next((job for job in open_jobs(connection, "plan") if _covers(job, day)), None),
            any(row.quantity for row in rows_on(connection, day)),
            revisions[latest.revision.revision] if latest else None,
            dates_to_plan_first(connection, shown) if shown else (),
        )


def _covers(job: Job, day: date) -> bool:
    """The scheduler's jobs name no date: they find theirs when they run."""
    if "date" not in job.arguments:
        return False
    first = date.fromisoformat(job.arguments["date"])
    return bool(first <= day < first + timedelta(days=job.arguments["days"]))
