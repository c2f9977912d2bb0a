"""What an allocation comes to, in exact arithmetic: its crews, its shortfall and the pins that it breaks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from planner.domain.pins import Pin
from planner.staffing.problem.pace import CrewSkills, Pace
from planner.staffing.problem.parts import Allocation, Part, Slot
from planner.staffing.problem.pins import concerns, fixes

Paces = Mapping[str, Pace]


class Worked(NamedTuple):
    """An allocation that can be worked, with its crews."""

    part: Part
    allocation: Allocation
    crews: Mapping[Slot, CrewSkills]
    weighted_shortfall: int


def crews_of(part: Part, allocation: Allocation) -> dict[Slot, CrewSkills]:
    members: dict[Slot, list[int]] = {slot: [] for slots in part.slots.values() for slot in slots}
    for (group, tour), count in allocation.items():
        for period, cell in enumerate(tour.places):
            if cell and cell in group.skills:
                members[Slot(cell, group.shift, period)] += [group.skills[cell]] * count
    return {slot: tuple(sorted(skills)) for slot, skills in members.items()}


def cell_shortfall(part: Part, paces: Paces, cell: str, crews: Mapping[Slot, CrewSkills]) -> int | None:
    """None if one of the cell's crews cannot be given routes."""
    load = part.workloads[cell]
    made: dict[str, Fraction] = defaultdict(Fraction)
    for slot in part.slots[cell]:
        if crews[slot]:
            if (balance := paces[cell].balance(crews[slot])) is None:
                return None
            made[slot.shift] += load.output(part.periods[slot.shift][slot.period].net_ms, balance.cycle_ms)
    return load.shortfall(made)


def broken_pins(part: Part, allocation: Allocation, crews: Mapping[Slot, CrewSkills]) -> list[Pin]:
    def holds(pin: Pin) -> bool:
        if pin.kind == "headcount":
            return all(len(crews[slot]) == pin.operators for slot in part.slots[pin.cell] if fixes(pin, slot))
        return any(concerns(pin, group, tour) for group, tour in allocation) == (pin.kind == "assign")

    return [pin for pin in part.pins if not holds(pin)]


def by_shift(slots: Sequence[Slot]) -> list[list[Slot]]:
    return [list(same) for _, same in groupby(slots, key=lambda slot: slot.shift)]


def work_out(part: Part, paces: Paces, allocation: Allocation) -> Worked | None:
    """None if the allocation cannot be worked."""
    crews, shortfall = crews_of(part, allocation), 0
    for cell, slots in part.slots.items():
        short = cell_shortfall(part, paces, cell, crews)
        sizes = [[len(crews[slot]) for slot in same] for same in by_shift(slots)]
        if short is None or any(max(same) - min(same) > 1 for same in sizes):
            return None
        shortfall += part.workloads[cell].cell.priority * short
    return Worked(part, allocation, crews, shortfall)
