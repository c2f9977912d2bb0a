"""The rule for a plant without a roster, where people can only be counted."""

from collections import Counter
from functools import partial

from planner.domain.plan import Transfer
from planner.staffing.checker.case import Case, Faults, is_guest


def headcounts_add_up(case: Case) -> Faults:
    """The people of a shift are its first crews, and whoever a later crew gains other than by a transfer.

    After a replan someone may come back to a crew, so that sum is only the most that there can be.
    """
    if case.plant.operators:
        return
    for one in (one for one in case.plan.transfers if not _possible(case, one)):
        yield one.from_cell, f"nobody can go from it to {one.to_cell} at {one.at}"
        return
    leaving = Counter(
        (one.from_cell, one.shift, case.ran(one.from_cell, one.at)) for one in case.plan.transfers
    )
    coming = Counter((one.to_cell, one.shift, case.ran(one.to_cell, one.at)) for one in case.plan.transfers)
    heads = partial(case.heads, guests=False)
    people, least = Counter[str](), Counter[tuple[int, str]]()
    for planned in case.plan.cells:
        cell = planned.cell
        for shift in case.timeline.cells[cell].held:
            spells = [
                (case.ran(cell, a), case.ran(cell, b)) for code, a, b in case.spells(cell) if code == shift
            ]
            cuts = {
                case.ran(cell, time) for run in planned.runs for time in (run.start, run.end)
            } | case.points[cell].breaks
            points = sorted(
                {begin for begin, _ in spells} | {p for p in cuts if any(a < p < b for a, b in spells)}
            )
            before = unchanged = heads(cell, points[0]) if points else 0
            people[shift] += before
            for point in points[1:]:
                gone, come = (0, 0) if case.now else (leaving[cell, shift, point], coming[cell, shift, point])
                starters = heads(cell, point) - (before - gone + come)
                people[shift] += max(0, starters)
                unchanged, before = unchanged - gone - max(0, -starters), heads(cell, point)
            if unchanged < 0 and not case.now:
                yield (
                    cell,
                    f"more people leave it in shift {shift} than began there, so someone changes twice",
                )
    starts = {case.ms(run.start) for _, run in case.runs} if case.now else ()
    for _, run in case.runs:
        least.update(
            {
                (t, run.shift): sum(not is_guest(one) for one in run.assignments)
                for t in starts
                if case.ms(run.start) <= t < case.ms(run.end)
            }
        )
    for staffing in case.plan.shifts:
        most = people[staffing.shift]
        fewest = (
            max((n for (_, shift), n in least.items() if shift == staffing.shift), default=0)
            if case.now
            else most
        )
        if not fewest <= staffing.working <= most:
            yield "plan", f"shift {staffing.shift} takes {most} people, not {staffing.working}"


def _possible(case: Case, transfer: Transfer) -> bool:
    ends, cells = (transfer.from_cell, transfer.to_cell), case.timeline.cells
    if any(end not in cells for end in ends):
        return False
    if case.ms(transfer.at) <= case.now:
        return True
    at = case.ms(transfer.at)
    arrival = at + int(transfer.minutes * 60_000)
    return (
        case.plant.move_at_breaks
        and all(cells[end].held.get(transfer.shift) for end in ends)
        and transfer.to_cell in case.plant.walks[transfer.from_cell]
        and transfer.minutes == case.walk_minutes(*ends)
        and all(case.ran(end, at) == case.ran(end, max(arrival, at + 1)) for end in ends)
    )
