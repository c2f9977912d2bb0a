"""The rule for a plant without a roster, where people can only be counted."""

from collections import Counter
from datetime import timedelta
from itertools import pairwise

from planner.domain.plan import Transfer
from planner.staffing.checker.case import Case, Faults


def headcounts_add_up(case: Case) -> Faults:
    """The people of a shift are its first crews, and whoever a later crew gains other than by a transfer."""
    if case.plant.operators:
        return
    impossible = [one for one in case.plan.transfers if not _possible(case, one)]
    for one in impossible:
        yield one.from_cell, f"nobody can go from it to {one.to_cell} at {one.at}"
    leaving = Counter((one.from_cell, one.shift, one.at) for one in case.plan.transfers)
    coming = Counter((one.to_cell, one.shift, one.at) for one in case.plan.transfers)
    people = Counter[str]()
    for (cell, shift), heads in case.heads.items():
        people[shift] += heads[0]
        unchanged = heads[0]
        for (before, after), stretch in zip(pairwise(heads), case.shifts[shift].stretches, strict=False):
            gone, come = leaving[cell, shift, stretch.end], coming[cell, shift, stretch.end]
            starters = after - (before - gone + come)
            people[shift] += max(0, starters)
            unchanged -= gone + max(0, -starters)
        if unchanged < 0:
            yield cell, f"more people leave it in shift {shift} than began there, so someone changes twice"
    for staffing in case.plan.shifts:
        if staffing.working != people[staffing.shift]:
            yield (
                "plan",
                f"shift {staffing.shift} takes {people[staffing.shift]} people, not {staffing.working}",
            )


def _possible(case: Case, transfer: Transfer) -> bool:
    ends = ((transfer.from_cell, transfer.shift), (transfer.to_cell, transfer.shift))
    if not case.plant.move_at_breaks or any(end not in case.heads for end in ends):
        return False
    stretches = pairwise(case.shifts[transfer.shift].stretches)
    pause = next((after.start - before.end for before, after in stretches if before.end == transfer.at), None)
    return (
        pause is not None
        and transfer.to_cell in case.plant.walks[transfer.from_cell]
        and transfer.minutes == case.walk_minutes(transfer.from_cell, transfer.to_cell)
        and transfer.minutes * 60 <= pause // timedelta(seconds=1)
    )
