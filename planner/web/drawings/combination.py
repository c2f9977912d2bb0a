"""The standard work combination chart: manual work, machine time, walking and waiting against takt."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import hypot

from markupsafe import Markup

from planner.domain.balance import Route
from planner.domain.line import Line, Station
from planner.web.drawings import svg
from planner.web.drawings.svg import box, label, rule, tag
from planner.web.drawings.yamazumi import FURTHEST_TAKT
from planner.web.wording import secs

_WIDTH, _LEFT, _RIGHT, _HEAD, _BAND = 760, 300, 748, 44, 18
_COLUMNS = {"Manual": 204, "Machine": 252, "Walk": 290}


@dataclass(frozen=True)
class NamedRoute:
    number: int
    name: str
    route: Route


@dataclass(frozen=True)
class _Axis:
    cycle_ms: int
    scale: float
    row: float

    def x(self, ms: float) -> float:
        return _LEFT + ms * self.scale


def combination(
    line: Line, routes: Sequence[NamedRoute], cycle_ms: int, takt_ms: Fraction | None, height: int = 640
) -> Markup:
    """Rows shrink to fit `height` as far as they stay legible."""
    takt = float(takt_ms) if takt_ms and takt_ms <= FURTHEST_TAKT * cycle_ms else None
    top = max(cycle_ms, takt or 0) * 1.04
    rows = sum(len(one.route.stations) for one in routes)
    row = min(max((height - _HEAD - _BAND * len(routes)) / rows, 12.5), 30)
    axis = _Axis(cycle_ms, (_RIGHT - _LEFT) / top, row)
    bottom = _HEAD + _BAND * len(routes) + row * rows
    parts = [label("tick", 4, _HEAD - 6, "Station, and times in seconds")]
    parts += [label("tick end", x, _HEAD - 6, title) for title, x in _COLUMNS.items()]
    for value in svg.ticks(top / 1000, 12):
        x = axis.x(value * 1000)
        parts += [rule("grid", x, _HEAD, x, bottom), label("tick mid", x, _HEAD - 6, svg.tick_text(value))]
    stations = {station.code: station for station in line.stations}
    y = float(_HEAD)
    for one in routes:
        steps = _steps([stations[code] for code in one.route.stations], one.route, y + _BAND, axis)
        parts.append(tag("g", svg.colour(one.number), *_band(one, y, cycle_ms), *steps))
        y += _BAND + row * len(one.route.stations)
    # The name of the further line goes on top, where the nearer line cannot cross it.
    cycle_y, takt_y = (11, 24) if takt and takt < cycle_ms else (24, 11)
    parts += [
        rule("axis", 0, bottom, _WIDTH, bottom),
        *_limit("cycle", "code", "Cycle", cycle_ms, cycle_y, axis, y),
    ]
    if takt:
        parts += _limit("takt", "takt-text", "Takt", round(takt), takt_y, axis, bottom)
    elif takt_ms:
        parts.append(label("takt-text end", _WIDTH, 11, f"Takt {secs(takt_ms)} s is beyond the chart →"))
    return svg.picture("Standard work combination chart", _WIDTH, bottom + 2, parts, "combination")


def _limit(look: str, ink: str, name: str, ms: int, y: int, axis: _Axis, bottom: float) -> list[Markup]:
    x = axis.x(ms)
    return [
        rule(look, x, y - 9, x, _HEAD - 17),
        rule(look, x, _HEAD - 2, x, bottom),
        label(f"{ink} end halo", x - 5, y, f"{name} {secs(ms)} s"),
    ]


def _band(one: NamedRoute, y: float, cycle_ms: int) -> Iterator[Markup]:
    route = one.route
    yield box("band", 0, y, _WIDTH, _BAND)
    yield svg.badge(one.number, 11, y + _BAND / 2, 8)
    yield label("code", 25, y + 13, svg.fit(one.name, _LEFT - 35, 12.5))
    times = {"manual": route.manual_ms, "walk": route.walk_ms, "wait": cycle_ms - route.load_ms}
    yield label("small", _LEFT + 4, y + 13, " · ".join(f"{name} {secs(ms)}" for name, ms in times.items()))


def _steps(stations: Sequence[Station], route: Route, top: float, axis: _Axis) -> Iterator[Markup]:
    clock, thick = 0, min(axis.row * 0.42, 9)
    for index, station in enumerate(stations):
        y, last = top + (index + 0.5) * axis.row, index == len(stations) - 1
        leg = route.legs_ms[index] if route.legs_ms else 0
        code = svg.fit(station.code, 80 if station.name else 160, 10.5, keep_end=True)
        name = svg.fit(station.name, 160 - svg.text_width(code, 11.5), 10.5)
        yield tag("text", "small", tag("tspan", "strong", code), f" {name}", x=4, y=y + 3.6)
        for x, ms in zip(_COLUMNS.values(), (station.manual_ms, station.machine_ms, leg), strict=True):
            yield label("small end", x, y + 3.6, secs(ms) if ms else "")
        yield rule("grid", 0, y + axis.row / 2, _WIDTH, y + axis.row / 2)
        yield box("solid", axis.x(clock), y - thick / 2, station.manual_ms * axis.scale, thick)
        clock += station.manual_ms
        yield from _machine(clock, station.machine_ms, y - thick / 2 - 0.5, axis)
        # The last walk leads back up to the first station.
        next_y = top + axis.row / 2 if last else y + axis.row
        if leg:
            yield _wave((axis.x(clock), y), (axis.x(clock + leg), next_y))
        else:
            yield rule("step", axis.x(clock), y, axis.x(clock), next_y)
        clock += leg
    if clock < axis.cycle_ms:
        yield box("wait", axis.x(clock), top + axis.row / 2 - 0.5, (axis.cycle_ms - clock) * axis.scale, 4)


def _machine(start: int, ms: int, y: float, axis: _Axis) -> Iterator[Markup]:
    """A machine that still runs as the cycle ends goes on from the start of the next."""
    if ms:
        end = start + ms
        yield rule("machine", axis.x(start), y, axis.x(min(end, axis.cycle_ms)), y)
        if end > axis.cycle_ms:
            end -= axis.cycle_ms
            yield rule("machine", axis.x(0), y, axis.x(end), y)
        yield rule("step", axis.x(end), y - 3, axis.x(end), y + 3)


def _wave(start: svg.Point, end: svg.Point) -> Markup:
    dx, dy = end[0] - start[0], end[1] - start[1]
    length = hypot(dx, dy) or 1
    bends = max(round(length / 5), 2)
    x, y = dx / bends, dy / bends
    first = f"q{x / 2 + 3 * dy / length:.2f} {y / 2 - 3 * dx / length:.2f} {x:.2f} {y:.2f}"
    return tag("path", "step", d=f"M{start[0]:.1f} {start[1]:.1f}{first}" + f"t{x:.2f} {y:.2f}" * (bends - 1))
