"""The rules by which each cell takes one of its crew patterns."""

from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np
from pulp import lpSum

from planner.staffing.effort import EFFORT
from planner.staffing.solving.choices import Choice, Numbers
from planner.staffing.solving.milp.model import Linear, Model, Staffing
from planner.staffing.solving.milp.patterns import Patterns


def a_pattern_sets_the_shortfall(model: Model) -> Iterator[Linear]:
    """One pattern a cell: each count ≥ the pattern's, and the cell is short by its exact shortfall."""
    for cell, staffing in model.patterns.items():
        yield from _one_of(model, cell, staffing)


def a_pattern_matches_the_shared_routes(model: Model) -> Iterator[Linear]:
    """By shift and headcount: Σ patterns that need some cycle ≤ Σ flow that keeps it, with equal totals."""
    for cell, staffing in model.shared_patterns.items():
        yield from _one_of(model, cell, staffing)
        choice, flows = model.choices[-1][2], model.levels(cell)
        patterns = staffing.patterns
        needed = {
            own[place]: (shift, np.arange(len(own)) == place)
            for shift, own in enumerate(patterns.levels)
            for place in np.unique(patterns.taken[shift])
        }
        for _, levels in groupby(sorted(flows), key=lambda level: level[:2]):
            spare: list[Linear] = []
            for level in levels:
                spare += flows[level]
                if level in needed:
                    left, (shift, needs) = model.real(), needed[level]
                    yield choice.takes(lpSum([*spare, -left]) == 0, needs, shift)
                    spare = [left]
            yield lpSum(spare) == 0


def the_days_people_bound_the_shortfall(model: Model) -> Iterator[Linear]:
    """Where patterns are too many, the same on the day's total of people, with the best split of each."""
    for cell in (cell for cell in model.excess if cell not in model.patterns):
        load = model.part.workloads[cell]
        if len(model.slots[cell]) > len(load.shifts):
            continue
        shorts, worst = load.shortfall_by_total, load.least_shortfall + model.excess[cell].upBound
        kept = [short for short in dict.fromkeys(shorts) if short <= worst]
        totals = Patterns.of(
            np.array([shorts.index(short) for short in kept], int)[:, None], np.array(kept, int)
        )
        counted = [[lpSum(model.heads[slot] for slot in model.slots[cell])]]
        yield from _one_of(model, cell, Staffing(totals, counted, by_slot=False))


def _one_of(model: Model, cell: str, staffing: Staffing) -> Iterator[Linear]:
    patterns, least = staffing.patterns, model.part.workloads[cell].least_shortfall
    # Rounding does best among many patterns with moves at breaks, and HiGHS's search among few.
    count = EFFORT.first_patterns if model.network.has_breaks else EFFORT.first_patterns_without_moves
    likely = _likely(patterns, count)
    model.choices.append((cell, staffing, choice := Choice(patterns.taken, likely)))
    yield choice.takes(model.excess[cell] >= 0, patterns.shortfall - least)
    for shift, (shapes, counted) in enumerate(zip(patterns.shapes, staffing.counted, strict=True)):
        yield from (choice.takes(lpSum(n) >= 0, own, shift) for n, own in zip(counted, shapes.T, strict=True))
    if staffing.by_slot:
        yield from _changes_take_people(model, cell, patterns, choice)


def _changes_take_people(model: Model, cell: str, patterns: Patterns, choice: Choice) -> Iterator[Linear]:
    """Where the pattern's crew grows at a break someone comes, and where it shrinks someone goes.

    Without this, half a pattern that grows and half of one that shrinks would need nobody to move.
    """
    breaks = model.part.workloads[cell].break_points
    for shift, (shapes, slots) in enumerate(zip(patterns.shapes, model.by_shift(cell), strict=True)):
        for (before, after), slot in zip(pairwise(shapes.T), slots[1:], strict=True):
            for flows, needs in ((model.joining, after > before), (model.leaving, after < before)):
                if slot.begin in breaks and needs.any():
                    yield choice.takes(lpSum(flows[cell, slot.begin]) >= 0, needs, shift)


def _likely(patterns: Patterns, count: int) -> Numbers:
    """The least short, and of those the ones with few people, few changes of crew and even shifts."""
    if len(patterns.shortfall) <= count or sum(own.shape[1] for own in patterns.shapes) == 1:
        return np.argsort(patterns.shortfall, kind="stable")[:count]
    people = patterns.each([own.mean(axis=1) for own in patterns.shapes])
    changes = patterns.each([np.abs(np.diff(own)).sum(axis=1) for own in patterns.shapes])
    cost = people.sum(axis=0) + changes.sum(axis=0) / 2 + np.ptp(people, axis=0) / 100
    return np.lexsort((cost, patterns.shortfall))[:count]
