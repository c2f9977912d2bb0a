"""CrewSkills patterns: a cell's headcounts over the day, each with its exact shortfall."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from planner.staffing.problem.workload import Workload

_MOST_TRIES = 30_000
_MOST_PATTERNS = 2_000


class Pattern(NamedTuple):
    """`heads` has a headcount for each period of each of the cell's shifts."""

    heads: tuple[int, ...]
    shortfall: int


class Frame(NamedTuple):
    """A shift: the milliseconds of each of its periods, and their headcounts if those are fixed."""

    nets: tuple[int, ...]
    heads: tuple[int, ...] = ()


class _Shape(NamedTuple):
    """One shift's headcounts. The losses are those of giving up the least useful person and period."""

    heads: tuple[int, ...]
    made: int
    tied_short: int
    made_loss: int
    tied_loss: int


def undominated_patterns(load: Workload, frames: Sequence[Frame], worst: int) -> list[Pattern] | None:
    """The patterns that are at most `worst` short and in which every person counts. None if too many."""
    if any(not frame.heads and len(load.ladder) << len(frame.nets) > _MOST_TRIES for frame in frames):
        return None
    shapes = [
        _shapes(load, frame, load.demand.by_shift.get(shift.code, 0))
        for shift, frame in zip(load.shifts, frames, strict=True)
    ]
    if prod(map(len, shapes[:-1])) > _MOST_TRIES:
        return None
    worked = {shift.code for shift in load.shifts}
    unworked = sum(units for shift, units in load.demand.by_shift.items() if shift not in worked)
    units, scale = load.demand.units, load.scale
    patterns: list[Pattern] = []
    for tries, day in enumerate(_promising(load, shapes, worst)):
        if tries > _MOST_TRIES or len(patterns) > _MOST_PATTERNS:
            return None
        made = sum([shape.made for shape in day])
        tied = unworked + sum([shape.tied_short for shape in day])
        short = max(units - made // scale, tied)
        fewer = (max(units - (made - s.made_loss) // scale, tied + s.tied_loss) for s in day if s.made_loss)
        if short <= worst and all(then > short for then in fewer):
            patterns.append(Pattern(tuple([heads for shape in day for heads in shape.heads]), short))
    return patterns


def _promising(load: Workload, shapes: Sequence[list[_Shape]], worst: int) -> Iterator[tuple[_Shape, ...]]:
    """Days whose last shift makes enough, and not so much that it could plainly do with someone fewer."""
    last = sorted(shapes[-1], key=lambda shape: shape.made)
    outputs, loss = [shape.made for shape in last], max(shape.made_loss for shape in last)
    # A last shift with only one shape has nobody to give up, however much the others make.
    enough = max(outputs[0], load.demand.by_shift.get(load.shifts[-1].code, 0) * load.scale)
    for earlier in product(*shapes[:-1]):
        wanted = load.demand.units * load.scale - sum([shape.made for shape in earlier])
        first = bisect_left(outputs, wanted - worst * load.scale)
        for shape in last[first : bisect_right(outputs, max(wanted, enough) + loss)]:
            yield *earlier, shape


def _shapes(load: Workload, frame: Frame, tied: int) -> list[_Shape]:
    """Headcounts that differ by at most one, less those that would make the whole day with someone fewer."""
    rates, scale, nets = load.rates, load.scale, frame.nets
    if frame.heads:
        made = sum(net * rates[count] for net, count in zip(nets, frame.heads, strict=True))
        return [_Shape(frame.heads, made, max(0, tied - made // scale), 0, 0)]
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
