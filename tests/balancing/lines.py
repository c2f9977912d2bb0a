"""Small lines, and the design's rules worked out the slow and obvious way."""

from decimal import ROUND_CEILING, Decimal, localcontext
from functools import cache
from itertools import permutations

from hypothesis import strategies as st

from planner.domain.line import Line, Station, Walking, check_order


def chain(*manual_s, **options):
    return Line(tuple(Station(str(k), round(s * 1000)) for k, s in enumerate(manual_s, 1)), **options)


def graph(manual_s, arcs, **options):
    """Stations 1, 2, … with an arc (u, v) wherever u comes before v."""
    stations = (
        Station(str(k), s * 1000, after=tuple(str(u) for u, v in arcs if v == k))
        for k, s in enumerate(manual_s, 1)
    )
    return Line(tuple(stations), **options)


def cycles_s(ladder):
    return [step.cycle_ms / 1000 for step in ladder]


_metres = st.integers(0, 60).map(lambda tenths: Decimal(tenths) / 10)
_walking = st.builds(Walking, _metres, _metres, st.sampled_from([Decimal("0.7"), Decimal(1), Decimal(3)]))


@st.composite
def lines(draw, most=8, least=1, precedence=False, walking=True):
    """Any mix of zero times, machine times, walking and coordinates. A graph is listed in any order."""
    count = draw(st.integers(least, most))
    times = draw(st.sampled_from([st.integers(0, 20_000), st.integers(0, 9).map(lambda s: s * 1000)]))
    machines = draw(st.sampled_from([st.just(0), times]))
    nowhere = st.just((None, None))
    spots = draw(
        st.sampled_from([nowhere, st.tuples(_metres, _metres), nowhere | st.tuples(_metres, _metres)])
    )
    stations = []
    for k in range(count):
        after = (
            draw(st.sets(st.integers(0, k - 1), min_size=k == count - 1, max_size=2))
            if precedence and k
            else ()
        )
        manual = draw(times)
        machine = draw(machines) or int(k == 0 and not manual)
        stations.append(
            Station(f"S{k}", manual, machine, "", tuple(f"S{a}" for a in sorted(after)), *draw(spots))
        )
    listed = draw(st.permutations(stations)) if precedence else stations
    return Line(tuple(listed), draw(st.none() | _walking) if walking else None, draw(st.sampled_from("LU")))


def slow_load(line, layout, places):
    """Manual time plus the closed loop, with long decimals where the product uses integer roots."""
    load = sum(line.stations[place].manual_ms for place in places)
    if line.walking:
        spots = [_spot(line, layout, place) for place in places]
        with localcontext(prec=60):
            for (x, y), (to_x, to_y) in zip(spots, spots[1:] + spots[:1], strict=True):
                ms = ((x - to_x) ** 2 + (y - to_y) ** 2).sqrt() * 1000 / line.walking.speed_m_s
                load += int(ms.to_integral_value(ROUND_CEILING))
    return load


def _spot(line, layout, place):
    station, count = line.stations[place], len(line.stations)
    if layout == line.layout and station.x_m is not None:
        return station.x_m, station.y_m
    if layout == "L" or place < (count + 1) // 2:
        return place * line.walking.pitch_m, Decimal(0)
    return (count - 1 - place) * line.walking.pitch_m, line.walking.aisle_m


def first_routes(layout, left):
    """Every route that the next operator may take from the places left, with what it leaves."""
    for prefix in range(len(left) + 1):
        for suffix in range(prefix, len(left) + 1) if layout == "U" else [len(left)]:
            if route := left[:prefix] + left[suffix:]:
                yield route, left[prefix:suffix]


def slow_cycles(line, layout):
    """The least cycle time of every crew, over all balances."""
    load = cache(lambda route: slow_load(line, layout, route))

    @cache
    def heaviest(left, crew):
        if crew == 1:
            return load(left)
        return min(
            max(load(route), heaviest(rest, crew - 1))
            for route, rest in first_routes(layout, left)
            if len(rest) >= crew - 1
        )

    places = tuple(range(len(line.stations)))
    floor = max(station.manual_ms + station.machine_ms for station in line.stations)
    return [max(floor, heaviest(places, crew + 1)) for crew in places]


def valid_orders(line):
    return [order for order in permutations(line.order) if not any(check_order(line.stations, order))]
