"""Fair turns: among people whom the objectives cannot tell apart, who is spare and who is lent."""

from collections import Counter, defaultdict
from typing import Any

import pulp

from planner.domain.roster import Operator
from planner.domain.turns import Tally
from planner.staffing.budget import Budget
from planner.staffing.problem.parts import Allocation, Group, Part, Tour
from planner.staffing.problem.tours import Tours
from planner.staffing.solving.highs import minimise
from planner.staffing.solving.objectives import OBJECTIVES, ranked, score
from planner.staffing.solving.reassignment import jobs_and_options
from planner.staffing.solving.score import Paces

Named = dict[Group, list[tuple[Operator, Tour]]]


def fair_turns(
    part: Part, paces: Paces, tours: Tours, allocation: Allocation, tally: Tally, budget: Budget
) -> Named:
    """Who of each group takes which tour. Those whom a pin assigns, or all if time runs out, are left out.

    Spare days go to those who have had fewest, then so do transfers, and then people keep their last cell.
    """
    jobs, options, seated = jobs_and_options(part, tours, allocation)
    problem = pulp.LpProblem("turns", pulp.LpMinimize)
    takes: dict[tuple[Group, Tour, Any, tuple[int, int, str]], Any] = {}
    by_job, by_kind = defaultdict(list), defaultdict(list)
    kinds = {group: _alike(group, tally) for group in part.groups}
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
    # A day lent weighs more than any chain of people kept in their cell, and a spare day more than either.
    problem += pulp.LpAffineExpression(
        (take, -10_000 * spare + 30 * lent * bool(tour.walks) - (cell == tour.stays[0].cell))
        for (_, tour, _, (spare, lent, cell)), take in takes.items()
    )
    if not takes or not minimise(problem, budget, {}).found:
        return {}
    named: Named = defaultdict(list)
    for (group, tour, _, kind), take in takes.items():
        named[group] += [(kinds[group][kind].pop(0), tour) for _ in range(round(take.varValue or 0))]
    fairer = dict(Counter(seated) + Counter((group, tour) for group, own in named.items() for _, tour in own))
    before, after = score(part, paces, allocation), score(part, paces, fairer)
    return named if before and after and ranked(after) <= ranked(before) else {}


def _alike(group: Group, tally: Tally) -> dict[tuple[int, int, str], list[Operator]]:
    found = defaultdict(list)
    for one in group.people:
        found[tally.spare[one.code], tally.lent[one.code], tally.routes.get(one.code, ("",))[0]].append(one)
    return found
