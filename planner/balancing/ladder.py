"""Exact balances of a line whose order is fixed."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from planner.balancing.fitting import fit, lightest_nest
from planner.balancing.spreading import spread
from planner.balancing.walking import Loads, leg_timer
from planner.domain import limits
from planner.domain.balance import Balance, Ladder, Ladders, Route
from planner.domain.checks import check_range
from planner.domain.errors import InputError, refuse
from planner.domain.line import LAYOUTS, Layout, Line
from planner.domain.progress import Progress, silent


def balance(line: Line, layout: Layout, operators: int) -> Balance:
    """The least cycle time of this crew, with its loads spread evenly."""
    if not 1 <= operators <= len(line.stations):
        raise InputError.at(
            "operators", f"must be from 1 to {len(line.stations)}, the number of stations, not {operators}"
        )
    return _balance(line, layout, operators, Loads(line, layout))


def ladder(line: Line, layout: Layout, max_operators: int, progress: Progress = silent) -> Ladder:
    """One layout's balances, from one operator to `max_operators` or to one a station."""
    most, loads = ladder_height(line, max_operators), Loads(line, layout)
    steps = []
    for operators in range(1, most + 1):
        steps.append(_balance(line, layout, operators, loads))
        progress(f"Balancing the {layout} layout", operators, most)
    return tuple(steps)


def ladders(line: Line, max_operators: int | None = None, progress: Progress = silent) -> Ladders:
    """Both layouts' balances, by default up to the crew at which both reach the bottleneck."""
    most = ladder_height(line, max_operators)
    return Ladders(line, ladder(line, "L", most, progress), ladder(line, "U", most, progress))


def ladder_height(line: Line, max_operators: int | None = None) -> int:
    """The largest crew on the line's ladders."""
    if max_operators is not None:
        refuse(check_range("max_operators", max_operators, 1, limits.OPERATORS_PER_CELL))
        return min(max_operators, len(line.stations))
    most = limits.DEFAULT_OPERATORS_PER_CELL
    nests = (fit(Loads(line, layout), layout, most, line.bottleneck.total_ms) for layout in LAYOUTS)
    return max(len(nest) - 1 if nest else most for nest in nests)


def balance_of(line: Line, layout: Layout, groups: Sequence[Sequence[int]]) -> Balance:
    """The balance whose routes hold these places of the order, counted from 0."""
    if not all(groups) or sorted(p for group in groups for p in group) != list(range(len(line.stations))):
        raise InputError.at("routes", "must each hold a station, and together hold each station once")
    return _assemble(line, layout, map(sorted, groups), leg_timer(line, layout))


def _balance(line: Line, layout: Layout, operators: int, loads: Loads) -> Balance:
    nest = spread(loads, layout, lightest_nest(loads, layout, operators), operators)
    groups = ([*range(a, b), *range(c, d)] for (a, d), (b, c) in pairwise(nest))
    return _assemble(line, layout, groups, lambda start, end: loads.legs[start][end])


def _assemble(
    line: Line, layout: Layout, groups: Iterable[list[int]], leg: Callable[[int, int], int]
) -> Balance:
    routes = []
    for places in groups:
        stations = [line.stations[place] for place in places]
        legs = tuple(map(leg, places, [*places[1:], places[0]])) if line.walking else ()
        routes.append(Route(tuple([s.code for s in stations]), sum([s.manual_ms for s in stations]), legs))
    cycle = max(line.bottleneck.total_ms, *(route.load_ms for route in routes))
    return Balance(layout, cycle, tuple(routes))
