"""The order search against every order of small graphs, and its compiled balance against the plain one."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.balancing import orders
from planner.balancing.ladder import ladder
from planner.balancing.orders import best_order, levels_order, reordered
from planner.balancing.scoring import goal_of, lower_bound
from planner.balancing.starts import held_places, starting_orders
from planner.balancing.walker import Walker
from planner.domain.errors import InputError
from planner.domain.line import LAYOUTS, Walking
from tests.balancing.lines import graph, lines, slow_cycles, valid_orders


def slow_score(line, order, goal):
    cycles = slow_cycles(reordered(line, order), line.layout)
    return goal.score(cycles[crew - 1] for crew in goal.crews)


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("few", [0, 10**9], ids=["annealed", "enumerated"])
@settings(max_examples=40)
@given(line=lines(most=6, least=4, precedence=True), data=st.data())
def test_a_small_graph_gets_the_best_of_all_orders(few, line, data):
    possible = valid_orders(line)
    start = data.draw(st.sampled_from(possible))
    hold = data.draw(st.sets(st.sampled_from(start), max_size=1))
    weights = data.draw(st.dictionaries(st.integers(1, 6), st.integers(0, 5)))
    goal = goal_of(line, 6, weights)
    kept = [order for order in possible if all(order.index(code) == start.index(code) for code in hold)]
    scores = {order: slow_score(line, order, goal) for order in kept}

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(orders, "_FEW", few)
        found = best_order(line, max_operators=6, weights=weights, hold=hold, start=start)

    assert scores[found] == min(scores.values())
    assert found == start or scores[found] < scores[start]


@settings(max_examples=150)
@given(lines(most=16, least=3, precedence=True), st.integers(0, 99))
def test_the_compiled_balance_agrees_with_the_plain_one_after_any_walk(line, seed):
    goal = goal_of(line, len(line.stations))
    walker = Walker(line, goal, (), line.order, seed)
    first = walker.restart(levels_order(line))
    walker.walk(200, temperature=0.01)
    for found in (first, walker.best):
        assert found.cycles == goal.cycles_of(reordered(line, found.order))
    assert goal.score(walker.best.cycles) <= goal.score(first.cycles)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("walking", [None, Walking()], ids=["standing", "walking"])
def test_the_two_balances_agree_on_a_long_line_with_held_stations(layout, walking):
    dice = random.Random(7)
    arcs = {(dice.randrange(1, v), v) for v in range(2, 81) for _ in range(2)}
    line = replace(graph([dice.randint(1, 99) for _ in range(80)], arcs), layout=layout, walking=walking)
    goal, held = goal_of(line, 20), range(5, 80, 7)
    walker = Walker(line, goal, held, line.order, seed=0)
    walker.restart(line.order)
    walker.walk(1_000, temperature=1e-5)

    best = walker.best
    steps = ladder(reordered(line, best.order), layout, 20)
    assert best.cycles == tuple(step.cycle_ms for step in steps[1:])
    assert best.order != line.order
    assert [best.order[place] for place in held] == [line.order[place] for place in held]


@settings(max_examples=150)
@given(lines(most=6, least=2, precedence=True, walking=False), st.data())
def test_holds_are_refused_only_when_no_order_keeps_them(line, data):
    held = held_places(line, data.draw(st.sets(st.sampled_from(line.order), max_size=3)), line.order)
    kept = [order for order in valid_orders(line) if all(order[at] == code for code, at in held.items())]
    if kept:
        assert set(starting_orders(line, line.order, held)) <= set(kept)
    else:
        with pytest.raises(InputError, match="hold: no order keeps the precedences with station"):
            starting_orders(line, line.order, held)


@given(lines(), st.sampled_from(LAYOUTS))
def test_no_balance_beats_the_lower_bound(line, layout):
    for crew, cycle in enumerate(slow_cycles(line, layout), 1):
        assert lower_bound(line, crew) <= cycle
