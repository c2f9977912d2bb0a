"""One operator's chaku-chaku loop: a band round the places where they stand, walked clockwise."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import dist
from typing import NamedTuple

from markupsafe import Markup

from planner.web.drawings.svg import Point, arrow_head, tag, team_badge

RADIUS = 12
"""The style sheet strokes a loop's outline this far to each side, which makes it a rounded band."""
_LEAST_SIDE = 40


class Detour(NamedTuple):
    """A step out into the aisle by `depth`, to pass others' stations on the same side."""

    leave: Point
    rejoin: Point
    depth: float

    @property
    def bends(self) -> list[Point]:
        return [(x, y + self.depth) for x, y in (self.leave, self.rejoin)]


def loop(
    stands: Sequence[Point], team: Sequence[int], detours: Sequence[Detour] = (), way_out: str = ""
) -> Markup:
    """The band is open where the path `way_out` leaves it."""
    corners = _outline(stands, detours)
    centred = detours[0].bends if detours else corners
    x, y = (sum(point[axis] for point in centred) / len(centred) for axis in (0, 1))
    outline = "M" + "L".join(f"{cx:.1f} {cy:.1f}" for cx, cy in [*corners, corners[0]]) + "Z"
    sides = (side for side in pairwise([*corners, corners[0]]) if dist(*side) >= _LEAST_SIDE)
    heads = (_head(start, end, [*stands, (x, y)]) for start, end in sides)
    band = tag("path", "loop", d=outline), tag("path", "loop-inside", d=outline + way_out)
    return tag("g", "", *band, *heads, team_badge(team, x, y))


def _outline(stands: Sequence[Point], detours: Sequence[Detour]) -> list[Point]:
    """The convex hull, clockwise on the screen, with a notch cut out for each detour."""
    points = sorted({*stands, *(bend for detour in detours for bend in detour.bends)})
    hull = _half_hull(points)[:-1] + _half_hull(reversed(points))[:-1] or points
    outline = []
    for start, end in pairwise([*hull, hull[0]]):
        outline.append(start)
        for detour in (one for one in detours if start[1] == end[1] == one.leave[1]):
            outline += [detour.leave, *detour.bends, detour.rejoin]
    return outline


def _half_hull(points: Iterable[Point]) -> list[Point]:
    chain: list[Point] = []
    for x, y in points:
        while len(chain) > 1:
            (ax, ay), (bx, by) = chain[-2:]
            if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                break
            chain.pop()
        chain.append((x, y))
    return chain


def _head(start: Point, end: Point, avoided: Sequence[Point]) -> Markup:
    """On the band's edge, as near the middle as it can be without touching a station's dot or the number."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    aside = RADIUS / dist(start, end)
    x, y = start[0] + dy * aside, start[1] - dx * aside
    spots = [(x + dx * share, y + dy * share) for share in (0.5, 0.6, 0.7, 0.78)]
    clear = (spot for spot in spots if all(dist(spot, other) > RADIUS + 5 for other in avoided))
    return arrow_head("solid", next(clear, spots[-1]), (dx, dy))
