"""A window: a few cells of a part, solved afresh while everyone else stays where they are."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from planner.staffing.problem import Allocation, Group, Part
from planner.staffing.score import crews_of
from planner.staffing.tours import Tour


class Window:
    """`part` and `start` are the small problem. Those who also work outside it keep their tour.

    With `only_shift`, so do the people of the other shifts.
    """

    def __init__(
        self, whole: Part, allocation: Allocation, cells: Sequence[str], only_shift: str | None = None
    ) -> None:
        inside = {None, *cells}
        self._outside = {
            (group, tour): count
            for (group, tour), count in allocation.items()
            if only_shift not in (None, group.shift) or not inside.issuperset(tour.places)
        }
        self._origin: dict[Group, Group] = {}
        self.start: Allocation = {}
        taken: dict[Group, dict[Tour, int]] = defaultdict(dict)
        for (group, tour), count in allocation.items():
            taken[group][tour] = count
        near = (whole.reaching[cell, shift.code] for cell in cells for shift in whole.workloads[cell].shifts)
        groups = []
        for group in dict.fromkeys(group for same in near for group in same):
            skills = {cell: skill for cell, skill in group.skills.items() if cell in inside}
            away = {tour: count for tour, count in taken[group].items() if (group, tour) in self._outside}
            for tour, count in away.items():
                if any(cell in skills for cell in tour.places):
                    groups.append(replace(group, size=count, skills=skills, tours=(tour,), committed=True))
                    self.start[groups[-1], tour] = count
            if only_shift in (None, group.shift) and (free := group.size - sum(away.values())):
                tours = tuple(tour for tour in group.tours if inside.issuperset(tour.places))
                groups.append(replace(group, size=free, skills=skills, tours=tours))
                self._origin[groups[-1]] = group
                self.start |= {(groups[-1], t): count for t, count in taken[group].items() if t not in away}
        part = Part(
            {cell: whole.workloads[cell] for cell in cells},
            tuple(groups),
            whole.periods,
            tuple(pin for pin in whole.pins if pin.cell in inside),
            whole.published_heads,
        )
        crews = crews_of(part, self.start)
        fixed = {slot: len(crews[slot]) for slot in crews if only_shift not in (None, slot.shift)}
        self.part = replace(part, fixed_heads=fixed)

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
        for shift in part.workloads[chosen[-1]].shifts:
            for group in part.reaching[chosen[-1], shift.code]:
                ties.update(dict.fromkeys(group.skills, group.size))
        nearest = next((cell for cell, _ in ties.most_common() if cell not in chosen), None)
        if nearest is None:
            break
        chosen.append(nearest)
    return chosen
