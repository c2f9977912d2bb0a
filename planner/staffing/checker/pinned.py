"""The rule on pins."""

from planner.domain.pins import Pin
from planner.staffing.checker.case import Case, Faults


def pins_hold(case: Case) -> Faults:
    """Every pin of the date holds, unless the plan says that it is set aside."""
    for pin in case.pins:
        if pin.date == case.demand.date and pin not in case.plan.pins_set_aside and not _holds(case, pin):
            yield pin.operator or pin.cell, f'the pin "{pin}" does not hold'


def _holds(case: Case, pin: Pin) -> bool:
    if pin.kind == "headcount":
        shifts = [pin.shift] if pin.shift else case.shifts
        crews = {heads for shift in shifts for heads in case.heads.get((pin.cell, shift), ())}
        return (crews or {0}) == {pin.operators}
    if pin.from_cell is not None:
        if not case.plant.operators:
            return all(
                (one.from_cell, one.to_cell) != (pin.from_cell, pin.cell) for one in case.plan.transfers
            )
        lent = (code for code in case.stays if case.plant.operator_by_code[code].home == pin.from_cell)
        return all(stay.cell != pin.cell for code in lent for stay in case.stays[code])
    there = [stay for stay in case.stays.get(pin.operator or "", ()) if stay.cell == pin.cell]
    if pin.kind == "forbid":
        return not there
    return any(pin.part_shift or case.is_whole(stay) for stay in there)
