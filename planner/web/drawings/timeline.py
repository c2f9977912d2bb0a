"""The rows of a combination chart: manual work, machine time, walking and waiting along a time axis."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, hypot

from markupsafe import Markup

from planner.domain.balance import Route
from planner.domain.line import Line, Station
from planner.web.drawings import svg
from planner.web.drawings.svg import box, label, rule, tag
from planner.web.local import secs
from planner.wording import joined, say

WIDTH, HEAD, BAND = 760, 44, 18
_LEFT, _RIGHT = 300, 748
# Translators: "Manual" is time of work by hand. It heads a narrow column.
# Translators: "Walk" is time spent walking. It heads a column with room for about six letters.
_COLUMNS = {say("Manual"): 204, say("Machine"): 252, say("Walk"): 290}


@dataclass(frozen=True)
class Axis:
    """From zero to `top_ms`. `row` is the height of a station, and `bottom` that of the chart."""

    top_ms: float
    row: float
    bottom: float

    def x(self, ms: float) -> float:
        return _LEFT + ms * (_RIGHT - _LEFT) / self.top_ms

    def bar(self, look: str, start: int, ms: int, y: float, thick: float) -> Markup:
        return box(look, self.x(start), y, self.x(start + ms) - self.x(start), thick)


def axis_for(routes: Sequence[Route], longest_ms: float, height: int) -> Axis:
    """Rows shrink to fit `height` as far as they stay legible."""
    rows, fixed = sum(len(route.stations) for route in routes), HEAD + BAND * len(routes)
    row = min(max((height - fixed) / rows, 12.5), 30)
    return Axis(longest_ms * 1.04, row, fixed + row * rows)


def grid(axis: Axis) -> Iterator[Markup]:
    yield svg.squeezed("tick", 4, HEAD - 6, say("Station, and times in seconds"), 156, 9.5)
    for (title, end), room in zip(_COLUMNS.items(), (42, 45, 35), strict=True):
        yield svg.squeezed("tick end", end, HEAD - 6, title, room, 10)
    for value in svg.ticks(axis.top_ms / 1000, 12):
        x = axis.x(value * 1000)
        yield rule("grid", x, HEAD, x, axis.bottom)
        yield label("tick mid", x, HEAD - 6, svg.tick_text(value))
    yield rule("axis", 0, axis.bottom, WIDTH, axis.bottom)


def limit(look: str, ink: str, words: str, ms: int, y: int, axis: Axis) -> list[Markup]:
    x = axis.x(ms)
    return [
        rule(look, x, y - 9, x, HEAD - 17),
        rule(look, x, HEAD - 2, x, axis.bottom),
        label(f"{ink} end halo", x - 5, y, words),
    ]


def band(team: Sequence[int], name: str, facts: Sequence[str], y: float) -> Iterator[Markup]:
    wider = 0 if len(team) == 1 else 11
    words = svg.fit(joined(" · ", facts), 1.5 * (WIDTH - _LEFT), 10.5)
    yield box("band", 0, y, WIDTH, BAND)
    yield svg.team_badge(team, 11 + wider, y + BAND / 2, 8)
    yield label("code", 25 + 2 * wider, y + 13, svg.fit(name, _LEFT - 35 - 2 * wider, 12.5))
    yield svg.squeezed("small", _LEFT + 4, y + 13, words, WIDTH - _LEFT - 8, 9.8)


def stations_on(line: Line, route: Route) -> list[Station]:
    stations = {station.code: station for station in line.stations}
    return [stations[code] for code in route.stations]


def rows(line: Line, route: Route, top: float, axis: Axis) -> Iterator[Markup]:
    """Each station's name and times, at the route's pace."""
    for index, station in enumerate(stations_on(line, route)):
        y, copies = top + (index + 0.5) * axis.row, f" ×{station.copies}" * (station.copies > 1)
        code = svg.fit(station.code, 80 if station.name else 140, 10.5, keep_end=True) + copies
        name = svg.fit(station.name, 160 - svg.text_width(code, 11.5), 10.5)
        yield tag("text", "small", tag("tspan", "strong", code), f" {name}", x=4, y=y + 3.6)
        times = (
            station.manual_at(route.pace),
            station.machine_ms,
            route.legs_ms[index] if route.legs_ms else 0,
        )
        for x, ms in zip(_COLUMNS.values(), times, strict=True):
            yield label("small end", x, y + 3.6, secs(ms) if ms else "")
        yield rule("grid", 0, y + axis.row / 2, WIDTH, y + axis.row / 2)


def one_round(
    line: Line, route: Route, clock: int, period_ms: int, top: float, axis: Axis
) -> Iterator[Markup]:
    """From the time `clock`, for someone whose work repeats after `period_ms`."""
    thick = min(axis.row * 0.42, 9)
    for index, station in enumerate(stations_on(line, route)):
        y, last = top + (index + 0.5) * axis.row, index == len(route.stations) - 1
        manual, leg = station.manual_at(route.pace), route.legs_ms[index] if route.legs_ms else 0
        yield axis.bar("solid", clock, manual, y - thick / 2, thick)
        clock += manual
        yield from _machine(clock, station.machine_ms, period_ms, y - thick / 2 - 0.5, axis)
        # The last walk leads back up to the first station.
        next_y = top + axis.row / 2 if last else y + axis.row
        yield walk((axis.x(clock), y), (axis.x(clock + leg), next_y))
        clock += leg


def wait(start: int, end: int, top: float, axis: Axis) -> Iterator[Markup]:
    """At the first station of the rows that begin at `top`."""
    if start < end:
        yield axis.bar("wait", start, end - start, top + axis.row / 2 - 0.5, 4)


def _machine(start: int, ms: int, period_ms: int, y: float, axis: Axis) -> Iterator[Markup]:
    """A machine that still runs as the period ends goes on from the start. Copies may run for several."""
    if not ms:
        return
    laps = max(ceil((start + ms) / period_ms), 1)
    rise = min(3, axis.row * 0.28 / (laps - 1)) if ms > period_ms else 0
    for lap in range(laps):
        first, last = max(start - lap * period_ms, 0), min(start + ms - lap * period_ms, period_ms)
        yield rule("machine", axis.x(first), y - lap * rise, axis.x(last), y - lap * rise)
    y -= (laps - 1) * rise
    yield rule("step", axis.x(last), y - 3, axis.x(last), y + 3)


def walk(start: svg.Point, end: svg.Point) -> Markup:
    """A wavy line, or a straight one where it takes no time."""
    if start[0] == end[0]:
        return rule("step", *start, *end)
    dx, dy = end[0] - start[0], end[1] - start[1]
    length = hypot(dx, dy) or 1
    bends = max(round(length / 5), 2)
    x, y = dx / bends, dy / bends
    first = f"q{x / 2 + 3 * dy / length:.2f} {y / 2 - 3 * dx / length:.2f} {x:.2f} {y:.2f}"
    return tag("path", "step", d=f"M{start[0]:.1f} {start[1]:.1f}{first}" + f"t{x:.2f} {y:.2f}" * (bends - 1))
