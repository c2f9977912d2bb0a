"""The checker: every rule of a plan, worked out again from the plant and the demand alone.

It shares no code with the optimiser or with the balancing, so that one mistake cannot hide itself.
"""

from collections.abc import Callable, Iterator, Sequence

from planner.domain.demand import Demand
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.staffing.checker import figures, headcounts, people, pinned, routes, runs
from planner.staffing.checker.case import Breach, BreachError, Case

__all__ = ["RULES", "Breach", "BreachError", "check_plan"]

Rule = Callable[[Case], Iterator[tuple[str, str]]]
"""Yields the operator or cell at fault, and what is wrong."""

# The later rules look things up by the codes that these have checked.
_FOUNDATIONS: tuple[Rule, ...] = (
    figures.the_plan_covers_the_plant,
    runs.runs_lie_in_worked_shifts,
    routes.routes_cover_each_station_once,
    people.nobody_is_invented,
)
RULES: tuple[Rule, ...] = (
    *_FOUNDATIONS,
    runs.runs_change_only_at_breaks,
    runs.a_cell_without_demand_stops,
    runs.crews_fit_the_cell,
    runs.crews_stay_near_takt,
    routes.routes_follow_the_layout,
    routes.loads_and_cycles_add_up,
    people.operators_work_their_own_shift,
    people.operators_stay_near_home,
    people.routes_need_skills,
    people.one_route_at_a_time,
    people.one_change_a_shift,
    people.the_break_covers_the_walk,
    people.transfers_are_listed,
    people.everyone_is_accounted_for,
    headcounts.headcounts_add_up,
    figures.capacity_and_shortfall_add_up,
    figures.totals_add_up,
    pinned.pins_hold,
)


def check_plan(plant: Plant, demand: Demand, plan: Plan, pins: Sequence[Pin] = ()) -> list[Breach]:
    """Empty for a plan that keeps every rule. Whether it is the best one is not checked."""
    case = Case(plant, demand, plan, tuple(pins))
    return _breaches(case, _FOUNDATIONS) or _breaches(case, RULES[len(_FOUNDATIONS) :])


def _breaches(case: Case, rules: Sequence[Rule]) -> list[Breach]:
    return [Breach(rule.__name__, subject, detail) for rule in rules for subject, detail in rule(case)]
