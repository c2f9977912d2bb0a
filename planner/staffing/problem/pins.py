"""What a pin asks of an allocation, and why one can be hopeless before anything is solved."""

from collections.abc import Mapping, Sequence

from planner.domain.pins import Pin, check_pin_codes
from planner.domain.plant import Plant
from planner.domain.presence import Presence
from planner.staffing.problem.parts import DayInput, Group, Slot, Tour
from planner.staffing.problem.workload import Workload
from planner.wording import Sentence


def names(pin: Pin, group: Group) -> bool:
    """A pinned operator is always a group of one."""
    return group.home == pin.from_cell or (bool(group.people) and group.people[0].code == pin.operator)


def concerns(pin: Pin, group: Group, tour: Tour) -> bool:
    """Whether this is work that an assign pin asks for, or that a forbid pin rules out."""
    if not names(pin, group) or pin.cell not in tour.cells:
        return False
    return pin.kind == "forbid" or pin.part_shift or tour.stays == group.whole.get(pin.cell)


def fixes(pin: Pin, slot: Slot) -> bool:
    return pin.kind == "headcount" and pin.cell == slot.cell and pin.shift in (None, slot.shift)


def is_spent(
    pin: Pin, given: DayInput, loads: Mapping[str, Workload], presence: Mapping[str, Presence]
) -> bool:
    """A pin binds only the time to come. One whose time has all passed is neither kept nor set aside."""
    if given.replan_from is None or (load := loads.get(pin.cell)) is None:
        return False
    if pin.kind == "headcount":
        holds = [hold for hold in load.clock.holds if pin.shift in (None, hold.shift)]
        return bool(holds) and holds[-1].end <= load.now
    if pin.kind == "forbid" or pin.operator is None or pin.operator not in presence:
        return False
    if pin.part_shift and any(one.operator == pin.operator for run in load.past for one in run.assignments):
        return True
    spans = load.open_to(pin.operator, presence[pin.operator])
    return bool(spans) and spans[-1][1] <= load.now


def why_void(
    pin: Pin,
    plant: Plant,
    loads: Mapping[str, Workload],
    presence: Mapping[str, Presence],
    groups: Sequence[Group],
) -> str | None:
    """The cause, if the pin cannot hold whatever everyone else does."""
    for problem in check_pin_codes(plant, pin):
        return problem.cause
    if pin.kind == "forbid" or pin.operators == 0:
        return None
    load, where = loads[pin.cell], {"cell": pin.cell, "date": str(pin.date)}
    there = presence.get(pin.operator or "")
    shift = there.shift.code if there else pin.shift
    meets = (
        any(s.start < there.shift.end and there.shift.start < s.end for s in load.clock.spells)
        if there
        else False
    )
    if not meets and not any(shift in (None, hold.shift) for hold in load.clock.holds):
        return Sentence("pin_shift_closed" if shift else "pin_cell_closed", shift=shift, **where)
    if not load.demand.units:
        return Sentence("pin_no_demand", **where)
    if pin.operator is not None:
        can = any(names(pin, group) and pin.cell in group.whole for group in groups)
        if can and pin.station and not plant.operator_by_code[pin.operator].qualified(pin.cell, pin.station):
            who = plant.operator_by_code[pin.operator].label
            return Sentence("pin_station_unknown", operator=who, cell=pin.cell, station=pin.station)
        return None if can else _why_not_there(pin, plant, load, there)
    if (pin.operators or 0) > len(load.ladder):
        return Sentence("pin_too_many", cell=pin.cell, operators=len(load.ladder))
    return None


def _why_not_there(pin: Pin, plant: Plant, load: Workload, there: Presence | None) -> str:
    operator = plant.operator_by_code[pin.operator or ""]
    facts = {"operator": operator.label, "cell": pin.cell}
    if there is None or not load.clock.open_to(there):
        return Sentence("pin_absent" if there else "pin_day_off", operator=operator.label, date=str(pin.date))
    if pin.cell != operator.home and pin.cell not in plant.walks[operator.home]:
        return Sentence("pin_out_of_reach", home=operator.home, **facts)
    return Sentence("pin_too_late" if operator.skill(pin.cell) else "pin_unqualified", **facts)
