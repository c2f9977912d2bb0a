"""A horizon as one MILP, with a binary for each crew."""

from collections.abc import Iterator, Mapping

from pulp import lpSum

from planner.staffing.levelling.horizon import Key
from planner.staffing.levelling.schedules import Schedule
from planner.staffing.levelling.steps import Linear, Stage


class HorizonModel:
    """`short` and `below_safety` are by cell and date.

    `spared` is an amount by which a date's need is less, in the cell's units. Stock that it spares may stay.
    """

    def __init__(self, stage: Stage, spared: Mapping[Key, Linear] = {}) -> None:
        self.stage, self.problem, self._spared = stage, stage.problem.copy(), spared
        self.picks = {
            c: [[stage.variable(1, whole=True) for _ in s.crews] for s in own]
            for c, own in stage.steps.items()
        }
        self.made = {code: [stage.variable(whole=True) for _ in steps] for code, steps in stage.steps.items()}
        relieved = {code for code, _ in spared}
        self.ahead = {
            code: [stage.variable(None if code in relieved else step.room) for step in steps]
            for code, steps in stage.steps.items()
        }
        self.short: dict[Key, Linear] = {}
        self.below_safety: dict[Key, Linear] = {}
        self.off_published: list[Linear] = []
        for code in stage.steps:
            for rule in (self._crews_take_people, self._units_are_conserved):
                for constraint in rule(code):
                    self.problem += constraint

    @property
    def weighted_shortfall(self) -> Linear:
        steps = self.stage.steps
        return lpSum(step.priority * self.short[code, step.date] for code in steps for step in steps[code])

    def _crews_take_people(self, code: str) -> Iterator[Linear]:
        """One crew a date, and Σ what it uses ≤ each supply."""
        for step, picks in zip(self.stage.steps[code], self.picks[code], strict=True):
            yield lpSum(picks) == 1
            for index, supply in enumerate(step.supplies):
                yield (
                    lpSum(crew.uses[index] * pick for crew, pick in zip(step.crews, picks, strict=True))
                    <= supply
                )

    def _units_are_conserved(self, code: str) -> Iterator[Linear]:
        """ahead − short = the date before's, + made − need. What is short is lost unless it is carried."""
        before, owed, so_far = 0, 0, 0
        rows = zip(self.stage.steps[code], self.picks[code], self.made[code], self.ahead[code], strict=True)
        for step, picks, made, ahead in rows:
            key, crews = (code, step.date), list(zip(step.crews, picks, strict=True))
            short = self.short[key] = self.stage.variable()
            lacks = lpSum(crew.tied_short * pick for crew, pick in crews)
            spared = self._spared[key] * float(step.scale) if key in self._spared else 0
            so_far = so_far + spared
            yield made <= lpSum(crew.capacity * pick for crew, pick in crews)
            yield ahead - short == before + made + spared - step.need - (owed if step.works else 0)
            yield short >= lacks
            yield made + lacks >= step.tied
            if ahead.upBound is None:
                yield ahead <= step.room + so_far
            before, owed = ahead, short + (0 if step.works else owed) if step.carry_over else 0
            if step.safety:
                self.below_safety[key] = self.stage.variable()
                yield self.below_safety[key] >= step.safety - ahead
            if step.published is not None:
                self.off_published.append(off := self.stage.variable())
                yield from (off >= sign * (made + short - step.published) for sign in (1, -1))

    def schedule(self, code: str) -> Schedule:
        """Of the solution.

        Only its crews, output and stock are set, as if all were delivered as soon as due.
        """
        steps = self.stage.steps[code]
        crews = tuple(
            next(n for n, pick in enumerate(picks) if pick.varValue > 0.5) for picks in self.picks[code]
        )
        made, ahead, balance = [round(one.varValue) for one in self.made[code]], [], 0
        for step, output in zip(steps, made, strict=True):
            balance = (balance if step.carry_over else max(0, balance)) + output - step.need
            ahead.append(max(0, balance))
        return Schedule(crews, 0, 0, 0, tuple(made), tuple(ahead))
