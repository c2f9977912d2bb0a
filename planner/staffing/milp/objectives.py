"""The objectives as expressions of the model, under the names that they have in a score."""

from math import gcd

from pulp import LpAffineExpression

from planner.staffing.milp.model import Linear, Model
from planner.staffing.score import TOUR_COSTS, by_shift, changes_if_all_are_spare


def objective(model: Model, name: str) -> tuple[Linear, int, int]:
    """An expression with small whole coefficients, a factor and an offset that turn it into the score."""
    part, offset = model.part, 0
    if name == "pins_set_aside":
        terms = [(aside, 1) for aside in model.set_aside.values()]
    elif name == "shortfall":
        terms = [(excess, part.workloads[cell].cell.priority) for cell, excess in model.excess.items()]
        offset = part.least_shortfall
    elif name == "spread":
        terms = _spread(model)
    else:
        terms = [(taken, cost) for choice, taken in model.take.items() if (cost := TOUR_COSTS[name](*choice))]
    if name == "changes":
        terms += _headcount_changes(model)
        offset = changes_if_all_are_spare(part)
    factor = gcd(*(cost for _, cost in terms)) or 1
    return LpAffineExpression((variable, cost // factor) for variable, cost in terms), factor, offset


def _spread(model: Model) -> list[tuple[Linear, int]]:
    """least ≤ peak[cell, shift] ≤ least + spread, for each cell that works several shifts."""
    terms = []
    for cell, load in model.part.workloads.items():
        if len(load.shifts) > 1:
            least, spread = model.integer(len(load.ladder)), model.integer(len(load.ladder))
            for shift in load.shifts:
                model.problem += model.peak[cell, shift.code] >= least
                model.problem += model.peak[cell, shift.code] <= least + spread
            terms.append((spread, 1))
    return terms


def _headcount_changes(model: Model) -> list[tuple[Linear, int]]:
    """change[cell, shift] ≥ |heads[slot] − its published headcount|."""
    before, terms = model.part.published_heads, []
    if before is None:
        return []
    for cell, slots in model.part.slots.items():
        for same in by_shift(slots):
            most = max(len(model.part.workloads[cell].ladder), *(before.get(slot, 0) for slot in same))
            terms.append((change := model.integer(most), 1))
            for slot in same:
                heads = model.heads[slot if model.moves else same[0]]
                model.problem += change >= heads - before.get(slot, 0)
                model.problem += change >= before.get(slot, 0) - heads
    return terms
