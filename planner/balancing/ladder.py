"""Exact balances of a line whose order is fixed."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import pairwise, repeat

from planner.balancing.fitting import fit, lightest_nest
from planner.balancing.spreading import spread
from planner.balancing.teams import Teams
from planner.balancing.walking import Loads, leg_timer
from planner.domain import limits
from planner.domain.balance import Balance, Ladder, Ladders, Route
from planner.domain.checks import check_range
from planner.domain.errors import InputError, refuse
from planner.domain.line import LAYOUTS, Layout, Line
from planner.domain.progress import Progress, silent
from planner.wording import say

_FULL_PACE = Decimal(1)


def balance(line: Line, layout: Layout, operators: int) -> Balance:
    """The least cycle time of this crew, with its loads spread evenly."""
    most = sum(line.seats)
    if not 1 <= operators <= most:
        cause = (
            say(
                "must be from 1 to {most}, the number of stations, not {operators}",
                most=most,
                operators=operators,
            )
            if most == len(line.stations)
            else say(
                "must be from 1 to {most}, the most who can all have a route, not {operators}",
                most=most,
                operators=operators,
            )
        )
        raise InputError.at("operators", cause)
    return _balancer(line, layout)(operators)


def ladder(line: Line, layout: Layout, max_operators: int, progress: Progress = silent) -> Ladder:
    """One layout's balances, from one operator to `max_operators` or to the most who can all have a route."""
    most, balance_for = ladder_height(line, max_operators), _balancer(line, layout)
    task, steps = say("Balancing the {layout} layout", layout=layout), []
    for operators in range(1, most + 1):
        steps.append(balance_for(operators))
        progress(task, operators, most)
    return tuple(steps)


def ladders(line: Line, max_operators: int | None = None, progress: Progress = silent) -> Ladders:
    """Both layouts' balances, by default up to the crew at which both reach the bottleneck."""
    most = ladder_height(line, max_operators)
    return Ladders(line, ladder(line, "L", most, progress), ladder(line, "U", most, progress))


def ladder_height(line: Line, max_operators: int | None = None) -> int:
    """The largest crew on the line's ladders."""
    if max_operators is not None:
        refuse(check_range("max_operators", max_operators, 1, limits.OPERATORS_PER_CELL))
        return min(max_operators, sum(line.seats))
    most, floor_ms, heights = limits.DEFAULT_OPERATORS_PER_CELL, line.bottleneck.least_cycle_ms, []
    for layout in LAYOUTS:
        if max(line.seats) > 1:
            teams = Teams(line, layout).fit((0, len(line.stations)), most, floor_ms)
            heights.append(sum(team.size for team in teams) if teams else most)
        else:
            nest = fit(Loads(line, layout), layout, most, floor_ms)
            heights.append(len(nest) - 1 if nest else most)
    return max(heights)


def balance_of(
    line: Line, layout: Layout, groups: Sequence[Sequence[int]], paces: Sequence[Decimal] = ()
) -> Balance:
    """The balance whose people walk these places of the order, counted from 0, at these `paces`.

    People who share a route have the same places.
    """
    routes = [tuple(sorted(group)) for group in groups]
    if not all(routes) or sorted(p for route in set(routes) for p in route) != list(
        range(len(line.stations))
    ):
        raise InputError.at("routes", say("must each hold a station, and together hold each station once"))
    slowest: dict[tuple[int, ...], Decimal] = {}
    for route, pace in zip(routes, paces or repeat(_FULL_PACE), strict=False):
        slowest[route] = min(pace, slowest.get(route, pace))
    crews = [(route, routes.count(route), pace) for route, pace in slowest.items()]
    return _assemble(line, layout, crews, leg_timer(line, layout))


def _balancer(line: Line, layout: Layout) -> Callable[[int], Balance]:
    """A route is shared only where that makes the crew faster, or where people outnumber stations."""
    count = len(line.stations)
    teams = Teams(line, layout) if max(line.seats) > 1 else None
    loads = teams.loads if teams else Loads(line, layout)

    def assembled(crews: Iterable[tuple[list[int], int]]) -> Balance:
        paced = ((places, size, _FULL_PACE) for places, size in crews)
        return _assemble(line, layout, paced, lambda start, end: loads.legs[start][end])

    def balance_for(operators: int) -> Balance:
        if teams:
            cycle = teams.cycle_of(*teams.fastest((0, count), operators) or ())
            if operators > count or not teams.fit((0, count), operators, cycle, largest=1):
                return assembled(
                    (team.places, team.size) for team in teams.balanced((0, count), operators, cycle)
                )
        nest = spread(loads, layout, lightest_nest(loads, layout, operators), operators)
        return assembled(([*range(a, b), *range(c, d)], 1) for (a, d), (b, c) in pairwise(nest))

    return balance_for


def _assemble(
    line: Line,
    layout: Layout,
    crews: Iterable[tuple[Sequence[int], int, Decimal]],
    leg: Callable[[int, int], int],
) -> Balance:
    """Each route is given as its places, its people and its pace."""
    routes, cycle = [], line.bottleneck.least_cycle_ms
    for places, size, pace in crews:
        stations = [line.stations[place] for place in places]
        legs = tuple(map(leg, places, [*places[1:], places[0]])) if line.walking else ()
        if pace == 1:
            manual = sum([s.manual_ms for s in stations])
        else:
            manual = sum(s.manual_at(pace) for s in stations)
            cycle = max(cycle, *(s.least_cycle_at(pace) for s in stations))
        routes += [Route(tuple([s.code for s in stations]), manual, legs, size, pace)] * size
        cycle = max(cycle, routes[-1].least_cycle_ms)
    return Balance(layout, cycle, tuple(routes))
