"""The rules on routes: their shape, their loads and their walks."""

from collections.abc import Callable, Collection
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import groupby
from math import ceil, isqrt

from planner.domain.balance import Route
from planner.domain.demand import mixed_line
from planner.domain.line import Line
from planner.domain.plan import Run
from planner.staffing.checker.case import Case, Faults
from planner.staffing.checker.products import demand_left


def _walked(run: Run) -> list[Route]:
    """Each route once. Those who share one stand together."""
    return [route for route, _ in groupby(one.route for one in run.assignments)]


def routes_cover_each_station_once(case: Case) -> Faults:
    for cell, run in case.runs:
        routes = [route.stations for route in _walked(run)]
        if not all(routes) or sorted(code for route in routes for code in route) != sorted(cell.line.order):
            yield cell.code, f"the routes at {run.start} must each hold a station, and every station once"


def routes_follow_the_layout(case: Case) -> Faults:
    """On L a route is one block of the order; on U, a prefix and a suffix of what the ones before leave."""
    for cell, run in case.coming:
        left = list(cell.line.order)
        for stations in (list(route.stations) for route in _walked(run)):
            count = len(stations)
            fronts = range(count + 1) if cell.layout == "U" else [count]
            front = next((n for n in fronts if left[:n] + left[len(left) - count + n :] == stations), None)
            if front is None:
                yield cell.code, f"the route {' '.join(stations)} does not fit a line of shape {cell.layout}"
                break
            left = left[front : len(left) - count + front]


def routes_are_shared_only_where_allowed(case: Case) -> Faults:
    """By at most the cell's caravan, or the copies of each of the route's stations."""
    for cell, run in case.coming:
        for route, same in groupby(one.route for one in run.assignments):
            people, named = len(list(same)), " ".join(route.stations)
            copies = min(cell.station_by_code[code].copies for code in route.stations)
            if people != route.shared_by:
                yield cell.code, f"the route {named} has {people} on it, not {route.shared_by}"
            elif people > cell.caravan and people > copies:
                yield cell.code, f"the route {named} has no room for {people}"


def loads_and_cycles_add_up(case: Case) -> Faults:
    for cell_plan in case.plan.cells:
        code = cell_plan.cell
        line = mixed_line(case.plant, case.plant.cell_by_code[code], demand_left(case, cell_plan))
        if cell_plan.line != line:
            yield code, "was planned with other stations or times than the day's"
        leg_ms = _leg_timer(line)
        for run in filter(case.is_coming, cell_plan.runs):
            cycle_ms, usual_ms, working = 0, 0, case.with_machines(code, line, case.ms(run.end) - 1)
            for route, same in groupby(run.assignments, key=lambda one: one.route):
                stations, people = route.stations, list(same)
                pace = min(case.pace(one.operator, code) for one in people)
                work, machines_ms = timed(working, stations, pace)
                legs = tuple(map(leg_ms, stations, stations[1:] + stations[:1])) if line.walking else ()
                if (route.manual_ms, route.legs_ms, route.pace) != (work, legs, pace):
                    yield code, f"the route {' '.join(stations)} takes {work} ms of work and {legs} of walks"
                round_ms = ceil(Fraction(work + sum(legs), len(people)))
                cycle_ms = max(cycle_ms, machines_ms, round_ms)
                usual_ms = max(usual_ms, timed(line, stations, pace)[1], round_ms)
            if run.usual_cycle_ms != (usual_ms if usual_ms < cycle_ms else None):
                yield code, f"the cycle at {run.start} is {usual_ms} ms with no machine down"
            for sharing in filter(None, (one.sharing for one in run.assignments)):
                if cycle_ms > (by_trip := ceil(Fraction(sharing.trip_ms, max(1, sharing.parts)))):
                    yield (
                        code,
                        f"cannot keep the cycle of {by_trip} ms that its shared route sets at {run.start}",
                    )
                cycle_ms = by_trip
            if run.cycle_ms != cycle_ms:
                yield code, f"the cycle at {run.start} is {cycle_ms} ms, not {run.cycle_ms}"


def timed(line: Line, codes: Collection[str], pace: Decimal) -> tuple[int, int]:
    """The manual work of these stations at a pace, and the least cycle that their machines then allow."""
    own = [
        (ceil(s.manual_ms / Fraction(pace)) if pace < 1 else s.manual_ms, s)
        for s in line.stations
        if s.code in codes
    ]
    return sum(ms for ms, _ in own), max(-(-(ms + s.machine_ms) // s.copies) for ms, s in own)


def _leg_timer(line: Line) -> Callable[[str, str], int]:
    walking, count = line.walking, len(line.stations)
    if walking is None:
        return lambda start, end: 0
    spot: dict[str, tuple[Fraction, Fraction]] = {}
    for k, station in enumerate(line.stations):
        if station.x_m is not None and station.y_m is not None:
            spot[station.code] = Fraction(station.x_m), Fraction(station.y_m)
        elif line.layout == "U" and k >= (count + 1) // 2:
            spot[station.code] = (count - 1 - k) * Fraction(walking.pitch_m), Fraction(walking.aisle_m)
        else:
            spot[station.code] = k * Fraction(walking.pitch_m), Fraction(0)
    ms_a_metre = 1000 / Fraction(walking.speed_m_s)

    @cache
    def leg_ms(start: str, end: str) -> int:
        (x0, y0), (x1, y1) = spot[start], spot[end]
        squared = ceil(((x1 - x0) ** 2 + (y1 - y0) ** 2) * ms_a_metre**2)
        root = isqrt(squared)
        return root + (root * root < squared)

    return leg_ms
