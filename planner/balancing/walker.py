"""One station order under change, held in the arrays that the compiled kernel works on."""

from collections.abc import Collection, Sequence
from itertools import accumulate, chain

import numpy as np

from planner.balancing import kernel
from planner.balancing.levels import arcs
from planner.balancing.scoring import Goal, Scored
from planner.balancing.walking import Loads
from planner.domain.line import Line

# In temperatures: how much of one crew's loss the crews still to be tried may be hoped to win back.
_HOPE = 10.0


class Walker:
    """Remembers the best order that it has met since `restart`. `home` is the order on the floor."""

    def __init__(self, line: Line, goal: Goal, held: Collection[int], home: Sequence[str], seed: int) -> None:
        count, loads = len(line.stations), Loads(line, line.layout)
        self._codes, self._u = line.order, line.layout == "U"
        self._index = {code: index for index, code in enumerate(line.order)}
        self._random = np.random.default_rng(abs(seed))
        self._links = _links(line)
        self._legs = np.array(loads.legs, dtype=np.int64)
        self._pad = np.zeros((kernel.TEAMS + 2 * max(goal.crews, default=0) + 2, count + 2), dtype=np.int64)
        self._totals = np.zeros((kernel.SEATS + 1, count + 1), dtype=np.int64)
        self._totals[kernel.SEATS, count] = max(line.seats)
        self._totals[kernel.WALKED] = np.subtract(loads.arrive, loads.work)
        self._orders = np.zeros((kernel.OWN_SEATS + 1, count), dtype=np.int64)
        self._orders[kernel.OWN_SEATS] = line.seats
        self._orders[kernel.MANUAL] = [station.manual_ms for station in line.stations]
        self._orders[kernel.HELD] = [place in held for place in range(count)]
        self._orders[kernel.HOME] = [*(self._index.get(code, -1) for code in home), *[-1] * count][:count]
        self._steps = np.zeros((kernel.BEST_CYCLE + 1, len(goal.crews)), dtype=np.int64)
        self._steps[kernel.CREW], self._steps[kernel.BOUND] = goal.crews, goal.bounds
        self._prices = np.array(goal.prices)

    def restart(self, order: Sequence[str]) -> Scored:
        stations = [self._index[code] for code in order]
        self._orders[[kernel.ORDER, kernel.TRIAL, kernel.BEST]] = stations
        self._orders[[kernel.PLACE, kernel.TRIAL_PLACE]] = np.argsort(stations)
        kernel.add_up(self._orders, self._totals, 0, len(order) - 1)
        whole_loop = int(self._totals[kernel.FINISH, -1] + self._legs[0, -1])
        self._steps[[kernel.CYCLE, kernel.BEST_CYCLE]] = [
            kernel.least_cycle(self._u, self._totals, self._legs, self._pad, crew, low, max(low, whole_loop))
            for crew, low in self._steps[[kernel.CREW, kernel.BOUND]].T.tolist()
        ]
        return self.best

    def walk(self, steps: int, temperature: float, toll: float = 0.0) -> tuple[int, int]:
        """Anneal at one temperature, in the goal's units. Returns the uphill moves made and refused."""
        draws = self._random.random((steps, 4))
        draws[:, 3] = temperature * self._random.standard_exponential(steps)
        arrays = self._orders, self._links, self._totals, self._legs, self._pad, self._steps, self._prices
        return kernel.anneal(self._u, *arrays, _HOPE * temperature, toll, draws)

    @property
    def best(self) -> Scored:
        order = tuple(self._codes[station] for station in self._orders[kernel.BEST].tolist())
        return Scored(order, tuple(self._steps[kernel.BEST_CYCLE].tolist()))

    @property
    def effort(self) -> int:
        """The work done so far, in a unit that is the same on every machine."""
        return int(self._pad[kernel.EFFORT, 0])


def _links(line: Line) -> kernel.Ints:
    """Station s's predecessors and successors are links[links[s]:links[s + 1]]."""
    linked: list[list[int]] = [[] for _ in line.stations]
    for before, after in arcs(line):
        linked[before].append(after)
        linked[after].append(before)
    offsets = accumulate(map(len, linked), initial=len(linked) + 1)
    return np.array([*offsets, *chain.from_iterable(linked)], dtype=np.int64)
