from dataclasses import replace
from random import Random

import pytest

from benchmarks.generated_plants import generate
from planner.domain.progress import silent
from planner.staffing.analyses.methods import with_method
from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import DayInput
from planner.staffing.problem.preparation import prepare_day
from planner.staffing.problem.tours import Freedom
from planner.staffing.solving.objectives import CHIEF, OBJECTIVES, OPERATORS, SHORTFALL
from planner.staffing.solving.search import Search
from planner.staffing.solving.settling import Settling
from planner.staffing.solving.windows import Window, improve_in_windows
from tests.staffing.random_plants import random_demand, random_plant

LATER = Budget.of(86_400)


def searches(plant, demand, pins=()):
    day = prepare_day(plant, DayInput(demand, pins=pins))
    paces = {code: Pace(load, LATER) for code, load in day.workloads.items()}
    return [Search(part, paces) for part in day.parts]


def test_windows_alone_save_people_at_breaks():
    made = generate(6, move_at_breaks=True)
    (search,) = searches(made.plant, made.demand())
    search.prove(LATER)
    whole = search.score
    search.widen(Freedom(breaks=True))
    improve_in_windows(search, OPERATORS, LATER)
    assert search.score[SHORTFALL] == whole[SHORTFALL]
    assert search.score[OPERATORS] < whole[OPERATORS]


@pytest.mark.slow
def test_a_window_gives_back_what_it_was_given_and_cannot_beat_the_optimum():
    for seed in range(20):
        random = Random(seed)
        plant = random_plant(random, people=7, shifts=1 + seed % 2, breaks=2, partial=0.2)
        for search in searches(plant, random_demand(random, plant)):
            search.widen(Freedom(breaks=True))
            search.prove(LATER)
            window = Window(
                search.part, search.best, list(search.part.workloads)[:2], random.choice((None, "early"))
            )
            assert window.merged(window.start) == search.best
            small = search.within(window.part, window.start)
            small.prove(LATER)
            assert (small.proven, small.best) == (len(OBJECTIVES), window.start)


@pytest.mark.parametrize(
    ("limit_s", "rough", "as_a_whole"), [(30, False, False), (30, True, False), (31, False, True)]
)
def test_the_shared_routes_of_a_large_part_are_left_to_windows_unless_the_limit_is_longer(
    monkeypatch, limit_s, rough, as_a_whole
):
    for name, value in (("most_cells_that_share", 5), ("few_links", 1), ("window_cells", (3,))):
        monkeypatch.setattr(EFFORT, name, value)
    monkeypatch.setattr(EFFORT, "finishing_s", 600)
    made = generate(6, shifts=2)
    (search,) = searches(with_method(made.plant, "shared_routes"), made.demand())
    search.prove(LATER, CHIEF)
    assert search.score[OPERATORS] == 68
    search.widen(Freedom(shared=True))
    Settling(CHIEF, silent, rough).settle([search], CHIEF, replace(LATER, limit_s=limit_s), "")
    assert search.score[OPERATORS] < 68
    assert bool(search.bound(OPERATORS)) is as_a_whole
