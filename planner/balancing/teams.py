"""The exact method where several people may share a route: in a caravan, or at a station's copies.

A team of r people is one person with r cycles, who is barred from the stations that seat fewer. So what is
left after k people is found as in `fitting`, from what was left after k − r for each r.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from planner.balancing.fitting import Span, after_one_route, innermost, longest_prefix
from planner.balancing.walking import Loads
from planner.domain.line import Layout, Line

_BARRED_MS = 1 << 62


class Team(NamedTuple):
    """So many people on the route over the places [a, b) and [c, d), which leaves [b, c)."""

    a: int
    b: int
    c: int
    d: int
    size: int = 1

    @property
    def places(self) -> list[int]:
        return [*range(self.a, self.b), *range(self.c, self.d)]


class Teams:
    """Answers for a whole line, or for the `span` of it that is left. It holds for lone operators too."""

    def __init__(self, line: Line, layout: Layout) -> None:
        self.loads, self.floor_ms = Loads(line, layout), line.bottleneck.least_cycle_ms
        self._straight, self._seats = layout == "L", line.seats
        self._seats_before = [0, *accumulate(self._seats)]
        self._barred = {
            most: self.loads.with_extra([_BARRED_MS * (seats < most) for seats in self._seats])
            for most in sorted(set(self._seats))
        }
        self.largest = max(self._seats)

    def room(self, span: Span) -> int:
        """The most people who can all have a route there."""
        return self._seats_before[span[1]] - self._seats_before[span[0]]

    def may(self, team: Team) -> bool:
        return team.size == 1 or all(self._seats[place] >= team.size for place in team.places)

    def cycle_of(self, *teams: Team) -> int:
        return max([self.floor_ms, *map(self._share, teams)])

    def fastest(self, span: Span, operators: int, below_ms: int = _BARRED_MS) -> list[Team] | None:
        """At most `operators` people at their least cycle time, if that is below the one given."""
        work = self.loads.work[span[1]] - self.loads.work[span[0]]
        low = max(self.floor_ms, -(-work // operators))
        trial, best = min(below_ms - 1, max(low, self.loads.route(*span, span[1], span[1]))), None
        high, probes = trial, 0
        while low <= high:
            if found := self.fit(span, operators, trial):
                best, high = found, self.cycle_of(*found) - 1
            else:
                low = trial + 1
            # A balance in hand is often the best already, so every other probe only asks that.
            trial = (low + high) // 2 if (probes := probes + 1) % 2 else high
        return best

    def balanced(self, span: Span, operators: int, cycle: int) -> list[Team]:
        """Exactly `operators` people within a cycle that they fit, in teams no larger than that takes."""
        fits = (self.fit(span, operators, cycle, largest) for largest in range(1, self.largest + 1))
        teams = next(filter(None, fits))
        self._level(teams)
        while sum(team.size for team in teams) < operators:
            teams = min(self._with_one_more(teams, cycle), key=self._rank)
            self._level(teams)
        return teams

    def fit(self, span: Span, operators: int, cycle: int, largest: int | None = None) -> list[Team] | None:
        """The fewest people within `cycle`, if `operators` are enough."""
        paths: list[dict[Span, list[Team]]] = [{span: []}]
        for people in range(1, operators + 1):
            left: dict[Span, list[Team]] = {}
            for size in range(1, min(people, largest or self.largest) + 1):
                loads = next(own for most, own in self._barred.items() if most >= size)
                before = paths[people - size]
                for (first, end), path in before.items():
                    if loads.route(first, end, end, end) <= size * cycle:
                        return [*path, Team(first, end, end, end, size)]
                if before and people < operators:
                    steps = self._steps(loads, list(before), size * cycle, (operators - people) * cycle)
                    for (b, c), (a, d) in steps.items():
                        if (b, c) != (a, d):
                            left.setdefault((b, c), [*before[a, d], Team(a, b, c, d, size)])
            paths.append({one: left[one] for one in innermost(left)})
        return None

    def _steps(self, loads: Loads, spans: list[Span], time_ms: int, most_work: int) -> dict[Span, Span]:
        if self._straight:
            return {(longest_prefix(loads, *span, time_ms), span[1]): span for span in spans}
        return after_one_route(loads, spans, time_ms, most_work)

    def _share(self, team: Team) -> int:
        return -(-self.loads.route(*team[:4]) // team.size)

    def _rank(self, teams: Sequence[Team]) -> tuple[int, list[int]]:
        return max(team.size for team in teams), sorted(map(self._share, teams), reverse=True)

    def _with_one_more(self, teams: list[Team], cycle: int) -> Iterator[list[Team]]:
        """Someone joins a team, or the team parts at its first station. One of these keeps the cycle."""
        for index, (a, b, c, d, size) in enumerate(teams):
            options = [[Team(a, b, c, d, size + 1)]]
            for own in range(1, size + 1) if b - a + d - c > 1 else ():
                if a < b:
                    options.append([Team(a, a + 1, d, d, own), Team(a + 1, b, c, d, size + 1 - own)])
                else:
                    options.append([Team(a, a, d - 1, d, own), Team(a, a, c, d - 1, size + 1 - own)])
            for option in options:
                if all(map(self.may, option)) and max(map(self._share, option)) <= cycle:
                    yield [*teams[:index], *option, *teams[index + 1 :]]

    def _level(self, teams: list[Team]) -> None:
        """Moves borders between neighbouring routes while that lightens the heavier of the two."""
        index = 0
        while index < len(teams) - 1:
            outer, inner = pair = teams[index], teams[index + 1]
            borders = [(outer.b + step, outer.c) for step in (-1, 1)]
            borders += [(outer.b, outer.c + step) for step in (-1, 1) if not self._straight]
            pairs = [pair]
            for b, c in borders:
                # The innermost route is one block, and follows its border on both sides.
                rest = (b, c, c, c) if index == len(teams) - 2 else (b, inner.b, inner.c, c)
                moved = outer._replace(b=b, c=c), Team(*rest, inner.size)
                if all(t.a <= t.b <= t.c <= t.d and t.places and self.may(t) for t in moved):
                    pairs.append(moved)
            teams[index : index + 2] = best = min(pairs, key=lambda both: max(map(self._share, both)))
            index = index + 1 if best is pair else max(0, index - 1)
