"""The rules on named operators: where and when they may work, and how they get there."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from planner.domain.plan import Idle, PartShift, Transfer
from planner.staffing.checker.case import MINUTE_MS, Case, Faults, Stay
from planner.staffing.checker.timeline import span


def nobody_is_invented(case: Case) -> Faults:
    for cell, run in case.runs:
        for code in (one.operator for one in run.assignments):
            if code is None and case.plant.operators and case.is_coming(run):
                yield cell.code, f"a route at {run.start} has nobody on it"
            elif code is not None and code not in case.plant.operator_by_code:
                yield code, "is not on the roster"
            elif code is not None and code not in case.timeline.people:
                yield code, f"has no shift on {case.demand.date}"
            elif code is not None and not case.timeline.people[code].minutes:
                yield code, f"is absent on {case.demand.date}"


def operators_work_only_while_there(case: Case) -> Faults:
    for code, stays in case.stays.items():
        for stay in (*stays, *case.visits.get(code, ())):
            if case.minutes(stay) & case.timeline.cells[stay.cell].running & ~case.open_to(code, stay.cell):
                yield code, f"is not there for all of {stay.start} to {stay.end} in {stay.cell}"
    for _, run in case.coming:
        for one in (one for one in run.assignments if one.operator is not None):
            if (one.shift or run.shift) != (own := case.timeline.people[str(one.operator)].shift):
                yield str(one.operator), f"is on shift {own}, not {one.shift or run.shift}"


def operators_stay_near_home(case: Case) -> Faults:
    for code, stays in case.stays.items():
        home = case.plant.operator_by_code[code].home
        for stay in filter(case.is_coming, stays):
            if stay.cell != home and stay.cell not in case.plant.walks[home]:
                yield code, f"works in {stay.cell}, which is not a neighbour of {home}"


def routes_need_skills(case: Case) -> Faults:
    for cell, run in case.coming:
        for one in run.assignments:
            if one.operator is not None:
                person, day = case.plant.operator_by_code[one.operator], case.demand.date
                skill = (
                    person.skills.get(cell.code, ()) if day <= person.skills_until.get(cell.code, day) else ()
                )
                if skill != "all" and (lacking := [s for s in one.route.stations if s not in skill]):
                    yield one.operator, f"is not qualified for {', '.join(lacking)} of {cell.code}"


def restrictions_hold(case: Case) -> Faults:
    for cell, run in case.coming:
        for one in (one for one in run.assignments if one.operator is not None):
            barred = case.plant.operator_by_code[str(one.operator)].restrictions.get(cell.code, ())
            if barred == "all" or set(barred) & set(one.route.stations):
                yield (
                    str(one.operator),
                    f"may not work the route {' '.join(one.route.stations)} of {cell.code}",
                )


def one_route_at_a_time(case: Case) -> Faults:
    for code, stays in case.stays.items():
        for first, second in pairwise(stays):
            if first.end > second.start:
                yield code, f"has a route in {first.cell} and another in {second.cell} at {second.start}"


def transfers_are_listed(case: Case) -> Faults:
    """Each arrival in a cell other than the one before, or than home for the first, is one transfer."""
    if not case.plant.operators:
        return
    due = []
    for code, stays in case.stays.items():
        home, first = case.plant.operator_by_code[code].home, stays[0]
        shift = case.timeline.people[code].shift
        if (minutes := case.plant.walks[home].get(first.cell)) is not None:
            due.append(Transfer(code, home, first.cell, shift, _break_before(case, first), minutes))
        for before, after in pairwise(stays):
            if before.cell != after.cell:
                walk = case.walk_minutes(before.cell, after.cell) or Decimal(0)
                due.append(Transfer(code, before.cell, after.cell, shift, before.end, walk))
    listed = Counter(case.plan.transfers)
    for transfers, fault in (
        (Counter(due) - listed, "is not listed"),
        (listed - Counter(due), "is not made"),
    ):
        for one in transfers:
            yield str(one.operator), f"the transfer from {one.from_cell} to {one.to_cell} at {one.at} {fault}"


def _break_before(case: Case, stay: Stay) -> datetime:
    """When the break starts that ends as the stay begins, or else the stay's own start."""
    start = case.ms(stay.start)
    spell = next((begin for _, begin, end in case.spells(stay.cell) if begin <= start < end), start)
    ran = case.timeline.cells[stay.cell].running & span(spell // MINUTE_MS, start // MINUTE_MS)
    paused = 0 if start % MINUTE_MS or not ran else start // MINUTE_MS - ran.bit_length()
    return stay.start - timedelta(minutes=paused)


def everyone_is_accounted_for(case: Case) -> Faults:
    """Everyone on the day's shifts is at work, spare or absent, and part shifts are listed."""
    if not case.plant.operators:
        return
    spare: list[Idle] = []
    absent: list[Idle] = []
    people, partly = case.timeline.people, []
    for code, there in people.items():
        one, stays = case.plant.operator_by_code[code], case.stays.get(code)
        stretches = case.shifts[there.shift].stretches
        if not stays:
            (spare if there.minutes else absent).append(Idle(code, there.shift, one.home, one.name))
        elif stays[0].cell == stays[-1].cell and (
            stays[0].start > stretches[0].start or stays[-1].end < stretches[-1].end
        ):
            partly.append(PartShift(code, stays[0].cell, there.shift, stays[0].start, stays[-1].end))
    yield from _mislisted("spare", case.plan.spare, spare)
    yield from _mislisted("absent", case.plan.absent, absent)
    yield from _mislisted("on a part shift", case.plan.part_shifts, partly)
    working = Counter(people[code].shift for code in case.stays)
    for shift in case.plan.shifts:
        if shift.working != working[shift.shift]:
            yield "plan", f"shift {shift.shift} has {working[shift.shift]} at work, not {shift.working}"


def _mislisted(label: str, listed: Sequence[Idle | PartShift], due: Sequence[Idle | PartShift]) -> Faults:
    for one in Counter(due) - Counter(listed):
        yield str(one.operator), f"is not listed as {label}"
    for one in Counter(listed) - Counter(due):
        yield str(one.operator), f"is wrongly listed as {label}"
