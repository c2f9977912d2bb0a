"""Balances: how a line's stations are shared among a crew."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from planner.domain.line import Layout, Line


@dataclass(frozen=True)
class Route:
    """One operator's chaku-chaku loop, with its stations in walking order.

    `legs_ms[i]` is the walk from station i to the next, and the last leg closes the loop.
    It is empty where walking is not counted. Each of the `shared_by` people who walk it makes every part
    that they take round. `manual_ms` is at the `pace` of the slowest of them.
    """

    stations: tuple[str, ...]
    manual_ms: int
    legs_ms: tuple[int, ...] = ()
    shared_by: int = 1
    pace: Decimal = Decimal(1)

    @property
    def walk_ms(self) -> int:
        return sum(self.legs_ms)

    @property
    def load_ms(self) -> int:
        return self.manual_ms + self.walk_ms

    @property
    def least_cycle_ms(self) -> int:
        return -(-self.load_ms // self.shared_by)

    def wait_ms(self, cycle_ms: int) -> int:
        """In each round, which takes one cycle for each of its people."""
        return cycle_ms * self.shared_by - self.load_ms


def numbered(routes: Iterable[Route]) -> dict[Route, int]:
    """Each route once, with the number of the first person on it, from 1."""
    found: dict[Route, int] = {}
    for number, route in enumerate(routes, 1):
        found.setdefault(route, number)
    return found


@dataclass(frozen=True)
class Balance:
    """Non-empty routes that cover each station once. On a U, the first route is the outermost.

    A route stands once for each person who walks it.
    """

    layout: Layout
    cycle_ms: int
    routes: tuple[Route, ...]

    @property
    def operators(self) -> int:
        return len(self.routes)

    @property
    def idle_ms(self) -> int:
        """The time that the crew waits in one cycle."""
        return sum(route.wait_ms(self.cycle_ms) for route in numbered(self.routes))

    @property
    def efficiency(self) -> Fraction:
        """The share of the crew's time that is manual work."""
        return Fraction(
            sum(route.manual_ms for route in numbered(self.routes)), self.operators * self.cycle_ms
        )


@dataclass(frozen=True)
class HandOver:
    """The part passes to another operator between two stations. Routes are numbered from 1."""

    from_station: str
    to_station: str
    from_route: int
    to_route: int


Ladder = tuple[Balance, ...]
"""The balances of one layout; item m − 1 is for m operators."""


@dataclass(frozen=True)
class Ladders:
    """A line's straight and U balances, for every crew from one operator up."""

    line: Line
    L: Ladder
    U: Ladder

    def of(self, layout: Layout) -> Ladder:
        return self.L if layout == "L" else self.U

    @property
    def own(self) -> Ladder:
        """The ladder of the layout in which the line really stands."""
        return self.of(self.line.layout)

    def gain_of_u(self, operators: int) -> Fraction:
        """The share of the straight line's cycle time that the U saves with this crew."""
        return 1 - Fraction(self.U[operators - 1].cycle_ms, self.L[operators - 1].cycle_ms)

    def adds_output(self, layout: Layout, operators: int) -> bool:
        """Whether this crew is faster than the crew with one operator fewer."""
        steps = self.of(layout)
        return operators == 1 or steps[operators - 1].cycle_ms < steps[operators - 2].cycle_ms

    def at_bottleneck(self, balance: Balance) -> bool:
        """Whether the slowest station sets this cycle time, so that no larger crew is faster."""
        return balance.cycle_ms == self.line.bottleneck.least_cycle_ms
