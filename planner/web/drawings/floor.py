"""A cell from above: its stations, each operator's loop, and where the part changes hands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from markupsafe import Markup

from planner.balancing.handovers import hand_overs
from planner.domain.balance import Balance
from planner.domain.line import Line, Station
from planner.domain.units import counted
from planner.web.drawings.loops import RADIUS, Detour, loop
from planner.web.drawings.svg import Point, arrow_head, box, colour, fit, hint, label, picture, rule, tag
from planner.web.wording import secs

_LEFT, _TOP, _GAP, _STUB, _LANE = 46, 6, 13, 9, 32
_LEAST_PITCH, _MOST_PITCH, _NAMED_PITCH = 54, 140, 84


@dataclass(frozen=True)
class _Spot:
    """The middle of a station's box. `side` is 1 where the aisle lies below it, and −1 where above."""

    x: float
    y: float
    side: int


@dataclass(frozen=True)
class _Floor:
    spots: Sequence[_Spot]
    pitch: float
    height: float

    def stand(self, place: int) -> Point:
        """Where the operator stands at a station."""
        spot = self.spots[place]
        return spot.x, spot.y + spot.side * (self.height / 2 + _STUB + RADIUS)


def cell_floor(line: Line, balance: Balance, *, only: int | None = None, width: int = 1340) -> Markup:
    """A schematic in the fixed order. With `only`, the other routes fade."""
    place = {code: index for index, code in enumerate(line.order)}
    routes = [[place[code] for code in route.stations] for route in balance.routes]
    floor = (_u_floor if balance.layout == "U" else _l_floor)(line, routes, width)
    parts = list(_flow(line, balance, floor))
    passes = _passes(routes) if balance.layout == "U" else {}
    for number, places in enumerate(routes, 1):
        detours = [
            Detour(floor.stand(p), floor.stand(q), passes[p, q] * _LANE * floor.spots[p].side)
            for p, q in pairwise(places)
            if (p, q) in passes
        ]
        stations = (_station(line.stations[p], floor, p, number) for p in places)
        look = colour(number) + " faded" * (only not in (None, number))
        parts.append(tag("g", look, loop([floor.stand(p) for p in places], number, detours), *stations))
    right = max(spot.x for spot in floor.spots) + floor.pitch / 2 + _LEFT
    bottom = max(max(s.y + floor.height / 2, floor.stand(p)[1] + RADIUS) for p, s in enumerate(floor.spots))
    crew = counted(balance.operators, "operator")
    return picture(f"{balance.layout} layout with the loops of {crew}", right, bottom + 8, parts, "floor")


def _passes(routes: list[list[int]]) -> dict[tuple[int, int], int]:
    """The walks past others' stations on one side of a U, each with its lane: one more for each inside it."""
    columns = (sum(map(len, routes)) + 1) // 2
    walks = [(p, q) for places in routes for p, q in pairwise(places) if q > p + 1 and not p < columns <= q]
    return {(p, q): sum(p <= a and b <= q for a, b in walks) for p, q in walks}


def _sizes(line: Line, columns: int, width: int) -> tuple[float, float]:
    pitch = min(max((width - 2 * _LEFT) / columns, _LEAST_PITCH), _MOST_PITCH)
    named = pitch >= _NAMED_PITCH and any(station.name for station in line.stations)
    return pitch, 40 + 14 * named + 13 * any(station.machine_ms for station in line.stations)


def _u_floor(line: Line, routes: list[list[int]], width: int) -> _Floor:
    count = len(line.stations)
    columns = (count + 1) // 2
    pitch, height = _sizes(line, columns, width)
    sides = (([p for p in r if p < columns], [count - 1 - p for p in r if p >= columns]) for r in routes)
    slants = (abs(end(out) - end(back)) for out, back in sides if out and back for end in (min, max))
    # Loops that cross the aisle at a slant need a wider one to keep apart.
    aisle = min(max(36 * max(slants, default=0), 84), 210) + 2 * (_STUB + RADIUS)
    aisle += _LANE * max(_passes(routes).values(), default=0)
    top = _TOP + height / 2
    spots = [
        _Spot(_LEFT + (p + 0.5) * pitch, top, 1)
        if p < columns
        else _Spot(_LEFT + (count - p - 0.5) * pitch, top + height + aisle, -1)
        for p in range(count)
    ]
    return _Floor(spots, pitch, height)


def _l_floor(line: Line, routes: list[list[int]], width: int) -> _Floor:
    """A long line goes on in the next row, breaking only between two routes."""
    room = (width - 2 * _LEFT) // _LEAST_PITCH
    rows = [0]
    for places in sorted(routes):
        if rows[-1] and rows[-1] + len(places) > room:
            rows.append(0)
        rows[-1] += len(places)
    pitch, height = _sizes(line, max(rows), width)
    step = height + _STUB + 2 * RADIUS + 26
    spots = [
        _Spot(_LEFT + (column + 0.5) * pitch, _TOP + height / 2 + row * step, 1)
        for row, length in enumerate(rows)
        for column in range(length)
    ]
    return _Floor(spots, pitch, height)


def _station(station: Station, floor: _Floor, place: int, route: int) -> Markup:
    spot, width = floor.spots[place], floor.pitch - _GAP
    top, edge = spot.y - floor.height / 2, spot.y + spot.side * floor.height / 2
    lines = [("code", fit(station.code, width - 5, 12.5, keep_end=True))]
    if floor.pitch >= _NAMED_PITCH and station.name:
        lines.append(("small", fit(station.name, width - 4, 10.5)))
    lines.append(("small", fit(f"{secs(station.manual_ms)} s", width, 10.5)))
    if station.machine_ms:
        lines.append(("small quiet", fit(f"+{secs(station.machine_ms)}", width, 10.5)))
    first = spot.y + 4 - (len(lines) - 1) * 7
    times = f"{secs(station.manual_ms)} s manual, {secs(station.machine_ms)} s machine"
    return tag(
        "g",
        "station",
        hint(f"{station.code} {station.name}".strip() + f": {times}, route {route}"),
        rule("stub", spot.x, edge, spot.x, edge + spot.side * _STUB),
        tag("circle", "solid", cx=spot.x, cy=edge + spot.side * _STUB, r=3),
        box("tinted", spot.x - width / 2, top, width, floor.height, 4),
        *(label(f"mid {look}", spot.x, first + 14 * row, words) for row, (look, words) in enumerate(lines)),
    )


def _flow(line: Line, balance: Balance, floor: _Floor) -> Iterator[Markup]:
    """The way of the part: in, from station to station, and out."""
    passed = {one.from_station: one for one in hand_overs(line, balance)}
    half = (floor.pitch - _GAP) / 2
    for code, (here, there) in zip(line.order, pairwise(floor.spots), strict=False):
        at, along = ((here.x + there.x) / 2, here.y), (float(here.side), 0.0)
        if here.side != there.side:
            x = here.x + half + 24
            bend = f"M{here.x + half:.1f} {here.y}H{x - 12:.1f}q12 0 12 12V{there.y - 12}q0 12 -12 12"
            yield tag("path", "flow", d=f"{bend}H{there.x + half:.1f}")
            at, along = (x, (here.y + there.y) / 2), (0, 1)
        elif here.y != there.y:
            at = (here.x + half + _GAP / 2, here.y)
            yield label("tick", at[0] + 9, here.y + 4, "…")
            yield label("tick end", there.x - half - 6, there.y + 4, "…")
        if one := passed.get(code):
            told = hint(f"Hand-over from route {one.from_route} to route {one.to_route}")
            yield tag("path", "handover", told, d=f"M{at[0]:.1f} {at[1] - 8:.1f}l5.5 8l-5.5 8l-5.5 -8z")
        else:
            yield arrow_head("flow-head", at, along, 3.5)
    first, last = floor.spots[0], floor.spots[-1]
    for words, spot, outward in (("In", first, -1), ("Out", last, last.side)):
        x = spot.x + outward * (half + 8)
        yield arrow_head("flow-head", (x, spot.y), (spot.side, 0), 4.5)
        yield label("tick" + " end" * (outward < 0), x + outward * 9, spot.y + 4, words)
