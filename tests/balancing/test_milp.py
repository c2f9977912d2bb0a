"""The paper's models, against the fast method and against every order."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.balancing.ladder import balance
from planner.balancing.milp import solve_milp
from planner.balancing.orders import reordered
from planner.domain.errors import InputError
from planner.domain.line import LAYOUTS, Walking
from tests.balancing.lines import chain, first_routes, graph, lines, valid_orders


@settings(max_examples=40)
@given(lines(most=9, walking=False), st.sampled_from(LAYOUTS), st.data())
def test_on_a_chain_the_models_agree_with_the_fast_method(line, layout, data):
    crew = data.draw(st.integers(1, min(4, len(line.stations))))
    solved = solve_milp(line, layout, crew)
    assert solved.balance.cycle_ms == balance(line, layout, crew).cycle_ms
    assert solved.proven


@settings(max_examples=40)
@given(lines(most=6, least=3, precedence=True, walking=False), st.sampled_from(LAYOUTS), st.integers(2, 3))
def test_on_a_graph_the_models_find_the_best_of_all_orders(line, layout, crew):
    solved = solve_milp(line, layout, crew)
    best = min(balance(reordered(line, order), layout, crew).cycle_ms for order in valid_orders(line))
    assert solved.balance.cycle_ms == best

    left = reordered(line, solved.order).order
    for route in solved.balance.routes:
        left = dict(first_routes(layout, left))[route.stations]
    assert left == ()


def test_a_solve_cut_short_is_not_proven():
    times = [1_000 + 7_919 * k % 9_000 for k in range(60)]
    line = graph(times, [(k, k + 7) for k in range(1, 54)])
    solved = solve_milp(line, "U", 17, seconds=0.01)
    assert not solved.proven
    assert line.bottleneck.total_ms <= solved.bound_ms <= balance(line, "U", 17).cycle_ms


def test_the_models_refuse_walking():
    with pytest.raises(InputError, match="neglect walking"):
        solve_milp(replace(chain(1, 2), walking=Walking()), "L", 2)
