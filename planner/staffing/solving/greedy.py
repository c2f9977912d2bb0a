"""A workable allocation with no solver: the search's start, and the plan when time runs out at once."""

from collections import Counter
from collections.abc import Iterable

from planner.staffing.problem.parts import Allocation, Group, Part, Slot
from planner.staffing.problem.pins import concerns, fixes
from planner.staffing.problem.tours import Tours
from planner.staffing.solving.score import Crews, Paces, cell_shortfall, crews_in


def greedy_allocation(part: Part, paces: Paces, keep: Allocation | None = None) -> Allocation:
    """Everyone stays in one cell. `keep` is an allocation to mend, whose crews need not be workable."""
    return _Greedy(part, paces).allocate(keep or {})


def as_published(part: Part, tours: Tours) -> Allocation:
    """Everyone who can keeps their published work. The crews need not be workable."""
    return {
        (g, tours.tour(g, g.published)): g.size for g in part.groups if g.published and g.can_keep_its_work
    }


class _Greedy:
    def __init__(self, part: Part, paces: Paces) -> None:
        self.part, self.paces = part, paces
        self.free = {group: group.size for group in part.groups}
        self.members: dict[str, list[Group]] = {cell: [] for cell in part.workloads}
        self.fixed = {
            (pin.cell, shift): pin.operators or 0
            for pin in part.pins
            for shift in part.workloads[pin.cell].shifts
            if fixes(pin, Slot(pin.cell, shift, 0, 0))
        }
        self.candidates = {cell: self._candidates(cell) for cell in part.workloads}

    def allocate(self, keep: Allocation) -> Allocation:
        cells = sorted(self.part.workloads, key=lambda cell: -self.part.workloads[cell].cell.priority)
        for (group, tour), count in keep.items():
            self._take(tour.stays[0].cell, [group], count)
        for pin in (pin for pin in self.part.pins if pin.kind == "assign"):
            self._take(
                pin.cell, [g for g in self._starters(pin.cell) if concerns(pin, g, g.staying(pin.cell))], 1
            )
        # Cells first keep their own people, so that an early one does not borrow what a later one needs.
        for own_only in (True, False, False):
            for cell in cells:
                self._staff(cell, own_only)
        for cell in cells:
            self._trim(cell)
        return dict(Counter((g, g.staying(cell)) for cell, members in self.members.items() for g in members))

    def _starters(self, cell: str) -> list[Group]:
        forbids = [pin for pin in self.part.pins if pin.kind == "forbid" and pin.cell == cell]
        groups = (group for group in self.part.reaching[cell] if cell in group.firsts)
        return [g for g in groups if not any(concerns(pin, g, g.staying(cell)) for pin in forbids)]

    def _candidates(self, cell: str) -> dict[str, list[Group]]:
        """By shift: those who know most and can give it most time first, and then the nearest."""
        load, starters, found = self.part.workloads[cell], self._starters(cell), {}
        for shift in load.shifts:
            holds = [hold for hold in load.holds if hold.shift == shift]
            time = {
                g: sum(
                    max(0, min(s.end, h.end) - max(s.begin, h.begin)) for s in g.whole[cell] for h in holds
                )
                for g in starters
            }
            found[shift] = sorted(
                (group for group in starters if time[group]),
                key=lambda g: (
                    -g.skill(cell).bit_count(),
                    -time[g],
                    not g.started,
                    g.firsts[cell],
                    len(g.whole),
                ),
            )
        return found

    def _staff(self, cell: str, own_only: bool) -> None:
        load = self.part.workloads[cell]
        if not own_only and self._shortfall(cell) == load.least_shortfall and not self.fixed:
            return
        staffed = [(slot.hold, min(len(crew), len(load.ladder))) for slot, crew in self._crews(cell)]
        for shift, lacking in load.people_lacking(staffed).items():
            groups = [group for group in self.candidates[cell][shift] if not own_only or _own(group) == cell]
            peak = self._peak(cell, shift)
            self._take(
                cell, groups, min(self.fixed.get((cell, shift), peak + lacking), len(load.ladder)) - peak
            )
        # What one shift could not staff, another may make up.
        for shift in (shift for shift in load.shifts if not own_only and (cell, shift) not in self.fixed):
            self._make_workable(cell)
            while self._shortfall(cell) != load.least_shortfall and self._peak(cell, shift) < len(
                load.ladder
            ):
                if not self._take(cell, self.candidates[cell][shift], 1):
                    break

    def _take(self, cell: str, groups: Iterable[Group], wanted: int) -> bool:
        """Whether as many were free."""
        for group in groups:
            count = max(0, min(self.free[group], wanted))
            self.members[cell] += [group] * count
            self.free[group] -= count
            wanted -= count
        return wanted <= 0

    def _make_workable(self, cell: str) -> None:
        members, pace = self.members[cell], self.paces[cell]
        while self._shortfall(cell) is None:
            stuck = [slot.begin for slot, crew in self._crews(cell) if crew and pace.balance(crew) is None]
            there = [
                g
                for g in members
                if any(s.begin <= point < s.end for s in g.whole[cell] for point in stuck[:1])
            ]
            weakest = min(there or members, key=lambda g: (self._pinned(g, cell), g.skill(cell).bit_count()))
            members.remove(weakest)
            self.free[weakest] += 1

    def _trim(self, cell: str) -> None:
        """Releases each shift's last comers wherever the cell does as well without them."""
        self._make_workable(cell)
        members, short = self.members[cell], self._shortfall(cell)
        for shift, candidates in self.candidates[cell].items():
            for group in [group for group in reversed(members) if group in candidates]:
                if (cell, shift) in self.fixed or self._pinned(group, cell):
                    break
                members.remove(group)
                if (without := self._shortfall(cell)) is None or short is None or without > short:
                    members.append(group)
                    break
                self.free[group] += 1

    def _pinned(self, group: Group, cell: str) -> bool:
        return any(
            pin.kind == "assign" and concerns(pin, group, group.staying(cell)) for pin in self.part.pins
        )

    def _crews(self, cell: str) -> Crews:
        return crews_in(
            self.part.workloads[cell], [s for group in self.members[cell] for s in group.whole[cell]]
        )

    def _peak(self, cell: str, shift: str) -> int:
        return max(len(crew) for slot, crew in self._crews(cell) if slot.shift == shift)

    def _shortfall(self, cell: str) -> int | None:
        return cell_shortfall(self.part.workloads[cell], self.paces[cell], self._crews(cell))


def _own(group: Group) -> str:
    """Where the published plan has them, or else where they need not walk to."""
    if group.published and group.published[0].cell:
        return group.published[0].cell
    return next((cell for cell, walks in group.firsts.items() if not walks), group.home)
