"""One solve: the next objective, with those before it held at their best."""

from collections import Counter
from math import ceil, gcd, inf, isfinite
from typing import Any, NamedTuple

import pulp

from planner.staffing.budget import Budget, OutOfTimeError
from planner.staffing.effort import EFFORT
from planner.staffing.problem.parts import Allocation
from planner.staffing.solving.highs import minimise
from planner.staffing.solving.milp.model import Linear, Model
from planner.staffing.solving.milp.rules import RULES
from planner.staffing.solving.objectives import (
    CHIEF,
    OBJECTIVES,
    OPERATORS,
    SHORTFALL,
    Objective,
    Score,
    before,
)
from planner.staffing.solving.score import crews_of, overlap

# All the people together weigh less than half a unit.
_ALL_PEOPLE = 0.4


class Depth(NamedTuple):
    """How far HiGHS searches once rounding has left a gap: the seconds that it may go without a better plan.

    A model that is not easy has a patience of its own, and there may be a limit on the `nodes`.
    """

    patience_s: float = inf
    if_hard_s: float = inf
    nodes: int | None = None
    dives: int = 2


PROOF = Depth()
FIRST_TRY = Depth(EFFORT.patience_s, 0)
ROUGH = Depth(EFFORT.finishing_s, 0, dives=1)
BRIEF = FIRST_TRY._replace(nodes=EFFORT.few_nodes)
"""For a solve that should improve a plan and need not prove anything."""


class Answer(NamedTuple):
    """`bound` is a value of the objective that no plan beats. `finished` is false at a limit."""

    allocation: Allocation | None
    shortfalls: dict[str, int]
    bound: int
    finished: bool


def solve(
    model: Model, goal: Objective, start: Allocation, best: Score, budget: Budget, depth: Depth
) -> Answer:
    """`best` is the score of `start`."""
    problem = model.problem
    for rule in RULES:
        for constraint in rule(model):
            problem += constraint
        if budget.spent:
            raise OutOfTimeError
    for earlier in before(goal):
        held, factor, offset = _expression(model, earlier)
        if len(held):
            problem += held <= (best[earlier] - offset) // factor
    aim, factor, offset = _expression(model, goal)
    options: dict[str, Any] = {"mip_feasibility_tolerance": _tolerance(model)}
    if depth.nodes is not None:
        options["mip_max_nodes"] = depth.nodes
    people, patience_s = 0.0, depth.patience_s if model.is_easy else depth.if_hard_s
    if goal is SHORTFALL and not depth.if_hard_s and (model.is_large or not model.is_easy):
        # A relaxation that spares people leaves the most room for rounding it.
        people, everyone = _ALL_PEOPLE, sum(group.size for group in model.part.groups)
        aim += people / everyone * _expression(model, OPERATORS)[0]
        options["mip_abs_gap"] = _ALL_PEOPLE
    elif goal not in CHIEF and not depth.if_hard_s:
        if model.is_large:
            options["mip_rel_gap"] = EFFORT.gap_of_a_large_day
        if not (model.part.plain or model.network.has_breaks) and model.listed > EFFORT.many_patterns:
            # Among all those of a day that is cut up, HiGHS takes much time and memory, and seldom gains.
            patience_s = min(patience_s, EFFORT.finishing_s)
    problem += aim
    terms = model.terms if len(model.terms) > EFFORT.few_patterns else ()
    outcome = minimise(
        problem,
        budget,
        _crews(model, start),
        [choice for _, _, choice in model.choices],
        known=people - (offset - best[goal]) // factor,
        dives=1 if goal is OBJECTIVES[-1] else depth.dives,
        links=model.links,
        terms=terms,
        interior_point=bool(terms) or _is_slow_by_simplex(model),
        patience_s=patience_s,
        **options,
    )
    # Objectives are whole numbers, so a bound a hair above one is only rounding.
    bound = offset + factor * ceil(outcome.bound - people - 0.01) if isfinite(outcome.bound) else 0
    found = model.allocation() if outcome.found else None
    return Answer(found, model.shortfalls(), min(bound, best[goal]), outcome.finished)


def _is_slow_by_simplex(model: Model) -> bool:
    """For fully skilled people in whole shifts, the simplex method is the quicker at any size."""
    large = len(model.problem.constraints()) > EFFORT.rows_for_interior_point
    return bool(large and model.choices and (model.has_many_ways or model.part.partly_skilled))


def _crews(model: Model, start: Allocation) -> dict[Linear, int]:
    """The solver starts from the same crews, and finds the best people for them."""
    crews = crews_of(model.part, start)
    known: dict[Linear, int] = {}
    for slot, people in model.skilled.items():
        crew = next(crew for other, crew in crews[slot.cell] if overlap(slot, other))
        known |= {members: crew.count(skill) for skill, members in people.items()}
    return known


def _expression(model: Model, objective: Objective) -> tuple[Linear, int, int]:
    """An expression with small whole coefficients, and a factor and an offset that turn it into the score."""
    costs = Counter[Linear]()
    for variable, cost in objective.terms(model):
        costs[variable] += cost
    for arc, flow in model.flow.items() if objective.per_step else ():
        if objective.per_step and (cost := objective.per_step(arc.group, arc.step)):
            costs.update(dict.fromkeys(flow, cost))
    factor = gcd(*costs.values()) or 1
    terms = ((variable, cost // factor) for variable, cost in costs.items())
    return pulp.LpAffineExpression(terms), factor, objective.offset(model.part)


def _tolerance(model: Model) -> float:
    """A binary that is off by the tolerance must not hide a whole unit of weighted shortfall."""
    loads = model.part.workloads
    largest = max((loads[cell].cell.priority * v.upBound for cell, v in model.excess.items()), default=0)
    return float(min(1e-6, max(1e-9, 0.01 / (largest + 1))))
