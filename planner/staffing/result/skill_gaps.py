"""Who lacks which stations, where that is what keeps a cell short. `runs` are those to come."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from operator import or_

from planner.domain.plan import Run
from planner.domain.presence import Presence
from planner.domain.roster import Operator
from planner.staffing.problem.clock import clipped
from planner.staffing.problem.parts import Day
from planner.staffing.problem.seating import best_matching
from planner.staffing.problem.workload import Workload
from planner.staffing.result.crews import Worker

Gaps = tuple[tuple[str, tuple[str, ...]], ...]
"""Operators, each with the stations that they would have to learn."""


class SkillGaps:
    def __init__(self, day: Day, workers: Sequence[Worker]) -> None:
        self._day, self._workers = day, workers
        working = {worker.code for worker in workers}
        present = [day.plant.operator_by_code[code] for code, there in day.presence.items() if there.spans]
        self._spare = [one for one in present if one.code not in working]
        self._present = _by_home(present)

    @cached_property
    def _free(self) -> dict[str, list[Operator]]:
        """By home, the spare people and those whom one could relieve, directly or along a chain."""
        crews: dict[tuple[str, Presence], list[Worker]] = defaultdict(list)
        for worker in self._workers:
            if worker.code and worker.tour.stays == worker.group.whole[cell := worker.tour.stays[0].cell]:
                crews[cell, self._day.presence[worker.code]].append(worker)
        free = list(self._spare)
        for one in free:
            for cell in self._day.walks.around(one.home):
                skill = self._day.workloads[cell].skill_of(one)
                crew = crews[cell, self._day.presence[one.code]]
                free += [w.operator for w in crew if w.operator and not w.group.skill(cell) & ~skill]
                crew[:] = [worker for worker in crew if worker.group.skill(cell) & ~skill]
        return _by_home(free)

    def slowing_gaps(self, load: Workload, runs: Sequence[Run], shortfall: int) -> Gaps:
        """The crews are large enough to do better, but cannot work the ladder's routes."""
        slow = [
            run
            for run in runs
            if not run.sharer and run.cycle_ms > load.standard_ms(load.hold_of(run).begin, run.operators)
        ]
        if not slow or load.shortfall(_made_with(load, runs, {})) >= shortfall:
            return ()
        return tuple(
            dict.fromkeys(gap for run in slow for gap in _gaps(load, self._crew(run), run.operators))
        )

    def slow_people(self, load: Workload, runs: Sequence[Run], shortfall: int) -> list[str]:
        """Those in the crews or at hand who are below the standard pace, if that would do better."""
        people = [one for run in runs for one in self._crew(run)]
        people += [
            one for shift in load.shifts for one in self._helpers(load, shift, people) if one.skill(load.code)
        ]
        slow = {one.label: None for one in people if one.pace_in(load.code) < 1}
        return list(slow) if slow and load.shortfall(self.made_if_qualified(load, runs)) < shortfall else []

    def barring_gaps(self, load: Workload, runs: Sequence[Run], shortfall: int) -> Gaps:
        """People who could be had are in reach, and would help if they were qualified."""
        for shift, net_ms in load.shifts.items():
            own = [run for run in runs if run.shift == shift]
            # One more person can also fill up the part of the shift that has fewer.
            crew = min(map(self._crew, own), key=len) if sum(run.net_ms for run in own) == net_ms else []
            others = self._helpers(load, shift, [*crew, *self._part_timers(load, shift, own)])
            for heads in range(len(crew) + 1, min(len(crew) + len(others), len(load.ladder)) + 1):
                if load.shortfall(_made_with(load, runs, {shift: heads})) < shortfall:
                    if gaps := _gaps(load, crew + others[: heads - len(crew)], heads):
                        return gaps
                    break
        return ()

    def made_if_qualified(self, load: Workload, runs: Sequence[Run]) -> dict[str, Fraction]:
        """The output if the crews and all their helpers knew every station."""
        heads = {}
        for shift in load.shifts:
            crew = max((self._crew(run) for run in runs if run.shift == shift), key=len, default=[])
            heads[shift] = len(crew) + len(self._helpers(load, shift, crew))
        return _made_with(load, runs, heads)

    def unknown_stations(self, load: Workload, shift: str) -> tuple[str, ...]:
        """Where the cell has people of its own in the shift, the stations that nobody in reach knows.

        They may be at work elsewhere, yet releasing them all would not start the cell. Someone who is barred
        from a station still knows it: everyone reads the plan, and naming it would give the restriction away.
        """
        people = (one for home in self._day.walks.around(load.code) for one in self._present[home])
        date = self._day.demand.date
        trained = (
            one if load.code in one.lapsed(date) else self._day.trained[one.code]
            for one in self._there(load, shift, people)
        )
        own = [load.skill_of(one) for one in trained if one.home == load.code or one.skill(load.code)]
        known = reduce(or_, own, 0)
        return tuple(code for code, bit in load.bit.items() if not known & bit) if own else ()

    def _helpers(self, load: Workload, shift: str, crew: Sequence[Operator]) -> list[Operator]:
        """As many as could join the crew at no loss elsewhere, those who know most first."""
        taken = {one.code for one in crew}
        near = (one for home in self._day.walks.around(load.code) for one in self._free[home])
        others = [one for one in self._there(load, shift, near) if one.code not in taken]
        others = [one for one in others if not all(one.barred(load.code, s) for s in load.line.order)]
        others.sort(key=lambda one: -load.skill_of(one).bit_count())
        return others[: sum(1 for _ in zip(others, self._there(load, shift, self._spare), strict=False))]

    def _part_timers(self, load: Workload, shift: str, runs: Sequence[Run]) -> list[Operator]:
        """Those of the crews who already give the cell all the time that they have."""
        whole = {w.code for w in self._workers if w.tour.stays == w.group.whole.get(load.code)}
        return [one for run in runs for one in self._crew(run) if one.code in whole]

    def _there(self, load: Workload, shift: str, people: Iterable[Operator]) -> Iterator[Operator]:
        """Those who are there for some of the time that is left of the shift's hold on the cell."""
        holds = [hold for hold in load.holds if hold.shift == shift]
        for one in people:
            spans = load.open_to(one.code, self._day.presence[one.code])
            if any(clipped(spans, hold.begin, hold.end) for hold in holds):
                yield one

    def _crew(self, run: Run) -> list[Operator]:
        return [self._day.plant.operator_by_code[one.operator] for one in run.assignments if one.operator]


def _by_home(people: Sequence[Operator]) -> dict[str, list[Operator]]:
    found = defaultdict(list)
    for one in people:
        found[one.home].append(one)
    return found


def _made_with(load: Workload, runs: Sequence[Run], least: Mapping[str, int]) -> dict[str, Fraction]:
    """The output at the ladder's pace, with no crew smaller than the `least` of its shift."""
    staffed = [(load.hold_of(run), max(run.operators, least.get(run.shift, 0))) for run in runs]
    idle = [(hold, least.get(hold.shift, 0)) for hold in load.idle_beside([hold for hold, _ in staffed])]
    return load.made_by([*staffed, *idle])


def _gaps(load: Workload, people: Sequence[Operator], heads: int) -> Gaps:
    """The fewest stations to teach, barred ones aside, for these people to work the ladder's routes."""
    missing: Mapping[tuple[int, int], tuple[str, ...]] = {
        (place, member): tuple(code for code in route.stations if not one.qualified(load.code, code))
        for place, route in enumerate(load.ladder[heads - 1].routes)
        for member, one in enumerate(people)
        if not any(one.barred(load.code, code) for code in route.stations)
    }
    stations = len(load.line.stations)
    seats = best_matching(heads, {pair: stations - len(codes) for pair, codes in missing.items()})
    if len(seats) < heads:
        return ()
    gaps = ((people[member].code, missing[place, member]) for place, member in enumerate(seats))
    return tuple((operator, codes) for operator, codes in gaps if codes)
