"""Why a cell is short."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from planner.domain.plan import Reason, Run
from planner.domain.roster import Operator
from planner.staffing.crewing import Worker, best_matching
from planner.staffing.optimiser import Solution
from planner.staffing.preparation import skill_mask
from planner.staffing.problem import Day
from planner.staffing.score import cell_shortfall, crews_of
from planner.staffing.search import SHORTFALL
from planner.staffing.workload import Workload

Gaps = tuple[tuple[str, tuple[str, ...]], ...]
"""Operators, each with the stations that they would have to learn."""


@dataclass(frozen=True)
class Cause:
    reason: Reason
    gaps: Gaps = ()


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
        self._day, self._workers, self._pinned = day, workers, pinned
        working = {worker.code for worker in workers}
        self.spare = [one for one in day.present if one.code not in working]
        self._spare_in = Counter(one.shift for one in self.spare)

    def cause(self, load: Workload, runs: Sequence[Run], shortfall: int) -> Cause:
        worked = {shift.code for shift in load.shifts}
        if not worked or shortfall == sum(n for s, n in load.demand.by_shift.items() if s not in worked):
            return Cause("closed")
        if shortfall == load.least_shortfall:
            at_bottleneck = load.ladder[-1].cycle_ms == load.line.bottleneck.total_ms
            return Cause("bottleneck" if at_bottleneck else "max_operators")
        if load.code in self._pinned:
            return Cause("pinned")
        gaps = self._slowing_gaps(load, runs, shortfall) or self._barring_gaps(load, runs, shortfall)
        return Cause("skills", gaps) if gaps else Cause("staff")

    @cached_property
    def _free(self) -> dict[tuple[str, str], list[Operator]]:
        """By home and shift, the spare people and those whom one could relieve, directly or along a chain."""
        crews: dict[tuple[str | None, str], list[Worker]] = defaultdict(list)
        for worker in self._workers:
            if worker.tour.whole_shift:
                crews[worker.tour.places[0], worker.group.shift].append(worker)
        free = list(self.spare)
        for one in free:
            for cell in (one.home, *self._day.plant.walks[one.home]):
                skill, crew = skill_mask(one, self._day.workloads[cell]), crews[cell, one.shift]
                free += [w.operator for w in crew if w.operator and not w.group.skills[cell] & ~skill]
                crew[:] = [worker for worker in crew if worker.group.skills[cell] & ~skill]
        by_home = defaultdict(list)
        for one in free:
            by_home[one.home, one.shift].append(one)
        return by_home

    def _slowing_gaps(self, load: Workload, runs: Sequence[Run], shortfall: int) -> Gaps:
        """The crews are large enough to do better, but cannot work the ladder's routes."""
        slow = [run for run in runs if run.cycle_ms > load.ladder[run.operators - 1].cycle_ms]
        if not slow or load.shortfall(_at_ladder_pace(load, runs)) >= shortfall:
            return ()
        return tuple(
            dict.fromkeys(gap for run in slow for gap in _gaps(load, self._crew(run), run.operators))
        )

    def _barring_gaps(self, load: Workload, runs: Sequence[Run], shortfall: int) -> Gaps:
        """People who could be had are in reach, and would help if they were qualified."""
        made, near = _at_ladder_pace(load, runs), (load.code, *self._day.plant.walks[load.code])
        for shift in load.shifts:
            own = [run for run in runs if run.shift == shift.code]
            crew = self._crew(max(own, key=lambda run: run.operators)) if own else []
            others = [one for home in near for one in self._free[home, shift.code] if one not in crew]
            others.sort(key=lambda one: -skill_mask(one, load).bit_count())
            most = min(len(crew) + min(len(others), self._spare_in[shift.code]), len(load.ladder))
            for heads in range(len(crew) + 1, most + 1):
                more = load.output(shift.net_ms, load.ladder[heads - 1].cycle_ms)
                if load.shortfall(made | {shift.code: more}) < shortfall:
                    if gaps := _gaps(load, crew + others[: heads - len(crew)], heads):
                        return gaps
                    break
        return ()

    def _crew(self, run: Run) -> list[Operator]:
        return [self._day.plant.operator_by_code[one.operator] for one in run.assignments if one.operator]


def _at_ladder_pace(load: Workload, runs: Sequence[Run]) -> dict[str, Fraction]:
    made: dict[str, Fraction] = defaultdict(Fraction)
    for run in runs:
        made[run.shift] += load.output(run.net_ms, load.ladder[run.operators - 1].cycle_ms)
    return dict(made)


def _gaps(load: Workload, people: Sequence[Operator], heads: int) -> Gaps:
    """The fewest stations to teach, for these people to work the ladder's routes."""
    missing: Mapping[tuple[int, int], tuple[str, ...]] = {
        (place, member): tuple(code for code in route.stations if not one.qualified(load.code, code))
        for place, route in enumerate(load.ladder[heads - 1].routes)
        for member, one in enumerate(people)
    }
    stations = len(load.line.stations)
    seats = best_matching(heads, {pair: stations - len(codes) for pair, codes in missing.items()})
    gaps = ((people[member].code, missing[place, member]) for place, member in enumerate(seats))
    return tuple((operator, codes) for operator, codes in gaps if codes)
