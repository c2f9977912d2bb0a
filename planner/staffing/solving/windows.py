"""Windows: what is too hard to prove is improved a few cells at a time, while everyone else stays put."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from planner.staffing.budget import Budget, Share
from planner.staffing.problem.parts import Allocation, Group, Part, Tour
from planner.staffing.problem.pins import names
from planner.staffing.solving.objectives import CHANGES, TRANSFERS, Objective, before
from planner.staffing.solving.search import FEW_NODES, Search

_WINDOW_CELLS = (3, 6, 10, 16)


class Window:
    """`part` and `start` are the small problem. Those who also work outside it keep their tour.

    With `only_shift`, so do the people of the other shifts.
    """

    def __init__(
        self, whole: Part, allocation: Allocation, cells: Sequence[str], only_shift: str | None = None
    ) -> None:
        inside = set(cells)
        self._outside = {
            (group, tour): count
            for (group, tour), count in allocation.items()
            if only_shift not in (None, group.shift) or not inside.issuperset(tour.cells)
        }
        self._origin: dict[Group, Group] = {}
        self.start: Allocation = {}
        taken: dict[Group, dict[Tour, int]] = defaultdict(dict)
        for (group, tour), count in allocation.items():
            taken[group][tour] = count
        groups = []
        for group in dict.fromkeys(group for cell in cells for group in whole.reaching[cell]):
            away = {tour: count for tour, count in taken[group].items() if (group, tour) in self._outside}
            for tour, count in away.items():
                if here := {
                    c: tuple(s for s in tour.stays if s.cell == c) for c in tour.cells if c in inside
                }:
                    groups.append(replace(group, size=count, whole=here, committed=tour))
                    self.start[groups[-1], tour] = count
            if only_shift in (None, group.shift) and (free := group.size - sum(away.values())):
                here = {cell: stays for cell, stays in group.whole.items() if cell in inside}
                firsts = {cell: walks for cell, walks in group.firsts.items() if cell in inside}
                groups.append(replace(group, size=free, whole=here, firsts=firsts))
                self._origin[groups[-1]] = group
                self.start |= {(groups[-1], t): count for t, count in taken[group].items() if t not in away}
        # Pins on people who keep their tour stand or fall outside the window.
        pins = [
            p
            for p in whole.pins
            if p.cell in inside and not any(g.committed and p.operator and names(p, g) for g in groups)
        ]
        loads = {cell: whole.workloads[cell] for cell in cells}
        self.part = Part(loads, tuple(groups), whole.walks, tuple(pins), whole.published_heads)

    def merged(self, allocation: Allocation) -> Allocation:
        """The whole part's allocation, with this one inside the window."""
        inside = {
            (self._origin[g], tour): count for (g, tour), count in allocation.items() if not g.committed
        }
        return self._outside | inside


def cells_around(part: Part, centre: str, count: int) -> list[str]:
    """The cell and those nearest to it, by how many people can work in both."""
    chosen, ties = [centre], Counter[str]()
    while len(chosen) < count:
        for group in part.reaching[chosen[-1]]:
            ties.update(dict.fromkeys(group.whole, group.size))
        nearest = next((cell for cell, _ in ties.most_common() if cell not in chosen), None)
        if nearest is None:
            break
        chosen.append(nearest)
    return chosen


def improve_in_windows(search: Search, budget: Budget, goals: Sequence[Objective]) -> None:
    """Takes the unproven objectives in turn, and leaves time for the later ones."""
    for goal in goals[search.proven :]:
        if budget.spent or search.score[goal] <= search.bound(goal):
            continue
        own = budget.share(Share.ALL if goal is goals[-1] else Share.WINDOWS_FOR_AN_OBJECTIVE)
        if goal not in before(CHANGES):
            # A solve for an earlier objective leaves people wherever it happened to put them.
            search.send_home()
            search.reseat(search.best, [goal], budget)
        for cells, shift in _windows(search.part):
            if own.spent or search.score[goal] <= search.bound(goal):
                break
            window = Window(search.part, search.best, cells, shift)
            small = search.within(window.part, window.start)
            small.improve(goal, budget.share(Share.A_WINDOW).within(own), FEW_NODES)
            if small.best is not window.start:
                if goal in before(CHANGES) and TRANSFERS in goals and small.tours.freedom.breaks:
                    # Now, while the piece is small: the later objectives may never get their turn.
                    small.reseat(small.best, [CHANGES, TRANSFERS], budget.share(Share.A_WINDOW))
                search.offer(window.merged(small.best))


def _windows(part: Part) -> Iterator[tuple[Sequence[str], str | None]]:
    """Sweeps of ever larger windows. A shift on its own is much easier than the whole day, so comes first."""
    shifts = list(dict.fromkeys(group.shift for group in part.groups))
    for size in _WINDOW_CELLS:
        covers_all = size >= len(part.workloads)
        for shift in shifts if len(shifts) > 1 or not covers_all else ():
            yield from ((cells, shift) for cells in _sweep(part, size, backwards=False))
        # Backwards, so that the seams fall elsewhere.
        day_size = max(2, size // max(1, len(shifts)))
        if day_size < len(part.workloads):
            yield from ((cells, None) for cells in _sweep(part, day_size, backwards=True))
        if covers_all:
            return


def _sweep(part: Part, size: int, backwards: bool) -> Iterator[Sequence[str]]:
    covered: set[str] = set()
    for centre in reversed(list(part.workloads)) if backwards else part.workloads:
        if centre not in covered:
            cells = cells_around(part, centre, size)
            covered.update(cells)
            yield cells
