"""Staffing one date's targets: prepare, solve, write the plan, and check it."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.staffing.budget import Budget, pulsing
from planner.staffing.checker import BreachError, check_plan
from planner.staffing.effort import EFFORT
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
def staff_targets(
    plant: Plant,
    given: DayInput,
    *,
    time_limit_s: float,
    progress: Progress,
    shortfall_only: bool = False,
    people_only: bool = False,
    rough: bool = False,
) -> Plan:
    """The arguments are those of `plan_day`. A `rough` plan is only for counting its shortfall and people."""
    demand, pins, published = given.demand, given.pins, given.published
    progress, budget = pulsing(progress, Budget.of(time_limit_s))
    plant = plant.on(demand.date)
    published = without_names(published) if published and not plant.operators else published
    day = prepare_day(plant, replace(given, published=published))
    own = budget.share(EFFORT.nearly_all if any(part.pins for part in day.parts) else 1)
    last = SHORTFALL if shortfall_only else OPERATORS if people_only or rough else OBJECTIVES[-1]
    solution = optimise(day, own, through(last), progress, rough=rough)
    plan = assemble(day, solution, () if rough else short_by_pins(solution, budget))
    if breaches := check_plan(plant, demand, plan, pins, published, given.history):
        raise BreachError(breaches)
    return plan
