"""Levelling: each cell's target for each date of a horizon, which the day planner then staffs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from planner.domain.components.past import PastDate
from planner.domain.counts import StockEntry
from planner.domain.levelling import HorizonScore, Levelling, with_levelling_gap
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.stock import Lot, Position
from planner.domain.targets import LevelledHorizon
from planner.staffing.budget import Budget
from planner.staffing.checker import BreachError
from planner.staffing.checker.stock import check_horizon
from planner.staffing.levelling.attempts import Attempts
from planner.staffing.levelling.horizon import Horizon, Planner, Teller
from planner.staffing.levelling.rolled import Aim, Key, Rolled
from planner.staffing.problem.parts import DayInput
from planner.staffing.targets import staff_targets
from planner.wording import Sentence, say


def level(
    plant: Plant,
    days: Sequence[DayInput],
    *,
    opening: Mapping[str, Position] | None = None,
    counts: Sequence[StockEntry] = (),
    made: Mapping[date, Mapping[str, int | Lot]] | None = None,
    time_limit_s: float = 30,
    progress: Progress = silent,
    plan: Planner | None = None,
    frozen_until: date = date.max,
    lapsed: Collection[tuple[str, date]] = (),
    earlier: Mapping[date, PastDate] = {},
    known: Mapping[Key, Aim] = {},
    standing: LevelledHorizon | None = None,
    rough: Planner | None = None,
    tell: Teller | None = None,
) -> Levelling:
    """`days` are dates in a row, each with what falls due. It is never worse than planning them one by one.

    `opening` is by cell, and `made` has the counts of dates that are over. The time limit is for the search
    for targets, or more in a large horizon, and again for each day's plan, unless `plan` makes those. While
    the search leaves a gap in shortfall, the plans that are made here are not marked as proven. Published
    targets are kept up to `frozen_until`. Those that have `lapsed`, by cell and date, keep no stock beyond
    the cell's limits.
    `earlier` has what is known of the components' stock on the dates before the first.

    The result is no worse than the targets that are already `known`. If they are those of a levelling that is
    `standing` but for a small change of demand, and they take that in, nothing is searched for.

    Where the dates take long to plan, those that only serve for comparison get a `rough` plan. `tell` is
    then given the first date's plan for its own demand, and each date's plan for the targets that are found.
    """
    Budget.of(time_limit_s)
    own = plan is None
    if plan is None:
        staff = partial(staff_targets, plant, time_limit_s=time_limit_s, progress=progress)
        plan, rough = staff, partial(staff, rough=True)
    horizon = Horizon(
        plant, days, opening or {}, counts, made or {}, plan, progress, frozen_until, lapsed, earlier
    )
    if not (rough and horizon.is_slow):
        rough = tell = None
    taken_in = horizon.roll(known, say("Planning the targets")) if standing else None
    if standing and taken_in and _takes_it_in(taken_in, standing):
        best, plain, died = taken_in, standing.day_by_day, False
        bounds = standing.bounds and HorizonScore(standing.bounds.weighted_shortfall).figures
    else:
        if tell:
            horizon.roll({}, say("Planning day by day"), 1, tell=tell)
        found, taken_in = Attempts(horizon, time_limit_s, progress, rough, tell), None
        best, plain, bounds, died = found.best(known), found.plain.figures, found.bounds, found.solver_died
    if breaches := check_horizon(plant, [day.demand for day in days], best.plans, horizon.allowances):
        raise BreachError(breaches)
    doubted = own and best.figures.may_be_less_short(bounds)
    plans = tuple(map(with_levelling_gap, best.plans)) if doubted else best.plans
    plans = tuple(map(_with_the_solver_dead, plans)) if died else plans
    return Levelling(best.demands, plans, best.figures, plain, bounds, best.below_safety, died, not taken_in)


def _with_the_solver_dead(plan: Plan) -> Plan:
    return replace(plan, optimal=False, warnings=(*plan.warnings, Sentence("solver_died_levelling")))


def _takes_it_in(rolled: Rolled, standing: LevelledHorizon) -> bool:
    """One more person on one date is what more demand may well take."""
    now, was = rolled.figures, standing.figures
    return (
        now.weighted_shortfall <= was.weighted_shortfall
        and rolled.below_safety <= standing.below_safety
        and now.peak_operators <= was.peak_operators
        and now.operator_shifts <= was.operator_shifts + 1
    )
