"""The search for targets: objective after objective, on the whole model and then a few cells at a time."""

from collections.abc import Collection, Iterator
from math import ceil, inf, isfinite
from random import Random
from typing import Any

from planner.domain.levelling import Figures
from planner.domain.progress import Progress
from planner.staffing.budget import LEVELLING_WEIGHTS, Budget, Share
from planner.staffing.levelling.horizon import Key, Rolled
from planner.staffing.levelling.model import Linear, Model
from planner.staffing.problem.past import span_of
from planner.staffing.solving.highs import minimise

_PEAK = Figures._fields.index("peak_operators")
_WINDOW_CELLS = 3
_WINDOW_NODES = 30
_MOST_CELLS_AT_ONCE = 30


class Search:
    """`crews` is the best solution so far, as the value of each size binary."""

    def __init__(self, model: Model, plain: Rolled) -> None:
        self.model = model
        self._crews = self._crews_of(plain)
        self._values: list[float] = []
        self._solution: dict[Linear, float] = {}
        self._bounds = [0] * len(model.objectives)
        self._random = Random(0)

    @property
    def bounds(self) -> Figures:
        return Figures(*self._bounds)

    def targets(self, budget: Budget, progress: Progress) -> dict[Key, int]:
        """The stock with which each cell should end each date. Empty if no solution is found in time."""
        self._values, self._solution = [], {}
        weights = LEVELLING_WEIGHTS
        for stage, name in enumerate(Figures._fields):
            progress(f"Levelling: {name.replace('_', ' ')}", stage, len(weights))
            self._improve(stage, budget.split(weights[stage], sum(weights[stage:])))
        if not self._solution:
            return {}
        for variable, value in self._solution.items():
            variable.varValue = value
        return self.model.stock_ahead()

    def learn(self, rolled: Rolled) -> bool:
        """Whether a day made less than was assumed. It is then not asked for more than it made."""
        news = False
        for plan in rolled.plans:
            for one in plan.cells:
                made = self.model.made.get((one.cell, plan.date))
                if made is not None and one.made < min(one.target, self._solution.get(made, 0) - 0.5):
                    made.upBound, news = one.made, True
        return news

    def _improve(self, stage: int, budget: Budget) -> None:
        aim, cells = self.model.objectives[stage], list(self.model.horizon.ledgers)
        if self._values and not len(aim):
            return
        self._solve(stage, aim, budget, free=())
        if not self._settled(stage):
            whole = len(cells) <= _MOST_CELLS_AT_ONCE or not self._values
            self._solve(stage, aim, budget.share(Share.PROVING_TARGETS), relaxed=not whole)
        for window in self._windows(cells) if len(cells) > _WINDOW_CELLS and self._values else ():
            if budget.spent or self._settled(stage):
                break
            self._solve(
                stage, self._crowding() if stage == _PEAK else aim, budget.share(Share.A_WINDOW), window
            )
        if not self._settled(stage) and not budget.spent:
            self._solve(stage, aim, budget)

    def _settled(self, stage: int) -> bool:
        return bool(self._values) and self._values[stage] < self._bounds[stage] + 0.5

    def _windows(self, cells: list[str]) -> Iterator[Collection[str]]:
        """Neighbours share people, and any cells share the peak. Windows grow while sweeps bring nothing."""
        size, walks = _WINDOW_CELLS, self.model.horizon.plant.walks
        while size < len(cells):
            before, left = list(self._values), self._random.sample(cells, len(cells))
            while left:
                window = left[:1]
                window += [cell for cell in left if cell in walks[window[0]]][: size // 2]
                window += [cell for cell in (*left, *cells) if cell not in window][: size - len(window)]
                left = [cell for cell in left if cell not in window]
                yield set(window)
            size += self._values == before

    def _crowding(self) -> Linear:
        """A few cells seldom lower the peak at once, but they can on some of the dates that have it."""
        return self.model.crowding(round(self._values[_PEAK]))

    def _solve(
        self,
        stage: int,
        aim: Linear,
        budget: Budget,
        free: Collection[str] | None = None,
        relaxed: bool = False,
    ) -> None:
        """With `free`, the other cells keep their crews."""
        model, problem = self.model, self.model.problem.copy()
        for earlier, value in zip(model.objectives[: stage + bool(free)], self._values, strict=False):
            if len(earlier):
                problem += earlier <= value + 0.01
        problem.setObjective(aim + 0 * model.peak)
        binaries = [
            (key[0], size) for key, slots in model.size.items() for sizes in slots.values() for size in sizes
        ]
        for cell, size in binaries:
            held = free is not None and cell not in free
            size.lowBound, size.upBound = (self._crews[size],) * 2 if held else (0, 1)
        options: dict[str, Any] = {"mip_max_nodes": _WINDOW_NODES} if free else {}
        start = self._crews if free is None or free else {}
        outcome = minimise(problem, budget, start, relaxed=relaxed, mip_abs_gap=0.9, **options)
        if free is None and isfinite(outcome.bound):
            self._bounds[stage] = max(self._bounds[stage], ceil(outcome.bound + aim.constant - 0.01))
        if outcome.found and not relaxed:
            values = [round(objective.value() or 0, 3) for objective in model.objectives]
            values[_PEAK] = round(max(people.value() for people in model.people), 3)
            if values[: stage + 1] <= (self._values or [inf])[: stage + 1]:
                self._values, self._solution = (
                    values,
                    {made: made.varValue or 0 for made in model.made.values()},
                )
                self._crews = {size: round(size.varValue or 0) for _, size in binaries}

    def _crews_of(self, rolled: Rolled) -> dict[Linear, int]:
        runs = {(one.cell, plan.date): one.runs for plan in rolled.plans for one in plan.cells}
        crews: dict[Linear, int] = {}
        for key, slots in self.model.size.items():
            spans = [(span_of(self.model.loads[key], run), run.operators) for run in runs[key]]
            for slot, sizes in slots.items():
                within = [
                    (min(end, slot.end) - max(begin, slot.begin), heads) for (begin, end), heads in spans
                ]
                there = [(time, heads) for time, heads in within if time > 0]
                heads = (
                    min(heads for _, heads in there) if sum(time for time, _ in there) == slot.net_ms else 0
                )
                crews |= {size: int(count == min(heads, len(sizes) - 1)) for count, size in enumerate(sizes)}
        return crews
