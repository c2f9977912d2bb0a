"""Standard work combination charts: a cell's routes against takt, and one trip through two cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from markupsafe import Markup

from planner.domain.balance import Route
from planner.domain.line import Line
from planner.domain.plan import Sharing
from planner.services.floor.trips import Trip
from planner.web.drawings import svg, timeline
from planner.web.drawings.svg import label, rule, tag
from planner.web.drawings.timeline import BAND, HEAD, WIDTH, Axis, limit
from planner.web.drawings.yamazumi import FURTHEST_TAKT
from planner.web.local import percent, secs
from planner.wording import say, say_count


@dataclass(frozen=True)
class NamedRoute:
    """`number` is that of the first person on it."""

    number: int
    name: str
    route: Route
    sharing: Sharing | None = None


def combination(
    line: Line, routes: Sequence[NamedRoute], cycle_ms: int, takt_ms: Fraction | None, height: int = 640
) -> Markup:
    """A route of r people is drawn once, over the r cycles that a round takes."""
    takt = float(takt_ms) if takt_ms and takt_ms <= FURTHEST_TAKT * cycle_ms else None
    longest = cycle_ms * max(one.route.shared_by for one in routes)
    axis = timeline.axis_for([one.route for one in routes], max(longest, takt or 0), height)
    parts, y = list(timeline.grid(axis)), float(HEAD)
    for one in routes:
        parts.append(tag("g", svg.colour(one.number), *_route(line, one, cycle_ms, y, axis)))
        y += BAND + axis.row * len(one.route.stations)
    # The name of the further line goes on top, where the nearer line cannot cross it.
    cycle_y, takt_y = (11, 24) if takt and takt < cycle_ms else (24, 11)
    parts += limit("cycle", "code", say("Cycle {seconds} s", seconds=secs(cycle_ms)), cycle_ms, cycle_y, axis)
    if takt:
        parts += limit(
            "takt", "takt-text", say("Takt {seconds} s", seconds=secs(takt_ms)), round(takt), takt_y, axis
        )
    elif takt_ms:
        beyond = say("Takt {seconds} s is beyond the chart →", seconds=secs(takt_ms))
        parts.append(label("takt-text end", WIDTH, 11, beyond))
    return svg.picture(say("Standard work combination chart"), WIDTH, axis.bottom + 2, parts, "combination")


def _route(line: Line, one: NamedRoute, cycle_ms: int, y: float, axis: Axis) -> Iterator[Markup]:
    route, top, round_ms = one.route, y + BAND, cycle_ms * one.route.shared_by
    facts = _times(route)
    if one.sharing:
        facts.append(say("also works in {cell}", cell=one.sharing.cell))
    else:
        facts.append(say("wait {seconds}", seconds=secs(route.wait_ms(cycle_ms))))
    if route.shared_by > 1:
        facts.append(say("a round takes {cycles:n} cycles", cycles=route.shared_by))
    yield from timeline.band(range(one.number, one.number + route.shared_by), one.name, facts, y)
    yield from timeline.rows(line, route, top, axis)
    for x in (axis.x(cycles * cycle_ms) for cycles in range(2, route.shared_by + 1)):
        yield rule("cycle", x, top, x, top + axis.row * len(route.stations))
    yield from timeline.one_round(line, route, 0, round_ms, top, axis)
    if not one.sharing:
        yield from timeline.wait(route.load_ms, round_ms, top, axis)


def trip_chart(trip: Trip, height: int = 380) -> Markup:
    """Every round of one trip. Rounds done back to back start no faster than the route's machines allow."""
    axis = timeline.axis_for([stop.route for stop in trip.stops], trip.trip_ms, height)
    tops = [float(HEAD + BAND), HEAD + 2 * BAND + axis.row * len(trip.stops[0].route.stations)]
    clock, drawn, crossings = 0, list[Markup](), []
    for stop, top, next_top in zip(trip.stops, tops, reversed(tops), strict=True):
        line, route = stop.duty.cell.line, stop.route
        name = say_count(
            "{count:n} part in {cell}",
            "{count:n} parts in {cell}",
            count=stop.parts,
            cell=stop.duty.cell.cell,
        )
        facts = _times(route)
        if stop.hand_overs:
            facts.append(say("up to {parts:n} waiting at each hand-over", parts=stop.parts))
        drawn += [
            *timeline.band([stop.duty.number], name, facts, top - BAND),
            *timeline.rows(line, route, top, axis),
        ]
        machines = max(station.least_cycle_at(route.pace) for station in timeline.stations_on(line, route))
        for left in reversed(range(stop.parts)):
            drawn += timeline.one_round(line, route, clock, trip.trip_ms, top, axis)
            done, clock = clock + route.load_ms, clock + max(route.load_ms, machines if left else 0)
            drawn += timeline.wait(done, clock, top, axis)
        start = axis.x(clock), top + axis.row / 2
        clock += trip.walk_ms
        crossings.append(timeline.walk(start, (axis.x(clock), next_top + axis.row / 2)))
    parts = [
        *timeline.grid(axis),
        tag("g", "through", *drawn, *crossings, *timeline.wait(clock, trip.trip_ms, tops[0], axis)),
        *limit("cycle", "code", say("Trip {seconds} s", seconds=secs(trip.trip_ms)), trip.trip_ms, 24, axis),
    ]
    return svg.picture(say("Combination chart of one trip"), WIDTH, axis.bottom + 2, parts, "combination")


def _times(route: Route) -> list[str]:
    facts: list[str] = [
        say("manual {seconds}", seconds=secs(route.manual_ms)),
        say("walk {seconds}", seconds=secs(route.walk_ms)),
    ]
    if route.pace < 1:
        facts.insert(0, say("at {pace} pace", pace=percent(route.pace)))
    return facts
