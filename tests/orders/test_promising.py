"""Can I have so many more by then, and if not, when?"""

from random import Random

import pytest

from tests.history.site import DAY, FRI, MON, NEXT_MON, THU, TUE, WED, cell, operator

WEEK = (MON, TUE, WED, THU, FRI)


def answer(book, *asked, **more):
    found = book.promise(*asked, **more)
    return found["by_date"], found["date"]


def busy_week(book, **of_a):
    return book.start(**of_a).orders(*((n, "PUMP", day, 400) for n, day in enumerate(WEEK)))


@pytest.mark.parametrize("planned", [False, True])
@pytest.mark.parametrize(
    ("ahead", "quantity", "expected"),
    [
        (0, 50, (50, THU)),
        (0, 51, (50, NEXT_MON)),
        (2, 500, (200, NEXT_MON)),
        (5, 250, (200, FRI)),
        (0, 451, (50, None)),
    ],
)
def test_it_takes_what_is_spare_within_the_days_of_building_ahead(book, planned, ahead, quantity, expected):
    busy_week(book, build_ahead_days=ahead)
    if planned:
        book.site.plans(MON, 5)
    with book.site.storing_nothing():
        assert answer(book, quantity, THU) == (expected[0], expected[1] and str(expected[1]))


def test_what_no_one_date_has_room_for_is_offered_in_parts(book):
    busy_week(book)
    parts = book.promise(600, THU)["parts"]
    assert [(one["date"], one["quantity"]) for one in parts] == [
        (str(THU), 50),
        (str(FRI), 50),
        (str(NEXT_MON), 450),
        (str(NEXT_MON + DAY), 50),
    ]


def test_it_uses_up_the_forecast_like_any_order(book):
    book.start().forecast({THU: 500})
    assert answer(book, 460, THU)[0] == 450
    book.orders(("1", "PUMP", THU, 450))
    assert book.listed(THU) == [("1", 0, str(THU))]


def test_it_does_not_take_the_stock_that_a_later_order_needs(book):
    book.start().orders(("1", "PUMP", TUE, 650))
    book.stock(MON, 300)
    assert answer(book, 1000, MON)[0] == 100


def test_it_makes_no_backlog_later(book):
    book.start(carry_over=True).orders(("1", "PUMP", MON, 1000))
    assert answer(book, 350, TUE) == (0, str(WED))


def test_other_cells_build_ahead_to_free_their_people(book):
    people = [operator(n, skills={"A": "all", "B": "all"}) for n in (1, 2)]
    cells = [cell("A"), cell("B", build_ahead_days=1)]
    book.start(
        plant={"operators": people, "cells": cells, "neighbours": [{"cells": ["A", "B"], "minutes": 0}]}
    )
    book.orders(("1", "COIL", TUE, 450))
    assert answer(book, 450, TUE, item=("--cell", "A")) == (450, str(TUE))


@pytest.mark.parametrize(("quantity", "draws"), [(50, False), (150, True)])
def test_it_says_when_it_draws_on_safety_stock(book, quantity, draws):
    busy_week(book, safety_stock=100)
    book.stock(MON, 100)
    found = book.promise(quantity, MON)
    assert (found["by_date"], found["uses_safety_stock"]) == (quantity, draws)


def test_a_product_with_its_own_times_is_promised_as_the_plans_make_it(book):
    book.start(pump={"cells": [{"cell": "A", "manual_s": {"P1": 120, "P2": 120}}]}).orders(
        ("1", "VALVE", MON, 250)
    )
    most = answer(book, 400, MON)[0]
    assert 98 <= most <= 100
    for quantity, short in ((most, False), (most + 1, True)):
        book.orders(("2", "PUMP", MON, quantity))
        assert bool(book.site.plan(MON)["shortfall"]) == short


@pytest.mark.parametrize(
    ("asked", "place"),
    [({"quantity": 0}, "quantity"), ({"product": "NONE"}, "product"), ({"date": str(MON - DAY)}, "date")],
)
def test_a_bad_question_names_its_field(book, asked, place):
    response = book.start().site.api(
        "POST", "promise", {"product": "PUMP", "quantity": 5, "date": str(MON)} | asked
    )
    assert (response.status_code, response.json["errors"][0]["field"]) == (422, place)


@pytest.mark.mostly_slow(quick=2)
@pytest.mark.parametrize("seed", range(24))
def test_what_is_promised_can_be_planned_and_one_more_cannot(book, seed):
    random = Random(seed)
    people = [operator(n, random.choice("AB"), skills={"A": "all", "B": "all"}) for n in (1, 2, 3)]
    cells = [
        cell(code, build_ahead_days=random.randrange(3), max_stock=random.choice([None, 300]))
        for code in "AB"
    ]
    book.start(
        plant={"operators": people, "cells": cells, "neighbours": [{"cells": ["A", "B"], "minutes": 0}]}
    )
    book.orders(
        *(
            (f"{item}{n}", item, day, random.randrange(50, 220))
            for item in ("VALVE", "COIL")
            for n, day in enumerate(WEEK)
        )
    )
    book.forecast({day: random.randrange(0, 200) for day in WEEK})
    book.stock(MON, random.choice([0, 250]))
    day = random.choice(WEEK)
    most = answer(book, 2000, day)[0]
    for quantity, short in ((most, False), (most + 1, True)):
        book.orders(("new", "PUMP", day, quantity))
        assert any(plan["shortfall"] for plan in book.site.plans(MON, 5)) == short
