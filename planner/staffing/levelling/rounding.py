"""From a blend of schedules to one schedule for each cell."""

from collections.abc import Mapping, Sequence
from itertools import product
from math import ceil, inf
from random import Random
from time import monotonic

from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.master import Allowed, Doubt, Master, Weights, narrowed


def by_cell(master: Master, weights: Weights, budget: Budget) -> None:
    """Gives one cell after another the schedule that the blend has most of. It is quick, and not close."""
    allowed: Allowed = {}
    master.allow(allowed)
    master.aim(weights)
    value = master.settle(budget.share(EFFORT.step))[0]
    while surest := master.surest_schedules():
        code, schedules, costs = surest[0], surest[1], list[float]()
        tries = [{**allowed, **held({code: crews})} for crews in schedules]
        for one in tries:
            master.allow(one)
            costs.append(master.settle(budget.share(EFFORT.step), EFFORT.rounds_a_step)[0])
            if costs[-1] < value + weights.shortfall:
                break
        master.allow(allowed := tries[costs.index(min(costs))])
        value = master.settle(budget, 0)[0]


def held(crews: Mapping[str, Sequence[int]]) -> Allowed:
    return {code: {index: {place} for index, place in enumerate(own)} for code, own in crews.items()}


class Dive:
    """Fixes the surest crews, lets the blend settle again, and goes back on a step that costs much.

    It aims for the blend's own peak, unless it is given one. A date that misses that has a price, so that
    the others go on keeping to it.
    """

    def __init__(
        self, master: Master, weights: Weights, allowed: Allowed, budget: Budget, peak: int | None = None
    ) -> None:
        self._master, self._allowed, self._budget, self._calm = master, allowed, budget, bool(weights.changes)
        master.allow(allowed)
        if peak is None:
            master.aim(weights)
            master.settle(budget.share(EFFORT.trial), EFFORT.rounds_to_start if self._calm else None)
            peak = ceil(master.peak - 1e-4)
        master.aim(weights._replace(above_peak=weights.peak / 4), peak=(peak, peak))
        self.value = self._settled()

    def run(self, worst: float = inf, shaken: Random | None = None) -> bool:
        """Whether it has come to an end at a value no higher than the `worst`."""
        master, budget, took = self._master, self._budget, 0.0
        for done, window in enumerate(windows := self._linked_windows()):
            crews = master.whole_linked_crews(window, budget.split(1, len(windows) + 1 - done, generous=True))
            self._allowed = narrowed(self._allowed, crews)
            master.allow(self._allowed)
            self.value = self._settled()
        while self.value <= worst and (doubts := master.in_doubt()):
            if self._calm and budget.spent:
                return False
            started = monotonic()
            if shaken:
                doubts.sort(key=lambda doubt: -doubt.share - shaken.random() / 3)
            # With little time left, steps get large enough to reach the end.
            hurried = len(doubts) * took > 8 * budget.left
            self._step(
                _surest(doubts, len(doubts) // (3 if hurried else 8)), 1 if hurried else EFFORT.rounds_a_step
            )
            took = monotonic() - started
        return self.value <= worst

    def _settled(self) -> float:
        return self._master.settle(self._budget.share(EFFORT.trial), EFFORT.rounds_to_start)[0]

    def _step(self, some: Sequence[Doubt], rounds: int) -> None:
        """Takes the first try that costs no more than a person or two, or else the cheapest."""
        master, first, costs = self._master, some[0], list[float]()
        tries = [
            narrowed(self._allowed, {(one.cell, one.step): one.crews for one in some[:count]})
            for count in dict.fromkeys((len(some), ceil(len(some) / 3), 1))
        ]
        others = master.allowed(first.cell, first.step) - first.crews
        tries.append(narrowed(self._allowed, {(first.cell, first.step): others}))
        for allowed in tries:
            master.allow(allowed)
            costs.append(master.settle(self._budget, rounds)[0])
            if costs[-1] <= self.value + 2:
                self.value, self._allowed = costs[-1], allowed
                return
        self._allowed = tries[costs.index(min(costs))]
        master.allow(self._allowed)
        self.value = master.settle(self._budget, 0)[0]

    def _linked_windows(self) -> list[set[tuple[str, int]]]:
        """The linked cells that are not held, a few working days at a time."""
        stage = self._master.stage
        free = {code: stage.steps[code] for code in stage.linked.items if code not in self._allowed}
        dates = sorted({index for own in free.values() for index, step in enumerate(own) if step.works})
        count = max(1, EFFORT.linked_crews_at_once // max(1, len(free)))
        return [set(product(free, dates[start : start + count])) for start in range(0, len(dates), count)]


def _surest(doubts: Sequence[Doubt], least: int) -> list[Doubt]:
    """At least so many, and a few that are nearly sure. They are of different cells while there are any."""
    some: dict[tuple[str, int], Doubt] = {}
    for apart in (True, False):
        for doubt in doubts:
            sure = apart and doubt.share >= EFFORT.nearly_sure and len(some) < EFFORT.cells_at_a_step
            if (sure or len(some) < max(1, least)) and not (apart and any(c == doubt.cell for c, _ in some)):
                some.setdefault((doubt.cell, doubt.step), doubt)
    return list(some.values())
