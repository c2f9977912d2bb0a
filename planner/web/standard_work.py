"""The contents of the printed sheets: a cell's combination chart, and an operator's card."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from markupsafe import Markup

from planner.domain.balance import Balance
from planner.domain.line import Line
from planner.domain.plan import CellPlan, Plan, Run
from planner.domain.plant import Plant
from planner.domain.workday import Duty, Workday, workdays
from planner.web.drawings.combination import NamedRoute, combination
from planner.web.drawings.floor import cell_floor

_ROWS = 64
"""The stations and operators that a sheet holds legibly. A larger cell goes on to another sheet."""


@dataclass(frozen=True)
class Chart:
    """`runs` are those of the plan that it holds for; there are none for a step of the ladder."""

    cell: str
    name: str
    balance: Balance
    takt_ms: Fraction | None
    runs: Sequence[Run]
    floor: Markup
    pages: Sequence[Markup]
    note: str = ""


def chart_of(
    cell: str, name: str, line: Line, balance: Balance, takt_ms: Fraction | None, runs: Sequence[Run] = ()
) -> Chart:
    people = [one.name or one.operator for one in runs[0].assignments] if runs else [None] * balance.operators
    pages: list[list[NamedRoute]] = [[]]
    for number, (route, who) in enumerate(zip(balance.routes, people, strict=True), 1):
        if pages[-1] and sum(len(one.route.stations) + 1 for one in pages[-1]) + len(route.stations) >= _ROWS:
            pages.append([])
        pages[-1].append(NamedRoute(number, who or f"Route {number}", route))
    drawn = [combination(line, routes, balance.cycle_ms, takt_ms) for routes in pages]
    return Chart(cell, name, balance, takt_ms, runs, cell_floor(line, balance, width=_on_paper(line)), drawn)


def charts(cell: CellPlan, shift: str | None) -> Iterator[Chart]:
    """One for each crew of the day; a crew that comes back after a break keeps its sheet."""
    crews: dict[object, list[Run]] = {}
    for run in (run for run in cell.runs if shift in (None, run.shift)):
        crews.setdefault((run.shift, run.assignments), []).append(run)
    for runs in crews.values():
        chart = chart_of(cell.cell, cell.name, cell.line, _balance(cell, runs[0]), cell.takt_ms, runs)
        yield replace(chart, note=pace_note(cell, runs[0]))


def pace_note(cell: CellPlan, run: Run) -> str:
    """On the floor, a cycle past the takt line reads as falling behind, so a sheet says whether it is."""
    if cell.takt_ms is None or run.cycle_ms <= cell.takt_ms:
        return ""
    if cell.shortfall:
        return f"The cycle is over takt: the day is planned {cell.shortfall:,} short of {cell.target:,}."
    return "Takt is the average of the day. A faster crew at another time makes up for this one."


def crew_days(plan: Plan) -> list[Workday]:
    """Everyone at work. In a plant without operators, each route of each run stands for a person."""
    nameless = (
        Workday("", f"Route {number}", "working", run.shift, (Duty(cell, run, number, one),))
        for cell in plan.cells
        for run in cell.runs
        for number, one in enumerate(run.assignments, 1)
        if one.operator is None
    )
    return [*(day for day in workdays(plan).values() if day.duties), *nameless]


def leaving(plant: Plant, day: date, run: Run) -> str:
    """When someone sets off for another cell after this run. Not every move falls in a break."""
    stretches = (
        one for shift in plant.shifts_on(day) if shift.code == run.shift for one in shift.stretches[:-1]
    )
    return ("In the break at" if any(one.end == run.end for one in stretches) else "At") + f" {run.end:%H:%M}"


def duty_floor(duty: Duty, width: int | None = None) -> Markup:
    line = duty.cell.line
    return cell_floor(line, _balance(duty.cell, duty.run), only=duty.number, width=width or _on_paper(line))


def duty_chart(duty: Duty) -> Markup:
    route = NamedRoute(duty.number, f"Route {duty.number}", duty.assignment.route)
    return combination(duty.cell.line, [route], duty.run.cycle_ms, duty.cell.takt_ms, height=380)


def _on_paper(line: Line) -> int:
    """The width to lay a cell out in. A sheet has little height to spare, so a long line gets long rows."""
    return max(900, 31 * len(line.stations))


def _balance(cell: CellPlan, run: Run) -> Balance:
    return Balance(cell.line.layout, run.cycle_ms, tuple(one.route for one in run.assignments))
