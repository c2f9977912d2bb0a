"""Why a cell is short."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from planner.domain.plan import Reason, Run
from planner.staffing.crewing import Worker
from planner.staffing.optimiser import Solution
from planner.staffing.output import made_in
from planner.staffing.pin_rules import fixes
from planner.staffing.problem import Day, Slot
from planner.staffing.score import cell_shortfall, crews_of
from planner.staffing.search import SHORTFALL
from planner.staffing.skill_gaps import Gaps, SkillGaps
from planner.staffing.workload import Workload


@dataclass(frozen=True)
class Cause:
    """`skills` has `gaps` and `short_if_qualified`, or else the `unknown` stations that nobody knows.

    `shifts` are those that lack people. With `pinned` they are given only where pins fix their crews.
    """

    reason: Reason
    gaps: Gaps = ()
    short_if_qualified: int = 0
    unknown: tuple[str, ...] = ()
    shifts: tuple[str, ...] = ()


def short_by_pins(solution: Solution, deadline: float) -> set[str]:
    """The cells that would be less short without the pins, found by planning without them."""
    cells = set()
    for pinned in solution.searches:
        part = pinned.part
        if not part.pins or pinned.score.shortfall == part.least_shortfall:
            continue
        free = pinned.within(replace(part, pins=()), pinned.best)
        free.prove(deadline, SHORTFALL + 1)
        if free.score.shortfall < pinned.score.shortfall:
            now, then = crews_of(part, pinned.best), crews_of(part, free.best)
            for cell in part.workloads:
                shorts = [cell_shortfall(part, solution.paces, cell, crews) or 0 for crews in (now, then)]
                if shorts[1] < shorts[0]:
                    cells.add(cell)
    return cells


class Diagnosis:
    def __init__(self, day: Day, workers: Sequence[Worker], pinned: Collection[str]) -> None:
        self._day, self._pinned = day, pinned
        working = {worker.code for worker in workers}
        self.spare = [one for one in day.present if one.code not in working]
        self._skills = SkillGaps(day, workers, self.spare)

    def cause(self, load: Workload, runs: Sequence[Run], shortfall: int) -> Cause:
        worked = {shift.code for shift in load.shifts}
        if not worked or shortfall == sum(n for s, n in load.demand.by_shift.items() if s not in worked):
            return Cause("closed")
        if shortfall == load.least_shortfall:
            at_bottleneck = load.ladder[-1].cycle_ms == load.line.bottleneck.total_ms
            return Cause("bottleneck" if at_bottleneck else "max_operators")
        if load.code in self._pinned:
            return Cause("pinned")
        skills, shifts = self._skills, _wanting(load, runs, shortfall)
        gaps = skills.slowing_gaps(load, runs, shortfall)
        if not gaps and shifts and all(self._fixed_by_pin(load, runs, shift) for shift in shifts):
            return Cause("pinned", shifts=shifts)
        if gaps := gaps or skills.barring_gaps(load, runs, shortfall):
            return Cause("skills", gaps, load.shortfall(skills.made_if_qualified(load, runs)))
        for shift in shifts:
            if unknown := skills.unknown_stations(load, shift):
                return Cause("skills", unknown=unknown, shifts=(shift,))
        return Cause("staff", shifts=shifts)

    def _fixed_by_pin(self, load: Workload, runs: Sequence[Run], shift: str) -> bool:
        """A pin that was set aside fixes nothing."""
        sizes = {run.operators for run in runs if run.shift == shift} or {0}
        pins = (pin for part in self._day.parts for pin in part.pins)
        return any(fixes(pin, Slot(load.code, shift, 0)) and sizes == {pin.operators} for pin in pins)


def _wanting(load: Workload, runs: Sequence[Run], shortfall: int) -> tuple[str, ...]:
    """The shifts in which the largest crew would lessen the shortfall."""
    made = made_in(load, runs)
    full = load.made_by({shift.code: len(load.ladder) for shift in load.shifts})
    return tuple(shift for shift, most in full.items() if load.shortfall(made | {shift: most}) < shortfall)
