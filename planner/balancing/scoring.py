"""What makes one station order better than another."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import gcd

from planner.balancing.fitting import lightest_nest, route_loads_of
from planner.balancing.ladder import ladder_height
from planner.balancing.teams import Teams
from planner.balancing.walking import Loads
from planner.domain import limits
from planner.domain.checks import check_range
from planner.domain.errors import Problem, refuse
from planner.domain.line import Line
from planner.wording import say


@dataclass(frozen=True)
class Scored:
    """An order, and its cycle time for each of a goal's crews."""

    order: tuple[str, ...]
    cycles: tuple[int, ...]


@dataclass(frozen=True)
class Goal:
    """The headcounts that count, each with its weight and a cycle time that no order can beat."""

    crews: tuple[int, ...]
    weights: tuple[int, ...]
    bounds: tuple[int, ...]

    @property
    def prices(self) -> list[float]:
        """What a millisecond of each crew's cycle time adds to the score."""
        return [w / (bound * sum(self.weights)) for w, bound in zip(self.weights, self.bounds, strict=True)]

    def score(self, cycles: Iterable[int]) -> Fraction:
        """The weighted mean of cycle time ÷ bound. Less is better, and 1 cannot be beaten."""
        if not self.crews:
            return Fraction(1)
        terms = zip(self.weights, cycles, self.bounds, strict=True)
        return sum(Fraction(w * cycle, bound) for w, cycle, bound in terms) / Fraction(sum(self.weights))

    def cycles_of(self, line: Line) -> tuple[int, ...]:
        """Each crew's cycle time on the line as it stands, in its own layout."""
        if max(line.seats) > 1:
            teams, whole = Teams(line, line.layout), (0, len(line.stations))
            return tuple(teams.cycle_of(*teams.fastest(whole, crew) or ()) for crew in self.crews)
        loads, floor = Loads(line, line.layout), line.bottleneck.least_cycle_ms
        nests = (lightest_nest(loads, line.layout, crew) for crew in self.crews)
        return tuple(max(floor, *route_loads_of(loads, nest)) for nest in nests)


def goal_of(line: Line, max_operators: int | None = None, weights: Mapping[int, int] | None = None) -> Goal:
    """Every step of the line's ladder alike, unless some headcount has a weight.

    A lone operator, or one at every seat, is as fast in any order and so does not count.
    """
    for crew, weight in (weights or {}).items():
        refuse(check_range("weights", crew, 0, limits.OPERATORS_PER_CELL))
        refuse(check_range(f"weights[{crew}]", weight, 0, limits.QUANTITY))
    if not weights or not any(weights.values()):
        weights = dict.fromkeys(range(2, ladder_height(line, max_operators) + 1), 1)
    most = sum(line.seats) if max_operators is None else ladder_height(line, max_operators)
    crews = tuple(
        crew for crew in sorted(weights) if weights[crew] and 1 < crew <= most and crew < sum(line.seats)
    )
    return Goal(crews, tuple(weights[c] for c in crews), tuple(lower_bound(line, c) for c in crews))


def lower_bound(line: Line, operators: int) -> int:
    """A cycle time that this crew cannot beat in any order or layout.

    It is the bottleneck, an equal share of the work, or this: of the k × operators + 1 longest stations,
    somebody has k + 1. That last does not hold where people can share a route.
    """
    if max(line.seats) > 1:
        return max(line.bottleneck.least_cycle_ms, -(-line.work_ms // operators))
    times = sorted((station.manual_ms for station in line.stations), reverse=True)
    grain = gcd(*times) or 1
    share = -(-sum(times) // (operators * grain)) * grain
    crowded = (sum(times[last - k : last + 1]) for k, last in enumerate(range(0, len(times), operators)))
    return max(line.bottleneck.least_cycle_ms, share, *crowded)


def beyond_the_models(line: Line) -> Iterator[Problem]:
    if line.walking is not None:
        yield Problem("walking", say("the paper's models neglect walking, so cannot balance with it"))
    if max(line.seats) > 1:
        place = "caravan" if line.caravan > 1 else "copies"
        yield Problem(
            place, say("the paper's models have one person on a route, so cannot balance with more")
        )
