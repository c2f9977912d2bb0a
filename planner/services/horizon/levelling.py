"""Keeping the stored levelling up to date while dates are planned."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, replace
from datetime import date
from itertools import count

from sqlalchemy import Connection

from planner.domain.levelling import Levelling
from planner.domain.progress import Progress
from planner.domain.targets import LevelledHorizon, flows_of, targets_of, with_counts
from planner.services.horizon.basis import Basis, basis_of, may_level, read_basis, standing_levelling
from planner.services.horizon.past import close_old_dates
from planner.services.horizon.stored_horizon import StoredHorizon, read_horizon
from planner.services.plans.choices import PlanChoices
from planner.services.plans.staleness import call_scheduler, note_fingerprints
from planner.services.plans.stored_day import Solved
from planner.services.running.watching import MOST_DROPS, OutdatedError, watched
from planner.staffing.checker import Breach, BreachError
from planner.store.database import Database
from planner.store.digests import canonical
from planner.store.horizon.levellings import (
    LevelledDate,
    dump_targets,
    levelled_between,
    replace_levelled,
    targets_digest,
)
from planner.store.marks import get_mark
from planner.store.tables.columns import now


@dataclass
class Leveller:
    """Serves one run of planning. `ready` has the new plans that its levelling made, which need no solve.

    The search for targets takes the limit of a date's plan, unless `search_limit_s` gives another. If a
    levelling fails the checker, that is kept in `breaches`, and the dates keep the targets that they have.
    """

    db: Database
    choices: PlanChoices
    horizon_days: int
    progress: Progress
    search_limit_s: float | None = None
    ready: dict[date, Solved] = field(default_factory=dict)
    corrected: bool = False
    breaches: list[Breach] = field(default_factory=list)
    _until: date = date.min

    def cover(self, dates: Sequence[date]) -> None:
        """Level the horizon of these dates, unless that has been done from the same input."""
        if dates[0] <= self._until:
            return
        with self.db.read() as connection:
            if not may_level(connection):
                self._until = date.max
                return
        close_old_dates(self.db)
        self._level(dates, None)

    def leaves_apart(self, dates: Sequence[date]) -> bool:
        """Whether no stock or backlog passes between these dates, once they have been covered."""
        with self.db.read() as connection:
            levelled = levelled_between(connection, dates[0], dates[-1])
        return dates[-1] <= self._until and not levelled and not self.breaches

    def correct(self, dates: Sequence[date], solved: Solved) -> None:
        """Level again round a plan of the first date that makes something else than was assumed."""
        self.corrected = True
        self._level(dates, solved)

    def _level(self, dates: Sequence[date], solved: Solved | None) -> None:
        for drops in count():
            try:
                self._level_once(dates, solved, patient=drops >= MOST_DROPS)
            except OutdatedError:
                continue
            except BreachError as error:
                self.corrected = True
                self.breaches += [replace(one, subject=f"levelling, {one.subject}") for one in error.breaches]
            return

    def _level_once(self, dates: Sequence[date], solved: Solved | None, patient: bool) -> None:
        choices = self.choices
        with self.db.read() as connection:
            changed = get_mark(connection, "last_change")
            basis = read_basis(connection, dates, self.horizon_days)
            first, self._until = basis.dates[0], basis.dates[-1]
            if not basis.links_dates:
                given, rows = None, levelled_between(connection, first, self._until)
            elif (rows := [] if solved else standing_levelling(connection, basis)) and not choices.again:
                return
            else:
                given = read_horizon(connection, basis, {dates[0]: choices.replan_from})
        if given is None:
            if rows:
                self._store(basis, [], dates)
            return

        def guard(connection: Connection) -> None:
            nonlocal changed
            if not patient and (mark := get_mark(connection, "last_change")) != changed:
                changed = mark
                present = basis_of(connection, basis.dates)
                if (present.digests, present.opening) != (basis.digests, basis.opening):
                    raise OutdatedError

        limit_s, progress = choices.time_limit_s, watched(self.db, self.progress, guard)
        known = {(solved.plan.date, solved.given.fingerprint): solved.plan} if solved else {}
        result = given.level(limit_s, self.search_limit_s or limit_s, progress, known)
        if rows and rows[0].whole.first == first and rows[0].whole.figures <= result.figures:
            return
        with self.db.read() as connection:
            guard(connection)
        self._store(basis, _rows(given, result), dates)
        self.ready = {}
        for demand, plan in zip(result.demands, result.plans, strict=True):
            day = given.days[plan.date]
            fingerprint = day.fingerprint_for(targets_of(demand))
            if solved and (plan.date, fingerprint) in known:
                self.ready[plan.date] = solved
            elif not given.reusable(demand):
                aimed = replace(
                    day, demand=with_counts(demand, day.counted), fingerprint=fingerprint, lines={}
                )
                self.ready[plan.date] = Solved(aimed, given.standing[plan.date].baseline, plan)

    def _store(self, basis: Basis, rows: Sequence[LevelledDate], asked: Sequence[date]) -> None:
        with self.db.write() as connection:
            replace_levelled(connection, basis.dates[0], basis.dates[-1], rows)
            _outdate(connection, basis.dates, asked)


def _outdate(connection: Connection, dates: Sequence[date], asked: Sequence[date]) -> None:
    if set(note_fingerprints(connection, dates)) - set(asked):
        call_scheduler(connection)


def _rows(given: StoredHorizon, result: Levelling) -> list[LevelledDate]:
    basis = given.basis
    whole = LevelledHorizon(
        basis.dates[0], basis.dates[-1], now(), result.figures, result.day_by_day, result.bounds
    )
    return [
        LevelledDate(
            plan.date,
            basis.digests[plan.date],
            given.standing[plan.date].baseline,
            targets_digest(basis.stored, targets),
            canonical(flows_of(plan)),
            canonical(astuple(whole)),
            dump_targets(targets),
        )
        for targets, plan in zip(map(targets_of, result.demands), result.plans, strict=True)
    ]
