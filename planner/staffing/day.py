"""Planning one date: the one function that a caller needs."""

from collections.abc import Mapping, Sequence
from math import isfinite
from time import monotonic

from planner.domain.balance import Ladders
from planner.domain.demand import Demand
from planner.domain.errors import InputError
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.staffing.assembly import assemble
from planner.staffing.checker import BreachError, check_plan
from planner.staffing.collector import collecting_rarely
from planner.staffing.optimiser import optimise
from planner.staffing.preparation import prepare_day
from planner.staffing.reasons import short_by_pins
from planner.staffing.search import SHORTFALL, STAGES

# With pins, the rest of the time is for finding out whether they cause a shortfall.
_SHARE_WITH_PINS = 0.85


@collecting_rarely()
def plan_day(
    plant: Plant,
    demand: Demand,
    *,
    ladders: Mapping[str, Ladders] | None = None,
    pins: Sequence[Pin] = (),
    published: Plan | None = None,
    time_limit_s: float = 30,
    progress: Progress = silent,
    shortfall_only: bool = False,
) -> Plan:
    """The best plan, or the best found in the time. Either way it has passed the checker.

    `ladders` are by cell, for the day's mix; those not given are computed. With `shortfall_only` the
    search stops after the first objective, which is all that a trial needs, and `optimal` is about that one.
    """
    check_time_limit(time_limit_s)
    started = monotonic()
    day = prepare_day(plant, demand, ladders, pins, published)
    share = _SHARE_WITH_PINS if any(part.pins for part in day.parts) else 1
    stages = SHORTFALL + 1 if shortfall_only else STAGES
    solution = optimise(day, started + share * time_limit_s, stages, progress)
    plan = assemble(day, solution, published, short_by_pins(solution, started + time_limit_s))
    if breaches := check_plan(plant, demand, plan, pins):
        raise BreachError(breaches)
    return plan


def check_time_limit(time_limit_s: float) -> None:
    if not isfinite(time_limit_s) or time_limit_s < 0:
        raise InputError.at("time_limit_s", f"must be a number of seconds from 0 up, not {time_limit_s}")
