from random import Random
from time import monotonic

from benchmarks.generated_plants import generate
from planner.staffing.pace import Pace
from planner.staffing.polishing import polish
from planner.staffing.preparation import prepare_day
from planner.staffing.search import OPERATORS, STAGES, Search
from planner.staffing.window import Window
from tests.staffing.random_plants import random_demand, random_plant

LATER = monotonic() + 86_400


def searches(plant, demand, pins=()):
    day = prepare_day(plant, demand, pins=pins)
    paces = {code: Pace(load, LATER) for code, load in day.workloads.items()}
    return [Search(part, paces) for part in day.parts]


def test_windows_alone_save_people_at_breaks():
    made = generate(6, move_at_breaks=True)
    (search,) = searches(made.plant, made.demand())
    search.prove(LATER)
    whole = search.score
    search.allow_moves()
    polish(search, LATER, OPERATORS + 1)
    assert search.score.shortfall == whole.shortfall
    assert search.score.operators < whole.operators


def test_a_window_gives_back_what_it_was_given_and_cannot_beat_the_optimum():
    for seed in range(20):
        random = Random(seed)
        plant = random_plant(random, people=7, shifts=1 + seed % 2, breaks=2, partial=0.2)
        for search in searches(plant, random_demand(random, plant)):
            search.allow_moves()
            search.prove(LATER)
            window = Window(
                search.part, search.best, list(search.part.workloads)[:2], random.choice((None, "early"))
            )
            assert window.merged(window.start) == search.best
            small = search.within(window.part, window.start)
            small.prove(LATER)
            assert (small.proven, small.best) == (STAGES, window.start)
