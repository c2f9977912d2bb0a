"""Several people on one route: copies and caravans."""

from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.balancing.free_order import free_ladders
from planner.balancing.handovers import hand_overs
from planner.balancing.ladder import balance, ladder, ladders
from planner.balancing.orders import best_order, reordered
from planner.balancing.scoring import goal_of
from planner.balancing.walker import Walker
from planner.domain.balance import numbered
from planner.domain.errors import InputError
from planner.domain.line import LAYOUTS
from tests.balancing.lines import chain, cycles_s, first_routes, graph, lines, slow_load


def copied(line, *copies):
    return replace(
        line, stations=tuple(replace(s, copies=n) for s, n in zip(line.stations, copies, strict=True))
    )


@st.composite
def shared_lines(draw, **options):
    line = draw(lines(**options))
    copies = [draw(st.sampled_from((1, 1, 2, 3))) for _ in line.stations]
    return replace(copied(line, *copies), caravan=draw(st.sampled_from((1, 1, 2, 3))))


def allowed(line, route):
    return max(line.caravan, min(line.stations[place].copies for place in route))


def slow_cycles(line, layout):
    @cache
    def heaviest(left, crew):
        options = (
            max(-(-slow_load(line, layout, route) // size), heaviest(rest, crew - size))
            for route, rest in first_routes(layout, left)
            for size in range(1, min(crew, allowed(line, route)) + 1)
        )
        return min(options, default=float("inf") if left or crew else 0)

    floor = max(-(-(s.manual_ms + s.machine_ms) // s.copies) for s in line.stations)
    cycles = (heaviest(tuple(range(len(line.stations))), crew) for crew in range(1, 30))
    return [max(floor, cycle) for cycle in cycles if cycle < float("inf")]


def test_three_copies_of_the_slow_station_take_five_people_to_its_third():
    steps = ladders(copied(chain(30, 90, 30, layout="L"), 1, 3, 1))
    assert cycles_s(steps.L) == [150, 120, 90, 45, 30]
    five = steps.L[-1]
    assert [(r.stations, r.shared_by) for r in five.routes] == [(("1",), 1), *[(("2",), 3)] * 3, (("3",), 1)]
    assert (five.idle_ms, five.efficiency, steps.at_bottleneck(five)) == (0, 1, True)
    assert [(h.from_route, h.to_route) for h in hand_overs(steps.line, five)] == [(1, 2), (2, 5)]


def test_a_caravan_shares_the_work_evenly_and_is_used_only_where_it_is_faster():
    # Three equal stations cannot be halved, but two people can follow each other round them.
    two, three = ladder(chain(30, 30, 30, caravan=2), "U", 3)[1:]
    assert (two.cycle_ms, [r.shared_by for r in two.routes]) == (45_000, [2, 2])
    assert (three.cycle_ms, [r.shared_by for r in three.routes]) == (30_000, [1, 1, 1])


def test_a_crew_past_the_seats_and_the_papers_models_are_refused():
    line = copied(chain(30, 90), 1, 3)
    with pytest.raises(InputError, match="from 1 to 4"):
        balance(line, "L", 5)
    with pytest.raises(InputError, match="copies"):
        free_ladders(ladders(line), 1)


@pytest.mark.slow
@settings(max_examples=250, derandomize=True, deadline=None)
@given(shared_lines(most=6), st.sampled_from(LAYOUTS))
def test_every_step_is_the_least_cycle_and_keeps_the_rules(line, layout):
    steps = ladder(line, layout, 100)
    assert [step.cycle_ms for step in steps] == slow_cycles(line, layout)
    for crew, step in enumerate(steps, 1):
        left = tuple(range(len(line.stations)))
        assert step.operators == crew
        for route in numbered(step.routes):
            places = tuple(map(line.order.index, route.stations))
            left = dict(first_routes(layout, left))[places]
            assert step.routes.count(route) == route.shared_by <= allowed(line, places)
            assert route.load_ms == slow_load(line, layout, places) <= route.shared_by * step.cycle_ms
        assert not left


@settings(max_examples=80, derandomize=True, deadline=None)
@given(shared_lines(most=9, least=3))
def test_the_compiled_search_times_an_order_as_the_ladder_does(line):
    goal, steps = goal_of(line, 12), ladder(line, line.layout, 12)
    timed = Walker(line, goal, (), line.order, 0).restart(line.order).cycles
    assert timed == goal.cycles_of(line) == tuple(steps[crew - 1].cycle_ms for crew in goal.crews)


@pytest.mark.parametrize("small_stations", [2, 8])
def test_the_order_search_puts_copied_stations_side_by_side(small_stations):
    # Three people keep 30 s at the two tripled stations only on one route: 45 + 45 = 3 × 30.
    small = [30 / small_stations * 2] * small_stations
    line = graph([1] * (small_stations + 2), [(1, 3)], layout="L")
    times = [45, small[0], 45, *small[1:]]
    stations = (
        replace(s, manual_ms=int(1000 * t), copies=3 if t == 45 else 1)
        for s, t in zip(line.stations, times, strict=True)
    )
    line = replace(line, stations=tuple(stations))
    assert balance(line, "L", 5).cycle_ms > 30_000
    assert balance(reordered(line, best_order(line, weights={5: 1})), "L", 5).cycle_ms == 30_000
