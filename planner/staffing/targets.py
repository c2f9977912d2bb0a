"""Staffing one date's targets: prepare, solve, write the plan, and check it."""

from dataclasses import replace

from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.interpreter import collecting_rarely
from planner.staffing.budget import Budget, pulsing
from planner.staffing.checker import BreachError, check_plan
from planner.staffing.effort import EFFORT
from planner.staffing.problem.parts import DayInput
from planner.staffing.problem.past import without_names
from planner.staffing.problem.preparation import prepare_day
from planner.staffing.result.assembly import assemble
from planner.staffing.solving.objectives import OBJECTIVES, OPERATORS, SHORTFALL, through
from planner.staffing.solving.strategy import optimise, short_by_pins


@collecting_rarely()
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
