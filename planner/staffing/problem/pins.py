"""What a pin asks of an allocation, and why one can be hopeless before anything is solved."""

from collections.abc import Mapping

from planner.domain.pins import Pin, check_pin_codes
from planner.domain.plant import Plant
from planner.staffing.problem.parts import Group, Slot
from planner.staffing.problem.tours import Tour
from planner.staffing.problem.workload import Workload
from planner.wording import Sentence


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
    load, where = loads[pin.cell], {"cell": pin.cell, "date": str(pin.date)}
    shift = plant.operator_by_code[pin.operator].shift if pin.operator else pin.shift
    if not any(shift in (None, worked.code) for worked in load.shifts):
        return Sentence("pin_shift_closed" if shift else "pin_cell_closed", shift=shift, **where)
    if not load.demand.units:
        return Sentence("pin_no_demand", **where)
    if pin.operator is not None:
        return _why_not_there(pin, pin.operator, plant)
    if (pin.operators or 0) > len(load.ladder):
        return Sentence("pin_too_many", cell=pin.cell, operators=len(load.ladder))
    return None


def _why_not_there(pin: Pin, code: str, plant: Plant) -> str | None:
    operator = plant.operator_by_code[code]
    if code in plant.absent_on(pin.date):
        return Sentence("pin_absent", operator=operator.label, date=str(pin.date))
    if pin.cell != operator.home and pin.cell not in plant.walks[operator.home]:
        return Sentence("pin_out_of_reach", cell=pin.cell, operator=operator.label, home=operator.home)
    if not operator.skill(pin.cell):
        return Sentence("pin_unqualified", operator=operator.label, cell=pin.cell)
    return None
