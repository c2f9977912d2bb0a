"""Two cells side by side, end to end, with one person's loop through both."""

from markupsafe import Markup

from planner.services.floor.trips import Stop, Trip
from planner.web.drawings.floor import flow, routes
from planner.web.drawings.spots import Floor, lay_out, one_row
from planner.web.drawings.svg import Point, arrow_head, fit, label, picture, tag
from planner.web.local import secs
from planner.wording import say, say_count

_TOP, _BETWEEN = 46, 20


def two_cells(trip: Trip, width: int = 1340) -> Markup:
    """A cell too long for half the `width` is cut off beyond the route."""
    room = (width - _BETWEEN) // 2
    (left, left_width, height), (right, right_width, other_height) = (
        _facing(stop, side, room) for stop, side in zip(trip.stops, (1, -1), strict=True)
    )
    # Each is lowered until the two ends of the walk are level.
    drop = _door(trip.stops[0], left, 1)[1] - _door(trip.stops[1], right, -1)[1]
    left, right = left.moved(0, _TOP + max(-drop, 0)), right.moved(left_width + _BETWEEN, _TOP + max(drop, 0))
    (start, y), (end, _) = _door(trip.stops[0], left, 1), _door(trip.stops[1], right, -1)
    middle, whole = left_width + _BETWEEN / 2, left_width + _BETWEEN + right_width
    parts = [tag("path", "loop", d=f"M{start:.1f} {y:.1f}H{end:.1f}")]
    for stop, floor, door, (x, own) in zip(
        trip.stops,
        (left, right),
        (start, end),
        ((left_width / 2, left_width), (whole - right_width / 2, right_width)),
        strict=True,
    ):
        line, balance, number = stop.duty.cell.line, stop.balance, stop.duty.number
        parts += [
            label("mid code", x, 13, fit(f"{stop.duty.cell.cell} {stop.duty.cell.name}".strip(), own, 13)),
            label(
                "mid small",
                x,
                27,
                say_count("{count:n} part on each trip", "{count:n} parts on each trip", count=stop.parts),
            ),
            *flow(line, balance, floor, (number, stop.parts)),
            *routes(line, balance, floor, number, f"M{door:.1f} {y:.1f}H{middle:.1f}"),
        ]
    parts += [
        arrow_head("solid", (middle, y - 12), (1, 0)),
        arrow_head("solid", (middle, y + 12), (-1, 0)),
        label("mid small", middle, y + 3.6, say("{seconds} s each way", seconds=secs(trip.walk_ms))),
    ]
    bottom = _TOP + max(height + max(-drop, 0), other_height + max(drop, 0)) + 16
    first, second = (stop.duty.cell.cell for stop in trip.stops)
    told = say("Cells {first} and {second} with one loop through both", first=first, second=second)
    return picture(told, whole, bottom, [tag("g", "through", *parts)], "floor")


def _facing(stop: Stop, side: int, room: int) -> tuple[Floor, float, float]:
    """The cell with the route's end to the right (`side` 1) or the left, and the size that is shown of it."""
    line = stop.duty.cell.line
    floor = lay_out(line, stop.balance, max(room, one_row(line)) if line.layout == "L" else room)
    width, height = floor.size
    on_the_left = line.layout == "U" or line.order[0] in stop.route.stations
    whole_line = line.layout == "L" and len(stop.route.stations) == len(line.order)
    if on_the_left == (side == 1) and not whole_line:
        floor = floor.turned()
    reach = max(width - x if side == 1 else x for x, _ in _stands(stop, floor))
    shown = min(width, max(room, reach + 2 * floor.pitch))
    return floor.moved(shown - width if side == 1 else 0, 0), shown, height


def _stands(stop: Stop, floor: Floor) -> list[Point]:
    return [floor.stand(stop.duty.cell.line.order.index(code)) for code in stop.route.stations]


def _door(stop: Stop, floor: Floor, side: int) -> Point:
    """Where the person leaves the cell: the stand nearest to the other, and the upper of two."""
    return min(_stands(stop, floor), key=lambda stand: (round(-side * stand[0]), stand[1]))
