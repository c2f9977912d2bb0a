"""What a wall display shows of a shift, cut into screens that need no scrolling."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from planner.domain.plan import Assignment, CellPlan, Plan, Run

TILES = 8
_ROWS = 6


@dataclass(frozen=True)
class Tile:
    """A cell's crew, or as much of it as fits. `routes` are numbered. A stopped cell has no run."""

    cell: CellPlan
    run: Run | None
    routes: Sequence[tuple[int, Assignment]] = ()
    continued: bool = False


def tiles(plan: Plan, shift: str, now: datetime, only: Collection[str] = ()) -> Iterator[Tile]:
    """Each cell's run at work, or else its next. A stopped cell is shown if it is short or was asked for."""
    for cell in plan.cells:
        if only and cell.cell not in only:
            continue
        runs = [run for run in cell.runs if run.shift == shift]
        if not runs:
            if only or cell.shortfall:
                yield Tile(cell, None)
            continue
        run = next((run for run in runs if run.end > now), runs[-1])
        routes = list(enumerate(run.assignments, 1))
        for first in range(0, len(routes), _ROWS):
            yield Tile(cell, run, routes[first : first + _ROWS], continued=first > 0)
