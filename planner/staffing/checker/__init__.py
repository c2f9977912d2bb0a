"""The checker: every rule of a plan, worked out again from the plant and the demand alone.

It shares no code with the optimiser or with the balancing, so that one mistake cannot hide itself.
"""

from collections.abc import Callable, Iterator, Sequence

from planner.domain.demand import Demand
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.turns import Turns
from planner.staffing.checker import (
    changes,
    figures,
    headcounts,
    past,
    people,
    pinned,
    products,
    routes,
    runs,
    shared,
    working_time,
)
from planner.staffing.checker.case import Breach, BreachError, Case
from planner.staffing.checker.components import with_targets
from planner.staffing.checker.stock import check_horizon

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
    runs.net_times_add_up,
    products.setting_up_comes_first,
    runs.overtime_keeps_the_last_crew,
    past.the_past_is_as_published,
    runs.a_cell_without_demand_stops,
    runs.crews_fit_the_cell,
    runs.crews_stay_near_takt,
    routes.routes_follow_the_layout,
    routes.routes_are_shared_only_where_allowed,
    routes.loads_and_cycles_add_up,
    shared.shared_routes_are_end_routes_of_linked_cells,
    shared.shared_routes_last_the_shift_in_both_cells,
    shared.a_trip_has_time_for_both_cells,
    people.operators_work_only_while_there,
    people.operators_stay_near_home,
    people.routes_need_skills,
    people.restrictions_hold,
    people.one_route_at_a_time,
    changes.crews_change_at_change_points,
    changes.one_change_a_shift,
    changes.there_is_time_for_the_walk,
    people.transfers_are_listed,
    people.everyone_is_accounted_for,
    headcounts.headcounts_add_up,
    figures.capacity_and_shortfall_add_up,
    figures.totals_add_up,
    pinned.pins_hold,
    working_time.overtime_keeps_to_the_limits,
    working_time.breaches_are_listed,
)


def check_plan(
    plant: Plant,
    demand: Demand,
    plan: Plan,
    pins: Sequence[Pin] = (),
    published: Plan | None = None,
    history: Sequence[Turns] = (),
) -> list[Breach]:
    """Empty for a plan that keeps every rule. Whether it is the best one is not checked.

    Given the `published` plan, the past of a replan is held against it. Where cells feed each other and the
    demand is a plain forecast, the date is also checked as a horizon of its own. The `history` has the
    overtime of earlier dates.
    """
    then = plant.on(demand.date)
    case = Case(then, with_targets(then, demand, plan), plan, tuple(pins), published, history)
    found = _breaches(case, _FOUNDATIONS) or _breaches(case, RULES[len(_FOUNDATIONS) :])
    return found or (check_horizon(plant, [demand], [plan]) if case.demand != demand else [])


def _breaches(case: Case, rules: Sequence[Rule]) -> list[Breach]:
    return [Breach(rule.__name__, subject, detail) for rule in rules for subject, detail in rule(case)]
