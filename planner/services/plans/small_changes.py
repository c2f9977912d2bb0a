"""Whether the stored targets may take in a change of demand without a new search."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from sqlalchemy import Connection

from planner.domain.demand import CellDemand, Demand
from planner.domain.targets import LevelledHorizon
from planner.services.plans.records import opening_on
from planner.services.plans.staleness import conditions_digest, opens_with
from planner.staffing.effort import EFFORT
from planner.store.digests import digest_of
from planner.store.horizon.levellings import LevelledDate
from planner.store.plants import require_plant


class Setting(NamedTuple):
    """Digests of a horizon's input but for the amounts due, as `LevelledHorizon` has them."""

    conditions: str
    mixes: str


def setting_of(connection: Connection, dues: Sequence[Demand]) -> Setting:
    mixes = [
        [str(due.date), code, dict(one.by_shift), sorted(_shares(one))]
        for due in dues
        for code, one in sorted(due.cells.items())
        if one.by_shift or any(one.mix)
    ]
    return Setting(digest_of([conditions_digest(connection, due.date) for due in dues]), digest_of(mixes))


def _shares(due: CellDemand) -> Iterator[tuple[str, str]]:
    whole = sum(due.mix.values())
    return ((product or "", str(Fraction(part) / whole)) for product, part in due.mix.items() if part)


def barely_changed(
    connection: Connection, rows: Sequence[LevelledDate], dues: Sequence[Demand], setting: Setting
) -> LevelledHorizon | None:
    """The stored levelling of these dates, if all that has changed since is a little of their demand.

    Its shortfall is then still the least. So where it has any, the demand may only have grown, and later.
    """
    if len(rows) != len(dues) or len({row.horizon for row in rows}) > 1 or not all(row.basis for row in rows):
        return None
    whole, first = rows[0].whole, rows[0].date
    if whole.conditions != setting.conditions or whole.solver_died:
        return None
    plant = require_plant(connection, [row.date for row in rows]).tables
    if (whole.first, whole.last) != (first, rows[-1].date) or any(plant.on(row.date).levels for row in rows):
        return None
    changes = [
        (row.date, more)
        for row, due in zip(rows, dues, strict=True)
        for code, flow in row.flows.items()
        if (more := (due.cells[code].units if code in due.cells else 0) - (flow.due or 0))
    ]
    short = [row.date for row in rows if any(flow.shortfall for flow in row.flows.values())]
    if short and (whole.mixes != setting.mixes or any(day <= short[-1] or more < 0 for day, more in changes)):
        return None
    changed = whole.changed_units + sum(abs(more) for _, more in changes)
    due_before = [flow.due for row in rows for flow in row.flows.values() if flow.due]
    small = changed <= EFFORT.small_change * sum(due_before)
    worthwhile = changes and len(due_before) >= EFFORT.cell_dates_that_take_long
    if small and worthwhile and opens_with(connection, first, opening_on(connection, first)):
        return replace(whole, changed_units=changed)
    return None
