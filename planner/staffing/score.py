"""The exact value of an allocation on every objective. The solver's own figures decide nothing."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from planner.domain.pins import Pin
from planner.staffing.pace import Crew, Pace
from planner.staffing.pin_rules import concerns, fixes
from planner.staffing.problem import Allocation, Group, Part, Slot
from planner.staffing.tours import Tour

Paces = Mapping[str, Pace]


class Score(NamedTuple):
    """The objectives in their order, so that the lesser score is the better plan."""

    pins_set_aside: int
    shortfall: int
    operators: int
    changes: int
    transfers: int
    walk_ms: int
    spread: int


def _change(group: Group, tour: Tour) -> int:
    """Against leaving the person spare, which is itself a change for one who had work."""
    if group.published is None:
        return 0
    return 1 if was_spare(group) else -(tour.places == group.published)


def was_spare(group: Group) -> bool:
    return bool(group.published) and not any(group.published or ())


def changes_if_all_are_spare(part: Part) -> int:
    return sum(group.size for group in part.groups if group.published is not None and not was_spare(group))


TOUR_COSTS: dict[str, Callable[[Group, Tour], int]] = {
    "operators": lambda group, tour: 1,
    "changes": _change,
    "transfers": lambda group, tour: len(tour.legs),
    "walk_ms": lambda group, tour: tour.walk_ms,
}
"""What one person on a tour adds to an objective."""


def crews_of(part: Part, allocation: Allocation) -> dict[Slot, Crew]:
    members: dict[Slot, list[int]] = {slot: [] for slots in part.slots.values() for slot in slots}
    for (group, tour), count in allocation.items():
        for period, cell in enumerate(tour.places):
            if cell and cell in group.skills:
                members[Slot(cell, group.shift, period)] += [group.skills[cell]] * count
    return {slot: tuple(sorted(skills)) for slot, skills in members.items()}


def cell_shortfall(part: Part, paces: Paces, cell: str, crews: Mapping[Slot, Crew]) -> int | None:
    """None if one of the cell's crews cannot be given routes."""
    load = part.workloads[cell]
    made: dict[str, Fraction] = defaultdict(Fraction)
    for slot in part.slots[cell]:
        if crews[slot]:
            if (balance := paces[cell].balance(crews[slot])) is None:
                return None
            made[slot.shift] += load.output(part.periods[slot.shift][slot.period].net_ms, balance.cycle_ms)
    return load.shortfall(made)


def broken_pins(part: Part, allocation: Allocation, crews: Mapping[Slot, Crew]) -> list[Pin]:
    def holds(pin: Pin) -> bool:
        if pin.kind == "headcount":
            return all(len(crews[slot]) == pin.operators for slot in part.slots[pin.cell] if fixes(pin, slot))
        return any(concerns(pin, group, tour) for group, tour in allocation) == (pin.kind == "assign")

    return [pin for pin in part.pins if not holds(pin)]


def by_shift(slots: Sequence[Slot]) -> list[list[Slot]]:
    return [list(same) for _, same in groupby(slots, key=lambda slot: slot.shift)]


def score(part: Part, paces: Paces, allocation: Allocation) -> Score | None:
    """None if the allocation cannot be worked."""
    crews = crews_of(part, allocation)
    totals = {
        name: sum(cost(*choice) * count for choice, count in allocation.items())
        for name, cost in TOUR_COSTS.items()
    }
    totals["changes"] += changes_if_all_are_spare(part)
    shortfall = spread = 0
    for cell, slots in part.slots.items():
        short = cell_shortfall(part, paces, cell, crews)
        sizes = [[len(crews[slot]) for slot in same] for same in by_shift(slots)]
        if short is None or any(max(same) - min(same) > 1 for same in sizes):
            return None
        shortfall += part.workloads[cell].cell.priority * short
        spread += max(map(max, sizes)) - min(map(max, sizes))
        if (before := part.published_heads) is not None:
            for same in by_shift(slots):
                totals["changes"] += max(abs(len(crews[slot]) - before.get(slot, 0)) for slot in same)
    return Score(len(broken_pins(part, allocation, crews)), shortfall, spread=spread, **totals)
