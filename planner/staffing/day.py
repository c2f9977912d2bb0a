"""Planning one date: the one function that a caller needs."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import partial
from typing import Any

from planner.domain.balance import Ladders
from planner.domain.components.feeding import FedBooks
from planner.domain.components.lead_times import linked_cells
from planner.domain.demand import Demand
from planner.domain.levelling import with_levelling_gap
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.turns import Turns
from planner.staffing.levelling import level
from planner.staffing.problem.parts import DayInput
from planner.staffing.targets import staff_targets


def plan_day(
    plant: Plant,
    demand: Demand,
    *,
    ladders: Mapping[str, Ladders] | None = None,
    pins: Sequence[Pin] = (),
    published: Plan | None = None,
    time_limit_s: float = 30,
    progress: Progress = silent,
    shortfall_only: bool = False,
    replan_from: datetime | None = None,
    history: Sequence[Turns] = (),
    people_only: bool = False,
) -> Plan:
    """The best plan, or the best found in the time. Either way it has passed the checker.

    `ladders` are by cell, for the day's mix; those not given are computed. A trial needs no more than the
    least shortfall (`shortfall_only`) or the fewest people (`people_only`), and `optimal` is then about that.
    With `replan_from`, the `published` plan is kept up to that moment. `progress` is called several times a
    second, and stops the planning by raising. The `history` of earlier dates shares out overtime, spare days
    and transfers, and its overtime counts towards the limits on working time. Unless the last days had
    overtime, it is not read until the search is over.

    Where cells feed each other and have no targets yet, the date is levelled as a horizon of its own.
    """
    given = DayInput(demand, ladders, pins, published, replan_from, history)
    staff = partial(
        staff_targets,
        plant,
        time_limit_s=time_limit_s,
        progress=progress,
        shortfall_only=shortfall_only,
        people_only=people_only,
    )
    linked = linked_cells(plant.on(demand.date)) & demand.cells.keys()
    if all(isinstance(demand.cells[code].books, FedBooks) for code in linked):
        return staff(given)
    found = level(plant, [given], time_limit_s=time_limit_s, progress=progress, plan=staff)
    (plan,) = found.plans
    return with_levelling_gap(plan) if found.figures.may_be_less_short(found.bounds) else plan


def plan_input(plant: Plant, given: DayInput, **options: Any) -> Plan:
    """`plan_day`, for a caller that holds a date's input as one."""
    return plan_day(plant, **vars(given), **options)
