"""Crew patterns: a cell's headcounts over the day, each with its exact shortfall."""

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from planner.staffing.workload import Workload

_MOST_COMBINATIONS = 20_000


class Pattern(NamedTuple):
    """`heads` has a headcount for each period of each of the cell's shifts."""

    heads: tuple[int, ...]
    shortfall: int


class _Shape(NamedTuple):
    """One shift's headcounts. The losses are those of giving up the least useful person and period."""

    heads: tuple[int, ...]
    made: int
    tied_short: int
    made_loss: int
    tied_loss: int


def undominated_patterns(load: Workload, nets: Sequence[Sequence[int]]) -> list[Pattern] | None:
    """The patterns in which every person counts, or None if they are too many to list.

    `nets` has the milliseconds of each period of each shift.
    """
    if any(len(load.ladder) << len(periods) > _MOST_COMBINATIONS for periods in nets):
        return None
    shapes = [
        _shapes(load, periods, load.demand.by_shift.get(shift.code, 0))
        for shift, periods in zip(load.shifts, nets, strict=True)
    ]
    if prod(map(len, shapes)) > _MOST_COMBINATIONS:
        return None
    worked = {shift.code for shift in load.shifts}
    unworked = sum(units for shift, units in load.demand.by_shift.items() if shift not in worked)
    units, scale, patterns = load.demand.units, load.scale, []
    for day in product(*shapes):
        made, tied = 0, unworked
        for shape in day:
            made += shape.made
            tied += shape.tied_short
        short = max(units - made // scale, tied)
        for shape in day:
            if shape.made and max(units - (made - shape.made_loss) // scale, tied + shape.tied_loss) <= short:
                break
        else:
            patterns.append(Pattern(tuple([heads for shape in day for heads in shape.heads]), short))
    return patterns


def _shapes(load: Workload, nets: Sequence[int], tied: int) -> list[_Shape]:
    """Headcounts that differ by at most one, less those that would make the whole day with someone fewer."""
    rates, scale = load.rates, load.scale
    shapes = [_Shape((0,) * len(nets), 0, tied, 0, 0)]
    for peak in range(1, len(rates)):
        for heads in product((peak, peak - 1), repeat=len(nets)):
            if peak not in heads:
                continue
            made = sum(net * rates[count] for net, count in zip(nets, heads, strict=True))
            shortest = min(net for net, count in zip(nets, heads, strict=True) if count == peak)
            loss = shortest * (rates[peak] - rates[peak - 1])
            if loss and (made - loss) // scale < load.demand.units:
                short = max(0, tied - made // scale)
                shapes.append(_Shape(heads, made, short, loss, max(0, tied - (made - loss) // scale) - short))
    return shapes
