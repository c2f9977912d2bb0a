"""The outlook over several days: people needed against available, and what training would help."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from time import monotonic

from planner.domain.balance import Ladders
from planner.domain.demand import Demand
from planner.domain.errors import InputError
from planner.domain.outlook import DayOutlook, Outlook, ShortCell
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.staffing.day import check_time_limit, plan_day
from planner.staffing.training import TrainingSearch, Trial

_SHARE_FOR_PLANS = 0.6


@dataclass(frozen=True)
class DayInput:
    demand: Demand
    ladders: Mapping[str, Ladders] | None = None
    pins: Sequence[Pin] = ()


def outlook(
    plant: Plant,
    days: Sequence[DayInput],
    *,
    trainings: int = 3,
    time_limit_s: float = 60,
    progress: Progress = silent,
) -> Outlook:
    """`time_limit_s` is for all the days and the search for at most `trainings` cross-trainings together."""
    check_time_limit(time_limit_s)
    if trainings < 0:
        raise InputError.at("trainings", f"must not be negative, but is {trainings}")
    started = monotonic()
    planned_by = started + time_limit_s * (_SHARE_FOR_PLANS if trainings and plant.operators else 1)
    trials = []
    for done, day in enumerate(days):
        progress("Planning the days", done, len(days))
        busy = sum(not later.demand.missing for later in days[done:])
        share = max(0.0, planned_by - monotonic()) / max(1, busy)
        plan = plan_day(plant, day.demand, ladders=day.ladders, pins=day.pins, time_limit_s=share)
        trials.append(Trial(day.demand, day.ladders, day.pins, plan))
    progress("Planning the days", len(days), len(days))

    search = TrainingSearch(plant, trials, started + time_limit_s, progress)
    found = search.best(trainings)
    complete = search.complete and all(trial.plan.optimal for trial in trials)
    return Outlook(tuple(_day_outlook(trial.plan) for trial in trials), found, complete)


def _day_outlook(plan: Plan) -> DayOutlook:
    short = tuple(ShortCell(one.cell, one.shortfall, one.reason) for one in plan.cells if one.shortfall)
    return DayOutlook(
        plan.date,
        plan.shifts,
        plan.shortfall,
        plan.weighted_shortfall,
        short,
        plan.forecast_missing,
        plan.optimal,
    )
