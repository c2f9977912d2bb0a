"""A workable whole-shift allocation with no solver: its start, and the plan when time runs out at once."""

from collections import Counter
from collections.abc import Iterable, Iterator

from planner.staffing.problem.pace import CrewSkills
from planner.staffing.problem.parts import Allocation, Group, Part, Slot
from planner.staffing.problem.pins import concerns, fixes
from planner.staffing.problem.tours import Tour
from planner.staffing.solving.score import Paces, cell_shortfall

Member = tuple[Group, Tour]


def greedy_allocation(part: Part, paces: Paces, keep: Allocation | None = None) -> Allocation:
    """`keep` is a whole-shift allocation to mend, whose crews need not be workable."""
    return _Greedy(part, paces).allocate(keep or {})


class _Greedy:
    def __init__(self, part: Part, paces: Paces) -> None:
        self.part, self.paces = part, paces
        self.free = {group: group.size for group in part.groups}
        self.crews: dict[tuple[str, str], list[Member]] = {place: [] for place in part.reaching}
        self.fixed = {
            (cell, shift): pin.operators or 0
            for pin in part.pins
            for cell, shift in part.reaching
            if fixes(pin, Slot(cell, shift, 0))
        }

    def allocate(self, keep: Allocation) -> Allocation:
        cells = sorted(self.part.workloads, key=lambda cell: -self.part.workloads[cell].cell.priority)
        for (group, tour), count in keep.items():
            for _ in range(count):
                self.crews[str(tour.places[0]), group.shift].append((group, tour))
                self.free[group] -= 1
        for pin in self.part.pins:
            for place in (place for place in self.crews if pin.kind == "assign" and place[0] == pin.cell):
                wanted = (member for member in self._candidates(*place) if concerns(pin, *member))
                self._fill(place, len(self.part.workloads[pin.cell].ladder), wanted)
        # Cells first keep their own people, so that an early one does not borrow what a later one needs.
        for own_only in (True, False, False):
            for cell in cells:
                self._staff(cell, own_only)
        for cell in cells:
            self._trim(cell)
        return dict(Counter(member for crew in self.crews.values() for member in crew))

    def _candidates(self, cell: str, shift: str) -> Iterator[Member]:
        forbids = [pin for pin in self.part.pins if pin.kind == "forbid" and pin.cell == cell]
        for group in self.part.reaching[cell, shift]:
            for tour in group.tours:
                if not tour.whole_shift:
                    break
                if tour.places[0] == cell and not any(concerns(pin, group, tour) for pin in forbids):
                    yield group, tour

    def _staff(self, cell: str, own_only: bool) -> None:
        load = self.part.workloads[cell]
        have = {shift.code: len(self.crews[cell, shift.code]) for shift in load.shifts}
        for shift, wanted in load.least_crews(have).items():
            members = [member for member in self._candidates(cell, shift) if not own_only or _own(*member)]
            members.sort(key=lambda m: (-m[0].skills[cell].bit_count(), m[1].walk_ms, len(m[0].skills)))
            self._fill((cell, shift), self.fixed.get((cell, shift), wanted), members)
        if own_only:
            return
        # What one shift could not staff, another may make up.
        for shift in (shift for shift in have if (cell, shift) not in self.fixed):
            crew = self.crews[cell, shift]
            self._make_workable(cell, shift)
            for heads in range(len(crew) + 1, len(load.ladder) + 1):
                if len(crew) < heads - 1 or self._shortfall(cell) == load.least_shortfall:
                    break
                self._fill((cell, shift), heads, self._candidates(cell, shift))

    def _fill(self, place: tuple[str, str], heads: int, members: Iterable[Member]) -> None:
        for group, tour in members:
            count = max(0, min(self.free[group], heads - len(self.crews[place])))
            self.crews[place] += [(group, tour)] * count
            self.free[group] -= count

    def _make_workable(self, cell: str, shift: str) -> None:
        crew = self.crews[cell, shift]
        while crew and self.paces[cell].balance(self._skills(cell, shift)) is None:
            weakest = min(crew, key=lambda member: (self._pinned(member), member[0].skills[cell].bit_count()))
            crew.remove(weakest)
            self.free[weakest[0]] += 1

    def _trim(self, cell: str) -> None:
        """Releases the last comers wherever the cell does as well without them."""
        shifts = [shift.code for shift in self.part.workloads[cell].shifts]
        for shift in shifts:
            self._make_workable(cell, shift)
        short = self._shortfall(cell)
        for shift in (shift for shift in shifts if (cell, shift) not in self.fixed):
            crew = self.crews[cell, shift]
            while crew and not self._pinned(crew[-1]):
                last = crew.pop()
                without = self._shortfall(cell)
                if without is None or short is None or without > short:
                    crew.append(last)
                    break
                self.free[last[0]] += 1

    def _pinned(self, member: Member) -> bool:
        return any(pin.kind == "assign" and concerns(pin, *member) for pin in self.part.pins)

    def _skills(self, cell: str, shift: str) -> CrewSkills:
        return tuple(sorted(group.skills[cell] for group, _ in self.crews[cell, shift]))

    def _shortfall(self, cell: str) -> int | None:
        crews = {slot: self._skills(cell, slot.shift) for slot in self.part.slots[cell]}
        return cell_shortfall(self.part, self.paces, cell, crews)


def _own(group: Group, tour: Tour) -> bool:
    """The cell is where the published plan has them, or else their home."""
    return tour.places[0] == next((cell for cell in group.published or () if cell), group.home)
