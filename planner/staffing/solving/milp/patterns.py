"""Crew patterns: the least people that a cell can have over the day, each with its exact shortfall."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, product
from math import ceil, prod
from typing import NamedTuple

import numpy as np

from planner.staffing.effort import EFFORT
from planner.staffing.problem.workload import Workload
from planner.staffing.solving.choices import Numbers


class Level(NamedTuple):
    """A shift in which one of the `heads` has a route through another cell too, at this cycle or less."""

    shift: str
    heads: int
    cycle_ms: int


class Patterns(NamedTuple):
    """Each takes one of the `shapes` of each shift. Those are rows of headcounts, one for each slot.

    `taken` has a row for each shift and a column for each pattern. A shape with a shared route has a level.
    """

    shapes: Sequence[Numbers]
    taken: Numbers
    shortfall: Numbers
    levels: Sequence[Sequence[Level | None]] = ()

    @classmethod
    def of(cls, counts: Numbers, shortfall: Numbers) -> "Patterns":
        """As if the day were one shift. `counts` has a row for each pattern."""
        return cls([counts], np.arange(len(counts))[None], shortfall)

    def only(self, kept: Numbers) -> "Patterns":
        return self._replace(taken=self.taken[:, kept], shortfall=self.shortfall[kept])

    def each(self, of_shapes: Sequence[Numbers]) -> Numbers:
        """From a figure for each shift's shapes, those of each pattern: a row for each shift."""
        return np.array([own[taken] for own, taken in zip(of_shapes, self.taken, strict=True)])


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


class _Output(NamedTuple):
    """What a shift makes with these headcounts, and at best `with_fewer`. That is -1 if nobody can go."""

    heads: tuple[int, ...]
    made: int
    with_fewer: int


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
) -> Patterns | None:
    """The patterns that are at most `worst` short and in which every person counts. None if too many."""
    shapes: list[list[_Shape]] = []
    for shift, frame in zip(load.shifts, frames, strict=True):
        own, setup_ms = [level for level in levels if level.shift == shift], 0 if shapes else load.setup_left
        if (made := _outputs(frame, setup_ms)) is None:
            return None
        tied = load.owed_in.get(shift, 0)
        shapes.append([*_shapes(load, made, tied), *_shared_shapes(load, frame, own, tied, setup_ms)])
    if prod(map(len, shapes)) > EFFORT.most_pairs:
        return None

    # Each table has a row for each way to work the earlier shifts, and a column for each shape of the last.
    earlier, last = list(product(*shapes[:-1])), shapes[-1]
    wanted, made_last = [load.owed - sum([s.made for s in day]) for day in earlier], [s.made for s in last]
    unworked = sum(load.lacking(owed) for shift, owed in load.owed_in.items() if shift not in load.shifts)
    tied_short = np.add.outer(
        np.array([unworked + sum([s.tied_short for s in day]) for day in earlier], int),
        np.array([s.tied_short for s in last], int),
    )
    short = np.maximum(_lacking(wanted, made_last, load.scale), tied_short)
    then = _lacking(wanted, [s.made - s.made_loss for s in last], load.scale)
    spare = np.array([bool(s.made_loss) for s in last], bool) & (
        np.maximum(then, tied_short + np.array([s.tied_loss for s in last], int)) <= short
    )
    for own_shapes in zip(*earlier, strict=True):
        then = _lacking(
            [n + s.made_loss for n, s in zip(wanted, own_shapes, strict=True)], made_last, load.scale
        )
        spare |= np.array([[bool(s.made_loss)] for s in own_shapes]) & (
            np.maximum(then, tied_short + np.array([[s.tied_loss] for s in own_shapes])) <= short
        )
    kept = np.flatnonzero((short <= worst) & ~spare)
    return Patterns(
        [
            np.array([s.heads for s in own], int).reshape(len(own), len(f))
            for own, f in zip(shapes, frames, strict=True)
        ],
        np.array(np.unravel_index(kept, [max(1, len(own)) for own in shapes]), dtype=np.int32),
        short.ravel()[kept],
        [[shape.level for shape in own] for own in shapes],
    )


def _lacking(wanted: Sequence[int], made: Sequence[int], scale: int) -> Numbers:
    """`Workload.lacking` of every difference, exactly. The amounts themselves are too large for an array."""
    split = [divmod(amount, scale) for amount in (*wanted, *made)]
    rank = {part: place for place, part in enumerate(sorted({part for _, part in split}))}
    units, parts = np.array([n for n, _ in split], int), np.array([rank[part] for _, part in split], int)
    count = len(wanted)
    return np.asarray(
        np.maximum(0, units[:count, None] - units[count:] + (parts[:count, None] > parts[count:]))
    )


@lru_cache(maxsize=256)
def _outputs(frame: Frame, setup_ms: int) -> list[_Output] | None:
    """For each run of headcounts that the shift can have. The set-up is in its first spell."""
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
        if len(runs := longer) > EFFORT.most_shapes:
            return None
    outputs = {heads: made for heads, made, *_ in runs}
    return [
        _Output(heads, made, max([outputs.get(n, -1) for n in _with_someone_fewer(frame, heads)], default=-1))
        for heads, made in outputs.items()
    ]


def _shapes(load: Workload, outputs: Sequence[_Output], tied: int) -> Iterator[_Shape]:
    """Less those that make no more than with someone fewer, or would make the whole day without them."""
    for heads, made, then in outputs:
        short = load.lacking(tied - made)
        if then < 0:
            yield _Shape(heads, made, short, 0, 0)
        elif then < min(made, max(load.owed, tied)):
            yield _Shape(heads, made, short, made - then, load.lacking(tied - then) - short)


def _with_someone_fewer(frame: Frame, heads: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Without a change at a break that these headcounts do not have, since that may take a transfer."""
    if not (peak := max(heads)):
        return []
    fewer = [tuple([min(count, peak - 1) for count in heads]), tuple([max(count - 1, 0) for count in heads])]
    starts = [
        i for i, piece in enumerate(frame) if not (i and piece.after_break and heads[i] == heads[i - 1])
    ]
    for begin, end in pairwise([*starts, len(heads)]):
        count = heads[begin]
        higher_before = begin and frame[begin].after_break and heads[begin - 1] > count
        higher_after = end < len(heads) and frame[end].after_break and heads[end] > count
        if count and not (higher_before or higher_after):
            fewer.append((*heads[:begin], *[count - 1] * (end - begin), *heads[end:]))
    return fewer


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
