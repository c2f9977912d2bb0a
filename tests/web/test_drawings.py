"""The drawings' geometry, read back from their SVG."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations, pairwise
from random import Random

import pytest

from planner.balancing.ladder import balance, balance_of
from planner.domain.balance import Route
from planner.domain.line import Line, Station, Walking
from planner.services.floor.trips import trips
from planner.staffing.day import plan_day
from planner.web.drawings.arrangement import arrange
from planner.web.drawings.combination import NamedRoute, combination, trip_chart
from planner.web.drawings.floor import cell_floor
from planner.web.drawings.precedence import precedence
from planner.web.drawings.staircase import staircase
from planner.web.drawings.svg import fit, text_width
from planner.web.drawings.two_cells import two_cells
from planner.web.drawings.yamazumi import yamazumi
from planner.web.standard_work import chart_of
from planner.web.wording import blocks
from tests.staffing.plants import cell, demand
from tests.staffing.test_as_built import linked, with_station
from tests.web.visitors import parse


def line_of(count):
    random = Random(count)
    return Line(tuple(Station(f"P{n}", random.randint(3, 30) * 1000) for n in range(1, count + 1)), Walking())


def numbers(element, *names):
    return [float(element.attributes[name]) for name in names]


def assert_apart_and_inside(drawn, look):
    _, _, width, height = map(float, drawn.all("svg", "drawing")[0].attributes["viewbox"].split())
    boxes = [numbers(box, "x", "y", "width", "height") for box in drawn.all("rect", look)]
    assert all(x >= 0 and y >= 0 and x + w <= width and y + h <= height for x, y, w, h in boxes)
    for (x, y, w, h), (x2, y2, w2, h2) in combinations(boxes, 2):
        assert x + w <= x2 or x2 + w2 <= x or y + h <= y2 or y2 + h2 <= y
    return boxes


@pytest.mark.parametrize("layout", ["U", "L"])
@pytest.mark.parametrize(("stations", "crew"), [(1, 1), (2, 1), (2, 2), (7, 3), (45, 1), (45, 14), (111, 27)])
def test_a_cell_has_each_station_once_and_a_numbered_loop_for_each_route(layout, stations, crew):
    line = line_of(stations)
    balanced = balance(line, layout, crew)
    drawn = parse(cell_floor(line, balanced))
    assert len(assert_apart_and_inside(drawn, "tinted")) == stations
    assert [disc.text for disc in drawn.all("g", "disc")] == [str(n) for n in range(1, crew + 1)]
    groups = [group for group in drawn.all("g", "op") if group.all(look="loop")]
    assert [tuple(code.text for code in group.all("text", "code")) for group in groups] == [
        route.stations for route in balanced.routes
    ]
    owner = {code: number for number, route in enumerate(balanced.routes) for code in route.stations}
    assert len(drawn.all(look="handover")) == sum(owner[a] != owner[b] for a, b in pairwise(line.order))


def test_a_loop_s_arrows_run_with_the_part():
    line = line_of(4)
    heads = parse(cell_floor(line, balance(line, "U", 1))).all("path", "solid")
    # Right along the way in, down the bend, left along the way out, and up to the start.
    assert [head.attributes["transform"].split("rotate")[1] for head in heads] == [
        "(0)",
        "(90)",
        "(180)",
        "(-90)",
    ]


def test_a_loop_steps_round_the_routes_that_it_passes_on_one_side():
    line = line_of(14)
    nested = balance_of(line, "U", [range(7, 14), [0, 6], [1, 5], [2, 3, 4]])
    outlines = (
        loop.attributes["d"][1:-1].split("L") for loop in parse(cell_floor(line, nested)).all(look="loop")
    )
    depths = [max(float(corner.split()[1]) for corner in outline) for outline in outlines]
    # A band is 26 wide, so each is clear of the next.
    assert all(outer - inner > 26 for outer, inner in pairwise(depths))


def test_the_yamazumi_stacks_work_and_walk_to_scale():
    # 10 s + 20 s and 2 × 5 m at 1 m/s make 40 s, against a takt of 50 s.
    line = Line((Station("a", 10_000), Station("b", 20_000)), Walking(pitch_m=Decimal(5)), "L")
    alone = balance(line, "L", 1)
    drawn = parse(yamazumi(line, alone, Fraction(50_000)))
    (base,), (takt,) = (numbers(drawn.all("line", look)[0], "y1") for look in ("axis", "takt"))
    heights = [numbers(box, "height")[0] / (base - takt) for box in drawn.all("rect")]
    assert heights == pytest.approx([0.2, 0.4, 0.2], abs=0.005)
    assert "Takt 5,000 s is above the chart" in parse(yamazumi(line, alone, Fraction(5_000_000))).text


def test_the_demand_line_passes_between_the_steps_that_miss_and_meet_it():
    drawn = parse(staircase({"U": [100, 300], "L": [100, 200]}, 250, 2))
    (wanted,) = numbers(drawn.all("line", "takt")[0], "y1")
    u, line = (
        float(drawn.all("path", f"stairs-{one}")[0].attributes["d"].split("V")[-1].split("H")[0])
        for one in "UL"
    )
    assert wanted == pytest.approx((u + line) / 2, abs=0.2) and u < line


def test_the_combination_chart_times_work_walk_machine_and_wait():
    # a 0–10, walk to 12, b 12–22, walk to 24. b's machine runs 22–42 of a 30 s cycle: to 12 in the next.
    line = Line((Station("a", 10_000), Station("b", 10_000, 20_000)), Walking(pitch_m=Decimal(2)), "L")
    alone = balance(line, "L", 1)
    drawn = parse(
        combination(line, [NamedRoute(1, "Route 1", alone.routes[0])], alone.cycle_ms, Fraction(40_000))
    )
    (zero,), (takt,) = (
        numbers(drawn.all("rect", "solid")[0], "x"),
        numbers(drawn.all("line", "takt")[0], "x1"),
    )

    def seconds(*xs):
        return [round((x - zero) / (takt - zero) * 40) for x in xs]

    bars = (numbers(bar, "x", "width") for look in ("solid", "wait") for bar in drawn.all("rect", look))
    assert [seconds(x, x + width) for x, width in bars] == [[0, 10], [12, 22], [24, 30]]
    assert [seconds(*numbers(run, "x1", "x2")) for run in drawn.all("line", "machine")] == [[22, 30], [0, 12]]


def test_a_cell_too_large_for_one_sheet_goes_on_to_the_next():
    line = line_of(111)
    pages = chart_of("A", "", line, balance(line, "U", 20), None).pages
    assert len(pages) == 3 and sum(len(parse(page).all("rect", "solid")) for page in pages) == 111


def test_the_precedence_graph_puts_each_station_right_of_its_predecessors():
    random = Random(1)
    after = [tuple({f"P{random.randrange(n)}" for _ in range(2)}) if n else () for n in range(40)]
    line = Line(tuple(Station(f"P{n}", 1000, after=own) for n, own in enumerate(after)))
    drawn = parse(precedence(line))
    left = dict(zip(line.order, (box[0] for box in assert_apart_and_inside(drawn, "node")), strict=True))
    assert all(left[before] < left[station.code] for station in line.stations for before in station.after)
    assert len(drawn.all(look="flow-head")) == sum(map(len, after))


def test_the_map_keeps_neighbours_side_by_side():
    grid = [
        (f"{n}", f"{n + step}")
        for n in range(12)
        for step in (1, 4)
        if n + step < 12 and (step == 4 or n % 4 < 3)
    ]
    chain = list(pairwise(["0", "7", "3", "11", "5", "1", "9", "4", "10", "2", "8", "6"]))
    for links in (grid, chain):
        at = arrange(tuple(map(str, range(12))), tuple(links))
        assert len(set(at.values())) == 12
        assert all(abs(at[a][0] - at[b][0]) + abs(at[a][1] - at[b][1]) == 1 for a, b in links)


def test_long_codes_are_shortened_but_still_told_apart():
    short = [fit(f"Assembly-station-{n}", 60, 12, keep_end=True) for n in (11, 12)]
    assert short[0] != short[1] and all(text_width(code, 12) <= 60 for code in short)
    assert blocks(["P1", "P2", "P3", "P4", "P8", "P9"], line_of(9)) == "P1 … P4, P8, P9"


TRIPLED = Line((Station("a", 30_000), Station("b", 90_000, copies=3), Station("c", 30_000)), layout="L")


def test_a_team_has_one_loop_and_one_bar_and_copies_are_stacked():
    five = balance(TRIPLED, "L", 5)
    floor, bars = parse(cell_floor(TRIPLED, five, only=3)), parse(yamazumi(TRIPLED, five, None))
    for drawn in (floor, bars):
        assert [disc.text for disc in drawn.all("g", "disc")] == ["1", "2–4", "5"]
    assert [group.all("text", "code")[0].text for group in floor.all("g", "faded")] == ["a", "c"]
    assert len({bar.attributes["height"] for bar in bars.all("rect", "tinted")}) == 1
    for drawn in (floor, parse(precedence(TRIPLED))):
        assert len(drawn.all("rect", "copy")) == 2 and "×3" in drawn.text


def spans(drawn, look, line_s):
    """Each bar or machine run in seconds, where the last `cycle` line stands at `line_s`."""
    (zero,), (end,) = (
        numbers(drawn.all("line", "grid")[0], "x1"),
        numbers(drawn.all("line", "cycle")[-1], "x1"),
    )
    bars = [(x, x + width) for x, width in (numbers(bar, "x", "width") for bar in drawn.all("rect", look))]
    runs = [numbers(run, "x1", "x2") for run in drawn.all("line", look)]
    return [tuple(round((x - zero) / (end - zero) * line_s) for x in span) for span in bars + runs]


def test_a_team_s_round_takes_a_cycle_for_each_person_at_the_slowest_pace():
    line = Line((Station("a", 20_000), Station("b", 15_000)), caravan=2)
    route = Route(("a", "b"), 70_000, shared_by=2, pace=Decimal("0.5"))
    drawn = parse(combination(line, [NamedRoute(1, "Two", route)], 40_000, None))
    assert (spans(drawn, "solid", 40), spans(drawn, "wait", 40)) == ([(0, 40), (40, 70)], [(70, 80)])


def test_a_copied_machine_runs_through_several_cycles():
    line = Line((Station("a", 10_000, 80_000, copies=3),))
    drawn = parse(combination(line, [NamedRoute(1, "One", Route(("a",), 10_000))], 30_000, None))
    assert spans(drawn, "machine", 30) == [(10, 30), (0, 30), (0, 30)]


def test_a_trip_s_chart_waits_for_the_machine_between_parts():
    # Two parts of 30 s on a machine that takes 20 s more, a walk of 4 s, a part of 40 s, and the walk back.
    slow = with_station(cell("A", 30), 0, machine_ms=20_000)
    (trip,) = trips(plan_day(linked(slow, cell("B", 40), batch=2), demand(A=421, B=210)))
    drawn = parse(trip_chart(trip))
    assert spans(drawn, "solid", 128) == [(0, 30), (50, 80), (84, 124)]
    assert spans(drawn, "wait", 128) == [(30, 50)]


@pytest.mark.parametrize("layouts", ["UU", "UL", "LU", "LL"])
@pytest.mark.parametrize("times", [(5, 30, 30, 5), (5, 30, 30, 30), (30, 30, 30, 5), (5, *[30] * 28, 5)])
def test_two_cells_face_each_other_with_the_shared_route_between(layouts, times):
    cells = (cell(code, *times, layout=layout) for code, layout in zip("AB", layouts, strict=True))
    (trip,) = trips(plan_day(linked(*cells), demand(A=900, B=900)))
    drawn = parse(two_cells(trip))
    own = [
        one
        for one in drawn.all("g", "op")
        if one.all(look="station") and "faded" not in one.attributes["class"]
    ]
    left, right = ([numbers(box, "x")[0] for box in group.all("rect", "tinted")] for group in own)
    others = [
        numbers(box, "x")[0] for group in drawn.all("g", "faded") for box in group.all("rect", "tinted")
    ]
    (width,) = numbers(drawn.all("svg", "drawing")[0], "width")
    assert 0 <= min(left) <= max(left) < min(right) <= max(right) < width <= 1340
    assert not [x for x in others if max(left) < x < min(right)]
    assert drawn.text.count("up to 1 waiting") == sum(len(stop.hand_overs) for stop in trip.stops) >= 2
