"""The exact search for a balance whose routes a given set of people is qualified for, at their pace.

The work left is an interval of the order, as for any balance. But a smaller interval is not always
easier here, since someone who knows few stations still needs one, so the search backtracks.
"""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import reduce
from itertools import combinations_with_replacement
from operator import and_

from planner.balancing.fitting import Span
from planner.balancing.teams import Team, Teams
from planner.staffing.budget import Budget
from planner.staffing.problem.workload import Workload

Paced = tuple[Team, Decimal]
"""A route with its people, and the pace of the slowest."""


class SearchTooLongError(Exception):
    """The search gave up, so it is not known whether such a balance exists."""


class SkilledRoutes:
    def __init__(self, load: Workload, budget: Budget) -> None:
        self.teams = Teams(load.line, load.line.layout)
        self._load, self._budget, self._stations = load, budget, load.line.stations
        self._loads = {
            pace: self.teams.loads.with_extra([s.manual_at(pace) - s.manual_ms for s in self._stations])
            for pace in load.paces
        }
        self._floors = {pace: [s.least_cycle_at(pace) for s in self._stations] for pace in load.paces}
        seats = load.line.seats
        self._seating = {n: _mask(most >= n for most in seats) for n in range(1, self.teams.largest + 1)}
        self._skills: list[int] = []
        self._weaker: list[list[int]] = []
        self._quick: dict[Decimal, int] = {}
        self._failed: set[tuple[int, int, int, tuple[int, ...]]] = set()
        self._limit = self._steps = 0

    def load_ms(self, team: Team, pace: Decimal) -> int:
        return self._loads[pace].route(*team[:4])

    def cycle_ms(self, team: Team, pace: Decimal) -> int:
        """The least that this route and its own machines allow."""
        return max(-(-self.load_ms(team, pace) // team.size), *(self._floors[pace][p] for p in team.places))

    def find(
        self, pool: Mapping[int, int], heads: int, span: Span, limit_ms: int, steps: int
    ) -> list[Paced] | None:
        """Routes that keep `limit_ms` for exactly `heads` people of the pool, which counts them by skill."""
        self._skills = sorted((skill for skill in pool if pool[skill]), key=lambda s: (s.bit_count(), s))
        self._weaker = [
            [i for i, weaker in enumerate(self._skills[:index]) if not weaker & ~skill]
            for index, skill in enumerate(self._skills)
        ]
        self._quick = {pace: _mask(ms <= limit_ms for ms in own) for pace, own in self._floors.items()}
        self._failed, self._limit, self._steps = set(), limit_ms, steps
        return self._cover(*span, heads, tuple(min(pool[s], heads) for s in self._skills))

    def _cover(self, a: int, d: int, heads: int, counts: tuple[int, ...]) -> list[Paced] | None:
        if a == d or not heads:
            return [] if a == d and not heads else None
        state = (a, d, heads, counts)
        if state in self._failed or self._hopeless(a, d, heads, counts):
            return None
        for size in range(1, min(heads, self.teams.largest) + 1):
            for _, members, team, pace in sorted(self._first_routes(a, d, heads, counts, size)):
                rest = tuple(min(count - members.count(i), heads - size) for i, count in enumerate(counts))
                if (inner := self._cover(team.b, team.c, heads - size, rest)) is not None:
                    return [(team, pace), *inner]
        self._failed.add(state)
        return None

    def _hopeless(self, a: int, d: int, heads: int, counts: tuple[int, ...]) -> bool:
        self._spend()
        left, known, useful = (1 << d) - (1 << a), 0, 0
        for skill, count in zip(self._skills, counts, strict=True):
            if count:
                known |= skill
                useful += min(count, (skill & left).bit_count() * self.teams.largest)
        return bool(left & ~known) or useful < heads

    def _first_routes(
        self, a: int, d: int, heads: int, counts: tuple[int, ...], size: int
    ) -> Iterator[tuple[int, Sequence[int], Team, Decimal]]:
        """Each outermost route for so many that leaves the others no more than they can do."""
        work, others, straight = self.teams.loads.work, heads - size, self._load.line.layout == "L"
        for members in combinations_with_replacement((i for i, count in enumerate(counts) if count), size):
            self._spend()
            if any(members.count(index) > counts[index] for index in members):
                continue
            able, pace = self._able(reduce(and_, (self._skills[index] for index in members)))
            able, load, limit = able & self._seating[size], self._loads[pace].route, size * self._limit
            # Of two people who can take a route, the one who knows less should: the other can swap in.
            weaker = [
                self._able(self._skills[i]) for i in self._weaker[members[0]] if counts[i] and size == 1
            ]
            for b in range(a, d + 1):
                front = (1 << b) - (1 << a)
                if front & ~able or load(a, b, d, d) > limit:
                    break
                for c in range(d, (d if straight else b) - 1, -1):
                    self._spend()
                    route = front | (1 << d) - (1 << c)
                    if route & ~able or self.teams.room((b, c)) < others or load(a, b, c, d) > limit:
                        break
                    fits = work[c] - work[b] <= others * self._limit and (others or b == c)
                    if (
                        route
                        and fits
                        and all(
                            route & ~theirs or self._loads[slower].route(a, b, c, d) > limit
                            for theirs, slower in weaker
                        )
                    ):
                        yield work[c] - work[b], members, Team(a, b, c, d, size), pace

    def _able(self, skill: int) -> tuple[int, Decimal]:
        """The places that someone knows and is quick enough for, and their pace."""
        pace = self._load.pace_of(skill)
        return skill & self._quick[pace], pace

    def _spend(self) -> None:
        self._steps -= 1
        if self._steps < 0 or (self._steps % 4096 == 1 and self._budget.spent):
            raise SearchTooLongError


def _mask(places: Iterator[bool]) -> int:
    return sum(chosen << place for place, chosen in enumerate(places))
