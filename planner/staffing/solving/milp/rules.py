"""The rules of the MILP, all listed in `RULES`. Those on output and on skills have modules of their own."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from pulp import LpAffineExpression, lpSum

from planner.staffing.problem.parts import Slot
from planner.staffing.problem.pins import concerns, fixes
from planner.staffing.solving.milp import output_rules, skill_rules
from planner.staffing.solving.milp.model import Linear, Model
from planner.staffing.solving.score import by_shift


def one_tour_per_operator(model: Model) -> Iterator[Linear]:
    """Σ over tours of take[group, tour] ≤ the size of the group."""
    taken = defaultdict(list)
    for (group, _), variable in model.take.items():
        taken[group].append(variable)
    for group, variables in taken.items():
        yield lpSum(variables) <= group.size


def tours_make_the_crews(model: Model) -> Iterator[Linear]:
    """skilled[slot] = skilled[the slot before] + those who come − those who go. That keeps rows short."""
    flows: dict[tuple[Slot, int], list[tuple[Linear, int]]] = defaultdict(list)
    for (group, tour), taken in model.take.items():
        for period, (left, joined) in enumerate(pairwise((None, *tour.places))):
            for cell, sign in ((left, -1), (joined, 1)) if left != joined else ():
                if cell and cell in group.skills:
                    flows[Slot(cell, group.shift, period), group.skills[cell]].append((taken, sign))
    for slot, people in model.skilled.items():
        for skill, members in people.items():
            before = model.skilled[slot._replace(period=slot.period - 1)][skill] if slot.period else 0
            yield LpAffineExpression(flows[slot, skill]) + before == members


def crews_fit_the_ladder(model: Model) -> Iterator[Linear]:
    """heads[slot] ≤ max_operators, or = its fixed headcount where the part has those."""
    fixed = model.part.fixed_heads
    for slot, heads in model.heads.items():
        yield heads == fixed[slot] if slot in fixed else heads <= model.most_heads(slot)


def crews_stay_near_takt(model: Model) -> Iterator[Linear]:
    """peak − 1 ≤ heads[slot] ≤ peak in each slot of a shift, and some slot reaches the peak."""
    for slots in model.slots.values():
        for same in by_shift(slots):
            if len(same) > 1:
                peak = model.peak[same[0].cell, same[0].shift]
                yield lpSum(model.heads[slot] for slot in same) >= len(same) * (peak - 1) + 1
                for slot in same:
                    yield model.heads[slot] <= peak
                    yield model.heads[slot] >= peak - 1


def one_size_per_crew(model: Model) -> Iterator[Linear]:
    """Σ size[slot, m] = 1 and Σ m × size[slot, m] = heads[slot]."""
    for slot, sizes in model.size.items():
        yield lpSum(sizes) == 1
        yield lpSum(heads * size for heads, size in enumerate(sizes)) == model.heads[slot]


def pins_hold_or_are_set_aside(model: Model) -> Iterator[Linear]:
    """Each pin's own inequality, which set_aside[pin] = 1 switches off."""
    for pin, aside in model.set_aside.items():
        if pin.kind == "headcount":
            wanted = pin.operators or 0
            for slot in (slot for slot in model.slots[pin.cell] if fixes(pin, slot)):
                yield model.heads[slot] >= wanted - wanted * aside
                yield model.heads[slot] <= wanted + model.most_heads(slot) * aside
            continue
        work = {choice: taken for choice, taken in model.take.items() if concerns(pin, *choice)}
        if pin.kind == "assign":
            yield lpSum(work.values()) + aside >= 1
        else:
            yield from (taken <= group.size * aside for (group, _), taken in work.items())


RULES: tuple[Callable[[Model], Iterator[Linear]], ...] = (
    one_tour_per_operator,
    tours_make_the_crews,
    crews_fit_the_ladder,
    crews_stay_near_takt,
    one_size_per_crew,
    pins_hold_or_are_set_aside,
    output_rules.a_pattern_sets_the_shortfall,
    output_rules.the_days_people_bound_the_shortfall,
    output_rules.crews_make_at_most_the_ladders_output,
    output_rules.what_is_not_made_is_short,
    skill_rules.every_station_has_someone_qualified,
    skill_rules.scarce_skills_bound_the_output,
    skill_rules.slow_crews_keep_their_pace,
    skill_rules.known_shortfalls_stand,
)
