"""Whether a date's replan can go ahead of levelling."""

from datetime import date

from sqlalchemy import Connection

from planner.domain.demand import demand_on
from planner.services.horizon.basis import may_level, opens_with, read_basis, standing_levelling
from planner.services.horizon.past import opening_on
from planner.services.plans.choices import PlanChoices
from planner.services.plans.outset import read_outset
from planner.store.forecasts import rows_on
from planner.store.horizon.levellings import levelled_between, levelled_on


def targets_will_do(connection: Connection, day: date, choices: PlanChoices, horizon_days: int) -> bool:
    """So it is after a sick call: the date needs a new plan, but has the same dues and the same stock.

    Its targets are then still right in the books, if no longer the best.
    """
    if choices.again or not may_level(connection) or not (row := levelled_on(connection, day)):
        return False
    outset = read_outset(connection, day, choices)
    if outset.current or not outset.standing.latest:
        return False
    basis, plant = read_basis(connection, [day], horizon_days), outset.plant
    if not basis.links_dates or day in basis.made or standing_levelling(connection, basis):
        return False
    dues = {code: one.units for code, one in demand_on(plant, day, rows_on(connection, day)).cells.items()}
    if any(one.demand != dues.get(one.cell, 0) for one in outset.standing.latest.plan.cells):
        return False
    if any(cell.code not in row.targets for cell in plant.cells if cell.carry_over and cell.code in dues):
        return False
    if opens_with(basis, row, opening_on(connection, day)):
        return True
    # The dates before it may have been levelled and not yet planned.
    rows = levelled_between(connection, basis.dates[0], day)
    earlier = {other: digest for other, digest in basis.digests.items() if other < day}
    return (
        {one.date: one.basis for one in rows[:-1]} == earlier
        and opens_with(basis, rows[0], basis.opening)
        and opens_with(basis, row, {code: target.opening for code, target in row.targets.items()})
    )
