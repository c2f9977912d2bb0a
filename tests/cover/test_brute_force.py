"""On tiny plants, the cover is as little short and as cheap as the best of all choices.

The reference shares nothing with the product. A cell has two stations, so that each of up to two people
makes 225 in a shift, and 7.5 in each quarter hour of overtime.
"""

import random
from functools import cache
from itertools import product

import pytest

from tests.history.site import DAY, THU, cell, operator
from tests.week import EARLY

SHIFT, QUARTER_UNITS = 30, 7.5
DATES = [THU + n * DAY for n in range(3)]


def cheapest(people, dues, ahead, rates, week_quarters):
    """Of one cell, from Thursday to Saturday. Each person has worked the three days before as well."""

    def choices(index):
        """With the output, the cost, and each person's quarter hours."""
        saturday = index == 2
        own = product((0, 1), repeat=people) if saturday else [(1,) * people]
        temps = range(3) if "temp_hour" in rates else [0]
        for at_work, hired, more in product(own, temps, range(3) if "overtime_hour" in rates else [0]):
            is_opened = "extra_shift_hour" in rates and any(at_work)
            if saturday and not is_opened and (any(at_work) or hired or more):
                continue
            # Those who are not needed stay spare, and do not stay on.
            for crew in product(*([0, 1][: 1 + there] for there in at_work)):
                if (heads := sum(crew) + hired) <= 2 and not (saturday and hired):
                    cost = more * heads * rates.get("overtime_hour", 0) + SHIFT * hired * rates.get(
                        "temp_hour", 0
                    )
                    cost += SHIFT * sum(at_work) * rates.get("extra_shift_hour", 0) * saturday
                    hours = [
                        SHIFT * there * saturday + more * on for there, on in zip(at_work, crew, strict=True)
                    ]
                    yield int(heads * (SHIFT + more) * QUARTER_UNITS), cost / 4, hours

    def outcome(days):
        left, short = [own[0] for own in days], 0
        for index, due in enumerate(dues):
            for earlier in range(max(0, index - ahead), index + 1):
                taken = min(due, left[earlier])
                due, left[earlier] = due - taken, left[earlier] - taken
            short += due
        return short, sum(own[1] for own in days)

    def is_legal(days):
        return all(5 * SHIFT + sum(own) <= week_quarters for own in zip(*(d[2] for d in days), strict=True))

    return min(map(outcome, filter(is_legal, product(*(list(choices(index)) for index in range(3))))))


@cache
def tiny(seed):
    rng = random.Random(seed)
    kinds = rng.sample(["overtime_hour", "extra_shift_hour", "temp_hour"], rng.randint(1, 3))
    rates = {kind: rng.choice([4, 20, 37.5, 45, 400]) for kind in kinds}
    cells = {}
    for code in "AB"[: rng.randint(1, 2)]:
        people = rng.randint(1, 2)
        usual = [225 * people + rng.choice([-20, 0, 5, 14, 25, 40, 200]) for _ in range(2)]
        cells[code] = people, (*usual, rng.choice([0, 10, 200, 235, 300])), rng.choice([0, 0, 2])
    return cells, rates, rng.choice([37.75, 38, 45, 45.25, 48])


@pytest.mark.mostly_slow(quick=6)
@pytest.mark.parametrize("seed", range(80))
def test_no_choice_is_better(empty_site, seed):
    cells, rates, week_hours = tiny(seed)
    homes = [code for code, (people, *_) in cells.items() for _ in range(people)]
    empty_site.start(
        shifts=[EARLY],
        cells=[cell(code, build_ahead_days=ahead) for code, (*_, ahead) in cells.items()],
        operators=[operator(n, home) for n, home in enumerate(homes, 1)],
        costs=rates,
        working_time={"day_hours": 8, "week_hours": week_hours},
    )
    empty_site.at(THU, "05:00")
    for code, (_, dues, _) in cells.items():
        empty_site.demand(dict(zip(DATES, dues, strict=True)), cell=code)
    best = [cheapest(*own, rates, 4 * week_hours) for own in cells.values()]
    found = empty_site.run("cover", "--date", THU, "--days", 3, "--apply", "--json")
    assert (found["shortfall_after"], found["cost"]) == tuple(map(sum, zip(*best, strict=True)))
    assert found["optimal"]
    plans = empty_site.plans(THU, 3, "--publish")
    assert sum(one["shortfall"] for one in plans) == found["shortfall_after"]
    assert not any(one.get("breaches") for one in plans)
