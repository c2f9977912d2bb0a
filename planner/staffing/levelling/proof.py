"""A small horizon as one MILP with a binary for each crew, which settles every objective in turn."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import ceil, isfinite

from pulp import lpSum

from planner.domain.levelling import Figures
from planner.staffing.budget import Budget
from planner.staffing.levelling.schedules import Schedule
from planner.staffing.levelling.steps import Linear, Stage
from planner.staffing.solving.highs import minimise

_NODES = 300


class Proof:
    def __init__(self, stage: Stage) -> None:
        self._stage, self._problem = stage, stage.problem.copy()
        self._picks = {
            c: [[stage.variable(1, whole=True) for _ in s.crews] for s in own]
            for c, own in stage.steps.items()
        }
        self._made = {
            code: [stage.variable(whole=True) for _ in steps] for code, steps in stage.steps.items()
        }
        self._ahead = {
            code: [stage.variable(step.room) for step in steps] for code, steps in stage.steps.items()
        }
        self._short: list[Linear] = []
        self._off: list[Linear] = []
        self._changes: list[Linear] = []
        for code in stage.steps:
            for rule in (self._crews_take_people, self._units_are_conserved, self._changes_are_counted):
                for constraint in rule(code):
                    self._problem += constraint

    def _crews_take_people(self, code: str) -> Iterator[Linear]:
        """One crew a date, and Σ what it uses ≤ each supply."""
        for step, picks in zip(self._stage.steps[code], self._picks[code], strict=True):
            yield lpSum(picks) == 1
            for index, supply in enumerate(step.supplies):
                yield (
                    lpSum(crew.uses[index] * pick for crew, pick in zip(step.crews, picks, strict=True))
                    <= supply
                )

    def _units_are_conserved(self, code: str) -> Iterator[Linear]:
        """ahead − short = the date before's, + made − need. What is short is lost unless it is carried."""
        before, owed = 0, 0
        rows = zip(
            self._stage.steps[code], self._picks[code], self._made[code], self._ahead[code], strict=True
        )
        for step, picks, made, ahead in rows:
            short, crews = self._stage.variable(), list(zip(step.crews, picks, strict=True))
            lacks = lpSum(crew.tied_short * pick for crew, pick in crews)
            yield made <= lpSum(crew.capacity * pick for crew, pick in crews)
            yield ahead - short == before + made - step.need - (owed if step.works else 0)
            yield short >= lacks
            yield made + lacks >= step.tied
            before, owed = ahead, short + (0 if step.works else owed) if step.carry_over else 0
            self._short.append(step.priority * short)
            if step.published is not None:
                self._off.append(off := self._stage.variable())
                yield from (off >= sign * (made + short - step.published) for sign in (1, -1))

    def _changes_are_counted(self, code: str) -> Iterator[Linear]:
        """changed ≥ the picks of a size, less those of that size on the working day before."""
        working = [
            list(zip(s.crews, p, strict=True))
            for s, p in zip(self._stage.steps[code], self._picks[code], strict=True)
            if s.works
        ]
        for was, now in pairwise(working):
            self._changes.append(changed := self._stage.variable(1))
            for size in {crew.people for crew, _ in now}:
                new, old = (lpSum(pick for crew, pick in day if crew.people == size) for day in (now, was))
                yield changed >= new - old

    def settle(
        self, chosen: Mapping[str, Schedule], figures: Figures, bounds: Figures, budget: Budget
    ) -> tuple[dict[str, Schedule], Figures, Figures]:
        """Schedules that are no worse, with their figures and bounds."""
        stage = self._stage
        problem = self._problem
        best = dict(chosen)
        values = list(figures)
        least = list(bounds)
        old = sum(step.old_stock for steps in stage.steps.values() for step in steps)
        stock = [ahead for own in self._ahead.values() for ahead in own]
        aims = [
            lpSum(terms)
            for terms in (self._short, self._off, stage.peak, stage.people, self._changes, [*stock, old])
        ]
        for rank, aim in enumerate(aims):
            if values[rank] > least[rank] and len(aim):
                problem.setObjective(aim)
                start = {
                    pick: int(place == n)
                    for c, own in self._picks.items()
                    for picks, place in zip(own, best[c].crews, strict=True)
                    for n, pick in enumerate(picks)
                }
                outcome = minimise(
                    problem, budget.split(1, len(aims) - rank, generous=True), start, mip_max_nodes=_NODES
                )
                if outcome.found and (value := ceil(aim.value() - 0.01)) < values[rank]:
                    values[rank:] = [value, *(ceil(later.value() - 0.01) for later in aims[rank + 1 :])]
                    least[rank + 1 :] = [0] * (len(aims) - rank - 1)
                    best = {code: self._schedule(code) for code in best}
                if isfinite(outcome.bound):
                    least[rank] = max(least[rank], ceil(outcome.bound + aim.constant - 0.01))
            if len(aim):
                problem += aim <= values[rank] + 0.001
        return best, Figures(*values), Figures(*least)

    def _schedule(self, code: str) -> Schedule:
        """Only its crews and its stock are read any more. That is as if all were delivered as soon as due."""
        crews = tuple(
            next(n for n, pick in enumerate(picks) if pick.varValue > 0.5) for picks in self._picks[code]
        )
        made, ahead, balance = [round(one.varValue) for one in self._made[code]], [], 0
        for step, output in zip(self._stage.steps[code], made, strict=True):
            balance = (balance if step.carry_over else max(0, balance)) + output - step.need
            ahead.append(max(0, balance))
        return Schedule(crews, 0, 0, 0, tuple(made), tuple(ahead))
