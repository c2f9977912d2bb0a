"""While a long levelling goes on, dates that have no plan yet get their drafts.

The work may end at any of them. So a draft is stored only if it follows on from the stored plans before it,
and no stored plan after it counts on other stock. Its targets stand for no input, so they are levelled again.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from sqlalchemy import Connection

from planner.domain.demand import Demand
from planner.domain.levelling import Figures
from planner.domain.plan import Plan
from planner.domain.targets import LevelledHorizon
from planner.services.plans.day_input import StoredDay
from planner.services.plans.levelled_day import Solved, follows_overtime, reusable, stored_row, with_targets
from planner.services.plans.staleness import read_date_plans
from planner.services.plans.writing import writing
from planner.store.database import Database
from planner.store.fingerprints import own_fingerprint_of
from planner.store.horizon.levellings import replace_levelled
from planner.store.plans import planned_fingerprints, set_levelling_gap
from planner.store.tables.columns import now


@dataclass
class EarlyDrafts:
    """`days` are the horizon's, as they were when the work began. `keep` stores a plan."""

    db: Database
    days: Mapping[date, StoredDay]
    asked: Collection[date]
    guard: Callable[[Connection], None]
    keep: Callable[[Connection, Solved], None]
    _next: date | None = field(default=None, init=False)

    def offer(self, demand: Demand, plan: Plan, seconds: float) -> None:
        """It is given the dates in order, and may be given them again from the first."""
        day = self.days[plan.date]
        if plan.date not in (min(self.days), self._next):
            return
        nothing_to_do = plan.forecast_missing and not plan.operators and not day.plans.latest
        follows_on = nothing_to_do or reusable(day, demand) or self._store(day, demand, plan, seconds)
        self._next = plan.date + timedelta(days=1) if follows_on else None

    def _store(self, day: StoredDay, demand: Demand, plan: Plan, seconds: float) -> bool:
        """Whether the date now has this plan."""
        if plan.date not in self.asked or day.plans.latest or day.plans.moment or follows_overtime(day):
            return False
        stock = sum(one.stock for one in plan.cells)
        figures = Figures(plan.weighted_shortfall, 0, plan.operators, plan.operators, 0, stock)
        alone = LevelledHorizon(plan.date, plan.date, now(), figures, figures, None, unfinished=True)
        with writing(self.db) as connection:
            self.guard(connection)
            plans, given = read_date_plans(connection, plan.date), with_targets(day, demand)
            if plans.current_for(given.fingerprint):
                return True
            later = planned_fingerprints(connection, plan.date + timedelta(days=1), max(self.days))
            if later or plans.baseline or own_fingerprint_of(connection, plan.date) != day.own_fingerprint:
                return False
            replace_levelled(connection, plan.date, plan.date, [stored_row(day, "", demand, plan, alone)])
            self.keep(connection, Solved(replace(given, plans=plans), plan, seconds))
            set_levelling_gap(connection, plan.date, True)
        return True
