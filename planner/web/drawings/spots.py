"""Where a cell's stations stand in a drawing: a schematic in the fixed order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from planner.domain.balance import Balance, numbered
from planner.domain.line import Line
from planner.web.drawings.loops import RADIUS
from planner.web.drawings.svg import Point

_LEFT, _TOP, STUB, LANE = 46, 6, 9, 32
_LEAST_PITCH, _MOST_PITCH, NAMED_PITCH = 54, 140, 84


@dataclass(frozen=True)
class _Spot:
    """The middle of a station's box. `side` is 1 where the aisle lies below it, and −1 where above."""

    x: float
    y: float
    side: int


@dataclass(frozen=True)
class Floor:
    spots: Sequence[_Spot]
    pitch: float
    height: float

    def stand(self, place: int) -> Point:
        """Where the operator stands at a station."""
        spot = self.spots[place]
        return spot.x, spot.y + spot.side * (self.height / 2 + STUB + RADIUS)

    @property
    def size(self) -> Point:
        low = (max(spot.y + self.height / 2, self.stand(p)[1] + RADIUS) for p, spot in enumerate(self.spots))
        return max(spot.x for spot in self.spots) + self.pitch / 2 + _LEFT, max(low) + 8

    def moved(self, right: float, down: float) -> "Floor":
        return replace(self, spots=[_Spot(spot.x + right, spot.y + down, spot.side) for spot in self.spots])

    def turned(self) -> "Floor":
        """By half a turn, after which the loops still run clockwise."""
        width, height = self.size
        return replace(
            self, spots=[_Spot(width - spot.x, height - spot.y, -spot.side) for spot in self.spots]
        )


def one_row(line: Line) -> int:
    """The least width in which a straight line is not broken."""
    return len(line.stations) * _LEAST_PITCH + 2 * _LEFT


def lay_out(line: Line, balance: Balance, width: int) -> Floor:
    return (_u_floor if balance.layout == "U" else _l_floor)(line, places_of(line, balance), width)


def places_of(line: Line, balance: Balance) -> list[list[int]]:
    """Each route once, as places of the order."""
    place = {code: index for index, code in enumerate(line.order)}
    return [[place[code] for code in route.stations] for route in numbered(balance.routes)]


def lanes(routes: list[list[int]]) -> dict[tuple[int, int], int]:
    """The walks past others' stations on one side of a U, each with its lane: one more for each inside it."""
    columns = (sum(map(len, routes)) + 1) // 2
    walks = [(p, q) for places in routes for p, q in pairwise(places) if q > p + 1 and not p < columns <= q]
    return {(p, q): sum(p <= a and b <= q for a, b in walks) for p, q in walks}


def _sizes(line: Line, columns: int, width: int) -> tuple[float, float]:
    pitch = min(max((width - 2 * _LEFT) / columns, _LEAST_PITCH), _MOST_PITCH)
    named = pitch >= NAMED_PITCH and any(station.name for station in line.stations)
    machines, copies = any(s.machine_ms for s in line.stations), any(s.copies > 1 for s in line.stations)
    return pitch, 40 + 14 * named + 13 * machines + 13 * copies


def _u_floor(line: Line, routes: list[list[int]], width: int) -> Floor:
    count = len(line.stations)
    columns = (count + 1) // 2
    pitch, height = _sizes(line, columns, width)
    sides = (([p for p in r if p < columns], [count - 1 - p for p in r if p >= columns]) for r in routes)
    slants = (abs(end(out) - end(back)) for out, back in sides if out and back for end in (min, max))
    # Loops that cross the aisle at a slant need a wider one to keep apart.
    aisle = min(max(36 * max(slants, default=0), 84), 210) + 2 * (STUB + RADIUS)
    aisle += LANE * max(lanes(routes).values(), default=0)
    top = _TOP + height / 2
    spots = [
        _Spot(_LEFT + (p + 0.5) * pitch, top, 1)
        if p < columns
        else _Spot(_LEFT + (count - p - 0.5) * pitch, top + height + aisle, -1)
        for p in range(count)
    ]
    return Floor(spots, pitch, height)


def _l_floor(line: Line, routes: list[list[int]], width: int) -> Floor:
    """A long line goes on in the next row, breaking only between two routes."""
    room = (width - 2 * _LEFT) // _LEAST_PITCH
    rows = [0]
    for places in sorted(routes):
        if rows[-1] and rows[-1] + len(places) > room:
            rows.append(0)
        rows[-1] += len(places)
    pitch, height = _sizes(line, max(rows), width)
    step = height + STUB + 2 * RADIUS + 26
    spots = [
        _Spot(_LEFT + (column + 0.5) * pitch, _TOP + height / 2 + row * step, 1)
        for row, length in enumerate(rows)
        for column in range(length)
    ]
    return Floor(spots, pitch, height)
