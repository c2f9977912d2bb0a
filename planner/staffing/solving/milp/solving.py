"""One solve: the next objective, with those before it held at their best."""

from math import ceil, gcd, isfinite
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from planner.staffing.budget import Budget
from planner.staffing.problem.parts import Allocation
from planner.staffing.solving.milp.model import Linear, Model
from planner.staffing.solving.milp.rules import RULES
from planner.staffing.solving.objectives import Objective, Score, before


class Answer(NamedTuple):
    """`bound` is a value of the objective that no plan beats. `finished` is false at a limit."""

    allocation: Allocation | None
    shortfalls: dict[str, int]
    bound: int
    finished: bool


_NO_ANSWER = Answer(None, {}, 0, False)


class _WarmHighs(pulp.HiGHS):
    """PuLP's HiGHS takes no starting solution, and counts its time limit from after the model is copied."""

    def __init__(self, start: dict[Any, int], budget: Budget, **options: Any) -> None:
        super().__init__(msg=False, gapRel=0, parallel="off", **options)
        self._start, self._budget = start, budget

    def callSolver(self, lp: Any) -> None:
        columns = np.array([variable.index for variable in self._start], dtype=np.int32)
        lp.solverModel.setSolution(len(columns), columns, np.array(list(self._start.values()), dtype=float))
        lp.solverModel.setOptionValue("time_limit", self._budget.left)
        lp.solverModel.run()


def solve(
    model: Model, goal: Objective, start: Allocation, best: Score, budget: Budget, nodes: int | None = None
) -> Answer:
    """`best` is the score of `start`."""
    problem = model.problem
    for rule in RULES:
        if budget.spent:
            return _NO_ANSWER
        for constraint in rule(model):
            problem += constraint
    for earlier in before(goal):
        held, factor, offset = _expression(model, earlier)
        if len(held):
            problem += held <= (best[earlier] - offset) // factor
    aim, factor, offset = _expression(model, goal)
    problem += aim

    options: dict[str, float] = {"mip_feasibility_tolerance": _tolerance(model)}
    if nodes is not None:
        options["mip_max_nodes"] = nodes
    known = {taken: start.get(choice, 0) for choice, taken in model.take.items()}
    solver = _WarmHighs(known, budget, **options)
    solver.createAndConfigureSolver(problem)
    solver.buildSolverModel(problem)
    solver.callSolver(problem)
    return _read(model, factor, offset)


def _expression(model: Model, objective: Objective) -> tuple[Linear, int, int]:
    """An expression with small whole coefficients, and a factor and an offset that turn it into the score."""
    terms = list(objective.terms(model))
    if cost_of := objective.per_tour:
        terms += [(taken, cost) for choice, taken in model.take.items() if (cost := cost_of(*choice))]
    factor = gcd(*(cost for _, cost in terms)) or 1
    return (
        pulp.LpAffineExpression((v, cost // factor) for v, cost in terms),
        factor,
        objective.offset(model.part),
    )


def _read(model: Model, factor: int, offset: int) -> Answer:
    """From HiGHS itself: PuLP calls a time-out optimal, and knows neither the bound nor a node limit."""
    highs = model.problem.solverModel
    info, solution = highs.getInfo(), highs.getSolution()
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return _NO_ANSWER
    values = solution.col_value
    for variable in model.problem.variables():
        variable.varValue = values[variable.index]
    finished = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    # Objectives are whole numbers, so a bound a hair above one is only rounding.
    bound = offset + factor * ceil(info.mip_dual_bound - 0.01) if isfinite(info.mip_dual_bound) else 0
    return Answer(model.allocation(), model.shortfalls(), bound, finished)


def _tolerance(model: Model) -> float:
    """A binary that is off by the tolerance must not hide a whole unit of weighted shortfall."""
    loads = model.part.workloads
    largest = max((loads[cell].cell.priority * v.upBound for cell, v in model.excess.items()), default=0)
    return float(min(1e-6, max(1e-9, 0.01 / (largest + 1))))
