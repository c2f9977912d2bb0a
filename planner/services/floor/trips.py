"""A route through two cells, with each cell as it is crewed meanwhile."""

from dataclasses import dataclass
from datetime import datetime

from planner.balancing.handovers import hand_overs
from planner.domain.balance import Balance, HandOver, Route
from planner.domain.plan import CellPlan, Plan, Run, SharedCell, SharedRoute
from planner.domain.workday import Duty


@dataclass(frozen=True)
class Stop:
    """On each trip the person makes `parts` here, and up to as many wait at each of their hand-overs."""

    duty: Duty
    parts: int

    @property
    def route(self) -> Route:
        return self.duty.assignment.route

    @property
    def balance(self) -> Balance:
        return balance_in(self.duty.cell, self.duty.run)

    @property
    def hand_overs(self) -> list[HandOver]:
        passes = hand_overs(self.duty.cell.line, self.balance)
        return [one for one in passes if self.duty.number in (one.from_route, one.to_route)]


@dataclass(frozen=True)
class Trip:
    """The person's home is the first stop. `walk_ms` is one way."""

    start: datetime
    end: datetime
    trip_ms: int
    walk_ms: int
    stops: tuple[Stop, ...]


def balance_in(cell: CellPlan, run: Run) -> Balance:
    return Balance(cell.line.layout, run.cycle_ms, tuple(one.route for one in run.assignments))


def trips(plan: Plan) -> list[Trip]:
    return [_trip(plan, shared, shared.start) for shared in plan.shared_routes]


def trip_of(plan: Plan, duty: Duty) -> Trip | None:
    """The route through two cells that a duty is part of. The rest of the crew have routes of their own."""
    cell, run = duty.cell, duty.run
    for shared in plan.shared_routes if duty.assignment.sharing else ():
        if shared.start < run.end and run.start < shared.end and cell.cell in (c.cell for c in shared.cells):
            return _trip(plan, shared, max(shared.start, run.start))
    return None


def _trip(plan: Plan, shared: SharedRoute, moment: datetime) -> Trip:
    stops = tuple(_stop(plan, part, moment) for part in shared.cells)
    return Trip(shared.start, shared.end, shared.trip_ms, shared.walk_ms, stops)


def _stop(plan: Plan, part: SharedCell, moment: datetime) -> Stop:
    cell = next(one for one in plan.cells if one.cell == part.cell)
    runs = [run for run in cell.runs if run.sharer]
    run = next((run for run in runs if moment < run.end), runs[-1])
    number, own = next((number, one) for number, one in enumerate(run.assignments, 1) if one.sharing)
    return Stop(Duty(cell, run, number, own), part.parts)
