"""What building ahead would save. It stores nothing."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from planner.domain.outlook import Saving
from planner.domain.plan import Plan
from planner.domain.progress import Progress, silent
from planner.services.horizon.basis import basis_of
from planner.services.horizon.stored_horizon import read_horizon
from planner.store.database import Database

_DAYS = (1, 2, 3)


def savings(
    db: Database, dates: Sequence[date], time_limit_s: float, progress: Progress = silent
) -> tuple[Saving, ...]:
    """The plant as it is, and then with each cell building at least 1, 2 and 3 days ahead."""
    with db.read() as connection:
        given = read_horizon(connection, basis_of(connection, dates), {})
    plant, share = given.basis.stored.plant, time_limit_s / (1 + len(_DAYS))
    found: list[Saving] = []
    known: dict[tuple[date, str], Plan] = {}
    for days in (0, *_DAYS):
        cells = tuple(
            replace(cell, build_ahead_days=max(days, cell.build_ahead_days)) for cell in plant.cells
        )
        if found and cells == plant.cells:
            found.append(replace(found[-1], days=days))
            continue
        tried = replace(plant, cells=cells)
        result = given.level(share / len(dates), share / 2, progress, known, tried)
        now = Saving(days, sum(plan.shortfall for plan in result.plans), result.figures)
        # What can be done with fewer days can be done with more, whatever the time limit let be found.
        found.append(replace(found[-1], days=days) if found and found[-1].figures < now.figures else now)
    return tuple(found)
