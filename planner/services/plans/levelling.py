"""Levelling the stored input, and keeping the stored targets up to date while dates are planned."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import partial
from itertools import count
from time import monotonic
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection

from planner.domain.calendar import horizon
from planner.domain.demand import Demand
from planner.domain.levelling import HorizonScore, Levelling
from planner.domain.plan import Plan
from planner.domain.progress import Progress, silent
from planner.domain.stock import units
from planner.domain.targets import LevelledHorizon, with_counts
from planner.domain.timesheet import overtime_dates_before
from planner.domain.turns import Turns
from planner.services.plans.day_input import StoredDay, StoredHorizon, history_before, read_days, read_horizon
from planner.services.plans.early_drafts import EarlyDrafts
from planner.services.plans.interruption import MOST_DROPS, OutdatedError, watched
from planner.services.plans.levelled_day import Solved as Solved
from planner.services.plans.levelled_day import (
    as_stored_before,
    follows_overtime,
    is_for,
    reusable,
    stored_row,
    with_exact_shares,
    with_targets,
)
from planner.services.plans.records import opening_on
from planner.services.plans.small_changes import Setting, barely_changed, setting_of
from planner.services.plans.staleness import (
    current_levelling,
    follow_new_codes,
    levelling_digest,
    note_fingerprints,
    stands_as_worked,
)
from planner.services.plans.writing import writing
from planner.staffing.checker import BreachError
from planner.staffing.checker.case import Breach
from planner.store.database import Database
from planner.store.horizon.levellings import LevelledDate, levelled_between, replace_levelled
from planner.store.marks import call_scheduler, get_mark
from planner.store.measurements import measure
from planner.store.plans import planned_fingerprints, set_levelling_gap
from planner.store.plants import require_plant
from planner.store.records import final_dates
from planner.store.tables.columns import now

if TYPE_CHECKING:
    from planner.staffing.levelling.rolled import Aim
    from planner.staffing.problem.parts import DayInput


@dataclass
class Leveller:
    """Serves one run of planning. `ready` has the new plans that its levelling made, which need no solve.

    The search for targets takes the limit of a date's plan, unless `search_limit_s` gives another. If a
    levelling fails the checker, that is kept in `breaches`, and the dates keep the targets that they have.
    The result is no worse than the stored targets, or the `aims` that a cover counts on. Where it takes
    long, `keep` stores the early drafts of the dates that are asked for. Those dates are then in `kept`.
    """

    db: Database
    horizon_days: int
    time_limit_s: float
    progress: Progress = silent
    again: bool = False
    search_limit_s: float | None = None
    ready: dict[date, Solved] = field(default_factory=dict)
    corrected: bool = False
    breaches: list[Breach] = field(default_factory=list)
    aims: Mapping[tuple[str, date], "Aim"] = field(default_factory=dict)
    keep: Callable[[Connection, Solved], None] | None = None
    kept: set[date] = field(default_factory=set)
    _until: date = date.min
    _took_s: dict[date, float] = field(default_factory=dict)

    def cover(self, dates: Sequence[date], replan_from: int | None = None) -> None:
        """Level the horizon of these dates, unless that has been done from the same input."""
        if dates[0] > self._until:
            self._level(dates, replan_from, None)

    def leaves_apart(self, dates: Sequence[date]) -> bool:
        """Whether no stock, backlog or overtime passes between these dates, once they have been covered."""
        with self.db.read() as connection:
            levelled = levelled_between(connection, dates[0], dates[-1])
            plant = require_plant(connection, dates).tables
        overtime = any(overtime_dates_before(plant, day) for day in dates)
        return dates[-1] <= self._until and not (levelled or overtime or self.breaches)

    def correct(self, dates: Sequence[date], replan_from: int | None, solved: Solved) -> None:
        """Level again round a plan of the first date that makes something else than was assumed."""
        self.corrected = True
        self._level(dates, replan_from, solved)

    def _level(self, dates: Sequence[date], replan_from: int | None, solved: Solved | None) -> None:
        for drops in count():
            try:
                self._level_once(dates, replan_from, solved, patient=drops >= MOST_DROPS)
            except OutdatedError:
                continue
            except BreachError as error:
                self.corrected = True
                self.breaches += [replace(one, subject=f"levelling, {one.subject}") for one in error.breaches]
            return

    def _level_once(
        self, dates: Sequence[date], replan_from: int | None, solved: Solved | None, patient: bool
    ) -> None:
        with self.db.read() as connection:
            changed, present = get_mark(connection, "last_change"), require_plant(connection, ()).present
            # A date that has been worked is levelled again only once an entry has corrected it, and the
            # dates to come then start from its record, whatever its new draft makes.
            worked = bool(final_dates(connection, dates[0], dates[0]))
            if worked and not solved and stands_as_worked(connection, dates[0]):
                return
            given = read_horizon(connection, dates, self.horizon_days)
            first = given.dates[0]
            last = (
                min(given.dates[-1], present - timedelta(days=1))
                if worked and given.links_dates
                else given.dates[-1]
            )
            self._until, outdated = last, levelled_between(connection, first, last)
            rows = current_levelling(connection, given.dates) if given.links_dates and not solved else []
            if (rows and not (self.again or self.aims)) or not (given.links_dates or outdated):
                return
            if given.links_dates:
                digests = [levelling_digest(connection, day) for day in given.dates]
                days = read_days(connection, given.dates, {dates[0]: replan_from}, levelled=False)
                history = history_before(connection, given.plant, first)
                dues, anew = [one.demand for one in days], bool(solved or self.again or self.aims)
                setting = setting_of(connection, dues)
                standing = None if anew else barely_changed(connection, outdated, dues, setting)
        if not given.links_dates:
            self._store(first, last, [], dates)
            return

        def guard(connection: Connection) -> None:
            nonlocal changed
            if not patient and (mark := get_mark(connection, "last_change")) != changed:
                changed = mark
                same = digests == [levelling_digest(connection, day) for day in given.dates]
                if not same or opening_on(connection, first) != given.opening:
                    raise OutdatedError

        by_date = {day.plans.day: day for day in days}
        known, started = _aims_in(outdated), monotonic()
        as_stored = partial(as_stored_before, by_date, [row for row in outdated if row.basis in digests])
        tell = None if anew or worked else self._teller(by_date, as_stored, dates, guard)
        try:
            result = self._search(
                given, by_date, as_stored, history, solved, guard, known=known, standing=standing, tell=tell
            )
        except BreachError:
            if self.kept:
                # The early drafts were for targets that have now failed.
                self._store(first, last, outdated, dates)
            raise
        result = replace(result, demands=tuple(map(as_stored, result.demands)))
        if rows and rows[0].whole.first == first and not _betters(result, rows[0].whole):
            return
        with self.db.read() as connection:
            guard(connection)
        whole = _summed_up(result, setting, standing)
        each = zip(days, digests, result.demands, result.plans, strict=True)
        rows = [stored_row(*own, whole) for own in each if own[0].plans.day <= last]
        self._store(first, last, rows, dates, monotonic() - started)
        self.ready = {}
        for day, demand, plan in zip(days, result.demands, result.plans, strict=True):
            if solved and is_for(solved, day, demand):
                self.ready[plan.date] = solved
            elif not (reusable(day, demand) or follows_overtime(day)):
                self.ready[plan.date] = Solved(
                    with_targets(day, demand), plan, self._took_s.get(plan.date, 0)
                )

    def _teller(
        self,
        days: Mapping[date, StoredDay],
        as_stored: Callable[[Demand], Demand],
        asked: Sequence[date],
        guard: Callable[[Connection], None],
    ) -> Callable[[Demand, Plan], None] | None:
        if not (store := self.keep):
            return None

        def keep(connection: Connection, solved: Solved) -> None:
            store(connection, solved)
            self.kept.add(solved.plan.date)

        drafts = EarlyDrafts(self.db, days, asked, guard, keep)
        return lambda demand, plan: drafts.offer(as_stored(demand), plan, self._took_s.get(plan.date, 0))

    def _search(
        self,
        given: StoredHorizon,
        days: Mapping[date, StoredDay],
        as_stored: Callable[[Demand], Demand],
        history: Sequence[Turns],
        solved: Solved | None,
        guard: Callable[[Connection], None],
        known: Mapping[tuple[str, date], "Aim"],
        **options: Any,
    ) -> Levelling:
        """A stored plan whose input is unchanged is used again, and so is the one just `solved`."""
        from planner.staffing.day import plan_input
        from planner.staffing.levelling import level
        from planner.staffing.targets import staff_targets

        progress = watched(self.db, self.progress, guard)

        def plan(tried: "DayInput", rough: bool = False) -> Plan:
            day = days[tried.demand.date]
            demand = with_counts(as_stored(tried.demand), day.counted)
            if made := solved.plan if solved and is_for(solved, day, demand) else reusable(day, demand):
                return with_exact_shares(day.plant, made, demand)
            staff, started = partial(staff_targets, rough=True) if rough else plan_input, monotonic()
            made = staff(
                day.plant, replace(tried, demand=demand), time_limit_s=self.time_limit_s, progress=progress
            )
            self._took_s[made.date] = monotonic() - started
            return made

        return level(
            given.plant,
            [replace(day.for_solver(balanced=False), history=history) for day in days.values()],
            time_limit_s=self.search_limit_s or self.time_limit_s,
            progress=progress,
            plan=plan,
            rough=partial(plan, rough=True),
            known={**known, **self.aims},
            **options,
            **given.books,
        )

    def _store(
        self, first: date, last: date, rows: Sequence[LevelledDate], asked: Sequence[date], seconds: float = 0
    ) -> None:
        with writing(self.db) as connection:
            if seconds:
                measure(connection, "solve", "levelling", seconds)
            follow_new_codes(connection, first, last)
            replace_levelled(connection, first, last, rows)
            dates = horizon(first, (last - first).days + 1)
            if set(note_fingerprints(connection, dates)) - set(asked):
                call_scheduler(connection)
            gap = bool(rows) and rows[0].whole.may_be_less_short
            for day in planned_fingerprints(connection, first, last):
                set_levelling_gap(connection, day, gap)


def _summed_up(result: Levelling, setting: Setting, standing: LevelledHorizon | None) -> LevelledHorizon:
    return LevelledHorizon(
        result.plans[0].date,
        result.plans[-1].date,
        now(),
        result.figures,
        result.day_by_day,
        result.bounds,
        result.below_safety,
        result.solver_died,
        standing.changed_units if standing and not result.searched else 0,
        *setting,
    )


def _aims_in(rows: Sequence[LevelledDate]) -> dict[tuple[str, date], "Aim"]:
    from planner.staffing.levelling.rolled import Aim

    aims = {}
    for row in rows:
        for code, (opening, *_) in row.targets.items():
            due, _, stock, backlog, shortfall = row.flows[code]
            owed = (due or 0) + units(opening.backlog) - units(opening.stock)
            aims[code, row.date] = Aim(
                max(0, owed + stock - max(backlog, shortfall)), stock, as_published=True
            )
    return aims


def _betters(result: Levelling, stored: LevelledHorizon) -> bool:
    """With the same figures, a search is better if it has closed the gap in shortfall."""
    new, old = (
        (HorizonScore.of(one.figures, one.below_safety), one.figures.may_be_less_short(one.bounds))
        for one in (result, stored)
    )
    return new < old
