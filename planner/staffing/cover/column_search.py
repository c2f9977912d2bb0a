"""The search for a large cover: a linear program blends each cell's schedules, and is rounded crew by crew.

This is column generation. Its bound is far closer than that of the MILP's own relaxation.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from math import ceil, inf
from operator import itemgetter
from random import Random
from typing import NamedTuple

from pulp import lpSum

from planner.staffing.budget import Budget, OutOfTimeError
from planner.staffing.cover.limits import Overtime
from planner.staffing.cover.model import Chosen, CoverModel
from planner.staffing.cover.people import Part, People
from planner.staffing.cover.schedules import COST, SHORT, Allowed, CellDates, Schedule, Use, can_be_listed
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.steps import Linear
from planner.staffing.solving.highs import LinearProgram

_A_UNIT = 30
"""The price of a unit short, beside 1 for a shift. Whole solutions are compared by shortfall first."""
_ROUNDS_A_STEP = 3
_NEXT_TO_NOTHING = 0.15
"""Of a shift, for the first dive. Those that follow make up for it."""
_SETTLED, _ROUGH = 5e-4, 0.05
_GRACE_S = 30


class Found(NamedTuple):
    shortfall: int
    cost: float
    chosen: Chosen


class ColumnSearch:
    """Cells that feed each other, or have too many crews, have no schedules. They are in it as in the MILP.

    Once its budget is spent it hurries, and takes a little longer to come to an end.
    """

    def __init__(self, people: People, budget: Budget, *, limits: bool) -> None:
        stage, self._budget, self._random = people.stage, budget, Random(0)
        self._latest = replace(budget, deadline=budget.deadline + _GRACE_S)
        listed = [
            code for code in stage.steps if code not in stage.linked.items and can_be_listed(people, code)
        ]
        self._unlisted = model = CoverModel(people, stage.steps.keys() - listed)
        self._cells = [own for code in listed for own in CellDates.all_of(people, code)]
        self._short, self._cost, self._lacking = stage.variable(), stage.variable(), list[Linear]()
        self._rows: dict[Use, Linear] = {
            SHORT: self._short >= model.shortfall,
            COST: self._cost >= model.cost,
        }
        self._choices: dict[Part, set[int]] = {part: set(own) for part, own in model.picks.items()}
        overtime = {**model.overtime, **dict(self._add_rows(people, limits))}
        self._one_each = [self._make_up() == 1 for _ in self._cells]
        model.add([*self._rows.values(), *self._one_each, *people.rows(overtime, limits=limits)])
        dearest = max((step.priority for own in stage.steps.values() for step in own), default=1)
        self._make_up_price = _A_UNIT * dearest * 10_000
        model.problem.setObjective(
            _A_UNIT * self._short + self._cost + self._make_up_price * lpSum(self._lacking)
        )
        self.program = LinearProgram(model.problem)
        self._columns: dict[int, Schedule] = {}
        self._allowed: Allowed = {}
        self._shut: set[int] = set()

    def _make_up(self) -> Linear:
        """It keeps the program feasible at a high price, until there are schedules that fit."""
        self._lacking.append(self._unlisted.stage.variable())
        return self._lacking[-1]

    def _add_rows(self, people: People, limits: bool) -> Iterator[tuple[Use, Overtime]]:
        """One for each thing that schedules take. It yields their overtime."""
        for cell in self._cells:
            self._choices |= cell.choices
            for name in cell.names:
                if name[0] == "heads":
                    self._rows[name] = people.taken(*name[1:]) + self._make_up() >= 0
                elif name[0] == "keeps":
                    self._rows[name] = people.keeps[name[1]][1] + self._make_up() >= 0
                elif name[0] == "steps" and limits:
                    most = max(one.uses.get(name, 0) for one in cell.options)
                    own = Overtime(people.stage.variable(), people.stage.variable(), int(most))
                    self._rows[name] = own.steps + self._make_up() >= 0
                    self._rows["worked", *name[1:]] = own.worked + self._make_up() >= 0
                    yield name[1:], own
        self._rows |= {("open", key): is_open >= 0 for key, is_open in people.is_open.items()}

    def best(self) -> tuple[Found | None, int, float]:
        """The best crews found, a bound on the shortfall, and one on the cost of no more than theirs."""
        found, bound, least_short, least_cost = None, 0.0, 0, 0.0
        with suppress(OutOfTimeError):
            bound = self._settle(self._budget.share(EFFORT.step), 1_000)[1]
            for dive in range(EFFORT.cover_dives):
                other = self._dive(self._some_of(found) if found else {}, shaken=dive > 0)
                found = min(filter(None, (other, found)), key=lambda one: one[:2], default=None)
                near = found and _A_UNIT * found.shortfall + (1 - EFFORT.cover_gap) * found.cost <= bound
                if near or self._budget.spent:
                    break
            if found:
                least_cost = max(0, bound - _A_UNIT * found.shortfall)
            if found and found.shortfall:
                self._allow({})
                least_short = ceil(self._bound(self._short) - 1e-3)
                self.program.set_bounds({self.program.column(self._short): (0, found.shortfall)})
                least_cost = max(least_cost, self._bound(self._cost))
        return found, max(0, least_short), least_cost

    def _bound(self, aim: Linear) -> float:
        self.program.set_costs(
            {self.program.column(one): int(one is aim) for one in (self._short, self._cost)}
        )
        return self._settle(self._budget, 30)[1]

    def _some_of(self, found: Found) -> Allowed:
        """All keep their crews but a few dates in a row, which is quick and leaves room to build ahead."""
        dates = sorted({part[1] for part in found.chosen.crews})
        last = self._random.randrange(len(dates))
        free = dates[max(0, last - self._random.choice(EFFORT.dates_freed)) : last + 1]
        return {part: {crew} for part, crew in found.chosen.crews.items() if part[1] not in free}

    def _settle(self, budget: Budget, rounds: int) -> tuple[float, float]:
        """Adds the schedules that are worth having. Returns the blend's value, and a bound on it."""
        value, bound = self.program.solve(self._latest), -inf
        for _ in range(rounds):
            prices = {name: max(0.0, self.program.dual(row)) for name, row in self._rows.items()}
            gain = 0.0
            for cell, row in zip(self._cells, self._one_each, strict=True):
                schedule = cell.cheapest(prices, self._allowed)
                if schedule and (own := self.program.dual(row) - schedule.price) > 1e-6:
                    uses = [(self._rows[name], -n) for name, n in schedule.uses.items() if name in self._rows]
                    self._columns[self.program.add_column(0, [(row, 1), *uses])] = schedule
                    gain += own
            bound, cost = max(bound, value - gain), self.program.value(self.program.column(self._cost))
            if gain:
                value = self.program.solve(self._latest)
            if gain <= _SETTLED * cost or (budget.spent and gain <= _ROUGH * value and not self._makes_up()):
                break
        return value, bound

    def _makes_up(self) -> bool:
        return any(self.program.value(self.program.column(one)) > 1e-6 for one in self._lacking)

    def _allow(self, allowed: Allowed) -> None:
        def is_shut(crews: Mapping[Part, int]) -> bool:
            return any(crew not in allowed[part] for part, crew in crews.items() if part in allowed)

        shut = {column for column, one in self._columns.items() if is_shut(one.crews)}
        bounds = {column: (0, 0 if column in shut else inf) for column in shut ^ self._shut}
        for part, picks in self._unlisted.picks.items():
            own = allowed.get(part, picks)
            bounds |= {self.program.column(pick): (0, int(crew in own)) for crew, pick in picks.items()}
        if bounds:
            self.program.set_bounds(bounds)
        self._allowed, self._shut = allowed, shut

    def _blend(self) -> list[tuple[float, Schedule]]:
        shares = ((self.program.value(column), one) for column, one in self._columns.items())
        return [pair for pair in shares if pair[0] > 1e-6]

    def _steps(self) -> dict[tuple[str, date, str], int]:
        """The most overtime that the blend has after each shift. Cells without schedules may have any."""
        found = {key: own.most for key, own in self._unlisted.overtime.items()}
        for name, count in (pair for _, one in self._blend() for pair in one.uses.items()):
            if name[0] == "steps":
                found[name[1:]] = max(round(count), found.get(name[1:], 0))
        return found

    def _shares(self) -> dict[Part, dict[int, float]]:
        shares: dict[Part, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for share, schedule in self._blend():
            for part, crew in schedule.crews.items():
                shares[part][crew] += share
        for part, picks in self._unlisted.picks.items():
            for crew, pick in picks.items():
                shares[part][crew] += self.program.value(self.program.column(pick))
        return shares

    def _dive(self, allowed: Allowed, shaken: bool) -> Found | None:
        """Fixes the surest crews, and goes back on a step that costs much. None if people are lacking."""
        slack = 0 if shaken else _NEXT_TO_NOTHING
        self._allow(allowed)
        value = self._settle(self._budget, 4 * _ROUNDS_A_STEP)[0]
        while True:
            surest = {part: max(own.items(), key=itemgetter(1)) for part, own in self._shares().items()}
            doubts = [part for part, (_, share) in surest.items() if share < 1 - 1e-5]
            if not doubts or (shaken and self._budget.spent):
                break
            doubts.sort(key=lambda part: -surest[part][1] - shaken * self._random.random() / 3)
            first, size = doubts[0], ceil(len(doubts) / (2 if self._budget.spent else 5))
            tries = [
                {part: {surest[part][0]} for part in doubts[:n]}
                for n in dict.fromkeys((size, ceil(size / 4), 1))
            ]
            tries.append({first: set(allowed.get(first, self._choices[first])) - {surest[first][0]}})
            value, allowed = self._best_try([{**allowed, **own} for own in tries], value, slack)
        if doubts or self._makes_up():
            return None
        short, cost = (self.program.value(self.program.column(one)) for one in (self._short, self._cost))
        return Found(
            ceil(short - 1e-3),
            cost,
            Chosen({part: crew for part, (crew, _) in surest.items()}, self._steps()),
        )

    def _best_try(self, tries: list[Allowed], value: float, slack: float) -> tuple[float, Allowed]:
        """The first that costs next to nothing, or else the cheapest. In a hurry, the first that fits."""
        values, cost = [], self.program.value(self.program.column(self._cost))
        for allowed in tries:
            self._allow(allowed)
            values.append(self._settle(self._budget, _ROUNDS_A_STEP)[0])
            if values[-1] <= value + max(slack, EFFORT.cover_gap / 6 * cost) or (
                self._budget.spent and not self._makes_up()
            ):
                return values[-1], allowed
        self._allow(allowed := tries[values.index(min(values))])
        return self.program.solve(self._latest), allowed
