"""Balances of tiny lines, worked out by hand."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from planner.balancing.handovers import hand_overs
from planner.balancing.ladder import balance, balance_of, ladders
from planner.balancing.walking import positions
from planner.domain.balance import HandOver
from planner.domain.errors import InputError
from planner.domain.line import LAYOUTS, Line, Station, Walking
from tests.balancing.lines import chain, cycles_s


def test_a_u_lets_one_operator_work_both_ends():
    # L must cut 3 | 6 + 3. On a U one operator takes 3 + 3 and the other 6.
    line = chain(3, 6, 3)
    found = ladders(line)
    assert (cycles_s(found.L), cycles_s(found.U)) == ([12, 9, 6], [12, 6, 6])
    assert [route.stations for route in found.U[1].routes] == [("1", "3"), ("2",)]
    assert found.gain_of_u(2) == Fraction(1, 3)
    assert (found.L[1].idle_ms, found.L[1].efficiency) == (6_000, Fraction(2, 3))
    assert [found.adds_output("U", crew) for crew in (1, 2, 3)] == [True, True, False]
    assert hand_overs(line, found.U[1]) == (HandOver("1", "2", 1, 2), HandOver("2", "3", 2, 1))


def test_tenths_of_a_second_add_up_exactly():
    assert balance(chain(0.1, 0.2), "U", 1).cycle_ms == 300


@pytest.mark.parametrize("layout", LAYOUTS)
def test_loads_are_even_under_a_slow_machine(layout):
    # The machine sets 5 + 55 s, within which one operator could do all six stations.
    line = Line((Station("press", 5_000, 55_000), *chain(5, 5, 5, 5, 5).stations))
    step = balance(line, layout, 3)
    assert (step.cycle_ms, [route.load_ms for route in step.routes]) == (60_000, [10_000] * 3)
    assert len(ladders(line).U) == 1


@pytest.mark.parametrize("layout", LAYOUTS)
def test_loads_are_even_beside_a_long_station(layout):
    # Filling each route in turn would give 60, 60, 10 and 10.
    step = balance(chain(60, *[10] * 8), layout, 5)
    assert sorted(route.load_ms for route in step.routes) == [20_000] * 4 + [60_000]


def test_a_ladder_stops_at_one_operator_a_station_and_by_default_at_fifty():
    assert len(ladders(chain(1, 2, 3), 10).L) == 3
    assert len(ladders(chain(*[1] * 60)).U) == 50


def test_a_ladder_reports_its_progress():
    seen = []
    ladders(chain(1, 1), progress=lambda task, done, total: seen.append((done, total)))
    assert seen == [(1, 2), (2, 2)] * 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda line: balance(line, "U", 0), "operators: must be from 1 to 3"),
        (lambda line: balance(line, "L", 4), "operators: must be from 1 to 3"),
        (lambda line: ladders(line, 0), "max_operators: must be at least 1"),
        (lambda line: ladders(line, 101), "the limit is 100"),
        (lambda line: balance_of(line, "U", [[0, 1], [1, 2]]), "each station once"),
        (lambda line: balance_of(line, "U", [[0, 1, 2], []]), "must each hold a station"),
    ],
)
def test_an_impossible_crew_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call(chain(1, 2, 3))


def test_the_longer_side_of_a_u_comes_first():
    line = chain(1, 1, 1, 1, 1, walking=Walking(Decimal(2), Decimal(3)))
    assert positions(line, "U") == [(0, 0), (2, 0), (4, 0), (2, 3), (0, 3)]
    assert positions(chain(1, 1), "L") == [(0, 0), (Fraction(6, 5), 0)]


def test_each_leg_is_rounded_up_alone_and_only_when_it_must_be():
    # 0.1 m at 1 m/s is 100 ms exactly, though not in floats. The diagonal is 141.4 ms.
    line = chain(1, 1, 1, 1, 1, walking=Walking(Decimal("0.1"), Decimal("0.1")))
    assert balance(line, "U", 1).routes[0].legs_ms == (100, 100, 142, 100, 100)
    assert balance(line, "L", 1).routes[0].legs_ms == (100, 100, 100, 100, 400)


def test_coordinates_hold_only_in_the_lines_own_layout():
    here, there = (Station(str(k), 1_000, x_m=Decimal(3 * k), y_m=Decimal(4 * k)) for k in (0, 1))
    line = Line((here, there), Walking(), "L")
    assert balance(line, "L", 1).routes[0].legs_ms == (5_000, 5_000)
    assert balance(line, "U", 1).routes[0].legs_ms == (1_500, 1_500)
    assert balance(replace(line, walking=None), "L", 1).routes[0].legs_ms == ()


def test_a_wide_aisle_makes_the_u_slower():
    # Of three routes over four stations, one has two. On L it walks 2 × 1 m with stations 2 and 3; on U
    # those face each other 10 m apart, so it is better to take 1 and 2: 5 + 1 + 2 s.
    found = ladders(chain(5, 1, 1, 5, walking=Walking(Decimal(1), Decimal(10))))
    assert (found.L[2].cycle_ms, found.U[2].cycle_ms) == (5_000, 8_000)
    assert found.gain_of_u(3) == Fraction(-3, 5)
