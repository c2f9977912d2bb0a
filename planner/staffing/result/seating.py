"""From counts to names: who takes which tour, and who walks which route."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import networkx as nx

from planner.domain.balance import Balance
from planner.domain.plan import Assignment, Run
from planner.domain.roster import Operator
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import Allocation, Day, Group, Slot
from planner.staffing.problem.tours import Tour
from planner.staffing.problem.workload import Workload

PublishedRoutes = Mapping[tuple[str, str], Sequence[tuple[Run, tuple[str, ...]]]]


@dataclass(frozen=True, eq=False)
class Worker:
    """Someone at work. `operator` is None in a plant without a roster."""

    operator: Operator | None
    group: Group
    tour: Tour

    @property
    def code(self) -> str | None:
        return self.operator.code if self.operator else None


def workers_of(day: Day, allocation: Allocation) -> list[Worker]:
    """Within a group, the earlier on the roster get the simpler tours."""
    taken: dict[Group, list[Tour]] = defaultdict(list)
    for (group, tour), count in allocation.items():
        taken[group] += [tour] * count
    return [
        Worker(group.people[index] if group.people else None, group, tour)
        for part in day.parts
        for group in part.groups
        for index, tour in enumerate(sorted(taken[group], key=group.tours.index))
    ]


def members_by_slot(workers: Sequence[Worker]) -> dict[Slot, list[Worker]]:
    members = defaultdict(list)
    for worker in workers:
        for period, cell in enumerate(worker.tour.places):
            if cell is not None:
                members[Slot(cell, worker.group.shift, period)].append(worker)
    return dict(members)


def runs_of(
    day: Day, load: Workload, pace: Pace, members: Mapping[Slot, list[Worker]], published: PublishedRoutes
) -> Iterator[Run]:
    walked: dict[Worker, tuple[str, ...]] = {}
    for shift in load.shifts:
        staffed = [
            (members.get(Slot(load.code, shift.code, index), []), period)
            for index, period in enumerate(day.periods[shift.code])
        ]
        for crew, same in groupby(staffed, key=lambda pair: pair[0]):
            periods = [period for _, period in same]
            skills = [worker.group.skills[load.code] for worker in crew]
            if not crew or (balance := pace.balance(tuple(sorted(skills)))) is None:
                continue
            start, end = periods[0].start, periods[-1].end
            used_to = []
            for worker in crew:
                before = published.get((worker.code or "", load.code), ())
                same_time = (stations for run, stations in before if run.start < end and start < run.end)
                used_to.append(next(same_time, walked.get(worker, ())))
            assignments = []
            for route, member in zip(balance.routes, _seat(load, balance, skills, used_to), strict=True):
                worker = crew[member]
                walked[worker] = route.stations
                assignments.append(
                    Assignment(worker.code, route, worker.operator.name if worker.operator else "")
                )
            net_ms = sum(period.net_ms for period in periods)
            standard = balance == load.ladder[len(crew) - 1]
            yield Run(shift.code, start, end, net_ms, balance.cycle_ms, tuple(assignments), standard)


def _seat(
    load: Workload, balance: Balance, skills: Sequence[int], used_to: Sequence[tuple[str, ...]]
) -> list[int]:
    """For each route, its member. As many as can keep their route, and the others most of it."""
    routes, whole = [route.stations for route in balance.routes], len(load.line.stations) + 1
    if all(skill == load.every_station for skill in skills):
        if not any(used_to):
            return list(range(len(routes)))
        if sorted(used_to) == sorted(routes):
            return [used_to.index(route) for route in routes]
    needs = [sum(load.bit[code] for code in route) for route in routes]
    return best_matching(
        len(routes),
        {
            (route, member): whole * (routes[route] == used_to[member])
            + len({*routes[route]} & {*used_to[member]})
            for route, need in enumerate(needs)
            for member, skill in enumerate(skills)
            if not need & ~skill
        },
    )


def best_matching(routes: int, gains: Mapping[tuple[int, int], int]) -> list[int]:
    """For each route a member of its own, with the most gain in all. Only pairs in `gains` are allowed."""
    graph = nx.Graph()
    graph.add_weighted_edges_from((route, routes + member, gain) for (route, member), gain in gains.items())
    pairs = sorted(sorted(pair) for pair in nx.max_weight_matching(graph, maxcardinality=True))
    return [member - routes for _, member in pairs]
