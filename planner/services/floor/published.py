"""A date's published plan, and as much of what lies behind it as the role may know."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from planner.domain.calendar import WorkedShift
from planner.domain.demand import Demand, demand_on
from planner.domain.errors import ForbiddenError
from planner.domain.output import Output, outputs_of
from planner.domain.plan import CellPlan, Idle, Plan
from planner.domain.plant import Plant
from planner.domain.stoppages import is_in
from planner.domain.week import Listed
from planner.domain.workday import workdays
from planner.domain.working_days import date_at_work
from planner.services.access.rights import may
from planner.services.plant.reads import get_plant
from planner.store.database import Database
from planner.store.forecasts import rows_on
from planner.store.horizon.summaries import outputs_in
from planner.store.plans import StoredPlan, find_roster
from planner.wording import say


def guard_history(plant: Plant, day: date, now: datetime) -> None:
    """Leafing back through the plans would show the days on which someone was missing."""
    if not may("viewer") and day < date_at_work(plant, now):
        raise ForbiddenError.at(
            "date", say("{day:date} is over, and past days take the viewer role", day=day)
        )


@dataclass(frozen=True)
class Making:
    """What a plan has each cell make, and by when."""

    plant: Plant
    plan: Plan
    demand: Demand
    outputs: Mapping[str, Output]
    shifts: Sequence[WorkedShift]
    people: Sequence[Listed] = ()

    def free_at(self, moment: datetime) -> Iterator[Idle]:
        """Those who have a route at some other time, and are there with none now."""
        days, shifts = workdays(self.plan), {shift.code: shift for shift in self.shifts}
        for one in self.people:
            own = days.get(one.operator)
            there = not any(is_in(away, moment) for away in one.away)
            if (
                there
                and own
                and own.duties
                and own.shift in shifts
                and own.is_free(shifts[own.shift], moment)
            ):
                yield Idle(one.operator, own.shift, one.home, one.name)

    def units(self, cell: CellPlan, start: datetime, end: datetime) -> int:
        """Rounded so that the parts of a day add up to what the plan makes."""
        return max(0, self._made_by(cell, end) - self._made_by(cell, start))

    def products(self, cell: CellPlan) -> dict[str, int]:
        """The day's units of each. A plan of the first release has no mix, so it is that of its demand."""
        if cell.products:
            lot = {flow.product: flow.made for flow in cell.products}
        elif cell.runs and cell.runs[-1].mix:
            lot = {product: part * cell.made for product, part in cell.runs[-1].mix}
        elif (due := self.demand.cells.get(cell.cell)) and due.units == cell.demand and cell.demand:
            lot = {product: part * cell.made / cell.demand for product, part in due.mix.items()}
        else:
            return {}
        return {code: round(part) for code, part in lot.items() if code and round(part)}

    def _made_by(self, cell: CellPlan, at: datetime) -> int:
        if at >= max(run.end for run in cell.runs):
            return cell.made
        return min(cell.made, self.outputs.get(cell.cell, Output()).made_by(at))


def making_of(db: Database, stored: StoredPlan) -> Making:
    plant, day = get_plant(db, [stored.plan.date]).on(stored.plan.date), stored.plan.date
    with db.read() as connection:
        demand = demand_on(plant, day, rows_on(connection, day))
        outputs = outputs_in(connection, day, stored.revision.revision)
        roster = find_roster(connection, stored.revision)
    shifts = roster.shifts if roster else plant.shifts_on(day)
    # An earlier release stored no outputs with its plans.
    outputs = outputs or outputs_of(plant, stored.plan, demand, {})
    return Making(plant, stored.plan, demand, outputs, shifts, roster.people if roster else ())
