"""Plans with limits and overtime, held against the checker and against sums of the test's own."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from random import Random

import pytest

from planner.domain.cell import Overtime
from planner.domain.roster import ShiftChange
from planner.domain.turns import Turns
from planner.domain.working_time import LimitBreach, WorkingTime
from planner.staffing.checker import check_plan
from planner.staffing.day import plan_day
from tests.staffing.plants import EARLY, LATE, MONDAY, cell, demand, person, plant

WEEK = [MONDAY + timedelta(days=n) for n in range(5)]
TUESDAY, FRIDAY = WEEK[1], WEEK[4]


def evening(people, day=MONDAY, **more):
    """One of the late shift makes 285 by staying until midnight."""
    return plant(
        cell("A", 60, 60, max_operators=1),
        people=[person(code, "A", shift="late") for code in people],
        shifts=(EARLY, LATE),
        overtime=tuple(Overtime("A", one, "late", 120) for one in sorted({MONDAY, day})),
        **more,
    )


def broken(*case, **more):
    return {one.rule for one in check_plan(*case, **more)}


@pytest.mark.parametrize(
    ("limits", "listed"),
    [
        ({"rest_hours": 15}, ("rest_hours", TUESDAY, 14, 15)),
        ({"day_hours": 9}, ("day_hours", MONDAY, Decimal("9.5"), 9)),
        ({"week_hours": 39}, ("week_hours", FRIDAY, Decimal("39.5"), 39)),
    ],
    ids=["rest", "day", "week"],
)
def test_a_breach_that_is_struck_from_a_plan_is_caught(limits, listed):
    limited = evening("a", working_time=WorkingTime(**{rule: Decimal(n) for rule, n in limits.items()}))
    plan = plan_day(limited, demand(A=285))
    assert plan.breaches == (LimitBreach("a", *listed),)
    assert broken(limited, demand(A=285), plan) == set()
    assert broken(limited, demand(A=285), replace(plan, breaches=())) == {"breaches_are_listed"}


def test_too_many_days_in_a_row_are_caught_and_so_is_a_breach_that_is_none():
    limited = evening("a", working_time=WorkingTime(days_in_a_row=4))
    plan = plan_day(limited, asked := demand(FRIDAY, A=200))
    assert plan.breaches == (LimitBreach("a", "days_in_a_row", FRIDAY, None, 4),)
    assert broken(limited, asked, replace(plan, breaches=())) == {"breaches_are_listed"}
    assert broken(evening("a", working_time=WorkingTime(days_in_a_row=5)), asked, plan) == {
        "breaches_are_listed"
    }


def test_overtime_for_the_wrong_person_is_caught_although_the_breach_is_listed():
    changed = {
        "shift_changes": (ShiftChange("a", TUESDAY, "early"),),
        "working_time": WorkingTime(Decimal(8)),
    }
    plan = replace(
        plan_day(evening("a", **changed), demand(A=285)), spare=plan_day(evening("b"), demand(A=0)).spare
    )
    assert [one[:2] for one in plan.breaches] == [("a", "rest_hours")]
    assert "overtime_keeps_to_the_limits" in broken(evening("ab", **changed), demand(A=285), plan)


def test_the_checker_counts_the_overtime_of_earlier_dates():
    limited = evening("ab", TUESDAY, working_time=WorkingTime(week_hours=Decimal(40)))
    plan = plan_day(limited, asked := demand(TUESDAY, A=285))
    ((stays, minutes),) = Turns.of(plan).overtime.items()
    (other,) = {"a", "b"} - {stays}

    def after(code):
        return broken(
            limited, asked, plan, history=[Turns(MONDAY, frozenset(), frozenset(), {}, {code: 120})]
        )

    assert (minutes, after(other)) == (120, set())
    assert after(stays) == {"overtime_keeps_to_the_limits", "breaches_are_listed"}


@pytest.mark.mostly_slow(quick=12)
@pytest.mark.parametrize("seed", range(60))
def test_random_weeks_pass_the_checker_and_have_only_forced_breaches(seed):
    """Each works 450 minutes a day, from 06:00 or 14:00. Overtime follows the late shift."""
    random = Random(seed)
    people = [
        person(f"op{n}", home, *random.choice(("", "AB")), shift=random.choice(("early", "late", "late")))
        for n, home in enumerate(random.choices("AB", k=random.randint(2, 5)))
    ]
    changes = {
        (one.code, day): random.choice(("early", "late", None))
        for one in people
        for day in WEEK
        if random.random() < 0.2
    }
    entered = {(c, day): random.choice((30, 60, 120)) for c in "AB" for day in WEEK if random.random() < 0.5}
    rest, most, week = random.choice((8, 11, 15)), random.choice((8, 9, 10)), random.choice((38, 39, 40))
    limited = plant(
        *(cell(code, 60, 60) for code in "AB"),
        people=people,
        links="AB",
        shifts=(EARLY, LATE),
        shift_changes=tuple(ShiftChange(*key, shift) for key, shift in changes.items()),
        overtime=tuple(Overtime(*key, "late", minutes) for key, minutes in entered.items()),
        working_time=WorkingTime(Decimal(rest), Decimal(most), Decimal(week)),
    )
    starts = {
        one.code: {
            day: 1440 * n + {"early": 360, "late": 840}[shift]
            for n, day in enumerate(WEEK)
            if (shift := changes.get((one.code, day), one.shift))
        }
        for one in people
    }
    history, had = [], Counter()

    def beyond(code, day, minutes):
        own = starts[code]
        pause = min((start - own[day] - 480 for start in own.values() if start > own[day]), default=9999)
        over = {
            "rest_hours": pause - minutes < 60 * rest,
            "day_hours": 450 + minutes > 60 * most,
            "week_hours": 450 * len(own) + had[code] + minutes > 60 * week,
        }
        return {rule for rule, is_over in over.items() if is_over}

    for day in WEEK:
        asked = demand(day, A=random.randint(200, 800), B=random.randint(200, 800))
        plan = plan_day(limited, asked, history=history)
        assert check_plan(limited, asked, plan, history=history) == []
        turns = Turns.of(plan)
        for code, minutes in turns.overtime.items():
            where, rules = turns.routes[code][0], beyond(code, day, minutes)
            assert rules <= {one.rule for one in plan.breaches if one.operator == code}
            late = (one for one in people if starts[one.code].get(day, 0) % 1440 == 840 and one.skill(where))
            assert not rules or all(beyond(one.code, day, entered[where, day]) for one in late)
        history.append(turns)
        had.update(turns.overtime)
