"""What a pin asks of an allocation, and why one can be hopeless before anything is solved."""

from collections.abc import Mapping

from planner.domain.pins import Pin, check_pin_codes
from planner.domain.plant import Plant
from planner.staffing.problem import Group, Slot
from planner.staffing.tours import Tour
from planner.staffing.workload import Workload


def concerns(pin: Pin, group: Group, tour: Tour) -> bool:
    """Whether this is work that an assign pin asks for, or that a forbid pin rules out."""
    if pin.kind == "headcount" or pin.cell not in tour.places:
        return False
    if pin.from_cell is not None:
        return group.home == pin.from_cell
    # A pinned operator is always a group of one.
    theirs = bool(group.people) and group.people[0].code == pin.operator
    return theirs and (pin.kind == "forbid" or pin.part_shift or tour.whole_shift)


def fixes(pin: Pin, slot: Slot) -> bool:
    return pin.kind == "headcount" and pin.cell == slot.cell and pin.shift in (None, slot.shift)


def why_void(pin: Pin, plant: Plant, loads: Mapping[str, Workload]) -> str | None:
    """The cause, if the pin cannot hold whatever everyone else does."""
    for problem in check_pin_codes(plant, pin):
        return problem.cause
    if pin.kind == "forbid" or pin.operators == 0:
        return None
    load = loads[pin.cell]
    shift = plant.operator_by_code[pin.operator].shift if pin.operator else pin.shift
    if not any(shift in (None, worked.code) for worked in load.shifts):
        return f"cell {pin.cell} does not work {f'shift {shift} ' if shift else ''}on {pin.date}"
    if not load.demand.units:
        return f"cell {pin.cell} has no demand on {pin.date}, so it stops"
    if pin.operator is not None:
        return _why_not_there(pin, pin.operator, plant)
    if (pin.operators or 0) > len(load.ladder):
        return f"cell {pin.cell} has routes for at most {len(load.ladder)} (max_operators)"
    return None


def _why_not_there(pin: Pin, code: str, plant: Plant) -> str | None:
    operator = plant.operator_by_code[code]
    if code in plant.absent_on(pin.date):
        return f"{operator.label} is absent on {pin.date}"
    if pin.cell != operator.home and pin.cell not in plant.walks[operator.home]:
        return f"cell {pin.cell} is not a neighbour of {operator.label}'s home cell {operator.home}"
    if not operator.skill(pin.cell):
        return f"{operator.label} is not qualified for any station of cell {pin.cell}"
    return None
