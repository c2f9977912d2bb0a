"""The contents of the printed sheets: a cell's combination chart, and an operator's card."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import segno
from markupsafe import Markup

from planner.domain.balance import Balance
from planner.domain.line import Line
from planner.domain.plan import CellPlan, Plan, Run
from planner.domain.workday import Duty, Workday, workdays
from planner.services.floor.posts import Post, is_brief, posts
from planner.services.floor.published import Making
from planner.web.drawings.combination import NamedRoute, combination
from planner.web.drawings.floor import cell_floor
from planner.wording import say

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


@dataclass(frozen=True)
class Entry:
    """Of a card or a phone. `move` says how to get there, and `products` are the cell's in the whole day."""

    post: Post
    move: str
    units: int
    products: Sequence[tuple[str, str, int]]


def chart_of(
    cell: str, name: str, line: Line, balance: Balance, takt_ms: Fraction | None, runs: Sequence[Run] = ()
) -> Chart:
    people = [one.name or one.operator for one in runs[0].assignments] if runs else [None] * balance.operators
    pages: list[list[NamedRoute]] = [[]]
    for number, (route, who) in enumerate(zip(balance.routes, people, strict=True), 1):
        if pages[-1] and sum(len(one.route.stations) + 1 for one in pages[-1]) + len(route.stations) >= _ROWS:
            pages.append([])
        pages[-1].append(NamedRoute(number, who or say("Route {number}", number=number), route))
    drawn = [combination(line, routes, balance.cycle_ms, takt_ms) for routes in pages]
    return Chart(cell, name, balance, takt_ms, runs, cell_floor(line, balance, width=_on_paper(line)), drawn)


def charts(cell: CellPlan, shift: str | None) -> Iterator[Chart]:
    """One for each crew; one that comes back after a break keeps its sheet, a brief one has none."""
    crews: dict[object, list[Run]] = {}
    for run in (run for run in cell.runs if shift in (None, run.shift)):
        crews.setdefault((run.shift, run.assignments), []).append(run)
    for runs in [runs for runs in crews.values() if not is_brief(runs)] or crews.values():
        chart = chart_of(cell.cell, cell.name, cell.line, _balance(cell, runs[0]), cell.takt_ms, runs)
        yield replace(chart, note=pace_note(cell, runs[0]))


def pace_note(cell: CellPlan, run: Run) -> str:
    """On the floor, a cycle past the takt line reads as falling behind, so a sheet says whether it is."""
    if cell.takt_ms is None or run.cycle_ms <= cell.takt_ms:
        return ""
    if cell.shortfall:
        return say(
            "The cycle is over takt: the day is planned {short:n} short of {target:n}.",
            short=cell.shortfall,
            target=cell.target,
        )
    return say("Takt is the average of the day. A faster crew at another time makes up for this one.")


def crew_days(plan: Plan) -> list[Workday]:
    """Everyone at work. In a plant without operators, each route of each run stands for a person."""
    nameless = (
        Workday(
            "", say("Route {number}", number=number), "working", run.shift, (Duty(cell, run, number, one),)
        )
        for cell in plan.cells
        for run in [run for run in cell.runs if not is_brief([run])] or cell.runs
        for number, one in enumerate(run.assignments, 1)
        if one.operator is None
    )
    return [*(day for day in workdays(plan).values() if day.duties), *nameless]


def entries(making: Making, workday: Workday) -> list[Entry]:
    found: list[Entry] = []
    for post in posts(workday.duties):
        cell = post.duty.cell
        move = _move(making, found[-1].post, post) if found else _start(workday, post)
        # The day's products are said once for each cell.
        known = any(one.post.duty.cell.cell == cell.cell for one in found)
        names = making.plant.product_by_code
        products = [
            (code, names[code].name if code in names else "", units)
            for code, units in ({} if known else making.products(cell)).items()
        ]
        found.append(Entry(post, move, making.units(cell, post.start, post.end), products))
    return found


def qr_code(address: str) -> Markup:
    """Drawn in the page, so that printing a hundred cards fetches nothing."""
    code = segno.make(address, error="m", micro=False)
    return Markup(code.svg_inline(omitsize=True, svgclass=None, lineclass=None, light="#fff"))


def _start(workday: Workday, first: Post) -> str:
    came = [move.from_cell for move in workday.transfers if move.at <= first.start]
    cell = first.duty.cell.cell
    return say("You start in {cell}, not in your home cell {home}.", cell=cell, home=came[0]) if came else ""


def _move(making: Making, left: Post, joined: Post) -> str:
    """Not every move falls in a break, and a route through two cells is no move at all."""
    cell, time = joined.duty.cell.cell, f"{left.end:%H:%M}"
    if cell == left.duty.cell.cell:
        return ""
    if joined.start < left.end:
        return say("On every trip, also work this route in {cell}.", cell=cell)
    shifts = (
        shift for shift in making.plant.shifts_on(making.demand.date) if shift.code == left.duty.run.shift
    )
    if any(one.end == left.end for shift in shifts for one in shift.stretches[:-1]):
        return say("In the break at {time}, go to {cell}.", time=time, cell=cell)
    return say("At {time}, go to {cell}.", time=time, cell=cell)


def duty_floor(duty: Duty, width: int | None = None) -> Markup:
    line = duty.cell.line
    return cell_floor(line, _balance(duty.cell, duty.run), only=duty.number, width=width or _on_paper(line))


def duty_chart(duty: Duty) -> Markup:
    route = NamedRoute(duty.number, say("Route {number}", number=duty.number), duty.assignment.route)
    return combination(duty.cell.line, [route], duty.run.cycle_ms, duty.cell.takt_ms, height=380)


def _on_paper(line: Line) -> int:
    """The width to lay a cell out in. A sheet has little height to spare, so a long line gets long rows."""
    return max(900, 31 * len(line.stations))


def _balance(cell: CellPlan, run: Run) -> Balance:
    return Balance(cell.line.layout, run.cycle_ms, tuple(one.route for one in run.assignments))
