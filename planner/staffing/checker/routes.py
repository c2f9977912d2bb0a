"""The rules on routes: their shape, their loads and their walks."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import ceil, isqrt

from planner.domain.demand import mixed_line
from planner.domain.line import Line
from planner.staffing.checker.case import Case, Faults


def routes_cover_each_station_once(case: Case) -> Faults:
    for cell, run in case.runs:
        routes = [one.route.stations for one in run.assignments]
        if not all(routes) or sorted(code for route in routes for code in route) != sorted(cell.line.order):
            yield cell.code, f"the routes at {run.start} must each hold a station, and every station once"


def routes_follow_the_layout(case: Case) -> Faults:
    """On L a route is one block of the order; on U, a prefix and a suffix of what the ones before leave."""
    for cell, run in case.coming:
        left = list(cell.line.order)
        for stations in (list(one.route.stations) for one in run.assignments):
            count = len(stations)
            fronts = range(count + 1) if cell.layout == "U" else [count]
            front = next((n for n in fronts if left[:n] + left[len(left) - count + n :] == stations), None)
            if front is None:
                yield cell.code, f"the route {' '.join(stations)} does not fit a line of shape {cell.layout}"
                break
            left = left[front : len(left) - count + front]


def loads_and_cycles_add_up(case: Case) -> Faults:
    for cell_plan in case.plan.cells:
        code = cell_plan.cell
        line = mixed_line(case.plant, case.plant.cell_by_code[code], case.demand.cells.get(code))
        if cell_plan.line != line:
            yield code, "was planned with other stations or times than the day's"
        manual = {station.code: station.manual_ms for station in line.stations}
        leg_ms = _leg_timer(line)
        for run in filter(case.is_coming, cell_plan.runs):
            cycle_ms = max(station.manual_ms + station.machine_ms for station in line.stations)
            for route in (one.route for one in run.assignments):
                stations = route.stations
                work = sum(manual[station] for station in stations)
                legs = tuple(map(leg_ms, stations, stations[1:] + stations[:1])) if line.walking else ()
                if (route.manual_ms, route.legs_ms) != (work, legs):
                    yield code, f"the route {' '.join(stations)} takes {work} ms of work and {legs} of walks"
                cycle_ms = max(cycle_ms, work + sum(legs))
            if run.cycle_ms != cycle_ms:
                yield code, f"the cycle at {run.start} is {cycle_ms} ms, not {run.cycle_ms}"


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
