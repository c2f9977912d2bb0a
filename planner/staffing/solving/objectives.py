"""The objectives, in the one table that gives their order. Each is optimised before the next."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from planner.domain.plan import Plan
from planner.staffing.problem.parts import Allocation, Group, Part
from planner.staffing.problem.tours import Tour
from planner.staffing.solving.milp.model import Linear, Model
from planner.staffing.solving.score import Paces, Worked, broken_pins, by_shift, work_out

Terms = Iterator[tuple[Linear, int]]


@dataclass(frozen=True, eq=False)
class Objective:
    """Its value is the sum of `per_tour` over the people at work, plus `offset`, plus the rest.

    The rest is stated twice: `exact` works it out for an allocation, and `terms` gives it to the MILP.
    `floor` is a bound that is clear without a solver, and `in_plan` reads the value from a finished plan.
    """

    name: str
    in_plan: Callable[[Plan], float] = lambda plan: 0
    per_tour: Callable[[Group, Tour], int] | None = None
    offset: Callable[[Part], int] = lambda part: 0
    exact: Callable[[Worked], int] = lambda worked: 0
    terms: Callable[[Model], Terms] = lambda model: iter(())
    floor: Callable[[Part, "Score", bool], int] = lambda part, score, moves: 0


Score = dict[Objective, int]


def _fewest_operators(part: Part, score: Score, moves: bool) -> int:
    loads = part.workloads.values()
    if score[SHORTFALL] > part.least_shortfall:
        return 0
    if not moves:
        return sum(load.shortfall_by_total.index(load.least_shortfall) for load in loads)
    longest = max(shift.net_ms for load in loads for shift in load.shifts)
    return ceil(Fraction(sum(floor(load.least_person_ms) for load in loads), longest))


def _was_spare(group: Group) -> bool:
    return bool(group.published) and not any(group.published or ())


def _change(group: Group, tour: Tour) -> int:
    """Against leaving the person spare, which is itself a change for one who had work."""
    if group.published is None:
        return 0
    return 1 if _was_spare(group) else -(tour.places == group.published)


def _heads_changed(worked: Worked) -> int:
    if (before := worked.part.published_heads) is None:
        return 0
    shifts = (same for slots in worked.part.slots.values() for same in by_shift(slots))
    return sum(max(abs(len(worked.crews[slot]) - before.get(slot, 0)) for slot in same) for same in shifts)


def _heads_changed_terms(model: Model) -> Terms:
    """change[cell, shift] ≥ |heads[slot] − its published headcount|."""
    if (before := model.part.published_heads) is None:
        return
    for cell, slots in model.part.slots.items():
        for same in by_shift(slots):
            most = max(len(model.part.workloads[cell].ladder), *(before.get(slot, 0) for slot in same))
            yield (change := model.integer(most)), 1
            for slot in same:
                heads = model.heads[slot if model.moves else same[0]]
                model.problem += change >= heads - before.get(slot, 0)
                model.problem += change >= before.get(slot, 0) - heads


def _shortest_walks(part: Part, score: Score, moves: bool) -> int:
    legs = (leg.minutes for group in part.groups for tour in group.tours for leg in tour.legs)
    return score[TRANSFERS] and score[TRANSFERS] * round(min(legs) * 60_000)


def _unevenness(worked: Worked) -> int:
    cells = (
        [max(len(worked.crews[s]) for s in same) for same in by_shift(own)]
        for own in worked.part.slots.values()
    )
    return sum(max(peaks) - min(peaks) for peaks in cells)


def _unevenness_terms(model: Model) -> Terms:
    """least ≤ peak[cell, shift] ≤ least + spread, for each cell that works several shifts."""
    for cell, load in model.part.workloads.items():
        if len(load.shifts) > 1:
            least, spread = model.integer(len(load.ladder)), model.integer(len(load.ladder))
            for shift in load.shifts:
                model.problem += model.peak[cell, shift.code] >= least
                model.problem += model.peak[cell, shift.code] <= least + spread
            yield spread, 1


OBJECTIVES = (
    PINS := Objective(
        "pins set aside",
        lambda plan: len(plan.pins_set_aside),
        exact=lambda worked: len(broken_pins(worked.part, worked.allocation, worked.crews)),
        terms=lambda model: ((aside, 1) for aside in model.set_aside.values()),
    ),
    SHORTFALL := Objective(
        "weighted shortfall",
        lambda plan: plan.weighted_shortfall,
        offset=lambda part: part.least_shortfall,
        exact=lambda worked: worked.weighted_shortfall - worked.part.least_shortfall,
        terms=lambda model: ((v, model.part.workloads[c].cell.priority) for c, v in model.excess.items()),
        floor=lambda part, score, moves: part.least_shortfall,
    ),
    OPERATORS := Objective(
        "operators", lambda plan: plan.operators, lambda group, tour: 1, floor=_fewest_operators
    ),
    CHANGES := Objective(
        "people changed",
        lambda plan: plan.people_changed or 0,
        _change,
        offset=lambda part: sum(g.size for g in part.groups if g.published is not None and not _was_spare(g)),
        exact=_heads_changed,
        terms=_heads_changed_terms,
    ),
    TRANSFERS := Objective("transfers", lambda plan: len(plan.transfers), lambda group, tour: len(tour.legs)),
    Objective(
        "transfer minutes",
        lambda plan: float(sum(transfer.minutes for transfer in plan.transfers)),
        lambda group, tour: tour.walk_ms,
        floor=_shortest_walks,
    ),
    Objective("unevenness", exact=_unevenness, terms=_unevenness_terms),
)


def before(objective: Objective) -> tuple[Objective, ...]:
    return OBJECTIVES[: OBJECTIVES.index(objective)]


def through(objective: Objective) -> tuple[Objective, ...]:
    return (*before(objective), objective)


def score(part: Part, paces: Paces, allocation: Allocation) -> Score | None:
    """None if the allocation cannot be worked. The solver's own figures decide nothing."""
    if (worked := work_out(part, paces, allocation)) is None:
        return None
    return {
        one: one.offset(part)
        + one.exact(worked)
        + (sum(one.per_tour(*choice) * count for choice, count in allocation.items()) if one.per_tour else 0)
        for one in OBJECTIVES
    }


def ranked(score: Score) -> tuple[int, ...]:
    """The lesser is the better."""
    return tuple(score.values())


def improves(plan: Plan, other: Plan) -> bool:
    """Of two plans for the same input. Where no objective tells them apart, the proven one is better."""
    ranks = [[*(one.in_plan(each) for one in OBJECTIVES), not each.optimal] for each in (plan, other)]
    return ranks[0] < ranks[1]
