"""Choosing the one order in which a line's stations stand."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from planner.balancing.levels import levels_order
from planner.balancing.scoring import goal_of
from planner.balancing.starts import held_places, starting_orders
from planner.domain.errors import refuse
from planner.domain.line import Line, check_order, has_graph
from planner.domain.progress import Progress, silent

__all__ = ["best_order", "levels_order", "reordered"]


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
    """The order found to give the best ladder in the line's own layout."""
    start = line.order if start is None else start
    held = held_places(line, hold, start)
    if not has_graph(line.stations):
        return line.order
    goal = goal_of(reordered(line, levels_order(line)), max_operators, weights)
    return min(starting_orders(line, start, held), key=lambda order: goal.score_of(reordered(line, order)))


def reordered(line: Line, order: Sequence[str]) -> Line:
    """The line in another order. The places on the floor stay, so coordinates pass to whoever moves in."""
    refuse(check_order(line.stations, order))
    by_code = {station.code: station for station in line.stations}
    stations = (
        replace(by_code[code], x_m=place.x_m, y_m=place.y_m)
        for code, place in zip(order, line.stations, strict=True)
    )
    return replace(line, stations=tuple(stations))
