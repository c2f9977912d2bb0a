"""Tiny chains of cells against every way to work them, written from the rules alone."""

import os
from itertools import accumulate, pairwise
from itertools import product as combinations
from random import Random

import pytest

from planner import Absence, Downtime, StockCount, ladders, level
from planner.staffing.effort import EFFORT
from tests.staffing.components.chains import date_of, days_of, product
from tests.staffing.plants import cell, person, plant

SEEDS = range(int(os.environ.get("PLANNER_TEST_SEEDS", "12")))
DATES = [date_of(n) for n in range(4)]


def tiny(seed):
    """Two or three levels, whose crews make a handful of units a day. Every stock is counted."""
    random = Random(seed)
    codes = "ABC"[: random.choice((2, 2, 3))]
    cells = [
        cell(
            code,
            *(random.choice((4500, 6000, 6000)) for _ in range(3)),
            max_operators=2,
            priority=random.randint(1, 2),
            build_ahead_days=random.choice((0, 0, 1, 2)),
            max_stock=random.choice((None, None, None, 3)),
            carry_over=random.random() < 0.4,
        )
        for code in codes
    ]
    links = [(below.lower(), random.choice((1, 1, 2)), random.choice((0, 0, 1, 2))) for below in codes[1:]]
    products = [product(code.lower(), code, *links[n : n + 1]) for n, code in enumerate(codes)]
    homes = (codes * 2)[: random.choice((0, 2, 3, 4))]
    people = [person(f"op{n}", home, *codes[: random.choice((0, 3))]) for n, home in enumerate(homes)]
    made = plant(
        *cells,
        products=tuple(products),
        people=people,
        links="AB BC AC" if "C" in codes else "AB",
        absences=tuple(
            Absence(one.code, day, day) for one in people if (day := date_of(random.randint(0, 7)))
        ),
        downtime=tuple(Downtime(code, day, day) for code in codes if (day := date_of(random.randint(0, 9)))),
    )
    stocks = [random.choice((0, 0, 1, 3)) for _ in codes]
    return made, [random.choice((0, 1, 2, 3)) for _ in DATES], stocks


def ways_of(made, own, stock, takes, lead_days):
    """Each run of outputs that a cell's rules allow, with its crews, units short and stock.

    `takes` is the demand on the top cell, or what the level above uses. That has a `lead_days`.
    """
    works = [all(stop.first != day for stop in made.downtime if stop.cell == own.code) for day in DATES]
    most = [0, *(27_000_000 // step.cycle_ms for step in ladders(own.line, own.max_operators).own)]
    for outputs in combinations(*(range(most[-1] * day + 1) for day in works)):
        there, owed, short, stocks = stock, 0, [], 0
        for index, output in enumerate(outputs):
            if lead_days is None:
                balance = there + output - takes[index] - owed
                short.append(max(0, -balance) - (0 if works[index] else max(0, owed - there)))
                there, owed = max(0, balance), max(0, -balance) * own.carry_over
            else:
                there += output - takes[index]
                if sum(takes[: index + 1]) > stock + sum(outputs[: max(0, index + 1 - lead_days)]):
                    break
            window = [
                n for n in range(index + 1, len(DATES)) if sum(works[index + 1 : n]) < own.build_ahead_days
            ]
            limit = sum(takes[index + 1 : max([index, *window]) + 1 + (lead_days or 0)])
            if output and there > min(limit, 99 if own.max_stock is None else own.max_stock):
                break
            stocks += there
        else:
            sizes = [next(n for n, units in enumerate(most) if units >= output) for output in outputs]
            changes = sum(a != b for a, b in pairwise(n for n, day in zip(sizes, works, strict=True) if day))
            yield outputs, [(sizes, own.priority * sum(short), changes, stocks, sum(accumulate(short)))]


def can_staff(made, day, sizes):
    """Hall's condition, since everyone is in reach of every cell."""
    there = [one for one in made.operators if one.code not in made.absent_on(day)]
    groups = (dict(zip("ABC", chosen, strict=False)) for chosen in combinations(*((0, n) for n in sizes)))
    return not made.operators or all(
        sum(group.values()) <= sum(any(group.get(code) for code in one.skills) for one in there)
        for group in groups
    )


def best_by_trying_everything(made, dues, stocks):
    ways = list(ways_of(made, made.cells[0], stocks[0], dues, None))
    for own, parent, stock in zip(made.cells[1:], made.products, stocks[1:], strict=False):
        (part,) = parent.components
        below = {
            outputs: list(
                ways_of(made, own, stock, [n * int(part.quantity) for n in outputs], part.lead_days)
            )
            for outputs in {outputs for outputs, _ in ways}
        }
        ways = [(more, above + own) for outputs, above in ways for more, own in below[outputs]]
    values = []
    for _, cells in ways:
        crews = list(zip(*(sizes for sizes, *_ in cells), strict=True))
        if all(can_staff(made, day, sizes) for day, sizes in zip(DATES, crews, strict=True)):
            short, changes, stock, early = (sum(one[n] for one in cells) for n in (1, 2, 3, 4))
            values.append((short, early, max(map(sum, crews)), sum(map(sum, crews)), changes, stock))
    # Components go by due date, so of equal shortfalls the latest is the one to have.
    short, _, *rest = min(values)
    return short, 0, *rest


def levelled(made, dues, stocks):
    counts = [
        StockCount(DATES[0], "product", one.code, n) for one, n in zip(made.products, stocks, strict=True)
    ]
    return level(made, days_of(made, a=dues), counts=counts)


@pytest.mark.parametrize("seed", SEEDS)
def test_tiny_chains_equal_brute_force(seed):
    found = levelled(*tiny(seed))
    assert found.figures == best_by_trying_everything(*tiny(seed))
    assert not found.figures.may_be_less_short(found.bounds)


@pytest.mark.mostly_slow(quick=3)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_for_large_plants_keeps_the_rules_and_its_bounds(seed, monkeypatch):
    monkeypatch.setattr(EFFORT, "few_crews", 0)
    found, best = levelled(*tiny(seed)), best_by_trying_everything(*tiny(seed))
    assert found.figures.weighted_shortfall <= 1.15 * best[0] + 2
    # It only estimates how soon the components' opening stock is used up.
    if found.bounds and not any(tiny(seed)[2][1:]):
        assert found.bounds.weighted_shortfall <= best[0] <= found.figures.weighted_shortfall
