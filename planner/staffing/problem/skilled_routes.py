"""The exact search for a balance whose routes a given set of people is qualified for.

The work left is an interval of the order, as for any balance. But a smaller interval is not always
easier here, since someone who knows few stations still needs one, so the search backtracks.
"""

from collections.abc import Iterator, Mapping
from itertools import accumulate

from planner.balancing.walking import route_loads
from planner.domain.line import Line
from planner.staffing.budget import Budget

Cut = tuple[int, int, int, int]
"""A route over the places [a, b) and [c, d), which leaves [b, c)."""


class SearchTooLongError(Exception):
    """The search gave up, so it is not known whether such a balance exists."""


class SkilledRoutes:
    def __init__(self, line: Line, budget: Budget) -> None:
        self.load = route_loads(line, line.layout)
        self._straight = line.layout == "L"
        self._work = [0, *accumulate(station.manual_ms for station in line.stations)]
        self._budget = budget
        self._skills: list[int] = []
        self._weaker: list[list[int]] = []
        self._failed: set[tuple[int, int, int, tuple[int, ...]]] = set()
        self._limit = self._steps = 0

    def find(self, pool: Mapping[int, int], heads: int, limit_ms: int, steps: int) -> list[Cut] | None:
        """Routes of at most `limit_ms` for exactly `heads` people of the pool, which counts them by skill."""
        self._skills = sorted((skill for skill in pool if pool[skill]), key=lambda s: (s.bit_count(), s))
        self._weaker = [
            [i for i, weaker in enumerate(self._skills[:index]) if not weaker & ~skill]
            for index, skill in enumerate(self._skills)
        ]
        self._failed, self._limit, self._steps = set(), limit_ms, steps
        return self._cover(0, len(self._work) - 1, heads, tuple(min(pool[s], heads) for s in self._skills))

    def _cover(self, a: int, d: int, heads: int, counts: tuple[int, ...]) -> list[Cut] | None:
        if a == d or not heads:
            return [] if a == d and not heads else None
        state = (a, d, heads, counts)
        if state in self._failed or self._hopeless(a, d, heads, counts):
            return None
        for _, index, cut in sorted(self._first_routes(a, d, heads, counts)):
            rest = tuple(min(count - (i == index), heads - 1) for i, count in enumerate(counts))
            if (inner := self._cover(cut[1], cut[2], heads - 1, rest)) is not None:
                return [cut, *inner]
        self._failed.add(state)
        return None

    def _hopeless(self, a: int, d: int, heads: int, counts: tuple[int, ...]) -> bool:
        self._spend()
        left, known, useful = (1 << d) - (1 << a), 0, 0
        for skill, count in zip(self._skills, counts, strict=True):
            if count:
                known |= skill
                useful += min(count, (skill & left).bit_count())
        return bool(left & ~known) or useful < heads

    def _first_routes(
        self, a: int, d: int, heads: int, counts: tuple[int, ...]
    ) -> Iterator[tuple[int, int, Cut]]:
        """Each outermost route that leaves the others no more than they can do, heaviest first."""
        work, room = self._work, (heads - 1) * self._limit
        for index, skill in enumerate(self._skills):
            if not counts[index]:
                continue
            # Of two people who can take a route, the one who knows less should: the other can swap in.
            weaker = [self._skills[i] for i in self._weaker[index] if counts[i]]
            for b in range(a, d + 1):
                front = (1 << b) - (1 << a)
                if front & ~skill or self.load(a, b, d, d) > self._limit:
                    break
                for c in range(d, (d if self._straight else b) - 1, -1):
                    self._spend()
                    route = front | (1 << d) - (1 << c)
                    if route & ~skill or c - b < heads - 1 or self.load(a, b, c, d) > self._limit:
                        break
                    fits = work[c] - work[b] <= room and (heads > 1 or b == c)
                    if route and fits and all(route & ~other for other in weaker):
                        yield work[c] - work[b], index, (a, b, c, d)

    def _spend(self) -> None:
        self._steps -= 1
        if self._steps < 0 or (self._steps % 4096 == 1 and self._budget.spent):
            raise SearchTooLongError
