"""A horizon as one MILP, with a binary for each crew."""

from collections.abc import Collection, Iterator, Mapping
from itertools import chain
from math import ceil

from pulp import LpContinuous, LpInteger, lpSum

from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.component_flows import ComponentFlows
from planner.staffing.levelling.master import Allowed
from planner.staffing.levelling.rolled import Key
from planner.staffing.levelling.schedules import Schedule
from planner.staffing.levelling.steps import Linear, Stage, one_crew
from planner.staffing.solving.highs import Outcome, minimise

_BEFORE_PEOPLE = 100


class HorizonModel:
    """`short` and `below_safety` are by cell and date.

    So are the amounts by which a need is `spared` and by which there is `more_room`, in the cell's units.
    """

    def __init__(
        self,
        stage: Stage,
        spared: Mapping[Key, Linear] = {},
        more_room: Mapping[Key, Linear] = {},
        *,
        whole_units: bool = True,
    ) -> None:
        self.stage, self.problem = stage, stage.problem.copy()
        self._spared, self._more_room = spared, more_room
        apart = {code: steps for code, steps in stage.steps.items() if code not in stage.linked.items}
        self.flows = flows = ComponentFlows(stage, spared, whole_crews=True, whole=whole_units)
        self.picks = flows.picks | {
            c: [[stage.variable(1, whole=True) for _ in s.crews] for s in own] for c, own in apart.items()
        }
        self.made = {
            code: [stage.variable(whole=whole_units) for _ in steps] for code, steps in apart.items()
        }
        self.ahead = {
            code: [stage.variable(None if (code, step.date) in more_room else step.room) for step in steps]
            for code, steps in apart.items()
        }
        self.short, self.below_safety = dict(flows.short), dict(flows.below_safety)
        self.off_published = list(flows.off_published.values())
        for code in stage.steps:
            for rule in (self._crews_take_people, *[self._units_are_conserved] * (code in apart)):
                for constraint in rule(code):
                    self.problem += constraint
        for constraint in flows.rows:
            self.problem += constraint

    @property
    def weighted_shortfall(self) -> Linear:
        steps = self.stage.steps
        return lpSum(step.priority * self.short[code, step.date] for code in steps for step in steps[code])

    def _crews_take_people(self, code: str) -> Iterator[Linear]:
        for step, picks in zip(self.stage.steps[code], self.picks[code], strict=True):
            yield from one_crew(step, picks)

    def _units_are_conserved(self, code: str) -> Iterator[Linear]:
        """ahead − short = the date before's, + made − need. What is short is lost unless it is carried."""
        before, owed = 0, 0
        rows = zip(self.stage.steps[code], self.picks[code], self.made[code], self.ahead[code], strict=True)
        for step, picks, made, ahead in rows:
            key, crews = (code, step.date), list(zip(step.crews, picks, strict=True))
            short = self.short[key] = self.stage.variable()
            lacks = lpSum(crew.tied_short * pick for crew, pick in crews)
            spared = self._spared[key] * float(step.scale) if key in self._spared else 0
            yield made <= lpSum(crew.capacity * pick for crew, pick in crews)
            yield ahead - short == before + made + spared - step.need - (owed if step.works else 0)
            yield short >= lacks
            yield made + lacks >= step.tied
            if key in self._more_room:
                yield ahead <= step.room + self._more_room[key] * float(step.scale)
            before, owed = ahead, short + (0 if step.works else owed) if step.carry_over else 0
            if step.safety:
                self.below_safety[key] = self.stage.variable()
                yield self.below_safety[key] >= step.safety - ahead
            if step.published is not None:
                self.off_published.append(off := self.stage.variable())
                yield from (off >= sign * (made + short - step.published) for sign in (1, -1))

    def minimise_near(
        self, aim: Linear, known: Allowed, free: Collection[str], budget: Budget, patience: Budget
    ) -> Outcome:
        """HiGHS is slow to find any solution of a large model, so it gets few crews to choose from.

        First only the `free` cells may leave the crews that are `known` to work. While there is `patience`,
        the others may then take crews near those of the relaxation, and at last any. It stops at the bound.
        """
        self.problem.setObjective(aim)
        if self.stage.crew_count <= EFFORT.few_crews:
            return minimise(self.problem, budget, {})
        relaxed, best = self._relaxed(budget), dict[Linear, float]()
        picks = [pick for own in self.picks.values() for step in own for pick in step]
        for allowed, time in self._ever_wider(aim, known, budget, patience) if relaxed.found else ():
            for code, own in self.picks.items():
                for index, step in enumerate(own):
                    places = None if code in free else allowed.get(code, {}).get(index)
                    for place, pick in enumerate(step):
                        pick.upBound = int(places is None or place in places)
            if minimise(self.problem, time, {pick: round(best[pick]) for pick in picks if best}).found:
                best = {variable: variable.varValue for variable in self.problem.variables()}
                if aim.value() < ceil(relaxed.bound + aim.constant - 0.01) + 0.01:
                    return Outcome(True, relaxed.bound, True)
        for variable, value in best.items():
            variable.varValue = value
        return Outcome(bool(best), relaxed.bound, relaxed.finished and not relaxed.found)

    def _ever_wider(
        self, aim: Linear, known: Allowed, budget: Budget, patience: Budget
    ) -> Iterator[tuple[Allowed, Budget]]:
        if known:
            yield known, budget.share(EFFORT.glance)
        if patience.spent:
            return
        for own in self.picks.values():
            for pick in chain.from_iterable(own):
                pick.upBound = 1
        # A relaxation that spares people leaves the most room for rounding it.
        people = len(self.stage.people) * self.stage.peak + lpSum(self.stage.people)
        self.problem.setObjective(_BEFORE_PEOPLE * aim + people)
        self._relaxed(budget)
        self.problem.setObjective(aim)
        near: dict[str, dict[int, Collection[int]]] = {code: {} for code in self.picks}
        for code, steps in self.stage.steps.items():
            for index, (step, picks) in enumerate(zip(steps, self.picks[code], strict=True)):
                size = sum(crew.people * pick.varValue for crew, pick in zip(step.crews, picks, strict=True))
                close = (
                    n
                    for n, crew in enumerate(step.crews)
                    if abs(crew.people - size) < 1.01 or picks[n].varValue > 1e-6
                )
                near[code][index] = {*close, *known.get(code, {}).get(index, (0,))}
        yield near, patience.share(EFFORT.step)
        if patience.left > EFFORT.finishing_s or self.stage.crew_count <= 3 * EFFORT.few_crews:
            yield {}, patience.share(EFFORT.step)

    def _relaxed(self, budget: Budget) -> Outcome:
        whole = [variable for variable in self.problem.variables() if variable.cat == LpInteger]
        try:
            for variable in whole:
                variable.cat = LpContinuous
            return minimise(self.problem, budget, {})
        finally:
            for variable in whole:
                variable.cat = LpInteger

    def schedule(self, code: str) -> Schedule:
        """Of the solution.

        Only its crews, output and stock are set, as if all were delivered as soon as due.
        """
        if code in self.flows.picks:
            return self.flows.schedule(code, lambda variable: variable.varValue or 0)
        steps = self.stage.steps[code]
        crews = tuple(
            next(n for n, pick in enumerate(picks) if pick.varValue > 0.5) for picks in self.picks[code]
        )
        made, ahead, balance = [round(one.varValue) for one in self.made[code]], [], 0
        for step, output in zip(steps, made, strict=True):
            balance = (balance if step.carry_over else max(0, balance)) + output - step.need
            ahead.append(max(0, balance))
        return Schedule(crews, 0, 0, 0, tuple(made), tuple(ahead))
