"""The people that each cell needs for a period's own demand. No stock or backlog enters it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from planner.domain.balance import Ladder
from planner.domain.cell import Cell
from planner.domain.components.lead_times import feeding_cells
from planner.domain.demand import CellDemand, Demand, mixed_line, setup_ms
from planner.domain.headcount import periods_of
from planner.domain.line import Line
from planner.domain.plant import Plant
from planner.domain.running import spells
from planner.domain.stock import total
from planner.staffing.problem.clock import Clock
from planner.staffing.problem.workload import Workload

Balance = Callable[[Cell, Line], Ladder]
_NONE = CellDemand(0)


class CellNeed(NamedTuple):
    """`people` are by the dates on which the cell works."""

    people: Mapping[date, int]
    beyond_capacity: int


def cell_need(
    plant: Plant, code: str, dates: Sequence[date], demands: Mapping[date, Demand], balance: Balance
) -> CellNeed:
    """A cell that keeps stock or backlog spreads each week's demand over the week's working time.

    So the `demands` are of whole weeks, also where the period's `dates` begin or end within one.
    """
    cells = {day: cell for day in demands if (cell := plant.on(day).cell_by_code.get(code))}
    wanted = {day: demands[day].cells.get(code, _NONE) for day in cells}
    clocks = {day: Clock(spells(plant.on(day), cell, day)) for day, cell in cells.items()}
    plants = {id(own): own for own in map(plant.on, cells)}.values()
    feeds = any(code in feeding_cells(own) for own in plants)
    if feeds or any(cell.build_ahead_days or cell.carry_over for cell in cells.values()):
        wanted = dict(_spread(wanted, {day: clock.total for day, clock in clocks.items()}))
    # Station times are weighted by the whole period's mix, since every other mix takes a balance of its own.
    mixes = {
        id(own): CellDemand(0, mix=total(*(wanted[day].mix for day in cells if plant.on(day) is own)))
        for own in plants
    }
    lines = {id(own): mixed_line(own, own.cell_by_code[code], mixes[id(own)]) for own in plants}
    people, beyond = dict[date, int](), 0
    for day, cell in ((day, cells[day]) for day in dates if day in cells):
        then, own = plant.on(day), wanted[day]
        if not (clocks[day].total and own.units):
            people |= {day: 0} if clocks[day].total else {}
            beyond += own.units
            continue
        line, setups = lines[id(then)], setup_ms(then, cell, own.mix)
        load = Workload(cell, line, balance(cell, line), own, clocks[day], setup_ms=setups)
        people[day] = sum(load.people_lacking(()).values())
        beyond += load.least_shortfall
    return CellNeed(people, beyond)


def _spread(
    wanted: Mapping[date, CellDemand], net_ms: Mapping[date, int]
) -> Iterator[tuple[date, CellDemand]]:
    """What is tied to a shift stays on its date."""
    for week in _working_weeks(list(wanted), net_ms):
        tied = {day: sum(wanted[day].by_shift.values()) for day in week}
        free, left_ms = sum(wanted[day].units - tied[day] for day in week), sum(net_ms[day] for day in week)
        for day in week:
            own = -(-free * net_ms[day] // left_ms) if left_ms else free
            free, left_ms = free - own, left_ms - net_ms[day]
            yield day, CellDemand(own + tied[day], wanted[day].by_shift, wanted[day].mix)


def _working_weeks(dates: Sequence[date], net_ms: Mapping[date, int]) -> list[list[date]]:
    """A week in which the cell does not work goes with the one beside it."""
    weeks: list[list[date]] = []
    for week in periods_of(dates, "week"):
        if weeks and not all(any(net_ms[day] for day in own) for own in (weeks[-1], week)):
            weeks[-1] += week
        else:
            weeks.append(week)
    return weeks
