"""The rule on pins."""

from functools import reduce
from operator import or_

from planner.domain.pins import Pin
from planner.staffing.checker.case import MINUTE_MS, Case, Faults


def pins_hold(case: Case) -> Faults:
    """Every pin of the date holds, unless the plan says that it is set aside."""
    for pin in case.pins:
        if pin.date == case.demand.date and pin not in case.plan.pins_set_aside and not _holds(case, pin):
            yield pin.operator or pin.cell, f'the pin "{pin}" does not hold'


def _holds(case: Case, pin: Pin) -> bool:
    """In the time to come."""
    if pin.cell not in case.timeline.cells:
        return False
    crews = (one for cell, run in case.coming if cell.code == pin.cell for one in run.assignments)
    if pin.station and any(
        pin.station not in one.route.stations for one in crews if one.operator == pin.operator
    ):
        return False
    now = case.ran(pin.cell, case.now)
    if pin.kind == "headcount":
        spells = [
            (case.ran(pin.cell, a), case.ran(pin.cell, b))
            for s, a, b in case.spells(pin.cell)
            if pin.shift in (None, s)
        ]
        cuts = [
            case.ran(pin.cell, t)
            for cell, run in case.runs
            if cell.code == pin.cell
            for t in (run.start, run.end)
        ]
        points = [p for a, b in spells for p in (a, now, *cuts) if max(a, now) <= p < b]
        return (
            all(case.heads(pin.cell, point) == pin.operators for point in points)
            if spells
            else not pin.operators
        )
    if pin.from_cell is not None and not case.plant.operators:
        moves = (one for one in case.plan.transfers if case.ms(one.at) > case.now)
        return all((one.from_cell, one.to_cell) != (pin.from_cell, pin.cell) for one in moves)
    named = (
        c for c in case.stays if pin.operator == c or case.plant.operator_by_code[c].home == pin.from_cell
    )
    stays = [stay for code in named for stay in (*case.stays[code], *case.visits.get(code, ()))]
    there = [stay for stay in stays if stay.cell == pin.cell]
    if pin.kind == "forbid":
        return not any(map(case.is_coming, there))
    could = case.open_to(pin.operator or "", pin.cell)
    if (could and case.ran(pin.cell, could.bit_length() * MINUTE_MS) <= now) or (there and pin.part_shift):
        return True
    # After a replan they may first have to walk over.
    coming = list(filter(case.is_coming, stays))
    since = case.ms(coming[0].start) // MINUTE_MS if case.now and coming else 0
    worked = reduce(or_, map(case.minutes, there), 0)
    return bool(coming) and all(stay.cell == pin.cell for stay in coming) and not (could & ~worked) >> since
