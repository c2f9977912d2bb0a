"""Who lacks which stations, where that is what keeps a cell short."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from operator import or_

from planner.domain.calendar import WorkedShift
from planner.domain.plan import Run
from planner.domain.roster import Operator
from planner.staffing.problem.parts import Day
from planner.staffing.problem.preparation import skill_mask
from planner.staffing.problem.workload import Workload
from planner.staffing.result.seating import Worker, best_matching

Gaps = tuple[tuple[str, tuple[str, ...]], ...]
"""Operators, each with the stations that they would have to learn."""


class SkillGaps:
    def __init__(self, day: Day, workers: Sequence[Worker], spare: Sequence[Operator]) -> None:
        self._day, self._workers, self._spare = day, workers, spare
        self._spare_in = Counter(one.shift for one in spare)
        self._present = _by_home(day.present)

    @cached_property
    def _free(self) -> dict[tuple[str, str], list[Operator]]:
        """By home and shift, the spare people and those whom one could relieve, directly or along a chain."""
        crews: dict[tuple[str | None, str], list[Worker]] = defaultdict(list)
        for worker in self._workers:
            if worker.tour.whole_shift:
                crews[worker.tour.places[0], worker.group.shift].append(worker)
        free = list(self._spare)
        for one in free:
            for cell in (one.home, *self._day.plant.walks[one.home]):
                skill, crew = skill_mask(one, self._day.workloads[cell]), crews[cell, one.shift]
                free += [w.operator for w in crew if w.operator and not w.group.skills[cell] & ~skill]
                crew[:] = [worker for worker in crew if worker.group.skills[cell] & ~skill]
        return _by_home(free)

    def slowing_gaps(self, load: Workload, runs: Sequence[Run], shortfall: int) -> Gaps:
        """The crews are large enough to do better, but cannot work the ladder's routes."""
        slow = [run for run in runs if run.cycle_ms > load.ladder[run.operators - 1].cycle_ms]
        if not slow or load.shortfall(_at_ladder_pace(load, runs)) >= shortfall:
            return ()
        return tuple(
            dict.fromkeys(gap for run in slow for gap in _gaps(load, self._crew(run), run.operators))
        )

    def barring_gaps(self, load: Workload, runs: Sequence[Run], shortfall: int) -> Gaps:
        """People who could be had are in reach, and would help if they were qualified."""
        made = _at_ladder_pace(load, runs)
        for shift in load.shifts:
            crews = [self._crew(run) for run in runs if run.shift == shift.code]
            # With moves at breaks, one more person can also fill up the part of the shift that has fewer.
            crew = min(crews, key=len) if _net_ms(runs, shift.code) == shift.net_ms else []
            others = self._helpers(load, shift.code, crew)
            for heads in range(len(crew) + 1, min(len(crew) + len(others), len(load.ladder)) + 1):
                if load.shortfall(made | {shift.code: _made_with(load, runs, shift, heads)}) < shortfall:
                    if gaps := _gaps(load, crew + others[: heads - len(crew)], heads):
                        return gaps
                    break
        return ()

    def _helpers(self, load: Workload, shift: str, crew: Sequence[Operator]) -> list[Operator]:
        """As many as could join the crew at no loss elsewhere, those who know most first."""
        near = (load.code, *self._day.plant.walks[load.code])
        taken = {one.code for one in crew}
        others = [one for home in near for one in self._free[home, shift] if one.code not in taken]
        others.sort(key=lambda one: -skill_mask(one, load).bit_count())
        return others[: self._spare_in[shift]]

    def made_if_qualified(self, load: Workload, runs: Sequence[Run]) -> dict[str, Fraction]:
        """The output if the crews and all their helpers knew every station."""
        made = {}
        for shift in load.shifts:
            crew = max((self._crew(run) for run in runs if run.shift == shift.code), key=len, default=[])
            heads = len(crew) + len(self._helpers(load, shift.code, crew))
            made[shift.code] = _made_with(load, runs, shift, min(heads, len(load.ladder)))
        return made

    def unknown_stations(self, load: Workload, shift: str) -> tuple[str, ...]:
        """Where the cell has people of its own in the shift, the stations that nobody in reach knows.

        They may be at work elsewhere, yet releasing them all would not start the cell.
        """
        near = (load.code, *self._day.plant.walks[load.code])
        people = (one for home in near for one in self._present[home, shift])
        own = [skill_mask(one, load) for one in people if one.home == load.code or one.skill(load.code)]
        known = reduce(or_, own, 0)
        return tuple(code for code, bit in load.bit.items() if not known & bit) if own else ()

    def _crew(self, run: Run) -> list[Operator]:
        return [self._day.plant.operator_by_code[one.operator] for one in run.assignments if one.operator]


def _by_home(people: Sequence[Operator]) -> dict[tuple[str, str], list[Operator]]:
    found = defaultdict(list)
    for one in people:
        found[one.home, one.shift].append(one)
    return found


def _net_ms(runs: Sequence[Run], shift: str) -> int:
    return sum(run.net_ms for run in runs if run.shift == shift)


def _made_with(load: Workload, runs: Sequence[Run], shift: WorkedShift, heads: int) -> Fraction:
    """The shift's output at the ladder's pace, with no crew smaller than `heads`."""
    staffed = sum(
        run.net_ms * load.rates[max(heads, run.operators)] for run in runs if run.shift == shift.code
    )
    return Fraction(staffed + (shift.net_ms - _net_ms(runs, shift.code)) * load.rates[heads], load.scale)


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
