"""Who of a crew walks which route."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo

import networkx as nx

from planner.balancing.ladder import balance_of
from planner.domain.balance import Balance, numbered
from planner.domain.plan import Assignment, Run, Sharing
from planner.domain.roster import Operator
from planner.staffing.problem.clock import time_of
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import Slot
from planner.staffing.problem.workload import Workload


class Member(NamedTuple):
    """`operator` is None in a plant without a roster. `used_to` is the route that they would rather keep.

    `pinned_to` has the stations that pins want on their route.
    """

    operator: Operator | None
    shift: str
    skill: int
    used_to: tuple[str, ...]
    sharing: Sharing | None = None
    pinned_to: frozenset[str] = frozenset()


def run_of(load: Workload, pace: Pace, slot: Slot, crew: Sequence[Member], zone: ZoneInfo) -> Run | None:
    """None for a crew that cannot all be given routes. Its assignments are in the order of the routes."""
    skills = tuple(sorted(member.skill for member in crew))
    if not crew or (balance := pace.balance(skills, slot.sharer)) is None:
        return None
    seated, side = [crew[seat] for seat in _seat(load, balance, crew, slot)], slot.sharer and slot.sharer.side
    if any(load.pace_of(member.skill) < 1 for member in crew):
        # Slow people may have ended up on fewer routes than the search had them on.
        places = [[load.line.order.index(code) for code in route.stations] for route in balance.routes]
        balance = balance_of(load.line, balance.layout, places, [load.pace_of(one.skill) for one in seated])
    # Those who share a route stand in the order of their codes, so that the same team is always the same.
    first = numbered(balance.routes)
    ranks = [
        (first[route], one.operator.code if one.operator else "")
        for route, one in zip(balance.routes, seated, strict=True)
    ]
    seated, assignments = [seated[place] for place in sorted(range(len(ranks)), key=ranks.__getitem__)], []
    for route, (person, shift, _, _, sharing, _) in zip(balance.routes, seated, strict=True):
        code, name = (person.code, person.name) if person else (None, "")
        assignments.append(Assignment(code, route, name, None if shift == slot.shift else shift, sharing))
    start, end = time_of(load.clock.start_of(slot.begin), zone), time_of(load.clock.end_of(slot.end), zone)
    cycle_ms = max(balance.cycle_ms, side.cycle_ms if side else 0)
    standard = load.ladder[len(crew) - 1]
    return Run(
        slot.shift, start, end, slot.net_ms, cycle_ms, tuple(assignments), balance == standard and not side
    ).no_faster_than(load.floor_ms(slot.begin, balance.routes))


def _seat(load: Workload, balance: Balance, crew: Sequence[Member], slot: Slot) -> list[int]:
    """For each route, its member. After the pins, as many as can keep their route, and others most of it."""
    skills, used_to = [member.skill for member in crew], [member.used_to for member in crew]
    routes, whole = [route.stations for route in balance.routes], len(load.line.stations) + 1
    end: tuple[str, ...] = ()
    if slot.sharer and slot.sharer.side:
        first, last = slot.sharer.side.left
        end = load.line.order[:first] + load.line.order[last:]
    elif all(one.skill == load.full_skill and not one.pinned_to for one in crew):
        if not any(used_to):
            return list(range(len(routes)))
        if len(set(routes)) == len(routes):
            return _nearest_their_own(routes, used_to)
    return best_matching(
        len(routes),
        {
            (route, member): 2 * whole * len(crew) * len(crew[member].pinned_to.intersection(routes[route]))
            + whole * (routes[route] == used_to[member])
            + len({*routes[route]} & {*used_to[member]})
            for route, need in enumerate(map(load.skill_for, balance.routes))
            for member, skill in enumerate(skills)
            if not need & ~skill and (routes[route] == end) == bool(end and crew[member].sharing)
        },
    )


def _nearest_their_own(routes: Sequence[tuple[str, ...]], used_to: Sequence[tuple[str, ...]]) -> list[int]:
    """Where anyone can take any route. Few pairs have stations in common, which makes the matching quick."""
    seats = {place: used_to.index(route) for place, route in enumerate(routes) if route in used_to}
    free = [member for member in range(len(routes)) if member not in seats.values()]
    graph = nx.Graph()
    for place, route in enumerate(routes):
        for member in free if place not in seats else ():
            if common := len({*route}.intersection(used_to[member])):
                graph.add_edge(place, len(routes) + member, weight=common)
    seats |= {min(pair): max(pair) - len(routes) for pair in (nx.max_weight_matching(graph) if graph else ())}
    others = (member for member in free if member not in seats.values())
    return [seats[place] if place in seats else next(others) for place in range(len(routes))]


def best_matching(routes: int, gains: Mapping[tuple[int, int], int]) -> list[int]:
    """For each route a member of its own, with the most gain in all. Only pairs in `gains` are allowed."""
    graph = nx.Graph()
    graph.add_weighted_edges_from((route, routes + member, gain) for (route, member), gain in gains.items())
    pairs = sorted(sorted(pair) for pair in nx.max_weight_matching(graph, maxcardinality=True))
    return [member - routes for _, member in pairs]
