"""One operator's day, read out of a plan."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from planner.domain.calendar import Stretch, WorkedShift
from planner.domain.plan import Assignment, CellPlan, Plan, Run, Transfer

_WALK_MS = 15 * 60_000

Status = Literal["working", "spare", "absent", "off"]
STATUSES: tuple[Status, ...] = ("working", "spare", "absent", "off")


@dataclass(frozen=True)
class Duty:
    """A route of one run. `number` is the route's place in the run, from 1."""

    cell: CellPlan
    run: Run
    number: int
    assignment: Assignment


@dataclass(frozen=True)
class Workday:
    """`off` is for someone whose shift does not run on the date."""

    operator: str
    name: str
    status: Status
    shift: str | None = None
    duties: tuple[Duty, ...] = ()
    transfers: tuple[Transfer, ...] = ()

    def is_free(self, shift: WorkedShift, moment: datetime) -> bool:
        """Whether they have no route at that moment of their shift, and none after a break or a walk."""
        if not shift.start <= moment < shift.end:
            return False
        if (following := next((one.run for one in self.duties if one.run.end > moment), None)) is None:
            return True
        waits = (one.within(Stretch(moment, following.start)) for one in shift.stretches)
        return sum(one.net_ms for one in waits if one) > _WALK_MS


def workdays(plan: Plan) -> dict[str, Workday]:
    """The day of everyone whom the plan names."""
    duties, transfers = defaultdict(list), defaultdict(list)
    for cell in plan.cells:
        for run in cell.runs:
            for number, assignment in enumerate(run.assignments, 1):
                if assignment.operator is not None:
                    duties[assignment.operator].append(Duty(cell, run, number, assignment))
    for transfer in plan.transfers:
        transfers[transfer.operator].append(transfer)
    days = {}
    for code, own in duties.items():
        own.sort(key=lambda duty: duty.run.start)
        name, shift = own[0].assignment.name, own[0].assignment.shift or own[0].run.shift
        days[code] = Workday(code, name, "working", shift, tuple(own), tuple(transfers[code]))
    days |= {idle.operator: Workday(idle.operator, idle.name, "spare", idle.shift) for idle in plan.spare}
    days |= {idle.operator: Workday(idle.operator, idle.name, "absent", idle.shift) for idle in plan.absent}
    return days
