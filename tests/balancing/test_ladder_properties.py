"""The fast method against brute force, with walking, coordinates, machine times and zero times."""

from hypothesis import given, settings
from hypothesis import strategies as st

from planner.balancing.ladder import balance, balance_of, ladders
from planner.balancing.walking import route_loads
from planner.domain.line import LAYOUTS
from tests.balancing.lines import first_routes, lines, slow_cycles, slow_load


@settings(max_examples=300)
@given(lines(most=11))
def test_every_cycle_time_is_the_least_of_all_balances(line):
    found = ladders(line, len(line.stations))
    for layout in LAYOUTS:
        assert [step.cycle_ms for step in found.of(layout)] == slow_cycles(line, layout)


@settings(max_examples=150)
@given(lines(most=14), st.sampled_from(LAYOUTS))
def test_routes_follow_the_layout_and_cover_each_station_once(line, layout):
    for crew, step in enumerate(ladders(line, len(line.stations)).of(layout), 1):
        groups = [tuple(map(line.order.index, route.stations)) for route in step.routes]
        left = tuple(range(len(line.stations)))
        for group, route in zip(groups, step.routes, strict=True):
            left = dict(first_routes(layout, left))[group]
            assert route.load_ms == slow_load(line, layout, group)
        assert (left, step.operators) == ((), crew)
        assert step == balance(line, layout, crew) == balance_of(line, layout, groups)


@given(lines())
def test_the_default_ladder_ends_where_both_layouts_first_reach_the_bottleneck(line):
    crews = [slow_cycles(line, layout).index(line.bottleneck.total_ms) + 1 for layout in LAYOUTS]
    found = ladders(line)
    assert len(found.L) == len(found.U) == max(crews)


@given(lines(), st.sampled_from(LAYOUTS), st.data())
def test_the_load_of_two_blocks_is_that_of_their_loop(line, layout, data):
    a, b, c, d = sorted(data.draw(st.lists(st.integers(0, len(line.stations)), min_size=4, max_size=4)))
    assert route_loads(line, layout)(a, b, c, d) == slow_load(line, layout, [*range(a, b), *range(c, d)])
