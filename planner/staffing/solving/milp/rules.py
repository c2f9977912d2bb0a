"""The rules of the MILP, all listed in `RULES`. Those on patterns, output and skills have own modules."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from pulp import LpAffineExpression, lpSum

from planner.staffing.problem.pins import concerns, fixes, names
from planner.staffing.solving.milp import output_rules, pattern_rules, skill_rules
from planner.staffing.solving.milp.model import Linear, Model


def one_tour_per_operator(model: Model) -> Iterator[Linear]:
    """Σ flow out of a group ≤ its size."""
    for group, arcs in model.network.first_arcs.items():
        if len(arcs) > 1:
            yield lpSum(variable for arc in arcs for variable in model.flow[arc]) <= group.size


def nobody_is_lost_on_the_way(model: Model) -> Iterator[Linear]:
    """Σ flow into a node = Σ flow out of it."""
    for node, inflow in model.inflow.items():
        if len(node.arcs) > 1:
            outflow = ((model.flow[arc][0], -1) for arc in node.arcs)
            yield LpAffineExpression([*((variable, 1) for variable in inflow), *outflow]) == 0


def stays_make_the_crews(model: Model) -> Iterator[Linear]:
    """skilled[slot] = skilled[the slot before] + those who come − those who go. That keeps rows short."""
    changes: dict[tuple[str, int], dict[int, Counter[Linear]]] = defaultdict(lambda: defaultdict(Counter))
    for arc, flow in model.flow.items():
        for stay in arc.step.stays:
            changes[stay.cell, stay.begin][stay.skill].update(flow)
            changes[stay.cell, stay.end][stay.skill].subtract(flow)
    for cell, slots in model.slots.items():
        for before, slot in zip([None, *slots], slots, strict=False):
            was, now = model.skilled[before] if before else {}, model.skilled[slot]
            for skill, members in now.items():
                yield (
                    LpAffineExpression(changes[cell, slot.begin][skill].items()) + was.get(skill, 0)
                    == members
                )


def crews_fit_the_ladder(model: Model) -> Iterator[Linear]:
    """heads[slot] ≤ max_operators, or = its fixed headcount where it has one."""
    for slot, heads in model.heads.items():
        yield heads == model.fixed[slot] if slot in model.fixed else heads <= model.most[slot]


def crews_stay_near_takt(model: Model) -> Iterator[Linear]:
    """In each spell: −below ≤ Σ the changes at its breaks so far ≤ 1 − below, for a binary `below`."""
    for cell, slots in model.slots.items():
        load = model.part.workloads[cell]
        for hold in load.holds:
            pairs = [
                (a, b)
                for a, b in pairwise(slots)
                if hold.begin < b.begin < hold.end and b.begin in load.break_points
            ]
            below, drift = model.integer(1) if pairs else None, LpAffineExpression()
            for before, slot in pairs:
                drift = drift + model.heads[slot] - model.heads[before]
                yield drift + below >= 0
                yield drift + below <= 1


def one_size_per_crew(model: Model) -> Iterator[Linear]:
    """Σ size[slot, m] = 1 and Σ m × size[slot, m] = heads[slot]."""
    for slot, sizes in model.size.items():
        yield lpSum(sizes) == 1
        yield lpSum(heads * size for heads, size in enumerate(sizes)) == model.heads[slot]


def a_shared_route_sets_the_crew(model: Model) -> Iterator[Linear]:
    """Σ flow of the routes that leave the rest to m others ≤ size[slot, m + 1]. So a cell has at most one."""
    for slot, sharers in model.sharers.items():
        by_heads = defaultdict(list)
        for stay, taken in sharers.items():
            by_heads[stay.side.others + 1 if stay.side else 0].append(taken)
        for heads, taken in by_heads.items():
            yield lpSum(taken) <= lpSum(model.size[slot][heads : heads + 1])


def pins_hold_or_are_set_aside(model: Model) -> Iterator[Linear]:
    """Each pin's own inequality, which set_aside[pin] = 1 switches off."""
    for pin, aside in model.set_aside.items():
        if pin.kind == "headcount":
            wanted = pin.operators or 0
            for slot in (slot for slot in model.slots[pin.cell] if fixes(pin, slot)):
                yield model.heads[slot] >= wanted - wanted * aside
                yield model.heads[slot] <= wanted + model.most[slot] * aside
            continue
        work = {
            (group, arc): model.flow[arc][0]
            for group, arcs in model.network.first_arcs.items()
            if names(pin, group)
            for arc in arcs
            if concerns(pin, group, arc.step)
        }
        if pin.kind == "assign":
            yield lpSum(work.values()) + aside >= 1
        else:
            yield from (taken <= group.size * aside for (group, _), taken in work.items())


RULES: tuple[Callable[[Model], Iterator[Linear]], ...] = (
    one_tour_per_operator,
    nobody_is_lost_on_the_way,
    stays_make_the_crews,
    crews_fit_the_ladder,
    crews_stay_near_takt,
    one_size_per_crew,
    a_shared_route_sets_the_crew,
    pins_hold_or_are_set_aside,
    pattern_rules.a_pattern_sets_the_shortfall,
    pattern_rules.a_pattern_matches_the_shared_routes,
    pattern_rules.the_days_people_bound_the_shortfall,
    output_rules.crews_make_at_most_the_ladders_output,
    output_rules.nothing_is_made_before_the_set_up,
    output_rules.what_is_not_made_is_short,
    skill_rules.every_station_has_someone_qualified,
    skill_rules.scarce_skills_bound_the_output,
    skill_rules.slow_crews_keep_their_pace,
    skill_rules.slow_crews_share_no_faster_route,
    skill_rules.known_shortfalls_stand,
)
