from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from planner.schemas.outlook import OutlookSchema
from planner.staffing.day import plan_day
from planner.staffing.outlook import DayInput, outlook
from tests.staffing.plants import MONDAY, cell, demand, person, plant
from tests.staffing.random_plants import random_demand, random_plant

TUESDAY = MONDAY + timedelta(days=1)
PEOPLE = [person("a", "A"), person("b", "B"), person("c", "C")]
ROW = plant(cell("A", layout="L"), cell("B"), cell("C"), people=PEOPLE, links="AB BC")


def taught(plant, code, cell, stations):
    def learn(one):
        order = plant.cell_by_code[cell].line.order
        return replace(
            one,
            skills={**one.skills, cell: tuple(s for s in order if s in stations or one.qualified(cell, s))},
        )

    return replace(plant, operators=tuple(learn(one) if one.code == code else one for one in plant.operators))


def test_people_needed_against_people_available():
    days = [DayInput(demand(A=900, B=200)), DayInput(demand(TUESDAY))]
    monday, tuesday = outlook(ROW, days, trainings=0).days
    assert [(shift.needed, shift.working, shift.available) for shift in monday.shifts] == [(5, 2, 3)]
    assert (monday.shortfall, tuesday.forecast_missing) == (675, True)


def test_the_training_that_removes_the_most_comes_first():
    # b is free on both days: A is 200 short on Monday, and C 50 on Tuesday.
    result = outlook(ROW, [DayInput(demand(A=425)), DayInput(demand(TUESDAY, C=275))])
    found = [(one.operator, one.cell, one.shortfall_removed, one.dates) for one in result.trainings]
    assert (found, result.complete) == ([("b", "A", 200, (MONDAY,)), ("b", "C", 50, (TUESDAY,))], True)
    assert len(result.trainings[0].stations) == 2
    assert OutlookSchema().dump(result)["trainings"][0]["dates"] == ["2027-01-04"]


def test_a_training_can_help_through_a_chain():
    chain = replace(ROW, operators=(PEOPLE[0], person("b", "B", "A"), PEOPLE[2]))
    (training,) = outlook(chain, [DayInput(demand(A=425, B=225))]).trainings
    assert (training.operator, training.cell, training.shortfall_removed) == ("c", "B", 200)


def test_a_search_with_no_time_says_so():
    result = outlook(ROW, [DayInput(demand(A=425))], time_limit_s=0)
    assert (len(result.days), result.trainings, result.complete) == (1, (), False)


@pytest.mark.slow
def test_the_first_training_is_the_best_of_all_and_removes_what_it_says():
    helped = 0
    for seed in range(20):
        random = Random(seed)
        made = random_plant(random, people=4, partial=0.5)
        wanted = random_demand(random, made)

        def short(plant, wanted=wanted):
            return plan_day(plant, wanted, shortfall_only=True).weighted_shortfall

        best = min(
            short(taught(made, one.code, c.code, c.line.order)) for one in made.operators for c in made.cells
        )
        trainings = outlook(made, [DayInput(wanted)], trainings=1).trainings
        assert short(made) - sum(one.weighted_shortfall_removed for one in trainings) == best
        for one in trainings:
            assert short(taught(made, one.operator, one.cell, one.stations)) == best
            helped += 1
    assert helped > 3
