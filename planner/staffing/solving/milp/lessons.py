"""What exact checks have found out about the solver's answers, to be ruled out the next time.

The model is a relaxation: it trusts a partly skilled crew to keep the ladder's pace, and it adds up
output in floats with a margin. So an answer that passes the exact check is a true optimum.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.staffing.problem.pace import CrewSkills, Pace, without
from planner.staffing.problem.parts import Allocation, Part, Side, Slot, Stay
from planner.staffing.problem.workload import Workload
from planner.staffing.solving.score import Crews, Paces, cell_shortfall, crews_of, cycle_of


class SlowPool(NamedTuple):
    """No `heads` people out of `pool` beat `cycle_ms`; where that is None, they cannot all have routes."""

    heads: int
    pool: Mapping[int, int]
    cycle_ms: int | None


class KnownShortfall(NamedTuple):
    """The cell is this short unless a slot beats its slow pool, its shared route or its headcount."""

    cell: str
    paces: tuple[tuple[Slot, SlowPool | Side | int], ...]
    shortfall: int


@dataclass
class Lessons:
    slow: dict[tuple[str, str], dict[CrewSkills, SlowPool]] = field(default_factory=dict)
    short: list[KnownShortfall] = field(default_factory=list)
    too_slow_for: dict[Stay, list[CrewSkills]] = field(default_factory=dict)
    """By the timeless stay of a shared route, the crews that cannot keep up with it."""
    slow_beside: dict[str, list[CrewSkills]] = field(default_factory=dict)
    """By cell, those crews without the one who shares. They get terms of their own."""

    def learn(self, part: Part, paces: Paces, allocation: Allocation, claimed: Mapping[str, int]) -> bool:
        """Whether the answer, which claims these shortfalls, held a mistake not seen before."""
        crews, news = crews_of(part, allocation), False
        for cell, load in part.workloads.items():
            short = cell_shortfall(load, paces[cell], crews[cell])
            if short is not None and (cell not in claimed or short <= claimed[cell]):
                continue
            news |= self._cannot_share(paces[cell], crews[cell])
            count = self._slow_count(load)
            found = tuple((slot, self._pace(part, paces, slot, crew)) for slot, crew in crews[cell])
            news |= self._slow_count(load) > count
            if short is not None and (lesson := KnownShortfall(cell, found, short)) not in self.short:
                self.short.append(lesson)
                news = True
        return news

    def _cannot_share(self, pace: Pace, crews: Crews) -> bool:
        news = False
        for slot, crew in crews:
            if slot.sharer and cycle_of(pace, slot, crew) is None:
                known = self.too_slow_for.setdefault(slot.sharer._replace(begin=0, end=0), [])
                if crew not in known:
                    known.append(crew)
                    self.slow_beside.setdefault(slot.cell, []).append(without(crew, slot.sharer.skill))
                    news = True
        return news

    def _slow_count(self, load: Workload) -> int:
        return sum(len(self.slow.get((load.code, shift), ())) for shift in load.shifts)

    def _pace(self, part: Part, paces: Paces, slot: Slot, crew: CrewSkills) -> SlowPool | Side | int:
        ladder, pace = part.workloads[slot.cell].ladder, paces[slot.cell]
        if not crew:
            return 0
        if slot.sharer and slot.sharer.side and cycle_of(pace, slot, crew):
            return slot.sharer.side
        balance = pace.balance(crew)
        if balance is not None and balance.cycle_ms == ladder[len(crew) - 1].cycle_ms:
            return len(crew)
        known = self.slow.setdefault((slot.cell, slot.shift), {})
        if crew not in known:
            pool = pace.widen(crew, part.skills_on_hand(slot))
            known[crew] = SlowPool(len(crew), pool, None if balance is None else balance.cycle_ms)
        return known[crew]
