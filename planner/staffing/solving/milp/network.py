"""People's days as paths through a network, so that the tours need not be listed.

group → the cell started in → either one way of staying there,
                            → or leaving it → a junction → joining another cell.
group → a link → the terms of a route through its two cells.

Nodes are known by what can still follow them, so all who have the same choices share them.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum

from planner.staffing.budget import Budget, OutOfTimeError
from planner.staffing.problem.parts import Allocation, Group, Part, Stays, Tour
from planner.staffing.problem.pins import names
from planner.staffing.problem.sharing import Sharing
from planner.staffing.problem.tours import Tours


class Detail(IntEnum):
    """What an objective must be able to tell apart. The less, the smaller the network."""

    WORK = 0
    PEOPLE = 1
    WALKS = 2


@dataclass(eq=False)
class Arc:
    """A step of a tour. `group` is set on the first. An arc with no `head` is the last."""

    step: Tour
    head: "Node | None" = None
    group: Group | None = None


@dataclass(eq=False)
class Node:
    """`depth` is greater than that of any node which leads here."""

    depth: int
    arcs: list[Arc] = field(default_factory=list)


class Network:
    def __init__(
        self, part: Part, tours: Tours, detail: Detail, budget: Budget, sharing: Sharing | None
    ) -> None:
        self._sharing = sharing
        self._part, self._tours, self._detail, self._budget = part, tours, detail, budget
        self._nodes: dict[Hashable, Node] = {}
        self.has_breaks = tours.freedom.breaks
        self._kinds = Counter(map(_kind, part.groups))
        self.first_arcs = {group: list(self._first_arcs(group)) for group in part.groups}

    @property
    def nodes(self) -> list[Node]:
        return sorted(self._nodes.values(), key=lambda node: node.depth)

    def allocation(self, flow: Callable[[Arc], int]) -> Allocation:
        """Follows each person from their group along arcs that still have flow."""
        left: dict[Arc, int] = {}
        found: Allocation = defaultdict(int)
        for group, arcs in self.first_arcs.items():
            for first in (arc for arc in arcs for _ in range(flow(arc))):
                stays, node = first.step.stays, first.head
                while node:
                    arc = next(arc for arc in node.arcs if left.setdefault(arc, flow(arc)))
                    left[arc] -= 1
                    stays, node = _followed_by(stays, arc.step.stays), arc.head
                if stays[0].side and not group.committed and stays[0].cell != group.home:
                    # The people of both cells take the same arcs.
                    stays = tuple(s for cell in (group.home, stays[0].cell) for s in stays if s.cell == cell)
                found[group, group.committed or self._tours.tour(group, stays)] += 1
        return dict(found)

    def _node(self, depth: int, key: Hashable, arcs: Iterator[Arc]) -> Node:
        if (depth, key) not in self._nodes:
            if self._budget.spent:
                raise OutOfTimeError
            self._nodes[depth, key] = Node(depth, list(arcs))
        return self._nodes[depth, key]

    def _first_arcs(self, group: Group) -> Iterator[Arc]:
        if group.committed:
            yield Arc(group.committed, None, group)
            return
        if self._sharing:
            yield from self._shared_arcs(group, self._sharing)
        if group.published and group.can_keep_its_work:
            yield Arc(self._tours.tour(group, group.published), None, group)
        kind = _kind(group)
        if self._part.plain and not self.has_breaks:
            # Staying in one cell is all that there is to do, and that needs no nodes.
            yield from (Arc(group.staying(cell), None, group) for cell in group.firsts)
        elif any(names(pin, group) for pin in self._part.pins):
            # A pin is about whole tours, so these few are listed.
            yield from (Arc(tour, None, group) for tour in self._tours.of(group))
        elif self._detail == Detail.WORK and self._kinds[kind] > 1:
            starts = (Arc(Tour(), self._start(group, kind, cell)) for cell in group.firsts)
            yield Arc(Tour(), self._node(0, kind, starts), group)
        else:
            yield from (
                Arc(Tour((), walks), self._start(group, kind, c), group) for c, walks in group.firsts.items()
            )

    def _shared_arcs(self, group: Group, sharing: Sharing) -> Iterator[Arc]:
        for link in (link for link in group.shares if all(cell in group.whole for cell in link.cells)):
            arcs = map(Arc, sharing.tours(group, link))
            # A pin, or being as published, is about whole tours.
            if Tour(group.published or ()).shared or any(names(pin, group) for pin in self._part.pins):
                yield from (Arc(arc.step, None, group) for arc in arcs)
                continue
            key = link, group.started, tuple(group.whole[cell] for cell in link.cells)
            if (node := self._node(2, key, arcs)).arcs:
                yield Arc(Tour(), node, group)

    def _start(self, group: Group, kind: Hashable, cell: str) -> Node:
        return self._node(1, (kind, cell), self._from_start(group, cell))

    def _from_start(self, group: Group, cell: str) -> Iterator[Arc]:
        whole, named, tours = group.whole[cell], bool(group.people), self._tours
        yield Arc(
            Tour(), self._node(2, (whole, named), (Arc(Tour(one)) for one in tours.within(whole, named)))
        )
        onward: dict[tuple[int, int, bool], set[tuple[Stays, int]]] = defaultdict(set)
        for other in (stays for code, stays in group.whole.items() if code != cell and cell in group.movable):
            for move in tours.moves(whole, other, named):
                walk = move.walk_ms if self._detail == Detail.WALKS else 0
                onward[move.leaves, walk, move.at_break].add((other, move.joins))
        for (leaves, walk, at_break), targets in onward.items():
            if at_break and len(targets) > 1 and any(stay.begin < leaves < stay.end for stay in whole):
                # Coming back to the same cell does no harm, and makes the junction the same for all of them.
                targets.add((whole, leaves))
            joins = (
                Arc(Tour(one)) for other, point in sorted(targets) for one in tours.after(other, point, named)
            )
            junction = self._node(3, (frozenset(targets), named), joins)
            yield from (Arc(Tour(one, (walk,)), junction) for one in tours.before(whole, leaves, named))


def _kind(group: Group) -> Hashable:
    """The same for groups that can do the same, wherever their home is."""
    return frozenset(group.whole.values()), frozenset(group.firsts), group.movable, bool(group.people)


def _followed_by(stays: Stays, more: Stays) -> Stays:
    if stays and more and stays[-1].cell == more[0].cell and stays[-1].end == more[0].begin:
        return (*stays[:-1], stays[-1]._replace(end=more[0].end), *more[1:])
    return stays + more
