"""What an allocation comes to, in exact arithmetic: its crews, its shortfall and the pins that it breaks."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from planner.domain.pins import Pin
from planner.staffing.problem.pace import CrewSkills, Pace
from planner.staffing.problem.parts import Allocation, Part, Slot, Stay
from planner.staffing.problem.pins import concerns, fixes
from planner.staffing.problem.workload import Workload

Paces = Mapping[str, Pace]
Crews = Sequence[tuple[Slot, CrewSkills]]
"""One cell's, through all the time that is planned."""


class Worked(NamedTuple):
    """An allocation that can be worked, with each cell's crews."""

    part: Part
    allocation: Allocation
    crews: Mapping[str, Crews]
    weighted_shortfall: int


def slots_of(load: Workload, cuts: Iterable[int]) -> list[Slot]:
    """The cell's time, cut at these points and wherever a spell ends."""
    points = set(cuts)
    return [
        Slot(load.code, shift, *span)
        for shift, begin, end in load.holds
        for span in pairwise([begin, *sorted(point for point in points if begin < point < end), end])
    ]


def crews_in(load: Workload, stays: Sequence[Stay]) -> Crews:
    slots = slots_of(load, (point for stay in stays for point in stay[1:3]))
    for stay in (stay for stay in stays if stay.side):
        slots = [slot._replace(sharer=stay) if overlap(slot, stay) else slot for slot in slots]
    return [(slot, tuple(sorted(s.skill for s in stays if s.begin <= slot.begin < s.end))) for slot in slots]


def crews_of(part: Part, allocation: Allocation) -> dict[str, Crews]:
    stays: dict[str, list[Stay]] = {cell: [] for cell in part.workloads}
    for (_, tour), count in allocation.items():
        for stay in tour.stays:
            if stay.cell in stays:
                stays[stay.cell] += [stay] * count
    return {cell: crews_in(part.workloads[cell], own) for cell, own in stays.items()}


def stays_near_takt(load: Workload, crews: Crews) -> bool:
    """In a spell, the changes at breaks alone keep the headcount within one."""
    drift, seen = 0, {0}
    for (_, before), (slot, crew) in pairwise(crews):
        if slot.begin in load.break_points:
            seen.add(drift := drift + len(crew) - len(before))
            if max(seen) - min(seen) > 1:
                return False
        elif any(slot.begin == hold.begin for hold in load.holds):
            drift, seen = 0, {0}
    return True


def cycle_of(pace: Pace, slot: Slot, crew: CrewSkills) -> int | None:
    """None if they cannot all have routes, or cannot keep up with the one who comes from next door."""
    if (balance := pace.balance(crew, slot.sharer)) is None:
        return None
    side = slot.sharer and slot.sharer.side
    return (
        None
        if side and (balance.cycle_ms, len(crew) - 1) != (side.cycle_ms, side.others)
        else pace.cycle_at(slot.begin, balance)
    )


def cell_shortfall(load: Workload, pace: Pace, crews: Crews) -> int | None:
    """None if the crews cannot be worked."""
    made: dict[str, Fraction] = {}
    staffed = [(slot, crew) for slot, crew in crews if crew]
    for (slot, crew), ms in zip(staffed, load.after_setup(slot.net_ms for slot, _ in staffed), strict=True):
        if (cycle_ms := cycle_of(pace, slot, crew)) is None:
            return None
        made[slot.shift] = made.get(slot.shift, 0) + load.output(ms, cycle_ms)
    return load.shortfall(made) if stays_near_takt(load, crews) else None


def broken_pins(part: Part, allocation: Allocation, crews: Mapping[str, Crews]) -> list[Pin]:
    def holds(pin: Pin) -> bool:
        if pin.kind == "headcount":
            return all(len(crew) == pin.operators for slot, crew in crews[pin.cell] if fixes(pin, slot))
        return any(concerns(pin, group, tour) for group, tour in allocation) == (pin.kind == "assign")

    return [pin for pin in part.pins if not holds(pin)]


def work_out(part: Part, paces: Paces, allocation: Allocation) -> Worked | None:
    """None if the allocation cannot be worked."""
    crews, shortfall = crews_of(part, allocation), 0
    for cell, load in part.workloads.items():
        if (short := cell_shortfall(load, paces[cell], crews[cell])) is None:
            return None
        shortfall += load.cell.priority * short
    return Worked(part, allocation, crews, shortfall)


def overlap(one: Slot | Stay, other: Slot | Stay) -> bool:
    return one.begin < other.end and other.begin < one.end


def heads_changed(before: Sequence[tuple[Slot, int]], now: Sequence[tuple[Slot, int]]) -> int:
    """Summed over a cell's shifts, the largest change of its headcount at any time."""
    changes: dict[str, int] = {}
    for slot, heads in now:
        change = max((abs(heads - was) for other, was in before if overlap(slot, other)), default=0)
        changes[slot.shift] = max(change, changes.get(slot.shift, 0))
    return sum(changes.values())
