"""From counts to names: who takes which tour, and the runs that they make up."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import repeat

from planner.domain.pins import Pin
from planner.domain.plan import Run, Sharing
from planner.domain.roster import Operator
from planner.staffing.problem.groups import Duties
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import Allocation, Day, Group, Stay, Tour
from planner.staffing.problem.past import span_of
from planner.staffing.problem.seating import Member, run_of
from planner.staffing.problem.workload import Workload
from planner.staffing.solving.fairness import Named
from planner.staffing.solving.score import crews_in


@dataclass(frozen=True, eq=False)
class Worker:
    """Someone with work to come. `operator` is None in a plant without a roster."""

    operator: Operator | None
    group: Group
    tour: Tour

    @property
    def code(self) -> str | None:
        return self.operator.code if self.operator else None


def workers_of(day: Day, allocation: Allocation, named: Named) -> list[Worker]:
    """Within a group that is not `named`, the earlier on the roster get the simpler tours."""
    taken: dict[Group, list[Tour]] = defaultdict(list)
    for (group, tour), count in allocation.items():
        taken[group] += [tour] * count

    def simplest(group: Group) -> list[Tour]:
        return sorted(
            taken[group], key=lambda t: (t.shared, t.stays != group.whole[t.stays[0].cell], t.walks, t.stays)
        )

    return [
        Worker(person, group, tour)
        for part in day.parts
        for group in part.groups
        for person, tour in named.get(group, zip(group.people or repeat(None), simplest(group), strict=False))
    ]


def runs_to_come(
    day: Day,
    load: Workload,
    pace: Pace,
    stays: Sequence[tuple[Worker, Stay]],
    published: Duties,
    last_routes: Mapping[str, tuple[str, tuple[str, ...]]],
) -> tuple[Run, ...]:
    """People keep their published route where they can, or else the one that they walked last."""
    walked: dict[object, tuple[str, ...]] = {
        one.operator: one.route.stations for run in load.past for one in run.assignments
    }
    for worker, _ in stays:
        if (last := last_routes.get(worker.code or "")) and last[0] == load.code:
            walked.setdefault(worker.code, last[1])
    runs, pins = [], route_pins(day, load.code)
    for slot, _ in crews_in(load, [stay for _, stay in stays]):
        crew = []
        for worker, stay in (pair for pair in stays if pair[1].begin <= slot.begin < pair[1].end):
            own = [run for cell, run in published.get(worker.code or "", ()) if cell == load.code]
            same_time = (run for run in own if span_of(load, run)[1] > slot.begin)
            routes = (
                one.route.stations
                for run in same_time
                for one in run.assignments
                if one.operator == worker.code
            )
            used_to = next(routes, walked.get(worker.code or "", ()))
            stations = frozenset(pin.station or "" for pin in pins if pin.operator == worker.code)
            sharing = _sharing(day, worker, stay)
            crew.append(Member(worker.operator, worker.group.shift, stay.skill, used_to, sharing, stations))
        if run := run_of(load, pace, slot, crew, day.plant.zone):
            walked |= {one.operator: one.route.stations for one in run.assignments}
            runs.append(run)
    return load.with_setup(runs)


def route_pins(day: Day, cell: str) -> list[Pin]:
    """They bear on who of a crew walks which route, and not on the crew's size."""
    own = (pin for pin in day.given.pins if pin.station and (pin.date, pin.cell) == (day.demand.date, cell))
    return [pin for pin in own if pin not in day.void_pins]


def _sharing(day: Day, worker: Worker, stay: Stay) -> Sharing | None:
    if stay.side is None:
        return None
    (other,) = set(worker.tour.cells) - {stay.cell}
    walk_ms = day.plant.shared_links[stay.cell][other].walk_ms or 0
    return Sharing(other, stay.side.parts, stay.side.trip_ms, walk_ms, stay.cell == worker.group.home)


def all_runs(load: Workload, coming: Sequence[Run]) -> tuple[Run, ...]:
    """The past and the runs to come. A crew that carries on unchanged in its spell has one run."""
    runs: list[Run] = []
    starts = {hold.begin for hold in load.clock.holds}
    for run in (*load.past, *coming):
        last, begin = runs[-1] if runs else None, span_of(load, run)[0]
        unbroken = last and span_of(load, last)[1] == begin and begin not in starts
        same = last and (last.assignments, last.cycle_ms, last.mix) == (
            run.assignments,
            run.cycle_ms,
            run.mix,
        )
        # A run's set-up is at its start.
        if last and unbroken and same and (not run.setup_ms or last.setup_ms == last.net_ms):
            runs[-1] = replace(
                last, end=run.end, net_ms=last.net_ms + run.net_ms, setup_ms=last.setup_ms + run.setup_ms
            )
        else:
            runs.append(run)
    return tuple(runs)
