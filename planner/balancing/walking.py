"""Where the stations stand, how long the walks between them take, and so what a route's load is."""

from collections.abc import Callable, Sequence
from copy import copy
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import gcd, isqrt, lcm
from operator import add

from planner.domain.line import Layout, Line, Walking


def positions(line: Line, layout: Layout) -> list[tuple[Fraction, Fraction]]:
    """Each place's x and y in metres. A line that does not count walking gets the default spacing."""
    spacing = line.walking or Walking()
    pitch, aisle = Fraction(spacing.pitch_m), Fraction(spacing.aisle_m)
    count = len(line.stations)
    places = []
    for place, station in enumerate(line.stations):
        if layout == line.layout and station.x_m is not None and station.y_m is not None:
            places.append((Fraction(station.x_m), Fraction(station.y_m)))
        elif layout == "L" or 2 * place < count:
            places.append((place * pitch, Fraction(0)))
        else:
            places.append(((count - 1 - place) * pitch, aisle))
    return places


def leg_timer(line: Line, layout: Layout) -> Callable[[int, int], int]:
    """The straight walk between two places, rounded up to a millisecond in whole-number arithmetic."""
    if line.walking is None:
        return lambda start, end: 0
    ms_per_metre = 1000 / Fraction(line.walking.speed_m_s)
    in_ms = [(x * ms_per_metre, y * ms_per_metre) for x, y in positions(line, layout)]
    scale = lcm(*(coordinate.denominator for place in in_ms for coordinate in place))
    xs, ys = [int(x * scale) for x, _ in in_ms], [int(y * scale) for _, y in in_ms]

    @cache
    def rounded_up(squared: int) -> int:
        return isqrt(squared - 1) // scale + 1 if squared else 0

    return lambda start, end: rounded_up((xs[start] - xs[end]) ** 2 + (ys[start] - ys[end]) ** 2)


class Loads:
    """The load of any route of one or two blocks of places, in constant time.

    Someone who works the whole line from place 0 arrives at place k at `arrive[k]`, and has finished
    the places before k at `finish[k]`. `work` is the same running total without the walks.
    """

    def __init__(self, line: Line, layout: Layout) -> None:
        manual = [station.manual_ms for station in line.stations]
        self.count = count = len(manual)
        self.longest = max(manual)
        self.work = self.arrive = self.finish = [0, *accumulate(manual)]
        self.legs = [[0] * count] * count
        grain = gcd(*manual)
        if line.walking is not None:
            leg = leg_timer(line, layout)
            self.legs = [[leg(start, end) for end in range(count)] for start in range(count)]
            walked = [0, *accumulate(self.legs[place - 1][place] for place in range(1, count))]
            self.arrive = [work + walk for work, walk in zip(self.work, [*walked, walked[-1]], strict=True)]
            self.finish = [work + walk for work, walk in zip(self.work, [0, *walked], strict=True)]
            grain = gcd(grain, *(gcd(*row) for row in self.legs))
        # Every load is a multiple of the grain, so a search need try no cycle time in between.
        self.grain = grain or 1

    def with_extra(self, extra_ms: Sequence[int]) -> "Loads":
        """With each place taking so much longer. `work` stays as it is, and so is still a lower bound."""
        other, added = copy(self), [0, *accumulate(extra_ms)]
        other.arrive, other.finish = list(map(add, self.arrive, added)), list(map(add, self.finish, added))
        return other

    def route(self, a: int, b: int, c: int, d: int) -> int:
        """The load of places [a, b) and [c, d), where b ≤ c and either block may be empty."""
        if a == b:
            return self.finish[d] - self.arrive[c] + self.legs[d - 1][c] if c < d else 0
        if c == d:
            return self.finish[b] - self.arrive[a] + self.legs[b - 1][a]
        along = self.finish[b] - self.arrive[a] + self.finish[d] - self.arrive[c]
        return along + self.legs[b - 1][c] + self.legs[d - 1][a]


def route_loads(line: Line, layout: Layout) -> Callable[[int, int, int, int], int]:
    """A function of (a, b, c, d): the load in milliseconds of the route over places [a, b) and [c, d)."""
    return Loads(line, layout).route
