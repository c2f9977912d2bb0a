"""The contents of the printed sheets: a cell's combination chart, and an operator's card."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import segno
from markupsafe import Markup

from planner.domain.balance import Balance, Route, numbered
from planner.domain.line import Line
from planner.domain.plan import Assignment, CellPlan, Plan, Run
from planner.domain.workday import Duty, Workday, workdays
from planner.services.floor.posts import Post, is_brief, posts
from planner.services.floor.published import Making
from planner.services.floor.trips import Trip, balance_in, trip_of
from planner.web.drawings.combination import NamedRoute, combination, trip_chart
from planner.web.drawings.floor import cell_floor
from planner.web.drawings.two_cells import two_cells
from planner.web.local import clock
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
class Place:
    """What someone does in one cell. `products` are the cell's in the whole day."""

    duty: Duty
    units: int
    products: Sequence[tuple[str, str, int]]


@dataclass(frozen=True)
class Entry:
    """Of a card or a phone. `move` says how to get there. It has two `places` where they make a `trip`."""

    post: Post
    move: str
    places: Sequence[Place]
    trip: Trip | None = None


def chart_of(
    cell: str, name: str, line: Line, balance: Balance, takt_ms: Fraction | None, runs: Sequence[Run] = ()
) -> Chart:
    crew = runs[0].assignments if runs else [Assignment(None, route) for route in balance.routes]
    pages: list[list[NamedRoute]] = [[]]
    for route, number in numbered(balance.routes).items():
        if pages[-1] and sum(len(one.route.stations) + 1 for one in pages[-1]) + len(route.stations) >= _ROWS:
            pages.append([])
        team = [one for one in crew if one.route == route]
        who = ", ".join(one.name or one.operator for one in team if one.operator)
        pages[-1].append(NamedRoute(number, who or _route_name(number, route), route, team[0].sharing))
    drawn = [combination(line, routes, balance.cycle_ms, takt_ms) for routes in pages]
    return Chart(cell, name, balance, takt_ms, runs, cell_floor(line, balance, width=_on_paper(line)), drawn)


def _route_name(first: int, route: Route) -> str:
    if route.shared_by == 1:
        return say("Route {number}", number=first)
    return say("Routes {first} to {last}", first=first, last=first + route.shared_by - 1)


def charts(cell: CellPlan, shift: str | None) -> Iterator[Chart]:
    """One for each crew; one that comes back after a break keeps its sheet, a brief one has none."""
    crews: dict[object, list[Run]] = {}
    for run in (run for run in cell.runs if shift in (None, run.shift)):
        crews.setdefault((run.shift, run.assignments), []).append(run)
    for runs in [runs for runs in crews.values() if not is_brief(runs)] or crews.values():
        chart = chart_of(cell.cell, cell.name, cell.line, balance_in(cell, runs[0]), cell.takt_ms, runs)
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
        if one.operator is None and not (one.sharing and not one.sharing.at_home)
    )
    return [*(day for day in workdays(plan).values() if day.duties), *nameless]


def entries(making: Making, workday: Workday) -> list[Entry]:
    found: list[Entry] = []
    for post in posts(workday.duties):
        move = _move(making, found[-1].post, post) if found else _start(workday, post)
        trip = trip_of(making.plan, post.duty)
        # The day's products are said once for each cell.
        known = {place.duty.cell.cell for one in found for place in one.places}
        places = [
            Place(
                duty,
                making.units(duty.cell, post.start, post.end),
                [] if duty.cell.cell in known else _products(making, duty.cell),
            )
            for duty in ([stop.duty for stop in trip.stops] if trip else [post.duty])
        ]
        found.append(Entry(post, move, places, trip))
    return found


def _products(making: Making, cell: CellPlan) -> list[tuple[str, str, int]]:
    names = making.plant.product_by_code
    return [
        (code, names[code].name if code in names else "", units)
        for code, units in making.products(cell).items()
    ]


def qr_code(address: str) -> Markup:
    """Drawn in the page, so that printing a hundred cards fetches nothing."""
    code = segno.make(address, error="m", micro=False)
    return Markup(code.svg_inline(omitsize=True, svgclass=None, lineclass=None, light="#fff"))


def _start(workday: Workday, first: Post) -> str:
    came = [move.from_cell for move in workday.transfers if move.at <= first.start]
    cell = first.duty.cell.cell
    return say("You start in {cell}, not in your home cell {home}.", cell=cell, home=came[0]) if came else ""


def _move(making: Making, left: Post, joined: Post) -> str:
    """Not every move falls in a break."""
    cell, time = joined.duty.cell.cell, clock(left.end)
    if cell == left.duty.cell.cell:
        return ""
    shifts = (shift for shift in making.shifts if shift.code == left.duty.run.shift)
    if any(one.end == left.end for shift in shifts for one in shift.stretches[:-1]):
        return say("In the break at {time}, go to {cell}.", time=time, cell=cell)
    return say("At {time}, go to {cell}.", time=time, cell=cell)


def entry_floor(entry: Entry, width: int | None = None) -> Markup:
    if entry.trip:
        return trip_floor(entry.trip)
    duty, line = entry.post.duty, entry.post.duty.cell.line
    return cell_floor(line, balance_in(duty.cell, duty.run), only=duty.number, width=width or _on_paper(line))


def trip_floor(trip: Trip) -> Markup:
    return two_cells(trip, width=1000)


def entry_chart(entry: Entry) -> Markup:
    if entry.trip:
        return trip_chart(entry.trip)
    duty, route = entry.post.duty, entry.post.duty.assignment.route
    first = numbered(one.route for one in duty.run.assignments)[route]
    named = NamedRoute(first, _route_name(first, route), route)
    return combination(duty.cell.line, [named], duty.run.cycle_ms, duty.cell.takt_ms, height=380)


def _on_paper(line: Line) -> int:
    """The width to lay a cell out in. A sheet has little height to spare, so a long line gets long rows."""
    return max(900, 31 * len(line.stations))
