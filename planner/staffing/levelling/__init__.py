"""Levelling: each cell's target for each date of a horizon, which the day planner then staffs."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from planner.domain.components.past import PastDate
from planner.domain.counts import StockEntry
from planner.domain.levelling import Figures, Levelling, with_levelling_gap
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.stock import Lot, Position
from planner.staffing.budget import Budget, OutOfTimeError, Share, pulsing
from planner.staffing.checker import BreachError
from planner.staffing.checker.stock import check_horizon
from planner.staffing.levelling.horizon import Horizon
from planner.staffing.levelling.rolled import Aim, Key, Rolled
from planner.staffing.levelling.search import Search
from planner.staffing.levelling.steps import Stage
from planner.staffing.problem.parts import DayInput
from planner.staffing.targets import staff_targets
from planner.wording import say

_REPAIRS = 3


def level(
    plant: Plant,
    days: Sequence[DayInput],
    *,
    opening: Mapping[str, Position] | None = None,
    counts: Sequence[StockEntry] = (),
    made: Mapping[date, Mapping[str, int | Lot]] | None = None,
    time_limit_s: float = 30,
    progress: Progress = silent,
    plan: Callable[[DayInput], Plan] | None = None,
    frozen_until: date = date.max,
    lapsed: Collection[tuple[str, date]] = (),
    earlier: Mapping[date, PastDate] = {},
    known: Mapping[Key, Aim] = {},
) -> Levelling:
    """`days` are dates in a row, each with what falls due. It is never worse than planning them one by one.

    `opening` is by cell, and `made` has the counts of dates that are over. The time limit is for the search
    for targets, and again for each day's plan, unless `plan` makes those. While the search leaves a gap in
    shortfall, the plans that are made here are not marked as proven. Published targets are kept up to
    `frozen_until`. Those that have `lapsed`, by cell and date, keep no stock beyond the cell's limits.
    `earlier` has what is known of the components' stock on the dates before the first. Targets that are
    already `known` are taken where the search finds none that leave as little short.
    """
    Budget.of(time_limit_s)
    solve = plan or (lambda given: staff_targets(plant, given, time_limit_s=time_limit_s, progress=progress))
    horizon = Horizon(
        plant, days, opening or {}, counts, made or {}, solve, progress, frozen_until, lapsed, earlier
    )
    best = plain = horizon.roll({}, say("Planning day by day"))
    bounds = None
    if horizon.can_better(plain):
        bounds = Figures(0, 0, 0, 0, 0, 0)
        targets: dict[Key, Aim] = {}
        as_given = True
        with suppress(OutOfTimeError):
            report, budget = pulsing(progress, Budget.of(time_limit_s))
            search = Search(Stage(horizon, plain, budget))
            for attempt in range(1 + _REPAIRS):
                last = (search.stage.exact and not search.stage.linked.items) or attempt == _REPAIRS
                targets = search.targets(budget.share(Share.ALL if last else Share.BEFORE_REPAIR), report)
                # Across a change of `per_unit` it weighs units unevenly, so its bounds do not hold.
                even = all(step.scale == 1 for steps in search.stage.steps.values() for step in steps)
                # Once due dates and priorities have overruled it, they hold for the components as shared out.
                as_given = as_given and (not attempt or search.overruled)
                bounds, left = search.bounds.figures if even and as_given else bounds, budget.left
                rolled = horizon.roll(targets, say("Planning the targets")) if targets else plain
                if best is plain and search.is_proven_for(rolled):
                    best = plain = _within_limits(horizon, plain, rolled)
                best = min(best, rolled, key=lambda one: one.score)
                if not (left and search.learn(rolled)):
                    break
                # Planning the days has limits of its own, and takes none of the search's time.
                budget = replace(budget, deadline=Budget.of(left).deadline)
        if best.figures.weighted_shortfall and any(
            any(plant.on(day).shared_links.values()) for day in horizon.dates
        ):
            # The search supposes that nobody shares a route, and so misses what they could build ahead.
            best = min(
                best, horizon.roll(horizon.evenly(), say("Planning the targets")), key=lambda one: one.score
            )
        misled = plant.products_with_safety_stock or (horizon.requirements.ledgers and best is plain)
        if best.figures.weighted_shortfall and targets and misled:
            # One product's safety stock serves no other, as the search supposes, and a linked cell's output
            # depends on its mix. So make what is due first.
            urgent = {key: aim.only_stock for key, aim in targets.items()}
            best = min(best, horizon.roll(urgent, say("Planning the targets")), key=lambda one: one.score)
        if known and best.figures.may_be_less_short(bounds):
            other = horizon.roll(known, say("Planning the targets"))
            best = min(best, other, key=lambda one: one.figures.weighted_shortfall)
        if aims := best.if_unmet:
            best = min(horizon.roll(aims, say("Planning the targets")), best, key=lambda one: one.score)
    if breaches := check_horizon(plant, [day.demand for day in days], best.plans, horizon.allowances):
        raise BreachError(breaches)
    doubted = plan is None and best.figures.may_be_less_short(bounds)
    plans = tuple(map(with_levelling_gap, best.plans)) if doubted else best.plans
    return Levelling(best.demands, plans, best.figures, plain.figures, bounds, best.below_safety)


def _within_limits(horizon: Horizon, plain: Rolled, optimum: Rolled) -> Rolled:
    """Day by day, components are made that no parent then takes. What that stock gains does not count."""
    for _ in range(_REPAIRS):
        if plain.score < optimum.score and plain.made_in_vain:
            plain = horizon.roll(plain.as_aims(keeping=False), say("Planning day by day"))
    return plain
