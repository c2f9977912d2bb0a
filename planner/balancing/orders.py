"""Choosing the one order in which a line's stations stand."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice

from planner.balancing.ladder import ladder_height
from planner.balancing.levels import all_orders, levels_order
from planner.balancing.scoring import Scored, goal_of
from planner.balancing.starts import held_places, starting_orders
from planner.domain.checks import check_range
from planner.domain.errors import refuse
from planner.domain.line import Line, check_order, has_graph
from planner.domain.progress import Progress, silent

__all__ = ["best_order", "levels_order", "moved_stations", "reordered"]

MOST_SECONDS = 86_400
# Orders × stations × crews up to which trying every order is quicker than loading the compiled search.
_FEW = 30_000


def best_order(
    line: Line,
    *,
    max_operators: int | None = None,
    weights: Mapping[int, int] | None = None,
    hold: Collection[str] = (),
    start: Sequence[str] | None = None,
    seconds: float | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> tuple[str, ...]:
    """The order found to give the best ladder in the line's own layout; see `scoring.Goal`.

    `start` is the order on the floor, by default the listing. It may be out of date: short of a station, or
    against a precedence. `hold` keeps stations at their places in it, and among equally good orders the one
    that moves fewest wins. `weights` are by headcount. Without `seconds` the result depends only on `seed`.
    """
    if seconds is not None:
        refuse(check_range("seconds", Decimal(str(seconds)), 0, MOST_SECONDS))
    home = line.order if start is None else tuple(start)
    held = held_places(line, hold, home)
    if not has_graph(line.stations):
        return line.order
    starts = starting_orders(line, home, held)
    if max_operators is None and not any((weights or {}).values()):
        max_operators = max(ladder_height(reordered(line, order)) for order in starts)
    goal = goal_of(line, max_operators, weights)
    if not goal.crews:
        return starts[0]

    most = max(1, _FEW // (len(line.stations) * len(goal.crews)))
    every = list(islice(all_orders(line), most + 1))
    found: Iterable[Scored]
    if len(every) <= most:
        allowed = (order for order in every if all(order[place] == code for code, place in held.items()))
        found = (Scored(order, goal.cycles_of(reordered(line, order))) for order in allowed)
    else:
        from planner.balancing.annealing import anneal_orders  # Loads numba, which takes a while.

        found = anneal_orders(line, goal, starts, set(held.values()), home, seconds, seed, progress)
    return min(found, key=lambda one: (goal.score(one.cycles), len(moved_stations(home, one.order)))).order


def moved_stations(before: Sequence[str], after: Sequence[str]) -> tuple[str, ...]:
    """The stations of `after` that stood at another place, or none, in `before`."""
    return tuple(code for place, code in enumerate(after) if place >= len(before) or before[place] != code)


def reordered(line: Line, order: Sequence[str]) -> Line:
    """The line in another order. The places on the floor stay, so coordinates pass to whoever moves in."""
    refuse(check_order(line.stations, order))
    by_code = {station.code: station for station in line.stations}
    stations = []
    for code, place in zip(order, line.stations, strict=True):
        station = by_code[code]
        same = (station.x_m, station.y_m) == (place.x_m, place.y_m)
        stations.append(station if same else replace(station, x_m=place.x_m, y_m=place.y_m))
    return replace(line, stations=tuple(stations))
