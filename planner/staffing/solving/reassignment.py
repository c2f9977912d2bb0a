"""The same work shared out again among the people, with the fewest changes and transfers.

A solve for an earlier objective leaves people wherever it happened to put them. With the work fixed,
who does it is a transport problem: quick even where the plant is too large for any MILP to finish.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import highspy
import numpy as np

from planner.staffing.problem.parts import Allocation, Group, Part
from planner.staffing.problem.pins import concerns
from planner.staffing.problem.tours import Places, Tour
from planner.staffing.solving.objectives import CHANGES


class _Job(NamedTuple):
    """One person's shift. Whoever takes it over must know as much of each of its cells, so the pace holds."""

    shift: str
    places: Places
    skills: tuple[tuple[str, int], ...]


def send_home(part: Part, allocation: Allocation) -> Allocation:
    """Every crew keeps its size. Those whom a pin assigns stay where they are."""
    assigned = {pin.operator for pin in part.pins if pin.kind == "assign"}
    free = {group for group in part.groups if group.people and group.people[0].code not in assigned}
    jobs = Counter[_Job]()
    for (group, tour), count in allocation.items():
        if group in free:
            skills = tuple((cell, group.skills[cell]) for cell in dict.fromkeys(tour.places) if cell)
            jobs[_Job(group.shift, tour.places, skills)] += count
    options = [option for option in _options(part, allocation, jobs) if option[0] in free]
    counts = _transport(options, jobs) if options else None
    if counts is None:
        return allocation
    seated = Counter({choice: count for choice, count in allocation.items() if choice[0] not in free})
    for (group, tour, _), count in zip(options, counts, strict=True):
        seated[group, tour] += count
    return dict(+seated)


def _options(part: Part, allocation: Allocation, jobs: Counter[_Job]) -> Iterator[tuple[Group, Tour, _Job]]:
    by_places = defaultdict(list)
    for job in jobs:
        by_places[job.shift, job.places].append(job)
    forbids = [pin for pin in part.pins if pin.kind == "forbid"]
    for group in part.groups:
        for tour in group.tours:
            for job in by_places.get((group.shift, tour.places), ()):
                barred = (
                    any(concerns(pin, group, tour) for pin in forbids) and (group, tour) not in allocation
                )
                if not barred and not any(skill & ~group.skills[cell] for cell, skill in job.skills):
                    yield group, tour, job


def _transport(options: list[tuple[Group, Tour, _Job]], jobs: Counter[_Job]) -> list[int] | None:
    """How many take each option. Every corner of a transport problem is whole, so the simplex is enough."""
    groups = {group: row for row, group in enumerate(dict.fromkeys(group for group, _, _ in options))}
    rows = {job: row for row, job in enumerate(jobs, len(groups))}
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("parallel", "off")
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
    changed = CHANGES.per_tour or (lambda group, tour: 0)
    longest = max(tour.walk_ms for _, tour, _ in options) or 1
    return [
        10**6 * changed(group, tour) + 10**3 * len(tour.legs) + tour.walk_ms / longest
        for group, tour, _ in options
    ]
