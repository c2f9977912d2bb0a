"""What a wall display shows of the shifts at work, cut into screens that need no scrolling."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from planner.domain.plan import Assignment, CellPlan, Plan, Run, ShiftStaffing

TILES = 8
_ROWS = 6


@dataclass(frozen=True)
class Tile:
    """A cell's crew, or as much of it as fits. `routes` are numbered. A stopped cell has no run."""

    cell: CellPlan
    run: Run | None
    routes: Sequence[tuple[int, Assignment]] = ()
    continued: bool = False


def shown_shifts(plan: Plan, code: str | None, now: datetime) -> dict[str, ShiftStaffing]:
    """The shift asked for; else all that are at work, overtime included; else the next; else the first."""
    shifts = [one for one in plan.shifts if code in (None, one.shift)]
    running = {run.shift for cell in plan.cells for run in cell.runs if run.start <= now < run.end}
    at_work = [one for one in shifts if one.start <= now < one.end or one.shift in running]
    return {one.shift: one for one in at_work or [one for one in shifts if one.end > now][:1] or shifts[:1]}


def tiles(
    plan: Plan,
    shifts: Collection[str],
    now: datetime,
    only: Collection[str] = (),
    counted: Collection[str] = (),
) -> Iterator[Tile]:
    """Each cell's run at work, or else its next. A stopped cell is shown if it is short or was asked for.

    The hourly figures of a `counted` cell take the room of one route.
    """
    for cell in plan.cells:
        if only and cell.cell not in only:
            continue
        runs = [r for r in cell.runs if r.shift in shifts or any(a.shift in shifts for a in r.assignments)]
        if not runs:
            if only or cell.shortfall:
                yield Tile(cell, None)
            continue
        run = next((run for run in runs if run.end > now), runs[-1])
        routes = list(enumerate(run.assignments, 1))
        rows = _ROWS - (cell.cell in counted)
        for first in range(0, len(routes), rows):
            yield Tile(cell, run, routes[first : first + rows], continued=first > 0)
