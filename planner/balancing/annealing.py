"""Simulated annealing over station orders: how long to search, and how hot."""

from collections.abc import Collection, Iterator, Sequence
from itertools import count
from math import inf
from time import monotonic

from planner.balancing.scoring import Goal, Scored
from planner.balancing.walker import Walker
from planner.domain.line import Line
from planner.domain.progress import Progress
from planner.wording import say

_TASK = say("Searching for the best order")
# The temperature is steered so that this share of uphill moves is made, which suits any scale of times.
_UPHILL_AT_FIRST, _UPHILL_AT_LAST = 0.12, 0.005
_ADJUSTMENTS = 60
# Progress and the clock are looked at between batches, so none may be long.
_BATCH_EFFORT = 5_000_000


def anneal_orders(
    line: Line,
    goal: Goal,
    starts: Sequence[tuple[str, ...]],
    held: Collection[int],
    home: Sequence[str],
    seconds: float | None,
    seed: int,
    progress: Progress,
) -> Iterator[Scored]:
    """The starts, each round's best order, and last the best with its needless moves undone."""
    progress(_TASK, 0, 100)
    walker = Walker(line, goal, held, home, seed)
    scored = [walker.restart(order) for order in starts]
    yield from scored
    best = min(scored, key=lambda found: goal.score(found.cycles))
    rounds, effort = _default_effort(len(line.stations))
    search = _Search(walker, goal, rounds * effort, seconds, progress)
    for done in range(rounds) if seconds is None else count():
        if best.cycles == goal.bounds or search.out_of_time:
            break
        # Extra time goes into ever slower rounds, which find what quick ones cannot.
        best = search.cool(best.order, effort << max(0, done + 1 - rounds))
        yield best
    if best.order != tuple(home):
        yield search.move_back(best.order, rounds * effort // 10)
    progress(_TASK, 100, 100)


def _default_effort(stations: int) -> tuple[int, int]:
    """Rounds, and the effort of each. Short lines gain from restarts, long ones from one slow cooling."""
    if stations > 50:
        return 1, 3_000_000 * min(stations, 100)
    return 4, min(25_000_000, 2_000 * stations**3)


class _Search:
    def __init__(
        self, walker: Walker, goal: Goal, effort: int, seconds: float | None, progress: Progress
    ) -> None:
        self._walker, self._goal, self._effort, self._progress = walker, goal, effort, progress
        self._effort_before = walker.effort
        # The first walk compiles the kernel, which is no part of the time that the caller gave.
        walker.walk(0, 0.0)
        self._started = monotonic()
        self._deadline = inf if seconds is None else self._started + seconds
        self._hot = float(goal.score(walker.best.cycles) - 1) / (4 * len(goal.crews))

    @property
    def out_of_time(self) -> bool:
        return monotonic() >= self._deadline

    def cool(self, order: Sequence[str], effort: int) -> Scored:
        """One round from hot to cold. The next begins at the heat that this one settled on."""
        self._walker.restart(order)
        temperature = self._hot
        for done, steps in self._batches(effort, self._deadline):
            made, refused = self._walker.walk(steps, temperature)
            wanted = (made + refused) * _UPHILL_AT_FIRST * (_UPHILL_AT_LAST / _UPHILL_AT_FIRST) ** done
            temperature *= ((wanted + 1) / (made + 1)) ** 0.3
            if done < 0.1:
                self._hot = temperature
            if self._walker.best.cycles == self._goal.bounds:
                break
        return self._walker.best

    def move_back(self, order: Sequence[str], effort: int) -> Scored:
        """Returns stations to their present places. All tolls together cost less than a millisecond."""
        self._walker.restart(order)
        toll = min(self._goal.prices) / (2 * len(order))
        for done, steps in self._batches(effort, inf):
            self._walker.walk(steps, toll * max(0.0, 0.6 - done), toll)
        return self._walker.best

    def _batches(self, effort: int, deadline: float) -> Iterator[tuple[float, int]]:
        """The share of the effort spent, and the steps to take next. A near deadline hastens the end."""
        walker, began, first, steps = self._walker, monotonic(), self._walker.effort, 5
        batch_effort = min(effort // _ADJUSTMENTS, _BATCH_EFFORT)
        while (now := monotonic()) < deadline:
            done = max((walker.effort - first) / effort, 2 * (now - began) / (deadline - began) - 1)
            if done >= 1:
                return
            before = walker.effort
            yield done, steps
            steps = max(1, min(4 * steps, 100_000, steps * batch_effort // (walker.effort - before)))
            self._report()

    def _report(self) -> None:
        if self._deadline == inf:
            done = (self._walker.effort - self._effort_before) / (1.1 * self._effort)
        else:
            done = (monotonic() - self._started) / max(self._deadline - self._started, 1e-3)
        self._progress(_TASK, min(99, int(100 * done)), 100)
