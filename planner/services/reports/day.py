"""A day with its plan, revisions and pins, from one snapshot of the database."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Literal

from planner.domain.calendar import Stretch, WorkedShift
from planner.domain.cell import Downtime, Overtime
from planner.domain.comparison import Comparison
from planner.domain.pins import Pin
from planner.domain.plan import Idle, Plan, Run, Transfer
from planner.domain.plant import Plant
from planner.domain.presence import Presence, presence_on
from planner.domain.revision import Revision
from planner.domain.roster import Absence, Operator
from planner.domain.units import in_counting_order
from planner.domain.worked_plan import from_moment
from planner.domain.working_days import is_over, replan_moment
from planner.services.plans.missing_stock import dates_to_plan_first, plan_first_warning
from planner.services.plans.reads import require_plan
from planner.services.plans.staleness import as_of_now, is_behind
from planner.staffing.compare import compare_plans
from planner.store.database import Database
from planner.store.forecasts import forecast_dates, rows_on
from planner.store.jobs import Job, open_jobs
from planner.store.paging import EVERYTHING
from planner.store.pins import StoredPin, pins_between
from planner.store.plans import StoredPlan, find_plan, page_of_revisions, published_revisions
from planner.store.plants import require_plant
from planner.store.tables.columns import now

# How far the dated entries are read, to say until when someone is off and what was left down.
_LOOK_BACK, _LOOK_AHEAD = timedelta(days=4), timedelta(days=31)
_TIME_TO_PUBLISH = timedelta(minutes=5)

Decision = Literal["accepted", "rejected", "open"]


@dataclass(frozen=True)
class DayBoard:
    """`revisions` are newest first. The `latest` is an older one where a change has been undone.

    `next_forecast` is the first date from this one on that has demand. The plan `on_the_floor` is the
    published one, or else the latest.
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
    on_the_floor: StoredPlan | None
    outdated_later: Sequence[date]
    """The dates after it whose published plan is stale."""
    plan_first: Sequence[date] = ()

    @property
    def plan_first_warning(self) -> str:
        return plan_first_warning(self.day, self.plan_first)

    @cached_property
    def is_over(self) -> bool:
        return is_over(self.plant, self.day, now())

    @cached_property
    def moves(self) -> Comparison | None:
        """What publishing the draft would change for the floor, from its moment on."""
        draft, floor = self.stored, self.on_the_floor
        if (
            not (draft and floor and self.published)
            or draft.revision.state != "draft"
            or draft.revision.stale
        ):
            return None
        if (moment := draft.plan.replanned_from) is None:
            return compare_plans(floor.plan, draft.plan)
        return compare_plans(*(self._left_of(one.plan, moment) for one in (floor, draft)))

    def _left_of(self, plan: Plan, moment: datetime) -> Plan:
        """Whoever has no route left is spare if they are still there, and else absent."""
        due = [(Idle(code, own.shift.code, ""), own) for code, own in self.presence.items()]
        there = tuple(idle for idle, own in due if any(span.end > moment for span in own.spans))
        gone = tuple(idle for idle, own in due if all(span.end <= moment for span in own.spans))
        return replace(from_moment(plan, moment), spare=there, absent=gone)

    @cached_property
    def draft_is_late(self) -> bool:
        """Whether the draft has people move at a time that is well past."""
        moment = replan_moment(self.plant, self.day, now(), self.published is not None)
        if not (moment and self.stored and self.moves) or self.is_over:
            return False
        return is_behind(self.stored.plan, moment - _TIME_TO_PUBLISH)

    @property
    def published(self) -> Revision | None:
        return next((revision for revision in self.revisions if revision.state == "published"), None)

    @cached_property
    def absent(self) -> frozenset[str]:
        """As known now, which may be later than the plan."""
        return self.plant.absent_on(self.day)

    @cached_property
    def absences(self) -> list[Absence]:
        found = (one for one in self.plant.absences if one.first <= self.day <= one.last)
        return sorted(found, key=lambda away: (away.operator, away.start or 0))

    @cached_property
    def presence(self) -> dict[str, Presence]:
        return presence_on(self.plant, self.day)

    def people_by_shift(self, moment: datetime) -> list[tuple[WorkedShift | None, list[Operator]]]:
        """The shifts at work or to come are first, and those who have none are last."""
        groups: dict[WorkedShift | None, list[Operator]] = {
            shift: [] for shift in sorted(self.plant.shifts_on(self.day), key=lambda s: s.end <= moment)
        }
        for one in sorted(self.plant.operators, key=lambda one: in_counting_order(one.name or one.code)):
            if one.last is None or one.last >= self.day:
                there = self.presence.get(one.code)
                groups.setdefault(there.shift if there else None, []).append(one)
        return [(shift, people) for shift, people in groups.items() if people]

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
            require_plant(connection, [day - _LOOK_BACK, day + _LOOK_AHEAD]).tables.on(day),
            shown,
            list(revisions.values()),
            pins_between(connection, day, day),
            next(iter(forecast_dates(connection, day)), None),
            next((job for job in open_jobs(connection, "plan") if _covers(job, day)), None),
            any(row.quantity for row in rows_on(connection, day)),
            revisions[latest.revision.revision] if latest else None,
            find_plan(connection, day, "published") or latest,
            [
                one.date
                for one in published_revisions(connection, day + timedelta(days=1), day + _LOOK_AHEAD)
                if one.stale
            ],
            dates_to_plan_first(connection, shown) if shown else (),
        )


def _covers(job: Job, day: date) -> bool:
    """The scheduler's jobs name no date: they find theirs when they run."""
    if "date" not in job.arguments:
        return False
    first = date.fromisoformat(job.arguments["date"])
    return bool(first <= day < first + timedelta(days=job.arguments["days"]))
