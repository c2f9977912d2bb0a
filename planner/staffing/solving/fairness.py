"""Fair turns: among people whom the objectives cannot tell apart, who stays on, is spare or is lent."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pulp

from planner.domain.roster import Operator
from planner.domain.turns import Tally
from planner.staffing.budget import Budget
from planner.staffing.problem.clock import Span
from planner.staffing.problem.parts import Allocation, Group, Part, Tour
from planner.staffing.problem.tours import Tours
from planner.staffing.solving.highs import minimise
from planner.staffing.solving.objectives import OBJECTIVES, ranked, score
from planner.staffing.solving.reassignment import jobs_and_options
from planner.staffing.solving.score import Paces

Named = dict[Group, list[tuple[Operator, Tour]]]


class _Turn(NamedTuple):
    """What someone has had. `overtime` is their rank in it, from 0 for the least."""

    overtime: int
    spare: int
    lent: int
    cell: str


def fair_turns(
    part: Part, paces: Paces, tours: Tours, allocation: Allocation, tally: Tally, budget: Budget
) -> Named:
    """Who of each group takes which tour. Those whom a pin assigns, or all if time runs out, are left out.

    Overtime goes to those who have had least. Then so do spare days and transfers, and then people keep
    their last cell.
    """
    jobs, options, seated = jobs_and_options(part, tours, allocation)
    problem = pulp.LpProblem("turns", pulp.LpMinimize)
    takes: dict[tuple[Group, Tour, Any, _Turn], Any] = {}
    by_job, by_kind = defaultdict(list), defaultdict(list)
    overtime = {code: load.clock.overtime for code, load in part.workloads.items() if load.clock.overtime}
    had = sorted(
        {tally.overtime[one.code] for group in part.groups for one in group.people} if overtime else ()
    )
    kinds = {group: _alike(group, tally, had) for group in part.groups}
    for group, tour, job in options:
        for kind, people in kinds[group].items():
            takes[group, tour, job, kind] = take = problem.add_variable(
                f"v{len(takes):07}", 0, len(people), pulp.LpInteger
            )
            by_job[job].append(take)
            by_kind[group, kind].append(take)
    for job, count in jobs.items():
        problem += pulp.lpSum(by_job[job]) == count
    for (group, kind), own in by_kind.items():
        problem += pulp.lpSum(own) <= len(kinds[group][kind])
    for cost in filter(None, (objective.per_step for objective in OBJECTIVES)):
        most = sum(cost(*choice) * count for choice, count in allocation.items() if choice not in seated)
        problem += pulp.LpAffineExpression((take, cost(*key[:2])) for key, take in takes.items()) <= most
    problem += pulp.LpAffineExpression(
        (take, _weight(turn, tour, overtime)) for (_, tour, _, turn), take in takes.items()
    )
    if not takes or not minimise(problem, budget, {}).found:
        return {}
    named: Named = defaultdict(list)
    for (group, tour, _, kind), take in takes.items():
        named[group] += [(kinds[group][kind].pop(0), tour) for _ in range(round(take.varValue or 0))]
    fairer = dict(Counter(seated) + Counter((group, tour) for group, own in named.items() for _, tour in own))
    before, after = score(part, paces, allocation), score(part, paces, fairer)
    return named if before and after and ranked(after) <= ranked(before) else {}


def _alike(group: Group, tally: Tally, overtimes: Sequence[int]) -> dict[_Turn, list[Operator]]:
    found = defaultdict(list)
    for one in group.people:
        # Among those who have had as much, a temp stays on, which saves the others' hours for the week.
        rank = 2 * bisect_left(overtimes, tally.overtime[one.code]) + bool(overtimes and not one.temp)
        last = tally.routes.get(one.code, ("",))[0]
        found[_Turn(rank, tally.spare[one.code], tally.lent[one.code], last)].append(one)
    return found


def _weight(turn: _Turn, tour: Tour, overtime: Mapping[str, Sequence[Span]]) -> int:
    """A day lent weighs more than any chain of people kept in their cell, a spare day more, overtime most."""
    stays_on = any(a < s.end and s.begin < b for s in tour.stays for a, b in overtime.get(s.cell, ()))
    kept = turn.cell == tour.stays[0].cell
    return 300_000 * turn.overtime * stays_on - 10_000 * turn.spare + 30 * turn.lent * bool(tour.walks) - kept
