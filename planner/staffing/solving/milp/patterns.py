"""Crew patterns: the least people that a cell can have over the day, each with its exact shortfall.

They count people either by slot, or by the time for which they stay. The second is the tighter where people
stay for different times, but there are too many of those where they come and go at breaks.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from math import ceil, prod
from operator import add
from typing import NamedTuple

from planner.staffing.problem.clock import Span
from planner.staffing.problem.parts import Slot
from planner.staffing.problem.workload import Workload

_MOST_TRIES = 30_000
_MOST_SHAPES = 5_000
_MOST_COUNTS = 5_000
_MOST_PATTERNS = 2_000


class Level(NamedTuple):
    """A shift in which one of the `heads` has a route through another cell too, at this cycle or less."""

    shift: str
    heads: int
    cycle_ms: int


class Pattern(NamedTuple):
    """`heads` has a count for each slot of each shift, or for each kind of stay."""

    heads: tuple[int, ...]
    shortfall: int
    levels: tuple[Level, ...] = ()


class Piece(NamedTuple):
    """A slot: its length, the bounds on its headcount, and on the change from the slot before."""

    net_ms: int
    least: int
    most: int
    fall: int
    rise: int
    after_break: bool
    starts_spell: bool
    rates: tuple[int, ...]


Frame = tuple[Piece, ...]
"""The slots of one shift."""


Kind = tuple[tuple[Span, ...], int]
"""A kind of stay: its time, and the most people who can take it."""


class _Shape(NamedTuple):
    """One shift's headcounts. The losses are those of giving up the least useful person, where one can be."""

    heads: tuple[int, ...]
    made: int
    tied_short: int
    made_loss: int
    tied_loss: int
    level: Level | None = None


def undominated_patterns(
    load: Workload, frames: Sequence[Frame], worst: int, levels: Collection[Level] = ()
) -> list[Pattern] | None:
    """The patterns that are at most `worst` short and in which every person counts. None if too many."""
    shapes: list[list[_Shape]] = []
    for shift, frame in zip(load.shifts, frames, strict=True):
        if (made := _outputs(frame, 0 if shapes else load.setup_left)) is None:
            return None
        own, setup_ms = [level for level in levels if level.shift == shift], 0 if shapes else load.setup_left
        tied = load.owed_in.get(shift, 0)
        shapes.append([*_shapes(load, made, tied), *_shared_shapes(load, frame, own, tied, setup_ms)])
    if prod(map(len, shapes[:-1])) > _MOST_TRIES:
        return None
    unworked = sum(load.lacking(owed) for shift, owed in load.owed_in.items() if shift not in load.shifts)
    owed, lacking = load.owed, load.lacking
    patterns: list[Pattern] = []
    for tries, day in enumerate(_promising(load, shapes, worst)):
        if tries > _MOST_TRIES or len(patterns) > _MOST_PATTERNS:
            return None
        left = owed - sum([shape.made for shape in day])
        tied = unworked + sum([shape.tied_short for shape in day])
        short = max(lacking(left), tied)
        fewer = (max(lacking(left + s.made_loss), tied + s.tied_loss) for s in day if s.made_loss)
        if short <= worst and all(then > short for then in fewer):
            heads = tuple([count for shape in day for count in shape.heads])
            patterns.append(Pattern(heads, short, tuple([s.level for s in day if s.level]) if levels else ()))
    return patterns


def patterns_by_stay(load: Workload, slots: Sequence[Slot], kinds: Sequence[Kind]) -> list[Pattern] | None:
    """The patterns in which every person counts. None if too many."""
    covers = [[any(a <= slot.begin < b for a, b in spans) for slot in slots] for spans, _ in kinds]
    shorts: dict[tuple[int, ...], int] = {}
    layer = {(0,) * len(kinds): [0] * len(slots)}
    patterns, lengths = [], [slot.net_ms for slot in slots]
    rates = [load.rates_at(slot.begin) for slot in slots]
    while layer:
        following: dict[tuple[int, ...], list[int]] = {}
        for counts, heads in layer.items():
            fewer = [
                shorts.get((*counts[:i], n - 1, *counts[i + 1 :]), -1) for i, n in enumerate(counts) if n
            ]
            if min(fewer, default=0) < 0:
                continue
            making = (
                load.after_setup(s.net_ms * bool(n) for s, n in zip(slots, heads, strict=True))
                if load.setup_left
                else lengths
            )
            made = [ms * own[count] for ms, own, count in zip(making, rates, heads, strict=True)]
            tied = (
                owed - sum(m for s, m in zip(slots, made, strict=True) if s.shift == shift)
                for shift, owed in load.owed_in.items()
            )
            short = max(load.lacking(load.owed - sum(made)), sum(map(load.lacking, tied)))
            if all(then > short for then in fewer):
                patterns.append(Pattern(counts, short))
            if short > load.least_shortfall:
                shorts[counts] = short
                for i in (i for i, (_, most) in enumerate(kinds) if counts[i] < most):
                    if max(more := list(map(add, heads, covers[i]))) <= len(load.ladder):
                        following[*counts[:i], counts[i] + 1, *counts[i + 1 :]] = more
        if len(shorts) + len(layer := following) > _MOST_COUNTS:
            return None
    return patterns


def _promising(load: Workload, shapes: Sequence[list[_Shape]], worst: int) -> Iterator[tuple[_Shape, ...]]:
    """Days whose last shift makes enough, and not so much that it could plainly do with someone fewer."""
    least = [shape for shape in shapes[-1] if not shape.made_loss]
    last = sorted((shape for shape in shapes[-1] if shape.made_loss), key=lambda shape: shape.made)
    outputs, loss = [shape.made for shape in last], max((shape.made_loss for shape in last), default=0)
    enough = load.owed_in.get(list(load.shifts)[-1], 0)
    for earlier in product(*shapes[:-1]):
        wanted = load.owed - sum([shape.made for shape in earlier])
        first = bisect_left(outputs, wanted - worst * load.scale)
        for shape in (*least, *last[first : bisect_right(outputs, max(wanted, enough) + loss)]):
            yield *earlier, shape


def _outputs(frame: Frame, setup_ms: int) -> dict[tuple[int, ...], int] | None:
    """What the shift makes with each run of headcounts that it can have. The set-up is in its first spell."""
    # With the drift of the headcount at the spell's breaks, the side of zero on which that must stay,
    # and the set-up that is left.
    runs: list[tuple[tuple[int, ...], int, int, int, int]] = [((), 0, 0, 0, setup_ms)]
    for piece in frame:
        longer = []
        for heads, made, drift, side, setup in runs:
            drift, side, setup = (0, 0, 0) if piece.starts_spell and heads else (drift, side, setup)
            last = heads[-1] if heads else 0
            making = max(0, piece.net_ms - setup)
            left = max(0, setup - piece.net_ms)
            for count in range(max(piece.least, last - piece.fall), min(piece.most, last + piece.rise) + 1):
                now = drift + count - last if piece.after_break else drift
                if not now or now == (side or now) in (1, -1):
                    more = making * piece.rates[count]
                    longer.append(((*heads, count), made + more, now, side or now, left if count else setup))
        if len(runs := longer) > _MOST_SHAPES:
            return None
    return {heads: made for heads, made, *_ in runs}


def _shapes(load: Workload, outputs: dict[tuple[int, ...], int], tied: int) -> Iterator[_Shape]:
    """Less those that make no more than with someone fewer, or would make the whole day without them."""
    for heads, made in outputs.items():
        peak = max(heads)
        fewer = [(*heads[:i], count - 1, *heads[i + 1 :]) for i, count in enumerate(heads) if count]
        if peak:
            fewer += [
                tuple([min(count, peak - 1) for count in heads]),
                tuple([max(count - 1, 0) for count in heads]),
            ]
        short = load.lacking(tied - made)
        if (then := max([outputs.get(other, -1) for other in fewer], default=-1)) < 0:
            yield _Shape(heads, made, short, 0, 0)
        elif then < min(made, max(load.owed, tied)):
            yield _Shape(heads, made, short, made - then, load.lacking(tied - then) - short)


def _shared_shapes(
    load: Workload, frame: Frame, levels: list[Level], tied: int, setup_ms: int
) -> Iterator[_Shape]:
    """Here the loss is that of the next slower level with as many heads."""
    making_ms = sum(piece.net_ms for piece in frame) - min(setup_ms, frame[0].net_ms)
    slower: dict[int, _Shape] = {}
    for level in sorted(levels, reverse=True):
        made = ceil(load.output(making_ms, level.cycle_ms) * load.scale)
        shape = _Shape((level.heads,) * len(frame), made, load.lacking(tied - made), 0, 0, level)
        if then := slower.get(level.heads):
            shape = shape._replace(made_loss=made - then.made, tied_loss=then.tied_short - shape.tied_short)
        slower[level.heads] = shape
        yield shape
