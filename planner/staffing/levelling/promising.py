"""How much more of an item a horizon has room for, with no other demand becoming later.

A MILP finds how far the new order must be cut. Where the day planner may not do just what that model says,
the dates are then planned, and only what those plans make is promised.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import count
from math import ceil, floor, inf
from typing import NamedTuple

from pulp import lpSum

from planner.domain import limits
from planner.domain.orders.promise import Part
from planner.domain.stock import units
from planner.staffing.budget import Budget, OutOfTimeError
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.horizon import Horizon
from planner.staffing.levelling.master import Allowed
from planner.staffing.levelling.model import HorizonModel
from planner.staffing.levelling.rolled import Key, Rolled
from planner.staffing.levelling.schedules import Schedule, aims_of, learn, schedule_of
from planner.staffing.levelling.steps import Linear, Stage, Step
from planner.wording import say

_SMALL = 1e-4
_TASK = say("Planning with the order")


class Tried(NamedTuple):
    """A horizon with new orders.

    `forecast` has, by cell and date, the units that are forecast and not firm.
    """

    horizon: Horizon
    forecast: Mapping[Key, int]


class Planned(NamedTuple):
    """What a cell makes and is short on a date that has been planned or levelled."""

    made: int
    shortfall: int


class Promising:
    """`with_orders` gives the horizon with parts of the order in it. A unit loads the `cells` so much.

    An order of a `product` that has components needs room in the cells that feed those too.
    """

    def __init__(
        self,
        with_orders: Callable[[Sequence[Part]], Tried],
        cells: Mapping[str, Fraction],
        asked: Part,
        planned: Mapping[Key, Planned],
        budget: Budget,
        product: str | None = None,
    ) -> None:
        self._tried, self._cells, self._budget, self._product = with_orders, cells, budget, product
        self._base = with_orders(())
        first, there = with_orders([asked]).horizon, self._base.horizon.requirements.assumed
        assumed = first.requirements.assumed.items()
        self.past_components = sorted({key[0].product for key, count in assumed if count > there.get(key, 0)})
        """Those that a plan with the order would take to be there."""
        first.requirements.assumed = there
        self._more = {code: ceil(Fraction(asked.quantity) * per_unit) for code, per_unit in cells.items()}
        self._stage = self._staged(first)
        plants = {id(plant): plant for plant in map(first.plant.on, first.dates)}.values()
        uses = (use for plant in plants for product in plant.products for use in product.cells)
        # What a crew makes then depends on how much is ordered.
        self._by_mix = any(use.cell in cells and (use.manual_ms or use.setup_minutes) for use in uses)
        linked = self._stage.linked
        self._by_mix |= not linked.items.keys().isdisjoint(cells)
        self._free = linked.with_their_feeders(cells)
        self.proven = self._exact = (self._stage.exact and not (self._by_mix or linked.items)) and not any(
            plant.move_at_breaks or plant.products_with_safety_stock or any(plant.shared_links.values())
            for plant in plants
        )
        self._laid_out(())
        self._base_steps = {code: self._stage.steps[code] for code in cells}
        self._made = {key: one.made for key, one in planned.items()}
        self._short = {key: one.shortfall for key, one in planned.items()}
        self._short_in_model = self._short
        self._plan_the_rest()
        self._patience = budget.share(EFFORT.glance)

    @property
    def dates(self) -> Sequence[date]:
        """Those that can still be planned."""
        return self._base.horizon.dates[self._base.horizon.settled :]

    def most(self, wanted: Part) -> Decimal:
        """Each try says by how much it is too large. In an exact model the first that fits is the most.

        Otherwise the range between what fits and what does not is halved until it is closed.
        """
        fitting, too_many, quantity = 0, ceil(wanted.quantity), wanted.quantity
        for tries in count():
            cut, is_final = self._too_much([Part(wanted.date, quantity)])
            if cut:
                too_many = ceil(quantity)
            elif self._exact or quantity == wanted.quantity:
                return quantity
            else:
                fitting = int(quantity)
            if is_final or (self._exact and cut >= too_many):
                return Decimal(too_many - cut)
            if too_many - fitting <= 1 or self._budget.spent:
                break
            if self._exact or (cut and not fitting and tries < EFFORT.retries and cut < too_many):
                quantity = Decimal(too_many - cut)
            else:
                quantity = Decimal(
                    fitting + 1 if tries <= EFFORT.retries and not cut else (fitting + too_many) // 2
                )
        self.proven &= not self._budget.spent
        return Decimal(fitting)

    def earliest(self, wanted: Part) -> Part | None:
        """The first later date with room for all."""
        ledgers = [self._base.horizon.ledgers[code] for code in self._cells]
        for day in (day for day in self.dates if day > wanted.date):
            # A day off has no room that the day before it lacks, unless it uses up another week's forecast.
            is_worked = any(one.works(day) for one in ledgers)
            if (is_worked or not day.weekday()) and self._fits(part := wanted._replace(date=day)):
                return part
        return None

    def _fits(self, wanted: Part) -> bool:
        if not self._by_mix and self._out_of_reach(wanted):
            return False
        if self._budget.spent:
            self.proven = False
            return False
        tried = self._laid_out([wanted])
        if self._short_alone(tried) or not self._solve(self._model(tried), self._stage.variable(0)):
            return False
        return self._exact or not self._too_much([wanted])[0]

    def in_parts(self, first: Part, quantity: Decimal) -> list[Part]:
        """Early deliveries that add up to the quantity with the `first`, each made on its own date.

        Empty if the dates do not have room for all.
        """
        parts, left = [first] * bool(first.quantity), quantity - first.quantity
        ledgers = [self._base.horizon.ledgers[code] for code in self._cells]
        dates = [day for day in self.dates if day > first.date and all(one.works(day) for one in ledgers)]
        tried, sizes = self._laid_out(parts), {day: self._stage.variable(whole=True) for day in dates}
        more = {
            (code, day): -float(per_unit) * sizes[day]
            for code, per_unit in self._cells.items()
            for day in dates
        }
        model = self._model(tried, more)
        model.problem += lpSum(sizes.values()) >= ceil(left)
        waiting = lpSum(index * sizes[day] for index, day in enumerate(dates, 1))
        if (
            not dates
            or not model.minimise_near(
                waiting, self._known_crews(), self._free, self._budget, Budget.of(0)
            ).found
        ):
            return []
        for day in dates:
            if some := min(left, Decimal(floor(sizes[day].varValue + _SMALL))):
                parts, left = [*parts, Part(day, some)], left - some
        return [] if left or (not self._exact and self._too_much(parts)[0]) else parts

    def draws_on_safety(self, parts: Sequence[Part]) -> bool:
        """Whether the least safety stock that is lacking over the dates is more with these parts."""
        if not (parts and self._base.horizon.safety_aims):
            return False
        lacking = self._least_below_safety(parts)
        return lacking > 0 and lacking > self._least_below_safety(())

    # The horizon without the order

    def _plan_the_rest(self) -> None:
        """What the dates with no plan would make and be short, and how the model sees the planned ones."""
        steps = {(code, step.date): step for code, own in self._stage.steps.items() for step in own}
        owes = any(self._short.values())
        unplanned = any(
            key not in self._short and (step.need or (owes and step.carry_over))
            for key, step in steps.items()
        )
        if self._exact and not unplanned:
            return
        model = HorizonModel(self._stage, whole_units=False)
        beyond = {key: self._stage.variable() for key in steps.keys() & self._short.keys()}
        for key, over in beyond.items():
            model.problem += model.short[key] <= self._short[key] + over
        aim = model.weighted_shortfall + limits.PRIORITY * len(self.dates) * lpSum(beyond.values())
        known, patience = {} if unplanned else self._known_crews(), self._budget.share(EFFORT.glance)
        outcome = model.minimise_near(aim, known, (), self._budget, patience)
        if not outcome.found:
            outcome = model.minimise_near(aim, known, (), self._budget, self._budget)
        if not outcome.found:
            raise OutOfTimeError
        chosen = {code: model.schedule(code) for code in self._stage.steps}
        self._keep(model)
        self._short_in_model = {
            key: max(self._short.get(key, 0), ceil(model.short[key].varValue - _SMALL)) for key in steps
        }
        if self._exact:
            self._short = self._short_in_model
        elif unplanned:
            plans = self._base.horizon.roll(aims_of(self._stage, chosen), _TASK).plans
            self._short = {
                (one.cell, plan.date): one.shortfall for plan in plans for one in plan.cells
            } | self._short

    def _known_crews(self) -> Allowed:
        """The least crews that make what the dates make without the order."""

        def least(step: Step, made: int) -> set[int]:
            made = min(ceil(made * step.scale), max(crew.capacity for crew in step.crews))
            enough = {place: crew for place, crew in enumerate(step.crews) if crew.capacity >= made}
            fewest = min((crew.tied_short, crew.people) for crew in enough.values())[1]
            return {
                place for place, crew in enumerate(step.crews) if place in enough and crew.people <= fewest
            }

        return {
            code: {index: least(step, self._made.get((code, step.date), 0)) for index, step in enumerate(own)}
            for code, own in self._stage.steps.items()
        }

    # The horizon with it

    def _with_orders(self, parts: Sequence[Part]) -> Tried:
        tried = self._tried(parts)
        # Nobody can have made components in the past for an order that is only being asked about.
        tried.horizon.requirements.assumed = self._base.horizon.requirements.assumed
        return tried

    def _staged(self, horizon: Horizon) -> Stage:
        endless = replace(self._budget, deadline=inf)
        return Stage(horizon, _settled(horizon), endless, self._more, self._product)

    def _laid_out(self, parts: Sequence[Part]) -> Tried:
        tried = self._with_orders(parts) if parts else self._base
        if self._by_mix:
            self._stage = self._staged(tried.horizon)
        else:
            self._stage.lay_out_again(tried.horizon, _settled(tried.horizon), self._cells)
        return tried

    def _too_much(self, parts: Sequence[Part]) -> tuple[int, bool]:
        """The units of the last part that do not fit, and whether the rest is then sure to.

        Unless the model is exact, the plans decide whether there are any.
        """
        tried = self._laid_out(parts)
        if self._exact and (cut := self._short_alone(tried)):
            return min(cut, ceil(parts[-1].quantity)), False
        for _ in range(1 + EFFORT.retries):
            cut, chosen, is_linear = self._least_cut(tried, parts[-1])
            if self._exact:
                return cut, is_linear
            rolled = tried.horizon.roll(aims_of(self._stage, chosen) if chosen else {}, _TASK)
            later_by = self._later_by(tried, rolled)
            if cut or not later_by or not learn(self._stage, chosen, rolled):
                break
        return later_by, False

    def _least_cut(self, tried: Tried, part: Part) -> tuple[int, dict[str, Schedule], bool]:
        """The whole units by which an order must be less, which is all of them if nothing is found.

        A cut gives back the forecast that the order has used up. Where it does that or gives back stock, or
        where `max_stock` binds, the model is only nearly right, and the rest has to be tried again.
        """
        cut, is_linear = self._stage.variable(ceil(part.quantity), whole=True), True
        spared, more_room, limits_of_cut = {}, {}, []
        for code, per_unit in self._cells.items():
            ledger, whole = tried.horizon.ledgers[code], Fraction(part.quantity) * per_unit
            used = {
                day: self._base.forecast.get((code, day), 0) - tried.forecast.get((code, day), 0)
                for day in self.dates
            }
            back, in_all = self._stage.variable(), sum(used.values())
            limits_of_cut += [
                back >= float(per_unit) * cut - float(whole - in_all),
                back <= float(per_unit) * cut,
            ]
            for was, step in zip(self._base_steps[code], self._stage.steps[code], strict=True):
                key, end = (code, step.date), ledger.window_end(step.date)
                spared[key] = (
                    float(per_unit) * cut * (step.date == part.date) - used[step.date] / (in_all or 1) * back
                )
                ahead, within = (
                    step.date < part.date <= end,
                    sum(n for day, n in used.items() if step.date < day <= end),
                )
                if step.old_stock < was.old_stock:
                    more_room[key] = float(per_unit) * cut
                elif step.room - was.room == whole * ahead - within:
                    more_room[key] = within / (in_all or 1) * back - float(per_unit) * ahead * cut
                is_linear &= step.old_stock == was.old_stock and step.room - was.room == whole * ahead
            is_linear &= per_unit.denominator == 1 and not in_all
        model = self._model(tried, spared, more_room)
        for constraint in limits_of_cut:
            model.problem += constraint
        if not self._solve(model, cut):
            return ceil(part.quantity), {}, False
        return (
            ceil(cut.varValue - _SMALL),
            {code: model.schedule(code) for code in self._stage.steps},
            is_linear,
        )

    def _allowed(self, tried: Tried, key: Key, short: Mapping[Key, int]) -> int:
        """A forecast that was short and is now an order must not pass its shortfall on to other orders."""
        was = short.get(key, 0)
        return was - max(0, min(was, self._base.forecast.get(key, 0)) - tried.forecast.get(key, 0))

    def _model(
        self, tried: Tried, spared: Mapping[Key, Linear] = {}, more_room: Mapping[Key, Linear] = {}
    ) -> HorizonModel:
        model = HorizonModel(self._stage, spared, more_room, whole_units=False)
        for key, short in model.short.items():
            short.upBound = self._allowed(tried, key, self._short_in_model)
        # What is short comes first, so a cell that is short keeps nothing for the new order.
        for code in filter(model.ahead.get, self._cells):
            for step, ahead in zip(self._stage.steps[code], model.ahead[code], strict=True):
                if model.short[code, step.date].upBound and not step.tied:
                    model.problem += ahead <= 0
        return model

    def _solve(self, model: HorizonModel, aim: Linear) -> bool:
        """The next try starts from the crews that this one finds."""
        outcome = model.minimise_near(
            lpSum(aim), self._known_crews(), self._free, self._budget, self._patience
        )
        self.proven &= outcome.finished
        if outcome.found:
            self._keep(model)
        return outcome.found

    def _keep(self, model: HorizonModel) -> None:
        for code in self._stage.steps:
            for step, made in zip(self._stage.steps[code], model.schedule(code).made, strict=True):
                self._made[code, step.date] = ceil(made / step.scale)

    def _short_alone(self, tried: Tried) -> int:
        """The least that the order must be cut, even with the largest crews.

        It spares most tries the MILP.
        """
        least = 0
        for code, per_unit in self._cells.items():
            steps = self._stage.steps[code]
            largest = [step.crews.index(max(step.crews, key=lambda crew: crew.capacity)) for step in steps]
            allowed = sum(
                step.priority * self._allowed(tried, (code, step.date), self._short_in_model)
                for step in steps
            )
            # A unit that is carried over is short again on each date, so that says too little of the cut.
            if code not in self._stage.linked.items and not any(
                step.tied or step.scale != 1 or step.carry_over for step in steps
            ):
                over = Fraction(
                    schedule_of(steps, largest).shortfall - allowed, max(step.priority for step in steps)
                )
                least = max(least, ceil(over / per_unit))
        return least

    def _out_of_reach(self, wanted: Part) -> bool:
        """Whether it is more than the largest crews make within the days that they may build ahead."""
        for code, per_unit in self._cells.items():
            ledger, steps = (
                self._base.horizon.ledgers[code],
                [s for s in self._base_steps[code] if s.date <= wanted.date],
            )
            working = [index for index, step in enumerate(steps) if step.works]
            days = 1 + max(ledger.cell_on(step.date).build_ahead_days for step in steps)
            start = working[-days] if len(working) >= days else 0
            before = max((step.old_stock + step.room for step in steps[:start]), default=0)
            stock = max(before, *(step.old_stock for step in steps[:-1]), self._opening_stock(code))
            most = stock + sum(max(crew.capacity for crew in step.crews) for step in steps[start:])
            if most < Fraction(wanted.quantity) * per_unit:
                return True
        return False

    def _opening_stock(self, code: str) -> int:
        return units(
            self._base.horizon.ledgers[code].open(self.dates[0], self._stage.positions[code]).opening.stock
        )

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
        model, proven = self._model(self._laid_out(parts)), self.proven
        lacking = lpSum(model.below_safety.values())
        found = len(lacking) and self._solve(model, lacking)
        self.proven = proven
        return round(lacking.value()) if found else 0


def _settled(horizon: Horizon) -> Rolled:
    """The dates up to the last count, on which an order can only use up some forecast."""
    return horizon.roll({}, _TASK, horizon.settled)
