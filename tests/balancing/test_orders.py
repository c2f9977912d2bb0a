"""The paper's order, the best order, and re-layout."""

import os
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from itertools import count

import pytest
from numba import config

from planner.balancing import annealing, orders
from planner.balancing.ladder import ladders
from planner.balancing.levels import moment
from planner.balancing.orders import best_order, levels_order, moved_stations, reordered
from planner.balancing.scoring import goal_of
from planner.domain.errors import InputError
from planner.domain.line import Line, Station
from tests.balancing.lines import chain, cycles_s, graph

# Station 1 comes first and the rest are free. As listed, two operators on L need 8 s and three 6 s.
FAN = graph([1, 1, 4, 4, 2], [(1, 2), (1, 3), (1, 4), (1, 5)], layout="L")
WIDE = graph(
    [7, 19, 3, 11, 5, 23, 13, 2, 17, 8, 29, 6], [(1, 5), (2, 5), (5, 9), (3, 10), (9, 12)], layout="L"
)


def test_levels_puts_a_station_with_more_successors_later_in_its_level():
    # Station 1 has two arcs out and 2 has one; 4 has two arcs in and 3 has one. So 1 and 4 stand together.
    line = graph([1, 1, 1, 1], [(1, 3), (1, 4), (2, 4)])
    assert levels_order(line) == ("2", "1", "4", "3")
    assert (moment(line, ("2", "1", "3", "4")), moment(line, line.order)) == (6, 7)
    assert moment(line, levels_order(line)) == 5


def test_a_chain_is_never_reordered():
    line = chain(9, 9, 1, 1, layout="L")
    assert levels_order(line) == best_order(line) == line.order


def test_weights_choose_the_crew_that_matters():
    line = graph([1, 3, 3, 5, 5, 1], [(1, 2), (1, 3), (1, 4), (1, 5), (1, 6)], layout="L")
    # 18 s of work: halves of 9 are 1 + 3 + 5 twice; thirds of 6 are 1 + 5, 3 + 3 and 5 + 1.
    for crew, cycle in ((2, 9), (3, 6)):
        order = best_order(line, weights={crew: 1}, start=("1", "6", "4", "5", "2", "3"))
        assert cycles_s(ladders(reordered(line, order), 3).L)[crew - 1] == cycle


def test_nothing_moves_for_a_crew_that_the_order_cannot_help():
    assert best_order(WIDE, weights={1: 20, 12: 1}) == WIDE.order


def test_a_second_re_layout_moves_nothing():
    order = best_order(WIDE, max_operators=3)
    assert order != WIDE.order
    assert best_order(WIDE, max_operators=3, start=order, seed=5) == order


def test_the_search_undoes_moves_that_gain_nothing(monkeypatch):
    # Halves of 31 and 29 s become equal when a 4 and a 3 change places; the other ten may stay.
    monkeypatch.setattr(orders, "_FEW", 0)
    line = graph([9, 4, 9, 4, 1, 4, 3, 9, 3, 9, 3, 2], [(1, 12)], layout="L")
    order = best_order(line, max_operators=2)
    assert ladders(reordered(line, order), 2).L[1].cycle_ms == 30_000
    assert len(moved_stations(line.order, order)) == 2


def test_the_same_seed_gives_the_same_order_and_progress_only_rises():
    seen = []
    order = best_order(WIDE, seed=3, progress=lambda task, done, total: seen.append(done / total))
    assert order == best_order(WIDE, seed=3)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


@pytest.mark.parametrize("seconds", [0, 3, 400])
def test_a_time_limit_ends_the_search_no_worse_than_it_began(monkeypatch, seconds):
    clock = count()
    monkeypatch.setattr(annealing, "monotonic", lambda: next(clock))
    goal, order = goal_of(WIDE, 8), best_order(WIDE, max_operators=8, seconds=seconds)
    ours, papers = (goal.score(goal.cycles_of(reordered(WIDE, one))) for one in (order, levels_order(WIDE)))
    assert ours <= papers
    assert seconds <= next(clock) < seconds + 200


def test_a_re_layout_mends_an_order_that_is_out_of_date():
    # Station 9 is gone, 5 is new, and 2 now stands before its predecessor.
    order = best_order(FAN, start=("2", "1", "9", "3", "4"), hold=["3"])
    assert reordered(FAN, order).order[0] == "1"
    assert order[3] == "3"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hold": ["7"]}, "hold: unknown station '7'"),
        ({"hold": ["5"], "start": ("1", "2", "3", "4")}, "hold: station '5' has no place"),
        ({"hold": ["2"], "start": ("2", "1", "3", "4", "5")}, "with station '2' at place 1"),
        ({"start": ("1", "1", "3", "4", "5")}, "station '1' is repeated"),
        ({"weights": {2: -1}}, r"weights\[2\]: must not be negative"),
        ({"seconds": float("nan")}, "seconds: must be a finite number"),
        ({"seconds": -1}, "seconds: must not be negative"),
        ({"max_operators": 0}, "max_operators: must be at least 1"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        best_order(FAN, **options)


def test_the_places_on_the_floor_stay_when_stations_swap():
    first, second = Station("a", 1, x_m=Decimal(0), y_m=Decimal(1)), Station("b", 2)
    last = Station("c", 3, after=("a", "b"), x_m=Decimal(5), y_m=Decimal(0))
    moved = reordered(Line((first, second, last)), ["b", "a", "c"])
    assert moved.stations == (replace(second, x_m=0, y_m=1), replace(first, x_m=None, y_m=None), last)
    with pytest.raises(InputError, match="puts 'c' before its predecessor 'b'"):
        reordered(moved, ["a", "c", "b"])


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True)


def test_ladders_and_small_graphs_load_no_compiler():
    code = """
import sys
from planner.cli.balance import best_order, ladders
from planner.domain.line import Line, Station
line = Line((Station("a", 3), Station("b", 5, after=("a",)), Station("c", 2, after=("a",))))
ladders(line), best_order(line)
print(*{"numba", "pulp"} & set(sys.modules))
"""
    assert python(code).stdout.strip() == ""


@pytest.mark.skipif(not hasattr(config, "CACHE_LOCATOR_CLASSES"), reason="an old numba cannot be told so")
def test_the_search_runs_where_no_cache_can_be_written():
    code = """
import numpy
from planner.balancing import kernel
orders, totals = numpy.full((8, 1), 0), numpy.full((4, 2), 0)
orders[kernel.MANUAL] = 7
kernel.add_up(orders, totals, 0, 0)
print(totals[kernel.WORK, 1], kernel.add_up.stats.cache_path)
"""
    nowhere = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator", "NUMBA_CACHE_DIR": ""}
    assert python(code, **nowhere).stdout.split() == ["7", "None"]
