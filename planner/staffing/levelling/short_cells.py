"""In a large plant, a MILP for the cells that are short and those around them.

Rounding a blend can miss the least shortfall, and the blend's bound can lie below it. Both happen locally.
"""

from collections.abc import Collection, Mapping
from copy import copy
from math import ceil, isfinite

from pulp import lpSum

from planner.domain.levelling import HorizonScore
from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.master import Weights, score_of
from planner.staffing.levelling.model import HorizonModel
from planner.staffing.levelling.schedules import Schedule, schedule_of
from planner.staffing.levelling.steps import Stage
from planner.staffing.solving.highs import minimise


class ShortCells:
    """`alone` has each cell's least shortfall if it had everyone in its reach."""

    def __init__(self, stage: Stage, chosen: Mapping[str, Schedule], alone: Mapping[str, int]) -> None:
        self._whole, self._chosen, self._alone = stage, chosen, alone
        cells = {code for code, own in chosen.items() if own.shortfall > alone[code]}
        for _ in range(2):
            cells |= {near for code in cells for near in stage.walks[code]}
        self._stage = copy(stage)
        self._stage.steps = {code: own for code, own in stage.steps.items() if code in cells}

    @property
    def cells(self) -> Collection[str]:
        return self._stage.steps

    def bound(self, budget: Budget) -> int:
        """On the whole plant's shortfall, as if the other cells took nobody from these."""
        model = HorizonModel(self._stage, whole_units=False)
        model.problem.setObjective(model.weighted_shortfall)
        own = minimise(model.problem, budget, {}).bound
        least = sum(self._alone[code] for code in self.cells)
        return sum(self._alone.values()) + (max(0, ceil(own - 0.01) - least) if isfinite(own) else 0)

    def improved(self, weights: Weights, budget: Budget) -> tuple[dict[str, Schedule], HorizonScore] | None:
        """While the other cells keep their crews."""
        stage, model = self._whole, HorizonModel(self._stage, whole_units=False)
        for code in stage.steps.keys() - self.cells:
            for step, place in zip(stage.steps[code], self._chosen[code].crews, strict=True):
                for supply, count in zip(step.supplies, step.crews[place].uses, strict=True):
                    model.problem += supply >= count
        model.problem.setObjective(
            weights.shortfall * model.weighted_shortfall
            + weights.off_published * lpSum(model.off_published)
            + weights.below_safety * lpSum(model.below_safety.values())
            + weights.peak * stage.peak
            + weights.operator_shifts * lpSum(stage.people)
        )
        gap = weights.peak + len(self.cells)
        if not minimise(model.problem, budget, {}, mip_abs_gap=gap, patience_s=EFFORT.patience_s).found:
            return None
        own = {code: schedule_of(stage.steps[code], model.schedule(code).crews) for code in self.cells}
        chosen = {**self._chosen, **own}
        return chosen, score_of(stage, chosen, [ceil(people.value() - 0.01) for people in stage.people])
