"""The outlook over several days: people needed against available, and what training would help."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from planner.domain.errors import InputError
from planner.domain.outlook import DayOutlook, Outlook, ShortCell
from planner.domain.plan import Plan, ShiftStaffing
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.stock import units
from planner.staffing.analyses.methods import Trials
from planner.staffing.analyses.training import TrainingSearch
from planner.staffing.analyses.whole_horizon import WholeHorizon
from planner.staffing.budget import Budget
from planner.staffing.day import plan_input
from planner.staffing.effort import EFFORT
from planner.staffing.problem.parts import DayInput
from planner.staffing.problem.preparation import prepare_day
from planner.wording import say

__all__ = ["DayInput", "outlook"]


def outlook(
    plant: Plant,
    days: Sequence[DayInput],
    *,
    trainings: int = 3,
    time_limit_s: float = 60,
    progress: Progress = silent,
    methods: bool = False,
    whole: WholeHorizon | None = None,
) -> Outlook:
    """`time_limit_s` is for all the days and the search for at most `trainings` cross-trainings together.

    With `methods` it also tries the ways of working that the plant does not use, in as much time again.
    Where cells feed each other, the days are levelled together. If they have been, `whole` is their horizon.
    """
    budget = Budget.of(time_limit_s)
    if trainings < 0:
        raise InputError.at("trainings", say("must not be negative, but is {value:n}", value=trainings))
    for_plans = budget.share(EFFORT.step if trainings and plant.operators else 1)
    plans = []
    if not whole and (whole := WholeHorizon.of(plant, days)):
        plans = whole.plans({day.demand.date: plant.on(day.demand.date) for day in days}, for_plans)
    for done, day in enumerate(() if plans else days):
        progress(say("Planning the days"), done, len(days))
        own = for_plans.split(1, sum(not later.demand.missing for later in days[done:]))
        plans.append(plan_input(plant, day, time_limit_s=own.left))
    progress(say("Planning the days"), len(days), len(days))

    search = TrainingSearch(plant, days, plans, budget, progress, whole)
    found = search.best(trainings)
    seen = Outlook(
        tuple(map(partial(_day_outlook, plant), days, plans)),
        found,
        search.complete and all(p.people_proven for p in plans),
    )
    if not methods:
        return seen
    trials = Trials(plant, days, Budget.of(time_limit_s), progress, whole)
    return replace(seen, copies=tuple(trials.copies()), methods=tuple(trials.methods()))


def _day_outlook(plant: Plant, day: DayInput, plan: Plan) -> DayOutlook:
    short = tuple(ShortCell(one.cell, one.shortfall, one.reason) for one in plan.cells if one.shortfall)
    return DayOutlook(
        plan.date,
        _without_backlog(plant, day, plan),
        plan.shortfall,
        plan.weighted_shortfall,
        short,
        plan.forecast_missing,
        plan.optimal,
    )


def _without_backlog(plant: Plant, day: DayInput, plan: Plan) -> tuple[ShiftStaffing, ...]:
    """The need is that of the date's own demand, or it would grow for as long as people are lacking."""
    owed = {code: units(one.books.opening.backlog) for code, one in day.demand.cells.items() if one.books}
    if not any(owed.values()):
        return plan.shifts
    needed = Counter[str]()
    for code, load in prepare_day(plant, day).workloads.items():
        wanted = load.as_wanted.demand
        own = replace(load, demand=replace(wanted, units=max(0, wanted.units - owed.get(code, 0))))
        needed.update({} if own.stopped else own.people_lacking(()))
    return tuple(replace(one, needed=min(one.needed, needed[one.shift])) for one in plan.shifts)
