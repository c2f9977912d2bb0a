"""Planning one date: the one function that a caller needs."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from planner.domain.balance import Ladders
from planner.domain.demand import Demand
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.turns import Turns
from planner.staffing.budget import Budget, Share, pulsing
from planner.staffing.checker import BreachError, check_plan
from planner.staffing.problem.parts import DayInput
from planner.staffing.problem.past import without_names
from planner.staffing.problem.preparation import prepare_day
from planner.staffing.result.assembly import assemble
from planner.staffing.solving.objectives import OBJECTIVES, OPERATORS, SHORTFALL, through
from planner.staffing.solving.strategy import optimise, short_by_pins

_ALLOCATIONS = 100_000


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """A model is a great many small objects that all stay alive, and scanning them took a fifth of the time.

    Of several threads, the one that raised the threshold puts it back.
    """
    usual = gc.get_threshold()
    raising = 0 < usual[0] < _ALLOCATIONS
    if raising:
        gc.set_threshold(_ALLOCATIONS, *usual[1:])
    try:
        yield
    finally:
        if raising:
            gc.set_threshold(*usual)


@_collecting_rarely()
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
    replan_from: datetime | None = None,
    history: Sequence[Turns] = (),
    people_only: bool = False,
) -> Plan:
    """The best plan, or the best found in the time. Either way it has passed the checker.

    `ladders` are by cell, for the day's mix; those not given are computed. A trial needs no more than the
    least shortfall (`shortfall_only`) or the fewest people (`people_only`), and `optimal` is then about that.
    With `replan_from`, the `published` plan is kept up to that moment. `progress` is called several times a
    second, and stops the planning by raising. The `history` of earlier dates shares out spare days and
    transfers. It is not read until the search is over.
    """
    progress, budget = pulsing(progress, Budget.of(time_limit_s))
    plant = plant.on(demand.date)
    published = without_names(published) if published and not plant.operators else published
    day = prepare_day(plant, DayInput(demand, ladders, pins, published, replan_from, history))
    own = budget.share(Share.BESIDE_PINS if any(part.pins for part in day.parts) else Share.ALL)
    last = SHORTFALL if shortfall_only else OPERATORS if people_only else OBJECTIVES[-1]
    solution = optimise(day, own, through(last), progress)
    plan = assemble(day, solution, short_by_pins(solution, budget))
    if breaches := check_plan(plant, demand, plan, pins, published):
        raise BreachError(breaches)
    return plan


def plan_input(plant: Plant, given: DayInput, **options: Any) -> Plan:
    """`plan_day`, for a caller that holds a date's input as one."""
    return plan_day(plant, **vars(given), **options)
