"""The same work shared out again among the people, with the fewest changes and transfers.

A solve for an earlier objective leaves people wherever it happened to put them. With the work fixed,
who does it is a transport problem: quick even where the plant is too large for any MILP to finish.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import highspy
import numpy as np

from planner.staffing.problem.parts import Allocation, Group, Part, Stays, Tour
from planner.staffing.problem.pins import concerns
from planner.staffing.problem.tours import Tours
from planner.staffing.solving.objectives import OBJECTIVES
from planner.staffing.solving.relaxation import solver


class _Job(NamedTuple):
    """One person's shift. Whoever takes it over must be there as long, and know as much."""

    stays: Stays
    there: Stays


def send_home(part: Part, tours: Tours, allocation: Allocation) -> Allocation:
    """Every crew keeps its size."""
    jobs, options, seated = jobs_and_options(part, tours, allocation)
    if not options or (counts := _transport(options, jobs)) is None:
        return allocation
    for (group, tour, _), count in zip(options, counts, strict=True):
        seated[group, tour] += count
    return dict(+seated)


def jobs_and_options(
    part: Part, tours: Tours, allocation: Allocation
) -> tuple[Counter[_Job], list[tuple[Group, Tour, _Job]], Counter[tuple[Group, Tour]]]:
    """The work that can change hands, who could take each piece, and the work of those whom a pin assigns."""
    assigned = {pin.operator for pin in part.pins if pin.kind == "assign"}
    free = {g: None for g in part.groups if g.people and g.people[0].code not in assigned and not g.committed}
    jobs, seated = Counter[_Job](), Counter(allocation)
    for group, tour in (choice for choice in allocation if choice[0] in free):
        jobs[_Job(tour.stays, _there(group, tour.cells))] += seated.pop((group, tour))
    return jobs, list(_options(part, tours, list(free), allocation, jobs)), seated


def _there(group: Group, cells: list[str]) -> Stays:
    return tuple(stay._replace(skill=0) for cell in cells for stay in group.whole.get(cell, ()))


def _options(
    part: Part, tours: Tours, groups: list[Group], allocation: Allocation, jobs: Counter[_Job]
) -> Iterator[tuple[Group, Tour, _Job]]:
    by_start = defaultdict(list)
    for job in jobs:
        by_start[job.stays[0].cell].append((job, Tour(job.stays).cells))
    forbids = [pin for pin in part.pins if pin.kind == "forbid"]
    for group in groups:
        for job, cells in (pair for cell in group.firsts for pair in by_start[cell]):
            if _there(group, cells) != job.there or not _may_work_both(group, job, cells):
                continue
            tour = tours.tour(group, tuple(stay._replace(skill=group.skill(stay.cell)) for stay in job.stays))
            barred = any(concerns(pin, group, tour) for pin in forbids) and (group, tour) not in allocation
            if not barred and not any(stay.skill & ~group.skill(stay.cell) for stay in job.stays):
                yield group, tour, job


def _may_work_both(group: Group, job: _Job, cells: list[str]) -> bool:
    if job.stays[0].side:
        return group.home == cells[0] and any(cells[1] in link.cells for link in group.shares)
    return len(cells) == 1 or cells[0] in group.movable


def _transport(options: list[tuple[Group, Tour, _Job]], jobs: Counter[_Job]) -> list[int] | None:
    """How many take each option. Every corner of a transport problem is whole, so the simplex is enough."""
    groups = {group: row for row, group in enumerate(dict.fromkeys(group for group, _, _ in options))}
    rows = {job: row for row, job in enumerate(jobs, len(groups))}
    highs = solver({"solver": "simplex"})
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(options), len(groups) + len(rows)
    model.col_cost_ = np.array(_costs(options))
    model.col_lower_, model.col_upper_ = [0] * len(options), [jobs[job] for _, _, job in options]
    model.row_lower_ = np.array([0] * len(groups) + list(jobs.values()), dtype=float)
    model.row_upper_ = np.array([group.size for group in groups] + list(jobs.values()), dtype=float)
    model.a_matrix_.start_ = list(range(0, 2 * len(options) + 1, 2))
    model.a_matrix_.index_ = [row for group, _, job in options for row in (groups[group], rows[job])]
    model.a_matrix_.value_ = [1] * (2 * len(options))
    highs.passModel(model)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return [round(count) for count in highs.getSolution().col_value]


def _costs(options: list[tuple[Group, Tour, _Job]]) -> list[float]:
    """The objectives by weight, which a very long chain could upset. The exact score has the last word."""
    totals = [0.0] * len(options)
    for cost_of in filter(None, (objective.per_step for objective in OBJECTIVES)):
        costs = [cost_of(group, tour) for group, tour, _ in options]
        largest = max(map(abs, costs)) or 1
        totals = [500 * total + cost / largest for total, cost in zip(totals, costs, strict=True)]
    return totals
