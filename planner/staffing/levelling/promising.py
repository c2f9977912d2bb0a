"""How much more of an item a horizon has room for, with no other demand becoming later.

A MILP finds how far the new order must be cut. Where the day planner may not do just what that model says,
the dates are then planned, and only what those plans make is promised.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import count
from math import ceil, inf
from typing import NamedTuple

from pulp import lpSum

from planner.domain import limits
from planner.domain.orders.promise import Part
from planner.staffing.budget import Budget, OutOfTimeError, Share
from planner.staffing.levelling.horizon import Horizon, Key, Rolled
from planner.staffing.levelling.model import HorizonModel
from planner.staffing.levelling.schedules import Schedule, aims_of, learn, schedule_of
from planner.staffing.levelling.steps import Linear, Stage
from planner.staffing.solving.highs import minimise
from planner.wording import say

_REPAIRS = 3
_TASK = say("Planning with the order")


class Tried(NamedTuple):
    """A horizon with new orders.

    `forecast` has, by cell and date, the units that are forecast and not firm.
    """

    horizon: Horizon
    forecast: Mapping[Key, int]


class Promising:
    """`with_orders` gives the horizon with parts of the order in it. A unit loads the `cells` so much.

    `short` has the shortfalls of the dates that have been planned or levelled. Those of the others are
    found first.
    """

    def __init__(
        self,
        with_orders: Callable[[Sequence[Part]], Tried],
        cells: Mapping[str, Fraction],
        asked: Part,
        short: Mapping[Key, int],
        budget: Budget,
    ) -> None:
        self._with_orders, self._cells, self._budget = with_orders, cells, budget
        self._base = with_orders(())
        first = with_orders([asked]).horizon
        self._more = {code: ceil(Fraction(asked.quantity) * per_unit) for code, per_unit in cells.items()}
        self._stage = self._staged(first)
        uses = (use for product in first.plant.on(asked.date).products for use in product.cells)
        self._by_mix = any(use.cell in cells and (use.manual_ms or use.setup_minutes) for use in uses)
        """Whether what a crew makes depends on how much is ordered."""
        self._exact = (
            self._stage.exact
            and not self._by_mix
            and not first.plant.products_with_safety_stock
            and not any(
                plant.move_at_breaks or any(plant.shared_links.values())
                for plant in map(first.plant.on, first.dates)
            )
        )
        self.proven = self._exact
        self._short = self._shortfalls(short)
        self._safety = cache(lambda: self._least_below_safety(()))

    @property
    def dates(self) -> Sequence[date]:
        """Those that can still be planned."""
        return self._base.horizon.dates[self._base.horizon.settled :]

    def dates_for_parts(self, after: date, quantity: Decimal) -> list[date]:
        """The working days after a date. None if even the largest crews would not make so many in all."""
        steps = {code: self._stage.steps[code] for code in self._cells}
        for code, own in steps.items():
            most = sum(max(crew.capacity for crew in step.crews) for step in own) + own[0].old_stock
            if most < Fraction(quantity) * self._cells[code]:
                return []
        ledgers = [self._base.horizon.ledgers[code] for code in self._cells]
        return [day for day in self.dates if day > after and all(one.works(day) for one in ledgers)]

    def most(self, wanted: Part, promised: Sequence[Part] = ()) -> Decimal:
        """Of the units wanted on a date, beside the parts that are `promised` already.

        Each try says by how much it is too large. Where the model is exact, the first that fits is the most.
        Otherwise the range between what fits and what does not is halved until it is closed.
        """
        fitting, too_many, quantity = 0, ceil(wanted.quantity), wanted.quantity
        for tries in count():
            if cut := self._too_much(Part(wanted.date, quantity), promised):
                too_many = ceil(quantity)
            elif self._exact or quantity == wanted.quantity:
                return quantity
            else:
                fitting = int(quantity)
            if too_many - fitting <= 1 or (self._exact and cut >= too_many) or self._budget.spent:
                break
            if self._exact or (cut and not fitting and tries < _REPAIRS and cut < too_many):
                quantity = Decimal(too_many - cut)
            else:
                quantity = Decimal(
                    fitting + 1 if tries <= _REPAIRS and not cut else (fitting + too_many) // 2
                )
        self.proven &= not self._budget.spent
        return Decimal(fitting)

    def fits(self, wanted: Part) -> bool:
        if self._budget.spent:
            self.proven = False
            return False
        tried = self._laid_out([wanted])
        if self._cannot_alone(tried) or self._least_cut(tried, wanted.date, wanted.quantity, 0)[0]:
            return False
        return self._exact or not self._too_much(wanted, ())

    def _too_much(self, wanted: Part, promised: Sequence[Part]) -> int:
        """The units that do not fit. Unless the model is exact, the plans decide whether there are any."""
        tried = self._laid_out([*promised, wanted])
        for _ in range(1 + _REPAIRS):
            cut, chosen = self._least_cut(tried, wanted.date, wanted.quantity)
            if self._exact:
                return cut
            rolled = tried.horizon.roll(aims_of(self._stage, chosen) if chosen else {}, _TASK)
            later_by = self._later_by(tried, rolled)
            if cut or not later_by or not learn(self._stage, chosen, rolled):
                break
        return later_by

    def draws_on_safety(self, parts: Sequence[Part]) -> bool:
        """Whether the least safety stock that is lacking over the dates is more with these parts."""
        if not (parts and self._base.horizon.safety_aims):
            return False
        return self._least_below_safety(parts) > self._safety()

    def _staged(self, horizon: Horizon) -> Stage:
        settled = horizon.roll({}, _TASK, horizon.settled)
        return Stage(horizon, settled, replace(self._budget, deadline=inf), self._more)

    def _laid_out(self, parts: Sequence[Part]) -> Tried:
        tried = self._with_orders(parts) if parts else self._base
        if self._by_mix:
            self._stage = self._staged(tried.horizon)
        else:
            self._stage.lay_out_again(tried.horizon, self._cells)
        return tried

    def _shortfalls(self, known: Mapping[Key, int]) -> dict[Key, int]:
        """What is short without the order. The model is first told what the real plans make beyond it."""
        horizon, steps = self._laid_out(()).horizon, self._stage.steps
        keys = [(code, step.date) for code, own in steps.items() for step in own]
        open_ = {
            (code, step.date)
            for code, own in steps.items()
            for step in own
            if (code, step.date) not in known and (step.need or step.carry_over)
        }
        self._in_model = {key: known.get(key, 0) for key in keys}
        if self._exact and not open_:
            return self._in_model
        model = HorizonModel(self._stage)
        beyond = [self._stage.variable() for _ in keys]
        for key, over in zip(keys, beyond, strict=True):
            model.problem += model.short[key] <= known.get(key, limits.QUANTITY) + over
        found = self._solve(
            model, model.weighted_shortfall + limits.PRIORITY * len(horizon.dates) * lpSum(beyond)
        )
        if not found:
            raise OutOfTimeError
        self._in_model = {key: max(known.get(key, 0), ceil(model.short[key].varValue - 0.01)) for key in keys}
        if self._exact or not open_:
            return self._in_model if self._exact else {key: known.get(key, 0) for key in keys}
        rolled = horizon.roll(aims_of(self._stage, {code: model.schedule(code) for code in steps}), _TASK)
        return {(one.cell, plan.date): one.shortfall for plan in rolled.plans for one in plan.cells} | dict(
            known
        )

    def _allowed(self, tried: Tried, key: Key, short: Mapping[Key, int]) -> int:
        """A forecast that was short and is now an order must not pass its shortfall on to other orders."""
        was = short.get(key, 0)
        return was - max(0, min(was, self._base.forecast.get(key, 0)) - tried.forecast.get(key, 0))

    def _model(self, tried: Tried, spared: Mapping[Key, Linear] = {}) -> HorizonModel:
        model = HorizonModel(self._stage, spared)
        for key, short in model.short.items():
            short.upBound = self._allowed(tried, key, self._in_model)
        return model

    def _least_cut(
        self, tried: Tried, day: date, quantity: Decimal, most: int | None = None
    ) -> tuple[int, dict[str, Schedule]]:
        """The whole units by which the order of a date must be less.

        It is all of them if nothing is found.
        """
        cut = self._stage.variable(ceil(quantity) if most is None else most, whole=True)
        model = self._model(
            tried, {(code, day): float(per_unit) * cut for code, per_unit in self._cells.items()}
        )
        if not self._solve(model, cut):
            return ceil(quantity), {}
        return round(cut.varValue), {code: model.schedule(code) for code in self._stage.steps}

    def _cannot_alone(self, tried: Tried) -> bool:
        """Even with the largest crew on every date. It spares most dates the MILP."""
        for code in self._cells:
            steps = self._stage.steps[code]
            largest = [step.crews.index(max(step.crews, key=lambda crew: crew.capacity)) for step in steps]
            allowed = sum(
                step.priority * self._allowed(tried, (code, step.date), self._in_model) for step in steps
            )
            if not any(step.tied for step in steps) and schedule_of(steps, largest).shortfall > allowed:
                return True
        return False

    def _later_by(self, tried: Tried, rolled: Rolled) -> int:
        """In units of the item, the most by which a real plan is shorter than it may be."""
        least = min(self._cells.values())
        return max(
            ceil(
                max(0, one.shortfall - self._allowed(tried, (one.cell, plan.date), self._short))
                / self._cells.get(one.cell, least)
            )
            for plan in rolled.plans[tried.horizon.settled :]
            for one in plan.cells
        )

    def _least_below_safety(self, parts: Sequence[Part]) -> int:
        model = self._model(self._laid_out(parts))
        lacking = lpSum(model.below_safety.values())
        return round(lacking.value() or 0) if len(lacking) and self._solve(model, lacking) else 0

    def _solve(self, model: HorizonModel, aim: Linear) -> bool:
        model.problem.setObjective(lpSum(aim))
        outcome = minimise(model.problem, self._budget.share(Share.A_PROMISE), {})
        self.proven &= outcome.finished
        return outcome.found
