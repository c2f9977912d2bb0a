"""A small horizon proven by a MILP, which settles every objective in turn."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import ceil, isfinite

from pulp import lpSum

from planner.domain.levelling import HorizonScore
from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.model import HorizonModel
from planner.staffing.levelling.schedules import Schedule, schedule_of
from planner.staffing.levelling.steps import Linear, Stage
from planner.staffing.solving.highs import minimise

_UNKNOWN = 10**15


class Proof(HorizonModel):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._changes: list[Linear] = []
        for code in stage.steps:
            for constraint in self._changes_are_counted(code):
                self.problem += constraint

    def _changes_are_counted(self, code: str) -> Iterator[Linear]:
        """changed ≥ the picks of a size, less those of that size on the working day before."""
        working = [
            list(zip(s.crews, p, strict=True))
            for s, p in zip(self.stage.steps[code], self.picks[code], strict=True)
            if s.works
        ]
        for was, now in pairwise(working):
            self._changes.append(changed := self.stage.variable(1))
            for size in {crew.people for crew, _ in now}:
                new, old = (lpSum(pick for crew, pick in day if crew.people == size) for day in (now, was))
                yield changed >= new - old

    def settle(
        self, chosen: Mapping[str, Schedule], figures: HorizonScore, bounds: HorizonScore, budget: Budget
    ) -> tuple[dict[str, Schedule], HorizonScore, HorizonScore]:
        """Schedules that are no worse, with their figures and bounds."""
        stage = self.stage
        problem = self.problem
        best = dict(chosen)
        values = list(figures)
        least = list(bounds)
        if stage.linked.items:
            # The blend makes parts of units, and only estimates what is left of the components' stock.
            values, least = [_UNKNOWN] * len(values), [0] * len(least)
        old = sum(step.old_stock for steps in stage.steps.values() for step in steps)
        stock = [ahead for own in self.ahead.values() for ahead in own]
        aims = [
            lpSum(terms)
            for terms in (
                self.weighted_shortfall,
                self.off_published,
                self.below_safety.values(),
                stage.peak,
                stage.people,
                self._changes,
                [*stock, old, self.flows.stock],
            )
        ]
        for rank, aim in enumerate(aims):
            if values[rank] > least[rank] and len(aim):
                problem.setObjective(aim)
                outcome = minimise(
                    problem,
                    budget.split(1, len(aims) - rank, generous=True),
                    self._start(best),
                    mip_max_nodes=3 * EFFORT.few_nodes,
                )
                if outcome.found and (value := ceil(aim.value() - 0.01)) < values[rank]:
                    values[rank:] = [value, *(ceil(later.value() - 0.01) for later in aims[rank + 1 :])]
                    least[rank + 1 :] = [0] * (len(aims) - rank - 1)
                    best = {code: self._schedule(code) for code in best}
                if isfinite(outcome.bound):
                    least[rank] = max(least[rank], ceil(outcome.bound + aim.constant - 0.01))
            if values[rank] == _UNKNOWN and len(aim):
                return best, figures, bounds
            if len(aim):
                problem += aim <= values[rank] + 0.001
            if not rank and values[rank] and len(early := self.flows.short_early):
                problem.setObjective(early)
                if minimise(
                    problem, budget.split(1, len(aims)), self._start(best), mip_max_nodes=3 * EFFORT.few_nodes
                ).found:
                    problem += early <= early.value() + 0.001
                    values[1:] = (ceil(later.value() - 0.01) for later in aims[1:])
                    best = {code: self._schedule(code) for code in best}
        least[-1] *= not self.flows.unfilled
        return best, HorizonScore(*values), HorizonScore(*least)

    def _start(self, chosen: Mapping[str, Schedule]) -> dict[Linear, int]:
        return {
            pick: int(place == n)
            for code, own in self.picks.items()
            for picks, place in zip(own, chosen[code].crews, strict=True)
            for n, pick in enumerate(picks)
        }

    def _schedule(self, code: str) -> Schedule:
        steps, found = self.stage.steps[code], self.schedule(code)
        if any(step.fills for step in steps) and all(step.published is None for step in steps):
            # The least stock would leave a crew's spare time unused.
            return schedule_of(steps, found.crews)
        return found
