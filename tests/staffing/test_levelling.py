"""Unless a test says otherwise, one person makes 225 a day, two make 450 and four 900."""

import json
import os
from collections import Counter
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, product
from random import Random

import pytest

from planner import read_files
from planner.balancing.ladder import ladders
from planner.domain.calendar import instant
from planner.domain.counts import StockCount
from planner.domain.demand import CellDemand, Counted, ForecastRow, demand_on
from planner.domain.product import CellUse, Product
from planner.domain.roster import Absence
from planner.domain.stock import Position
from planner.domain.turns import Turns
from planner.staffing.checker.stock import STOCK_RULES, check_horizon
from planner.staffing.day import plan_day
from planner.staffing.effort import EFFORT
from planner.staffing.levelling import level
from planner.staffing.outlook import DayInput
from tests.reference import reference
from tests.staffing.plants import EARLY, LATE, MONDAY, cell, crews, demand, moves, of, person, plant, routes
from tests.staffing.random_plants import random_demand, random_pins, random_plant, real_week

SEEDS = range(int(os.environ.get("PLANNER_TEST_SEEDS", "12")))
PAIR = [person("a", "A"), person("b", "A")]


def date_of(index):
    return MONDAY + timedelta(days=index)


def days_of(*dues, first=0):
    return [
        DayInput(demand(date_of(first + n), **({} if due is None else {"A": due})))
        for n, due in enumerate(dues)
    ]


def column(levelled, name, code="A"):
    return [getattr(of(plan, code), name) for plan in levelled.plans]


def test_a_peak_is_built_ahead_as_late_as_the_crews_allow():
    levelled = level(plant(cell("A", build_ahead_days=2), people=PAIR), days_of(100, 100, 900))
    assert (column(levelled, "target"), column(levelled, "stock")) == ([200, 450, 450], [100, 450, 0])
    assert (column(levelled, "demand"), column(levelled, "shortfall")) == ([100, 100, 900], [0, 0, 0])
    assert (levelled.day_by_day.weighted_shortfall, levelled.bounds) == (450, levelled.figures)
    told = ("100 units fall due.", "100 are built ahead.", "The target of 200 gives a takt of 135 s.")
    assert of(levelled.plans[0], "A").explanation.text[1:4] == told


def test_max_stock_caps_what_is_built_ahead():
    levelled = level(plant(cell("A", build_ahead_days=2, max_stock=300), people=PAIR), days_of(100, 100, 900))
    assert (max(column(levelled, "stock")), column(levelled, "shortfall")) == (300, [0, 0, 150])


def test_sundays_demand_is_made_on_friday():
    levelled = level(plant(cell("A", build_ahead_days=1)), days_of(None, None, 200, None, first=4))
    assert (column(levelled, "target"), column(levelled, "stock")) == ([200, 0, 0, 0], [200, 200, 0, 0])
    assert levelled.figures.weighted_shortfall == 0


def test_a_backlog_is_short_again_on_each_working_day():
    # Friday leaves 550 of 1,000. Monday makes 450 of them, and Tuesday the rest.
    levelled = level(
        plant(cell("A", carry_over=True), people=PAIR), days_of(1000, None, None, 0, 10, first=4)
    )
    assert column(levelled, "shortfall") == [550, 0, 0, 100, 0]
    assert (column(levelled, "backlog"), column(levelled, "target")) == (
        [550, 550, 550, 100, 0],
        [1000, 0, 0, 550, 110],
    )


def test_demand_tied_to_a_shift_does_not_move():
    tied = CellDemand(600, {"early": 600})
    levelled = level(
        plant(cell("A", build_ahead_days=2), people=PAIR, shifts=[EARLY, LATE]), days_of(0, tied)
    )
    assert (column(levelled, "target"), column(levelled, "shortfall")) == ([0, 600], [0, 150])


def test_a_published_target_stands_unless_changing_it_cuts_a_shortfall():
    made = plant(cell("A", build_ahead_days=2), people=PAIR)
    monday = level(made, days_of(100, 100, 900)).plans[0]

    def targets(*dues):
        first, *rest = days_of(*dues)
        return column(level(made, [replace(first, published=monday), *rest]), "target")

    assert (targets(100, 100, 895), targets(100, 0, 0)) == ([200, 445, 450], [200, 0, 0])
    assert targets(100, 100, 930) == [230, 450, 450]


def test_a_crew_that_its_skills_slow_is_repaired_for():
    # The stage expects 450 of these two, but b knows only the last station, so they make 300.
    slow = plant(
        cell("A", layout="L", build_ahead_days=2), people=[person("a", "A"), person("b", "A", A="P4")]
    )
    levelled = level(slow, days_of(0, 0, 800))
    assert (column(levelled, "made"), levelled.figures.weighted_shortfall) == ([200, 300, 300], 0)


def test_stock_serves_only_its_own_product_and_products_are_made_by_due_date():
    products = tuple(Product(code, (CellUse("A"),)) for code in "XY")
    made = plant(cell("A", build_ahead_days=2), people=PAIR[:1], products=products)
    rows = [
        ForecastRow(date_of(n), "product", code, Decimal(q))
        for n, code, q in ((0, "Y", 50), (1, "X", 300), (1, "Y", 100))
    ]
    days = [DayInput(demand_on(made, date_of(n), rows)) for n in range(2)]
    monday, tuesday = (
        of(plan, "A") for plan in level(made, days, counts=[StockCount(MONDAY, "product", "X", 100)]).plans
    )
    # Tuesday lacks 200 X and 100 Y and makes 225, so Monday adds 75 of those to its own 50 Y.
    assert {flow.product: (flow.opening, flow.made, flow.closing) for flow in monday.products} == {
        "X": (100, 50, 150),
        "Y": (0, 75, 25),
    }
    assert (tuesday.shortfall, tuesday.stock) == (0, 0)


def test_what_was_really_made_rolls_into_the_next_target():
    made = plant(cell("A", carry_over=True))
    assert column(level(made, days_of(400, 400), made={MONDAY: {"A": 350}}), "target") == [400, 450]
    assert column(level(made, days_of(400, 400), made={MONDAY: {"A": 430}}), "target") == [400, 370]


def test_a_replan_staffs_what_is_really_left_to_make():
    # Two should have made 240 by 10:00. Of 450, 100 leave 350 for 3.5 hours, and 350 leave 100.
    made = plant(cell("A"))
    published, now = plan_day(made, demand(A=450)), instant(MONDAY, 600, made.zone)
    for count, crew, capacity in ((100, [2, 4], 520), (350, [2, 2], 560), (500, [2, 2], 710)):
        plan = plan_day(
            made, demand(A=CellDemand(450, counted=Counted(count, now))), published=published, replan_from=now
        )
        assert (sorted({*crews(plan, "A")}), of(plan, "A").capacity) == (sorted({*crew}), capacity)
        assert (plan.shortfall, of(plan, "A").stock) == (0, max(0, count - 450))


def tiny(seed):
    """Two cells whose crews make a handful of units a day, over a Thursday to a Monday."""
    random = Random(seed)
    cells = [
        cell(
            code,
            *(random.choice((3000, 4500, 6000)) for _ in range(3)),
            priority=random.randint(1, 2),
            max_operators=2,
            build_ahead_days=random.randint(code == "A", 2),
            max_stock=random.choice((None, None, 2)),
            carry_over=random.random() < 0.4,
        )
        for code in "AB"
    ]
    people = [
        person(f"op{n}", home, *"AB"[: random.choice((0, 2))])
        for n, home in enumerate("ABA"[: random.choice((0, 2, 3))])
    ]
    away = tuple(Absence(one.code, day, day) for one in people if (day := date_of(random.randint(3, 9))))
    dues = [
        demand(date_of(n), **{c: random.choice((0, 1, 2, 3, 6)) * (n != 5) for c in "AB"})
        for n in range(3, 8)
    ]
    return plant(*cells, people=people, links="AB", absences=away), dues


def ways_of(made, own, dues):
    """Every run of outputs that the cell's rules allow: its crews, shortfall, changes and stock."""
    works = [bool(made.shifts_on(due.date)) for due in dues]
    most = [0, *(27_000_000 // step.cycle_ms for step in ladders(own.line, own.max_operators).own)]
    due = [one.cells[own.code].units for one in dues]
    for outputs in product(*(range(most[-1] * day + 1) for day in works)):
        stock = owed = short = stocks = 0
        for index, output in enumerate(outputs):
            later = [
                n for n in range(index + 1, len(dues)) if sum(works[index + 1 : n]) < own.build_ahead_days
            ]
            waiting = 0 if works[index] else owed
            balance = stock + output - due[index] - owed + waiting
            stock, owed = max(0, balance), (waiting + max(0, -balance)) * own.carry_over
            short, stocks = short + max(0, -balance), stocks + stock
            if stock > min(sum(due[n] for n in later), 99 if own.max_stock is None else own.max_stock):
                break
        else:
            sizes = [next(n for n, units in enumerate(most) if units >= output) for output in outputs]
            changes = sum(a != b for a, b in pairwise(n for n, day in zip(sizes, works, strict=True) if day))
            yield tuple(sizes), own.priority * short, changes, stocks


def best_by_trying_everything(made, dues):
    def can_staff(day, a, b):
        there = [one for one in made.operators if one.code not in made.absent_on(day)]
        knowing = [sum(code in one.skills for one in there) for code in "AB"]
        return not made.operators or (a <= knowing[0] and b <= knowing[1] and a + b <= len(there))

    values = []
    for a, b in product(
        *(
            {way[0]: way for way in sorted(ways_of(made, own, dues), reverse=True)}.values()
            for own in made.cells
        )
    ):
        if all(can_staff(due.date, *sizes) for due, *sizes in zip(dues, a[0], b[0], strict=True)):
            people = [x + y for x, y in zip(a[0], b[0], strict=True)]
            values.append((a[1] + b[1], 0, max(people), sum(people), a[2] + b[2], a[3] + b[3]))
    return min(values)


def test_tiny_horizons_equal_brute_force():
    for seed in range(2 * len(SEEDS)):
        made, dues = tiny(seed)
        assert level(made, [DayInput(due) for due in dues]).figures == best_by_trying_everything(
            made, dues
        ), seed


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("at_once", [1, 24])
def test_the_bounds_hold_without_the_proof(at_once, monkeypatch):
    for name, value in (("few_crews", 0), ("cells_levelled_at_once", at_once), ("block_cells", 1)):
        monkeypatch.setattr(EFFORT, name, value)
    for seed in SEEDS:
        made, dues = tiny(seed)
        levelled, best = level(made, [DayInput(due) for due in dues]), best_by_trying_everything(made, dues)
        assert tuple(levelled.bounds or best) <= best <= levelled.figures <= levelled.day_by_day, seed


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("limit", [0, 20])
def test_any_plant_is_no_worse_for_levelling_and_conserves_each_product(limit):
    for seed in SEEDS[::2]:
        random = Random(seed)
        made = real_week(
            random,
            random_plant(random, people=5 * (seed % 3 > 0), shifts=2, partial=0.2, breaks=seed % 4 // 2),
        )
        cells = tuple(
            replace(c, build_ahead_days=random.randint(0, 2), carry_over=random.random() < 0.5)
            for c in made.cells
        )
        uses = [CellUse(c.code, Decimal("1.5"), {"P0": 9000}) for c in cells]
        made = replace(made, cells=cells, products=(Product("X", tuple(uses)), Product("Y", (CellUse("A"),))))
        rows = [
            ForecastRow(date_of(n), "product", p, Decimal(random.randint(0, 333)))
            for n in range(3)
            for p in "XY"
        ]
        rows += [
            ForecastRow(MONDAY, "cell", "B", Decimal(random_demand(random, made).cells["B"].units), "late")
        ]
        days = [
            DayInput(demand_on(made, date_of(n), rows), pins=random_pins(random, made, 1)) for n in range(3)
        ]
        opening = {"A": Position({"X": Fraction(40)}, {"Y": Fraction(7)} if cells[0].carry_over else {})}
        levelled = level(made, days, opening=opening, time_limit_s=limit)
        assert levelled.figures <= levelled.day_by_day
        stock = Counter({"X": Fraction(40)})
        for flow in (flow for plan in levelled.plans for flow in of(plan, "A").products):
            assert flow.opening == stock[flow.product]
            stock[flow.product] += flow.made - flow.delivered
        assert stock.total() == of(levelled.plans[-1], "A").stock


@pytest.mark.parametrize(
    ("rule", "settings", "changes"),
    [
        ("a_date_opens_as_the_last_closed", {}, {"stock": 99}),
        ("units_are_conserved", {}, {"made": 199}),
        ("units_are_conserved", {}, {"backlog": 1}),
        ("stock_stays_within_its_limits", {"max_stock": 99}, {}),
        ("stock_stays_within_its_limits", {"build_ahead_days": 0}, {}),
    ],
)
def test_the_checker_replays_the_stock(rule, settings, changes):
    made, days = plant(cell("A", build_ahead_days=2), people=PAIR), days_of(100, 100, 900)
    first, *rest = level(made, days).plans
    plans = [replace(first, cells=(replace(first.cells[0], **changes),)), *rest]
    other = replace(made, cells=(replace(made.cells[0], **settings),))
    assert rule in {breach.rule for breach in check_horizon(other, [day.demand for day in days], plans)}
    assert rule in {one.__name__ for one in STOCK_RULES}


@pytest.mark.slow
def test_real_orders_are_met_with_the_best_known_people():
    folder = reference("horizons", "six-cells")
    best = json.loads((folder / "expected.json").read_text())["levelled"]
    made, rows = read_files(folder / "plant.json", folder / "forecast.csv")
    figures = level(
        made, [DayInput(demand_on(made, date_of(n), rows)) for n in range(26)], time_limit_s=300
    ).figures
    assert figures.weighted_shortfall == best["weighted_shortfall"]
    assert figures.peak_operators <= best["peak_operators"] + 1
    assert figures.operator_shifts <= best["operator_shifts"] * 1.02


def in_turn(made, wanted, days):
    history, plans = [], []
    for day in [day for n in range(40) if made.shifts_on(day := date_of(n))][:days]:
        plans.append(plan_day(made, demand(day, **wanted), history=history))
        history.append(Turns.of(plans[-1]))
    return plans


def test_three_equal_people_are_spare_in_turn():
    plans = in_turn(plant(cell("A"), people=[*PAIR, person("c", "A")]), {"A": 200}, 18)
    assert Counter(idle.operator for plan in plans for idle in plan.spare) == {"a": 12, "b": 12, "c": 12}


def test_transfers_go_round_among_people_of_other_homes_and_skills():
    people = [
        person("a", "A", "B"),
        person("a2", "A", "B", "C"),
        person("c", "C", "B"),
        person("c2", "C", "B"),
    ]
    row = plant(cell("A"), cell("B"), cell("C"), people=people, links="AB BC AC")
    plans = in_turn(row, {"A": 200, "B": 200, "C": 200}, 8)
    assert Counter(move[0] for plan in plans for move in moves(plan)) == dict.fromkeys(
        ("a", "a2", "c", "c2"), 2
    )


def test_people_keep_yesterdays_stations():
    made = plant(cell("A"), people=PAIR)
    yesterday = Turns(
        date_of(-3), frozenset(), frozenset(), {"a": ("A", ("P3", "P4")), "b": ("A", ("P1", "P2"))}
    )
    straight = replace(made, cells=(cell("A", layout="L"),))
    assert routes(plan_day(straight, demand(A=450), history=[yesterday]), "A") == {"a": "P3 P4", "b": "P1 P2"}
