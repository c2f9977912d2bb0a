"""Tours: the ways in which one operator can spend a shift. They are described here, and seldom listed."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

from planner.staffing.problem.parts import Group, Stays, Tour
from planner.staffing.problem.walks import Walks
from planner.staffing.problem.workload import Workload


@dataclass(frozen=True)
class Freedom:
    """With none, people work all the time that they can, and change cell only around a pause.

    With `breaks` they may also start, stop or change cell at a break. In the `open` cells they may start and
    stop at any change point, and come from another cell at one of theirs. With `shared` a route may go
    through two cells.
    """

    breaks: bool = False
    shared: bool = False
    open: frozenset[str] = frozenset()
    only_at: frozenset[tuple[str, int]] | None = None
    """If given, the freedom of the open cells is for these cells' points alone."""

    def allows(self, cell: str, point: int) -> bool:
        return self.only_at is None or (cell, point) in self.only_at


class Move(NamedTuple):
    """From one cell to another: the first is left at the point `leaves`, and the second joined at `joins`."""

    leaves: int
    joins: int
    walk_ms: int
    at_break: bool


def between(stays: Stays, begin: int, end: int) -> Stays:
    cut = (stay._replace(begin=max(stay.begin, begin), end=min(stay.end, end)) for stay in stays)
    return tuple(stay for stay in cut if stay.begin < stay.end)


class Tours:
    """It remembers its answers, since many operators share a shift and a reach."""

    def __init__(self, loads: Mapping[str, Workload], walks: Walks, freedom: Freedom) -> None:
        self.freedom = freedom
        self._loads, self._walks = loads, walks
        self.within, self.before, self.after = cache(self._within), cache(self._before), cache(self._after)
        self.moves = cache(self._moves)

    def _within(self, whole: Stays, named: bool) -> list[Stays]:
        """The ways to work in one cell only, all of the time first. At most one end is at a break."""
        first, last = whole[0].begin, whole[-1].end
        events = self._events(whole) if named else []
        breaks = self._inner(whole, self._loads[whole[0].cell].break_points) if self.freedom.breaks else []
        ends = [
            *product([first, *events], [last, *events]),
            *product([first, *events], breaks),
            *product(breaks, [last, *events]),
        ]
        if self.freedom.breaks:
            # A break at which something else happens is a break all the same.
            clock = self._loads[whole[0].cell].clock
            shared = self._inner(whole, [clock.at(start) for start in clock.breaks])
            ends += [*product([first], shared), *product(shared, [last])]
        return list(dict.fromkeys(filter(None, (between(whole, *both) for both in ends))))

    def _before(self, whole: Stays, leaves: int, named: bool) -> list[Stays]:
        """The ways to work in a cell until a move."""
        starts = [whole[0].begin, *(self._events(whole) if named else ())]
        return list(dict.fromkeys(filter(None, (between(whole, begin, leaves) for begin in starts))))

    def _after(self, whole: Stays, joins: int, named: bool) -> list[Stays]:
        ends = [whole[-1].end, *(self._events(whole) if named else ())]
        return list(dict.fromkeys(filter(None, (between(whole, joins, end) for end in ends))))

    def _moves(self, one: Stays, other: Stays, named: bool) -> list[Move]:
        """People without a name change cell at breaks alone."""
        return list({move[:2]: move for move in self._list_moves(one, other, named)}.values())

    def of(self, group: Group, only: Collection[str] | None = None) -> Iterator[Tour]:
        """Every tour, or every one over `only` these cells. There can be thousands."""
        whole = {cell: stays for cell, stays in group.whole.items() if only is None or cell in only}
        named = bool(group.people)
        for cell in (cell for cell in group.firsts if cell in whole):
            walks = group.firsts[cell]
            yield from (Tour(stays, walks) for stays in self.within(whole[cell], named))
            for other in (other for other in whole if other != cell and cell in group.movable):
                for move in self.moves(whole[cell], whole[other], named):
                    halves = (
                        self.before(whole[cell], move.leaves, named),
                        self.after(whole[other], move.joins, named),
                    )
                    yield from (Tour(a + b, (*walks, move.walk_ms)) for a, b in product(*halves))

    def tour(self, group: Group, stays: Stays) -> Tour:
        """With the walks that these stays take for this group."""
        if stays[0].side:
            return Tour(stays)
        first, last = stays[0].cell, stays[-1].cell
        return Tour(stays, group.firsts[first] + (self._walks.ms(first, last) or 0,) * (first != last))

    def _events(self, whole: Stays) -> list[int]:
        cell = whole[0].cell
        points = self._loads[cell].event_points if cell in self.freedom.open else ()
        return self._inner(whole, [point for point in points if self.freedom.allows(cell, point)])

    def _inner(self, whole: Stays, points: Collection[int]) -> list[int]:
        clock = self._loads[whole[0].cell].clock
        return sorted(p for p in points if whole[0].begin < p < whole[-1].end and not clock.in_overtime(p))

    def _list_moves(self, one: Stays, other: Stays, named: bool) -> Iterator[Move]:
        a, b = self._loads[one[0].cell], self._loads[other[0].cell]
        moments: set[int] = set()
        cover: set[int] = set()
        if named:
            moments = a.clock.stops | b.clock.starts | {a.clock.end_of(stay.end) for stay in one[:-1]}
            if b.code in self.freedom.open:
                cover = {*b.events, *(a.events if a.code in self.freedom.open else ())}
        pauses = a.clock.breaks if self.freedom.breaks else {}
        for moment in (*sorted(moments | cover), *pauses):
            if not (first := between(one, 0, a.clock.at(moment))) or b.clock.at(moment) >= other[-1].end:
                continue
            leaves = first[-1].end
            if a.clock.in_overtime(leaves) and all(stay.end != leaves for stay in one):
                continue
            if (walk := self._walks.ms(a.code, b.code)) is None:
                return
            arrives = max(moment, a.clock.end_of(leaves) + walk)
            rest = between(other, b.clock.at(arrives), other[-1].end)
            if not rest or b.clock.in_overtime(rest[0].begin):
                continue
            joins = rest[0].begin
            paused = b.clock.at(moment) == joins and (joins in b.break_points or joins in b.event_points)
            at_break = moment in pauses and arrives <= pauses[moment] and paused
            covers = (
                moment in cover and self.freedom.allows(a.code, leaves) and self.freedom.allows(b.code, joins)
            )
            if at_break or covers or moment in moments:
                yield Move(leaves, joins, walk, at_break)


def stretched(group: Group, stays: Stays) -> list[Stays]:
    """The same work with its end, its start, or both put out as far as they can go."""
    if stays[0].side:
        return [stays]
    first, last = group.whole[stays[0].cell], group.whole[stays[-1].cell]
    leaves = max(stay.end for stay in stays if stay.cell == stays[0].cell)
    joins = min(stay.begin for stay in stays if stay.cell == stays[-1].cell)
    ends = product((first[0].begin, stays[0].begin), (last[-1].end, stays[-1].end))
    if first is last:
        return list(dict.fromkeys(between(first, begin, end) for begin, end in ends))
    return list(
        dict.fromkeys(between(first, begin, leaves) + between(last, joins, end) for begin, end in ends)
    )
