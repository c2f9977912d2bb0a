"""The objectives, in the one table that gives their order. Each is optimised before the next."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor

from planner.domain.plan import Plan
from planner.staffing.problem.parts import Allocation, Group, Part, Slot, Tour
from planner.staffing.problem.tours import Freedom
from planner.staffing.solving.milp.model import Linear, Model
from planner.staffing.solving.milp.network import Detail
from planner.staffing.solving.score import Paces, Worked, broken_pins, heads_changed, overlap, work_out

Terms = Iterator[tuple[Linear, int]]


@dataclass(frozen=True, eq=False)
class Objective:
    """Its value is the sum of `per_step` over the people at work, plus `offset`, plus the rest.

    `per_step` is given a whole tour, or each of its steps, with the group on the first.
    The rest is stated twice: `exact` works it out for an allocation, and `terms` gives it to the MILP.
    `floor` is a bound that is clear without a solver, and `in_plan` reads the value from a finished plan.
    """

    name: str
    in_plan: Callable[[Plan], float] = lambda plan: 0
    per_step: Callable[[Group | None, Tour], int] | None = None
    detail: Detail = Detail.WORK
    offset: Callable[[Part], int] = lambda part: 0
    exact: Callable[[Worked], int] = lambda worked: 0
    terms: Callable[[Model], Terms] = lambda model: iter(())
    floor: Callable[[Part, "Score", Freedom], int] = lambda part, score, freedom: 0


Score = dict[Objective, int]


def _fewest_operators(part: Part, score: Score, freedom: Freedom) -> int:
    loads = part.workloads.values()
    if score[SHORTFALL] > part.least_shortfall or not part.plain or freedom.shared:
        return 0
    if not freedom.breaks:
        return sum(load.shortfall_by_total.index(load.least_shortfall) for load in loads)
    longest = max(net_ms for load in loads for net_ms in load.shifts.values())
    return ceil(Fraction(sum(floor(load.least_person_ms) for load in loads), longest))


def _change(group: Group | None, tour: Tour) -> int:
    """Against leaving the person spare, which is itself a change for one who had work."""
    if group is None or group.published is None:
        return 0
    return -(tour.work == group.published) if group.published else 1


def _heads_changed(worked: Worked) -> int:
    if (before := worked.part.published_heads) is None:
        return 0
    return sum(
        heads_changed(before[c], [(s, len(crew)) for s, crew in own]) for c, own in worked.crews.items()
    )


def _heads_changed_terms(model: Model) -> Terms:
    """change[cell, shift] ≥ |heads[slot] − its published headcount|."""
    for cell, load in model.part.workloads.items() if model.part.published_heads else ():
        before = (model.part.published_heads or {})[cell]
        for same in model.by_shift(cell):
            yield (change := model.integer(max(len(load.ladder), *(was for _, was in before)))), 1
            for slot, was in ((slot, was) for slot in same for other, was in before if overlap(slot, other)):
                model.problem += change >= model.heads[slot] - was
                model.problem += change >= was - model.heads[slot]


def _unevenness(worked: Worked) -> int:
    total = 0
    for cell, crews in worked.crews.items():
        shifts = worked.part.workloads[cell].shifts
        peaks = [max(len(crew) for slot, crew in crews if slot.shift == shift) for shift in shifts]
        total += max(peaks) - min(peaks)
    return total


def _unevenness_terms(model: Model) -> Terms:
    """heads[slot] ≤ least + spread in every slot, and least ≤ heads[slot] in some slot of each shift."""
    for cell, load in model.part.workloads.items():
        if len(load.shifts) > 1:
            least, spread = model.integer(len(load.ladder)), model.integer(len(load.ladder))
            for same in model.by_shift(cell):
                for slot in same:
                    model.problem += model.heads[slot] <= least + spread
                _reach(model, same, least)
            for _, staffing, choice in (one for one in model.choices if one[0] == cell and one[1].by_slot):
                # The crews are as uneven as the pattern's, less the people that they have beyond it.
                patterns, heads = staffing.patterns, sum(map(sum, staffing.counted))
                peaks = patterns.each([own.max(axis=1) for own in patterns.shapes])
                people = patterns.each([own.sum(axis=1) for own in patterns.shapes]).sum(axis=0)
                model.problem += choice.takes(
                    spread + heads >= 0, peaks.max(axis=0) - peaks.min(axis=0) + people
                )
            yield spread, 1


def _reach(model: Model, slots: list[Slot], least: Linear) -> None:
    """Some slot's headcount is at least `least`."""
    load, heads = model.part.workloads[slots[0].cell], model.heads
    if all(slot.begin in load.break_points for slot in slots[1:]):
        # Those differ by at most one, so their sum tells.
        model.problem += sum(heads[slot] for slot in slots) >= len(slots) * (least - 1) + 1
        return
    peaks = slots[:1]
    for before, slot in pairwise(slots):
        fall, rise = model.step(before, slot)
        if rise:
            peaks = [*(peak for peak in peaks if fall or peak != before), slot]
    others = [model.integer(1) for _ in peaks]
    model.problem += sum(others) <= len(peaks) - 1
    for slot, other in zip(peaks, others, strict=True):
        model.problem += heads[slot] + len(load.ladder) * other >= least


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
        floor=lambda part, score, freedom: part.least_shortfall,
    ),
    OPERATORS := Objective(
        "operators",
        lambda plan: plan.operators,
        lambda group, tour: int(group is not None and not group.started),
        floor=_fewest_operators,
    ),
    CHANGES := Objective(
        "people changed",
        lambda plan: plan.people_changed or 0,
        _change,
        offset=lambda part: sum(g.size for g in part.groups if g.published),
        exact=_heads_changed,
        terms=_heads_changed_terms,
    ),
    SHARED := Objective(
        "shared routes", lambda plan: len(plan.shared_routes), lambda group, tour: tour.shared
    ),
    TRANSFERS := Objective(
        "transfers", lambda plan: len(plan.transfers), lambda group, tour: len(tour.walks), Detail.PEOPLE
    ),
    Objective(
        "transfer minutes",
        lambda plan: float(sum(transfer.minutes for transfer in plan.transfers)),
        lambda group, tour: sum(tour.walks),
        Detail.WALKS,
        floor=lambda part, score, freedom: score[TRANSFERS] * part.walks.shortest_ms,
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
        + (sum(one.per_step(*choice) * count for choice, count in allocation.items()) if one.per_step else 0)
        for one in OBJECTIVES
    }


CHIEF = through(OPERATORS)
"""These are searched for until they are proven or the time is up. The lesser, while they improve."""


def ranked(score: Score) -> tuple[int, ...]:
    """The lesser is the better."""
    return tuple(score.values())


def improves(plan: Plan, other: Plan) -> bool:
    """Of two plans for the same input. Where no objective tells them apart, the proven one is better."""
    ranks = [[*(one.in_plan(each) for one in OBJECTIVES), not each.optimal] for each in (plan, other)]
    return ranks[0] < ranks[1]
