"""Ladders and plans, walked on the simulated floor.

One part waits at a hand-over, whatever the size of the teams on its two sides: people one cycle apart
leave and take one part a cycle. Beside a route through two cells, as many wait as it makes there on a trip.
"""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

from planner.balancing.ladder import balance, ladder
from planner.domain.line import LAYOUTS, Line, Station, Walking
from planner.domain.roster import Neighbours
from planner.staffing.day import plan_day
from tests.simulation.shop_floor import Cell, Floor, Person, Visit, crew
from tests.staffing.plants import cell, demand, person, plant


def random_stations(random, copies):
    return tuple(
        Station(
            f"P{n}",
            random.randint(2_000, 30_000),
            random.choice((0, 0, random.randint(1_000, 60_000))),
            copies=random.choice(copies),
        )
        for n in range(1, random.randint(1, 7) + 1)
    )


def random_walking(random):
    return random.choice(
        (None, Walking(), Walking(Decimal(random.randint(1, 6)), Decimal(4), Decimal("0.8")))
    )


def walked(line, step, cycle_ms, **options):
    people = crew(Cell(line, step.layout), [route.stations for route in step.routes], cycle_ms)
    (reached,) = Floor(people, **options).cycles_ms()
    return reached


def walked_plan(where, plan, *, faster_ms=0, room=None):
    """Of a plan with one run a cell: each cell's stated cycle, and the one that it reaches."""
    planned = {one.cell: one for one in plan.cells if one.runs}
    cells = {code: Cell(one.line, one.line.layout) for code, one in planned.items()}
    beats = {code: one.runs[0].cycle_ms - faster_ms for code, one in planned.items()}
    paces = {one.code: one.pace for one in where.operators}

    def pace(operator, code):
        return Fraction(paces.get(operator, {}).get(code, 1))

    people = []
    for shared in plan.shared_routes:
        trip_ms, visits = shared.trip_ms - faster_ms, []
        (link,) = (one for one in where.neighbours if set(one.cells) == {c.cell for c in shared.cells})
        for part in shared.cells:
            own, stations = cells[part.cell], part.route.stations
            assert part.parts <= link.batch
            visits.append(Visit(own, stations, pace(shared.operator, part.cell), part.parts, link.walk_ms))
            beats[part.cell] = Fraction(trip_ms, part.parts)
            for place, pair in enumerate(pairwise(own.codes), 1):
                if set(pair) & set(stations):
                    own.rooms[place] = room or part.parts
        people.append(Person(visits, trip_ms))
    for code, one in planned.items():
        (run,) = one.runs
        others = [each for each in run.assignments if not each.sharing]
        own_paces = [pace(each.operator, code) for each in others]
        people += crew(cells[code], [each.route.stations for each in others], beats[code], own_paces)
    floor = Floor(people)
    reached = dict(zip(floor.cells, floor.cycles_ms(), strict=True))
    return [(one.runs[0].cycle_ms, reached[cells[code]]) for code, one in planned.items()]


@pytest.mark.mostly_slow(quick=2)
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("copies", "caravan"),
    [((1,), 1), ((1,), 3), ((1, 2, 3, 3), 1), ((1, 1, 2, 3), 2)],
    ids=["ordinary", "caravan", "copies", "both"],
)
def test_every_step_of_a_ladder_reaches_its_cycle_and_not_a_millisecond_less(layout, copies, caravan):
    teams = set()
    for random in map(Random, range(5)):
        line = Line(random_stations(random, copies), random_walking(random), layout, caravan)
        for step in ladder(line, layout, 7):
            teams |= {route.shared_by for route in step.routes}
            assert walked(line, step, step.cycle_ms) == step.cycle_ms, (line, step)
            assert walked(line, step, step.cycle_ms - 1) > step.cycle_ms - 1, (line, step)
    assert max(teams) == max(*copies, caravan)


def random_plant(random):
    cells = [
        replace(
            cell(code, layout=random.choice(LAYOUTS)),
            stations=random_stations(random, random.choice(((1,), (1, 2, 3)))),
            walking=random_walking(random),
            caravan=random.choice((1, 2)),
        )
        for code in "AB"
    ]
    paces = [Decimal(1), Decimal(1), Decimal("0.85"), Decimal("0.6")]
    people = [
        replace(person(f"op{n}", *random.sample("AB", 2)), pace={code: random.choice(paces) for code in "AB"})
        for n in range(random.choice((0, 0, 3, 5)))
    ]
    link = Neighbours(("A", "B"), Decimal(3), random.randint(1_000, 6_000), random.choice((1, 3, 5)))
    # The work of up to two and a half people in each cell.
    units = {
        one.code: int(
            27e6
            / sum(s.manual_ms for s in one.stations)
            * (random.choice((0, 0, 1, 2)) + random.uniform(0.1, 0.5))
        )
        for one in cells
    }
    return replace(plant(*cells, people=people), neighbours=(link,)), demand(**units)


@pytest.mark.slow
def test_plans_with_trainees_teams_and_routes_through_two_cells_reach_their_cycles():
    seen = Counter()
    for seed in range(30):
        where, wanted = random_plant(Random(seed))
        plan = plan_day(where, wanted)
        for stated, reached in walked_plan(where, plan):
            assert stated - 1 < reached <= stated, seed
        assert any(reached > stated - 1 for stated, reached in walked_plan(where, plan, faster_ms=1)), seed
        for run in (run for one in plan.cells for run in one.runs):
            routes, sharer = [one.route for one in run.assignments], run.sharer
            seen["paced"] += any(route.pace < 1 for route in routes)
            seen["shared"] += bool(sharer)
            seen["batch beside others"] += bool(sharer and sharer.sharing.parts > 1 and len(routes) > 1)
    assert min(seen.values()) > 0, seen


def test_a_caravan_goes_at_the_pace_of_its_trainee():
    # At 80 % the three stations take 112.5 s, which two people halve. Any other split takes 60 s or more.
    people = [person("a", "A"), replace(person("t", "A"), pace={"A": Decimal("0.8")})]
    where = plant(cell("A", 30, 30, 30, caravan=2), people=people)
    assert walked_plan(where, plan_day(where, demand(A=480))) == [(56_250, 56_250)]


def test_a_route_through_two_cells_needs_its_parts_waiting():
    # Three rounds of 10 s in A, one of 50 s in B and two walks of 5 s are a trip of 90 s. A's other
    # person needs a part every 30 s, and stands for most of the 60 s in which one part is all there is.
    link = Neighbours(("A", "B"), Decimal(3), 5_000, 3)
    where = replace(plant(cell("A", 10, 30, layout="L"), cell("B", 50)), neighbours=(link,))
    plan = plan_day(where, demand(A=900, B=300))
    assert walked_plan(where, plan) == [(30_000, 30_000), (90_000, 90_000)]
    assert all(reached > stated for stated, reached in walked_plan(where, plan, room=1))


def test_a_u_that_starts_without_its_standard_stock_is_slower():
    # With no part at either hand-over, the outer person stands while the inner one works.
    line = Line(tuple(Station(f"P{n}", ms) for n, ms in enumerate((3_000, 6_000, 3_000))))
    two = balance(line, "U", 2)
    assert (walked(line, two, 6_000), walked(line, two, 6_000, warm_up=0)) == (6_000, 12_000)


def test_people_who_share_one_machine_wait_for_each_other():
    # Three people keep 30 s at a station of 90 s only if it has three copies.
    tripled = Line((Station("P1", 90_000, copies=3),))
    three = balance(tripled, "U", 3)
    assert walked(tripled, three, 30_000) == 30_000
    assert walked(Line((Station("P1", 90_000, copies=2),)), three, 30_000) == 45_000
