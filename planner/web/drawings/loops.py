"""One operator's chaku-chaku loop: a band round the places where they stand, walked clockwise."""

from collections.abc import Sequence
from math import dist

from markupsafe import Markup

from planner.web.drawings.svg import Point, arrow_head, badge, tag

RADIUS = 12


def loop(stands: Sequence[Point], route: int) -> Markup:
    corners = _corners(stands)
    x, y = (sum(corner[axis] for corner in corners) / len(corners) for axis in (0, 1))
    if len(corners) == 1:
        return tag("g", "", tag("circle", "loop", cx=x, cy=y, r=RADIUS), badge(route, x, y))
    sides = [_side(a, b) for a, b in zip(corners, [*corners[1:], corners[0]], strict=True)]
    outline = f"M{_at(sides[-1][1])}" + "".join(
        f"A{RADIUS} {RADIUS} 0 0 1 {_at(start)}L{_at(end)}" for start, end in sides
    )
    heads = (_head(start, end, [*stands, (x, y)]) for start, end in sides)
    return tag("g", "", tag("path", "loop", d=outline + "Z"), *heads, badge(route, x, y))


def _corners(stands: Sequence[Point]) -> list[Point]:
    """The places lie on one row or two, so the ends of the rows are their convex hull."""
    top, bottom = min(y for _, y in stands), max(y for _, y in stands)
    upper, lower = ([stand for stand in stands if stand[1] == y] for y in (top, bottom))
    return list(dict.fromkeys([min(upper), max(upper), max(lower), min(lower)]))


def _side(start: Point, end: Point) -> tuple[Point, Point]:
    """The side moved outwards by the band's radius."""
    length = dist(start, end)
    dx, dy = (end[1] - start[1]) / length * RADIUS, (start[0] - end[0]) / length * RADIUS
    return (start[0] + dx, start[1] + dy), (end[0] + dx, end[1] + dy)


def _head(start: Point, end: Point, avoided: Sequence[Point]) -> Markup:
    """As near the middle of a side as it can be without touching a station's dot or the route's number."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    spots = [(start[0] + dx * share, start[1] + dy * share) for share in (0.5, 0.6, 0.7, 0.78)]
    clear = (spot for spot in spots if all(dist(spot, other) > RADIUS + 5 for other in avoided))
    return arrow_head("solid", next(clear, spots[-1]), (dx, dy))


def _at(point: Point) -> str:
    return f"{point[0]:.1f} {point[1]:.1f}"
