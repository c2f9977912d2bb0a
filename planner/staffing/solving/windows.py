"""Windows: what is too hard to prove is improved a few cells at a time, while everyone else stays put."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.problem.parts import Allocation, Group, Part, Tour
from planner.staffing.problem.pins import names
from planner.staffing.solving.milp_stages import BRIEF
from planner.staffing.solving.objectives import CHIEF, Objective
from planner.staffing.solving.search import Search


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


def improve_in_windows(search: Search, goal: Objective, budget: Budget, *, persistent: bool = True) -> None:
    """Unless it is `persistent`, it ends with the first size of window that improves nothing."""
    if goal not in CHIEF and goal.per_step:
        # A solve for an earlier objective leaves people wherever it happened to put them.
        search.send_home()
        search.reseat(search.best, [goal], budget)
    for windows in _sweeps(search.part):
        before = search.score[goal]
        for cells, shift in windows:
            if budget.spent or search.score[goal] <= search.bound(goal):
                return
            window = Window(search.part, search.best, cells, shift)
            small = search.within(window.part, window.start)
            small.improve(goal, budget.share(EFFORT.trial), BRIEF)
            if small.best is not window.start:
                search.offer(window.merged(small.best))
        if not persistent and search.score[goal] == before:
            return


def _sweeps(part: Part) -> Iterator[list[tuple[Sequence[str], str | None]]]:
    """Ever larger windows. A shift on its own is much easier than the whole day, so comes first."""
    shifts = list(dict.fromkeys(group.shift for group in part.groups))
    for size in EFFORT.window_cells:
        covers_all = size >= len(part.workloads)
        windows: list[tuple[Sequence[str], str | None]] = []
        for shift in shifts if len(shifts) > 1 or not covers_all else ():
            windows += ((cells, shift) for cells in _sweep(part, size, backwards=False))
        # Backwards, so that the seams fall elsewhere.
        if (day_size := max(2, size // max(1, len(shifts)))) < len(part.workloads):
            windows += ((cells, None) for cells in _sweep(part, day_size, backwards=True))
        yield windows
        if covers_all:
            return


def _sweep(part: Part, size: int, backwards: bool) -> Iterator[Sequence[str]]:
    covered: set[str] = set()
    for centre in reversed(list(part.workloads)) if backwards else part.workloads:
        if centre not in covered:
            cells = cells_around(part, centre, size)
            covered.update(cells)
            yield cells
