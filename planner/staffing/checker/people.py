"""The rules on named operators: where and when they may work, and how they get there."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise

from planner.domain.plan import Idle, PartShift, Transfer
from planner.staffing.checker.case import Case, Faults


def nobody_is_invented(case: Case) -> Faults:
    absent = case.plant.absent_on(case.demand.date)
    for cell, run in case.runs:
        for code in (one.operator for one in run.assignments):
            if code is None and case.plant.operators:
                yield cell.code, f"a route at {run.start} has nobody on it"
            elif code is not None and code not in case.plant.operator_by_code:
                yield code, "is not on the roster"
            elif code is not None and code in absent:
                yield code, f"is absent on {case.demand.date}"


def operators_work_their_own_shift(case: Case) -> Faults:
    for code, stays in case.stays.items():
        own = case.plant.operator_by_code[code].shift
        yield from ((code, f"works shift {stay.shift}, not {own}") for stay in stays if stay.shift != own)


def operators_stay_near_home(case: Case) -> Faults:
    for code, stays in case.stays.items():
        home = case.plant.operator_by_code[code].home
        for stay in stays:
            if stay.cell != home and stay.cell not in case.plant.walks[home]:
                yield code, f"works in {stay.cell}, which is not a neighbour of {home}"


def routes_need_skills(case: Case) -> Faults:
    for cell, run in case.runs:
        for one in run.assignments:
            if one.operator is not None:
                skill = case.plant.operator_by_code[one.operator].skills.get(cell.code, ())
                if skill != "all" and (lacking := [s for s in one.route.stations if s not in skill]):
                    yield one.operator, f"is not qualified for {', '.join(lacking)} of {cell.code}"


def one_route_at_a_time(case: Case) -> Faults:
    for code, stays in case.stays.items():
        for first, second in pairwise(stays):
            if first.end > second.start:
                yield code, f"has a route in {first.cell} and another in {second.cell} at {second.start}"


def one_change_a_shift(case: Case) -> Faults:
    """Starting on the cells after a break, changing cell and leaving at a break each count."""
    for code, stays in case.stays.items():
        stretches = case.shifts[stays[0].shift].stretches
        places = [next((s.cell for s in stays if s.start <= one.start < s.end), None) for one in stretches]
        if (changes := sum(before != after for before, after in pairwise(places))) > 1:
            yield code, f"changes {changes} times in the shift"


def the_break_covers_the_walk(case: Case) -> Faults:
    for code, stays in case.stays.items():
        for first, second in pairwise(stays):
            walk, pause = case.walk_minutes(first.cell, second.cell), second.start - first.end
            if pause >= timedelta() and (walk is None or walk * 60 > pause // timedelta(seconds=1)):
                yield code, f"cannot walk from {first.cell} to {second.cell} in the break at {first.end}"


def transfers_are_listed(case: Case) -> Faults:
    """Each arrival in a cell other than the one before, or than home for the first, is one transfer."""
    if not case.plant.operators:
        return
    due = []
    for code, stays in case.stays.items():
        home, first = case.plant.operator_by_code[code].home, stays[0]
        shift = case.shifts[first.shift]
        if (minutes := case.plant.walks[home].get(first.cell)) is not None:
            at = max((one.end for one in shift.stretches if one.end <= first.start), default=shift.start)
            due.append(Transfer(code, home, first.cell, shift.code, at, minutes))
        for before, after in pairwise(stays):
            if before.cell != after.cell and (walk := case.walk_minutes(before.cell, after.cell)) is not None:
                due.append(Transfer(code, before.cell, after.cell, shift.code, before.end, walk))
    listed = Counter(case.plan.transfers)
    for transfers, fault in (
        (Counter(due) - listed, "is not listed"),
        (listed - Counter(due), "is not made"),
    ):
        for one in transfers:
            yield str(one.operator), f"the transfer from {one.from_cell} to {one.to_cell} at {one.at} {fault}"


def everyone_is_accounted_for(case: Case) -> Faults:
    """Everyone on the day's shifts is at work, spare or absent, and part shifts are listed."""
    if not case.plant.operators:
        return
    absent = case.plant.absent_on(case.demand.date)
    idle = [
        Idle(one.code, one.shift, one.home, one.name)
        for one in case.plant.operators
        if one.shift in case.shifts and one.code not in case.stays
    ]
    partly = [
        PartShift(code, *s[0]) for code, s in case.stays.items() if len(s) == 1 and not case.is_whole(s[0])
    ]
    yield from _mislisted("spare", case.plan.spare, [one for one in idle if one.operator not in absent])
    yield from _mislisted("absent", case.plan.absent, [one for one in idle if one.operator in absent])
    yield from _mislisted("on a part shift", case.plan.part_shifts, partly)
    working = Counter(stays[0].shift for stays in case.stays.values())
    for shift in case.plan.shifts:
        if shift.working != working[shift.shift]:
            yield "plan", f"shift {shift.shift} has {working[shift.shift]} at work, not {shift.working}"


def _mislisted(label: str, listed: Sequence[Idle | PartShift], due: Sequence[Idle | PartShift]) -> Faults:
    for one in Counter(due) - Counter(listed):
        yield str(one.operator), f"is not listed as {label}"
    for one in Counter(listed) - Counter(due):
        yield str(one.operator), f"is wrongly listed as {label}"
