"""Choosing a cover's measures: the least shortfall, then the least cost, and then who does what."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from pulp import LpContinuous, LpInteger, lpSum

from planner.domain.cover import Measure
from planner.staffing.budget import Budget
from planner.staffing.cover.model import Chosen, CoverModel
from planner.staffing.cover.people import Part, People
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.rolled import Aim, Key
from planner.staffing.levelling.steps import Linear
from planner.staffing.solving.highs import minimise

_NAMING_S = 2
# HiGHS is told that an objective is settled once it cannot gain 1, so the cost is in small parts of a shift.
_COST_SCALE = 100_000


class Solution(NamedTuple):
    """`aims` are the targets that it counts on, and `capacities` what it supposes each cell's date can make.

    No solution as little short as this one costs less than `cost_bound`.
    """

    measures: Sequence[Measure]
    aims: Mapping[Key, Aim]
    capacities: Mapping[Key, float]
    crews: Mapping[Part, int]
    shortfall: int
    cost: Decimal
    shortfall_bound: int
    cost_bound: Decimal

    @property
    def rank(self) -> tuple[int, Decimal]:
        return self.shortfall, self.cost

    @property
    def is_near(self) -> bool:
        return (
            self.shortfall <= self.shortfall_bound
            and float(self.cost) * (1 - EFFORT.cover_gap) <= self.cost_bound
        )

    def bounded(self, shortfall: int, cost: Decimal, for_shortfall: int) -> "Solution":
        """With these bounds too. That on the cost is for no more than so much shortfall."""
        cost = cost if for_shortfall >= self.shortfall else Decimal(0)
        return self._replace(
            shortfall_bound=max(shortfall, self.shortfall_bound), cost_bound=max(cost, self.cost_bound)
        )


def solve(people: People, budget: Budget) -> Solution | None:
    """None if nothing is found in time."""
    count = sum(len(crews) for key in people.stage.crews for crews in people.crews(key))
    best = None if count <= EFFORT.few_cover_crews else _by_columns(people, budget)
    if not (best and (best.is_near or budget.left < _NAMING_S)):
        own = budget if best else budget.anew(max(budget.left, _NAMING_S))
        if whole := _by_milp(
            people, None, best.crews if best else {}, own, EFFORT.cover_gap * (count > EFFORT.few_cover_crews)
        ):
            both = [whole, *filter(None, [best])]
            best = min(both, key=lambda one: one.rank)
            for one in both:
                best = best.bounded(one.shortfall_bound, one.cost_bound, one.shortfall)
    return best


def _by_columns(people: People, budget: Budget) -> Solution | None:
    """The limits that tie the dates together slow the search, so they count only if they get in the way."""
    from planner.staffing.cover.column_search import ColumnSearch  # Loads numba, which takes a while.

    solutions, bounds = [], []
    for limits in (False, True):
        search = ColumnSearch(people, budget.share(EFFORT.nearly_all), limits=limits)
        with closing(search.program):
            found, least_short, least_cost = search.best()
        if found:
            bounds.append((least_short, _money(people, least_cost), found.shortfall))
            naming = budget.anew(_NAMING_S)
            if named := _by_milp(people, found.chosen, found.chosen.crews, naming, EFFORT.cover_gap / 10):
                solutions.append(named._replace(shortfall_bound=0, cost_bound=Decimal(0)))
                if named.rank <= (found.shortfall, _money(people, (1 + EFFORT.cover_gap / 2) * found.cost)):
                    break
        if solutions and budget.spent:
            break
    best = min(solutions, key=lambda one: one.rank, default=None)
    for own in bounds:
        best = best and best.bounded(*own)
    return best


def _by_milp(
    people: People,
    chosen: Chosen | None,
    start: Mapping[Part, int],
    budget: Budget,
    gap: float,
) -> Solution | None:
    model = CoverModel(people, chosen=chosen)
    model.add(people.rows(model.overtime, limits=True))
    takes, problem = list(people.takes.values()), model.problem
    known = {pick: int(start[part] == crew) for part in start for crew, pick in model.picks[part].items()}
    try:
        for take in takes:
            take.cat = LpInteger
        problem.setObjective(model.shortfall)
        least = minimise(problem, budget.share(EFFORT.step), known, mip_rel_gap=gap / 10)
        if not least.found:
            return None
        shortfall, cost_bound = ceil(model.shortfall.value() - 0.01), 0.0
        problem += model.shortfall <= shortfall + 0.01
        if len(model.cost):
            problem.setObjective(_COST_SCALE * model.cost)
            cost_bound = (
                minimise(problem, budget, _whole_values(problem), mip_rel_gap=gap).bound / _COST_SCALE
            )
        _build_least_ahead(model, budget)
    finally:
        for take in takes:
            take.cat = LpContinuous
    return Solution(
        people.measures(model.overtime),
        model.aims(),
        {key: most.value() for key, most in model.capacities.items()},
        {part: max(picks, key=lambda crew: picks[crew].varValue) for part, picks in model.picks.items()},
        shortfall,
        _money(people, model.cost.value() or 0),
        ceil(max(0, least.bound) - 0.01),
        _money(people, max(0, cost_bound)),
    )


def _build_least_ahead(model: CoverModel, budget: Budget) -> None:
    """With the same people and overtime. If it finds nothing, the variables keep the solution."""
    books, problem = model.books, model.problem
    staying = (one for own in model.overtime.values() for one in own.steps)
    picks = (pick for own in model.picks.values() for pick in own.values())
    for one in dict.fromkeys((*picks, *staying, *model.people.takes.values())):
        problem += one == round(one.varValue or 0)
    stock = lpSum([*(one for own in books.ahead.values() for one in own), books.flows.stock])
    problem.setObjective(stock + 100 * lpSum(books.below_safety.values()))
    minimise(problem, budget.anew(_NAMING_S), {}, mip_rel_gap=EFFORT.cover_gap)


def _whole_values(problem: Linear) -> dict[Linear, float]:
    return {one: round(one.varValue or 0) for one in problem.variables() if one.cat == LpInteger}


def _money(people: People, price: float) -> Decimal:
    return round(Decimal(price) * people.price_unit, 2)
