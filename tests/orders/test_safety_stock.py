"""Safety stock is refilled by spare people, and used without a shortfall."""

import pytest

from tests.history.site import FRI, MON, THU, TUE, WED, cell, of_cell, operator

WEEK = (MON, TUE, WED, THU, FRI)

TWO = {"operators": [operator(1), operator(2)]}


def told(one):
    return " ".join(one["explanation"]["text"])


def test_spare_people_refill_it_at_once(book):
    book.start(safety_stock=300, plant=TWO).forecast(dict.fromkeys(WEEK, 200))
    cells = book.cells(MON, 5)
    assert [one["stock"] for one in cells] == [250, 300, 300, 300, 300]
    assert "250 units refill the safety stock" in told(cells[0])
    assert "built ahead" not in told(cells[0])


def test_using_it_is_no_shortfall(book):
    book.start(safety_stock=300, plant=TWO).forecast({MON: 600, TUE: 200})
    book.stock(MON, 300)
    cells = book.cells(MON, 2)
    assert [(one["shortfall"], one["stock"]) for one in cells] == [(0, 150), (0, 300)]
    assert "uses 150 units of its safety stock" in told(cells[0])


def test_without_a_roster_the_first_day_gets_no_peak(book):
    book.start(safety_stock=400).forecast(dict.fromkeys(WEEK, 200))
    plans = book.site.plans(MON, 5)
    assert plans[0]["operators"] == 1
    assert [of_cell(plan)["stock"] for plan in (plans[0], plans[-1])] == [25, 400]


@pytest.mark.parametrize(("max_stock", "stock"), [(None, 250), (180, 180)])
def test_a_cells_and_its_products_add_up_within_the_most_stock(book, max_stock, stock):
    book.start(safety_stock=100, max_stock=max_stock, pump={"safety_stock": 150}, plant=TWO)
    book.forecast(dict.fromkeys(WEEK, 100), "VALVE")
    last = book.cells(MON, 5)[-1]
    assert {one["product"]: one["closing"] for one in last["products"]} == {"PUMP": 150, "VALVE": stock - 150}


def test_it_is_on_top_of_what_is_built_ahead(book):
    book.start(safety_stock=100, build_ahead_days=1, plant=TWO).forecast({MON: 0, TUE: 600})
    assert book.figures("stock", MON, 2) == [450, 100]


def test_another_products_demand_comes_before_it(book):
    book.start(pump={"safety_stock": 400}, build_ahead_days=1, plant=TWO).forecast(
        {MON: 0, TUE: 800}, "VALVE"
    )
    cells = book.cells(MON, 2)
    assert [one["shortfall"] for one in cells] == [0, 0]
    assert cells[-1]["stock"] == 100


def test_it_takes_nobody_from_a_cell_that_would_be_short(book):
    people = [operator(n, skills={"A": "all", "B": "all"}) for n in (1, 2)]
    book.start(
        safety_stock=400,
        priority=9,
        plant={"operators": people, "neighbours": [{"cells": ["A", "B"], "minutes": 0}]},
    )
    book.forecast({MON: 450}, "COIL")
    assert book.site.plan(MON)["shortfall"] == 0


def test_published_targets_come_before_it(book):
    book.start(build_ahead_days=1, plant=TWO).forecast(dict.fromkeys(WEEK, 225))
    book.site.plans(MON, 2, "--publish")
    book.site.change(cells=[cell("A", build_ahead_days=1, safety_stock=200)])
    assert book.figures("target", MON, 3) == [225, 225, 425]
