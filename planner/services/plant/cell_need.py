"""What one cell takes over the stored forecast, on its own, with whole shifts and enough people."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from math import ceil

from sqlalchemy import Connection

from planner.balancing.ladder import ladders
from planner.domain import limits
from planner.domain.cell import Cell
from planner.domain.demand import Demand, demand_on, mixed_line
from planner.domain.plan import CellPlan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.store.forecasts import forecast_dates, rows_on


@dataclass(frozen=True)
class Need:
    """`headcounts` is the shifts worked with each crew; `least_headcounts`, the same with no idle time."""

    operator_shifts: int
    shortfall: int
    headcounts: Counter[int]
    least_headcounts: Counter[int]

    @property
    def cost(self) -> tuple[int, int]:
        return self.shortfall, self.operator_shifts


def coming_demands(connection: Connection, plant: Plant, code: str) -> list[Demand]:
    """The cell's own demand on each date that has any, from today on."""
    dates = forecast_dates(connection, plant.today())[: limits.DAYS_PER_REQUEST]
    parts = ((day, demand_on(plant, day, rows_on(connection, day)).cells.get(code)) for day in dates)
    return [Demand(day, {code: part}) for day, part in parts if part and part.units]


def need_of(plant: Plant, cell: Cell, demands: Sequence[Demand], progress: Progress) -> Need:
    from planner.staffing.day import plan_day

    uses = ((product, [use for use in product.cells if use.cell == cell.code]) for product in plant.products)
    products = tuple(replace(product, cells=tuple(own)) for product, own in uses if own)
    alone = Plant(plant.timezone, plant.shifts, (cell,), plant.closed_dates, products=products)
    balanced = cache(lambda line: ladders(line, cell.max_operators))
    days = []
    for done, demand in enumerate(demands):
        progress("Weighing the order on the forecast", done, len(demands))
        line = mixed_line(alone, cell, demand.cells[cell.code])
        days.append(plan_day(alone, demand, ladders={cell.code: balanced(line)}).cells[0])
    return Need(
        operator_shifts=sum(run.operators for day in days for run in day.runs),
        shortfall=sum(day.shortfall for day in days),
        headcounts=Counter(run.operators for day in days for run in day.runs),
        least_headcounts=Counter(crew for day in days for crew in _least_crews(cell, day)),
    )


def _least_crews(cell: Cell, day: CellPlan) -> Iterator[int]:
    """The day's crews, less one from the largest for as long as the manual work would still fit."""
    crews = [run.operators for run in day.runs]
    needed_ms = ceil(day.demand * day.line.work_ms / Fraction(cell.efficiency))
    while crews and max(crews) > 1:
        largest = crews.index(max(crews))
        offered_ms = sum(crew * run.net_ms for crew, run in zip(crews, day.runs, strict=True))
        if offered_ms - day.runs[largest].net_ms < needed_ms:
            break
        crews[largest] -= 1
    yield from crews
