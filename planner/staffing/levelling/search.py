"""The search for targets: the best blend of schedules, rounded a few crews at a time."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, suppress
from itertools import product
from math import ceil, inf
from random import Random
from time import monotonic
from typing import Any

from planner.domain.levelling import HorizonScore
from planner.domain.progress import Progress
from planner.staffing.budget import Budget, OutOfTimeError, Share
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.master import Allowed, Master, Weights, narrowed
from planner.staffing.levelling.proof import Proof
from planner.staffing.levelling.rolled import Aim, Key, Rolled
from planner.staffing.levelling.schedules import Prices, Schedule, aims_of, cheapest, learn
from planner.staffing.levelling.short_cells import ShortCells
from planner.staffing.levelling.steps import Stage
from planner.staffing.levelling.whole_units import in_whole_units
from planner.wording import say

# They only guide the search: whole solutions are compared objective by objective.
_WEIGHTS = Weights(shortfall=3_000, off_published=300, peak=100, operator_shifts=1)
_WITH_SAFETY = Weights(shortfall=30_000, off_published=3_000, below_safety=30, peak=20, operator_shifts=1)
_A_CHANGE, _A_UNIT_IN_STOCK, _BY_DUE_DATE = 0.01, 1e-5, 0.01
_SWEEPS = 4
_CELLS_AT_ONCE, _BLOCK, _STEPS_AT_ONCE = 24, 10, 24
# Any price of a unit short gives a bound on the people, and a low one suffers least where some are short.
_A_UNIT = 0.1
_ROUNDS_TO_START, _ROUNDS_A_STEP, _SURE = 20, 4, 0.75
_SURE_AT_ONCE = 4
_CREWS_TO_PROVE, _NOISE = 400, 0.0025


class Search:
    def __init__(self, stage: Stage) -> None:
        self.stage, self.bounds = stage, HorizonScore()
        self._best: tuple[dict[str, Schedule], HorizonScore] | None = None
        self._bounded: HorizonScore | None = None
        """The figures for which the `bounds` were found."""
        self._least_short = 0
        self._random = Random(0)
        self.overruled = False
        """Whether due dates and priorities have shared out a component in another way than it did."""
        safety = any(step.safety for steps in stage.steps.values() for step in steps)
        weights = _WITH_SAFETY if safety else _WEIGHTS
        self._weights = weights._replace(
            short_early=_BY_DUE_DATE * weights.shortfall / len(stage.people), stock=_A_UNIT_IN_STOCK
        )

    def targets(self, budget: Budget, progress: Progress) -> dict[Key, Aim]:
        """Empty if nothing is found in time."""
        self._best, self._bounded, self._least_short = None, None, 0
        own = budget.share(Share.BEFORE_WHOLE_UNITS if self.stage.linked.items else Share.ALL)
        with suppress(OutOfTimeError), closing((master := Master(self.stage, own)).program):
            self._search(master, own, progress)
        if self._best is None:
            return {}
        if len(self.stage.steps) > _CELLS_AT_ONCE:
            self._bound_each_cell(self._best[1])
        chosen = self._best[0]
        if self.stage.crew_count <= _CREWS_TO_PROVE:
            progress(say("Levelling: proving"), _SWEEPS, _SWEEPS + 1)
            chosen, figures, self.bounds = Proof(self.stage).settle(*self._best, self.bounds, budget)
            self._best = chosen, figures
        elif self.stage.linked.items:
            self._best = in_whole_units(self.stage, *self._best, self._weights, budget) or self._best
            chosen = self._best[0]
        return aims_of(self.stage, chosen)

    def is_proven_for(self, rolled: Rolled) -> bool:
        return bool(self._best) and not rolled.figures.may_be_less_short(self.bounds.figures)

    def learn(self, rolled: Rolled) -> bool:
        """Whether the plans show that the model was wrong, and so another search may do better."""
        chosen = self._best[0] if self._best else {}
        self.overruled = False
        if learn(self.stage, chosen, rolled):
            return True
        # A large plant's blend makes parts of units, and so is always a little less short.
        noise = _NOISE * self.stage.weighted_need * (self.stage.crew_count > _CREWS_TO_PROVE)
        if self._best and rolled.figures.weighted_shortfall > self._best[1].weighted_shortfall + noise:
            self.overruled = self.stage.linked.learn({c: one.products for c, one in chosen.items()}, rolled)
        return self.overruled

    def _search(self, master: Master, budget: Budget, progress: Progress) -> None:
        steps = self.stage.steps
        crews = {code: tuple(step.plain for step in own) for code, own in steps.items()}
        self._dive(master, self._weights, _held(crews), budget)
        calm, whole = False, len(steps) <= _CELLS_AT_ONCE
        for sweep in range(_SWEEPS):
            progress(say("Levelling"), sweep, _SWEEPS + 1)
            blocks = self._blocks()
            if sweep:
                # The linked cells' crews come from a MILP, and another would find the same.
                blocks = [rest for block in blocks if (rest := block.difference(self.stage.linked.items))]
            elif self._best and self.stage.linked.items:
                short = {code: one.shortfall for code, one in self._best[0].items()}
                blocks.sort(key=lambda block: -sum(map(short.__getitem__, block)))
            for done, block in enumerate(blocks):
                crews = {code: one.crews for code, one in self._best[0].items()} if self._best else crews
                others = _held({code: own for code, own in crews.items() if code not in block})
                weights = self._weights._replace(changes=_A_CHANGE * calm)
                own = budget.split(
                    1, len(blocks) - done, generous=not block.isdisjoint(self.stage.linked.items)
                )
                self._dive(master, weights, others, own, shaken=whole and sweep > 0 and not calm)
            if self._best and not (whole or sweep or self.stage.linked.items):
                self._look_at_short_cells(budget.share(EFFORT.step))
            if (
                self._best
                and (whole or not self.stage.linked.items)
                and not self._has_bounds_for(self._best[1])
            ):
                self._find_bounds(
                    master, self._best[1], budget.share(EFFORT.step if whole else EFFORT.nearly_all)
                )
            if calm:
                break
            # Changes of crew slow the search, so they count only once the people are as few as can be.
            calm = sweep == _SWEEPS - 2 or bool(self._best and self._is_near_the_bounds(self._best[1]))

    def _look_at_short_cells(self, budget: Budget) -> None:
        assert self._best
        alone = {code: round(self._alone(1, 0, [code])) for code in self.stage.steps}
        self._least_short = sum(alone.values())
        if self._best[1].weighted_shortfall > self._least_short:
            short = ShortCells(self.stage, self._best[0], alone)
            self._least_short = short.bound(budget.share(EFFORT.trial))
            if self._best[1].weighted_shortfall > self._least_short:
                self._offer(short.improved(self._weights, budget))

    def _offer(self, found: tuple[dict[str, Schedule], HorizonScore] | None) -> None:
        if found and (self._best is None or found[1] < self._best[1]):
            self._best = found

    def _blocks(self) -> list[set[str]]:
        """A large plant is levelled a few neighbouring cells at a time, while the others keep their crews."""
        if len(left := list(self.stage.steps)) <= _CELLS_AT_ONCE:
            return [set(left)]
        blocks, left = [], self._random.sample(left, len(left))
        while left:
            block = left[:1]
            for cell in block:
                block += [other for other in self.stage.walks[cell] if other in left and other not in block]
                if len(block) >= _BLOCK:
                    break
            block = self.stage.linked.with_their_chains(list(dict.fromkeys([*block, *left])), _BLOCK)
            blocks.append(set(block))
            left = [cell for cell in left if cell not in block]
        return blocks

    def _is_near_the_bounds(self, found: HorizonScore) -> bool:
        shifts = self.bounds.operator_shifts * (1 + EFFORT.near_in_operator_shifts)
        return found.down_to_people <= (
            self.bounds.weighted_shortfall,
            found.off_published,
            found.below_safety,
            self.bounds.peak_operators,
            shifts,
        )

    def _dive(
        self, master: Master, weights: Weights, allowed: Allowed, budget: Budget, shaken: bool = False
    ) -> None:
        """Fixes the surest crews, lets the blend settle again, and goes back on a step that costs much."""
        master.allow(allowed)
        master.aim(weights)
        master.settle(budget.share(Share.A_BLEND), _ROUNDS_TO_START if weights.changes else 1_000)
        master.aim(weights, peak=(peak := ceil(master.peak - 1e-4), inf))
        value, took = master.settle(budget.share(Share.A_BLEND), _ROUNDS_TO_START)[0], 0.0
        for done, window in enumerate(windows := self._linked_windows(allowed)):
            crews = master.whole_linked_crews(window, budget.split(1, len(windows) + 1 - done, generous=True))
            master.allow(allowed := narrowed(allowed, crews))
            value = master.settle(budget.share(Share.A_BLEND), _ROUNDS_TO_START)[0]
        worst = self._worst(weights)
        while doubts := master.in_doubt():
            if value > worst:
                return
            started = monotonic()
            if shaken:
                doubts.sort(key=lambda doubt: -doubt[0] - self._random.random() / 3)
            # With little time left, steps get large enough to reach the end.
            least = min(ceil(len(doubts) * took / max(budget.left, 1e-3)), len(doubts) // 8)
            some, rounds = _surest(doubts, least), 1 if least > 1 else _ROUNDS_A_STEP
            _, code, index, place = some[0]
            others = set(allowed.get(code, {}).get(index, range(len(self.stage.steps[code][index].crews))))
            batches = dict.fromkeys((len(some), ceil(len(some) / 3) if least > 1 else 1, 1))
            tries = [
                narrowed(allowed, {doubt[1:3]: {doubt[3]} for doubt in some[:count]}) for count in batches
            ]
            tries.append(narrowed(allowed, {(code, index): others - {place}}))
            value, allowed = self._best_try(master, tries, value, rounds, budget)
            if master.peak > peak + 1e-4:
                master.aim(weights, peak=(peak := ceil(master.peak), inf))
                value = master.settle(budget, rounds)[0]
            took = monotonic() - started
        self._offer(master.chosen())

    def _worst(self, weights: Weights) -> float:
        """A blend of a higher value will not be rounded to anything better than the best so far."""
        if self._best is None or self.stage.linked.items:
            return inf
        best = self._best[1]
        return (
            weights.shortfall * best.weighted_shortfall
            + weights.off_published * best.off_published
            + weights.below_safety * best.below_safety
            + weights.peak * best.peak_operators
            + weights.operator_shifts * (best.operator_shifts + 1)
            + weights.changes * best.crew_changes
        )

    def _linked_windows(self, allowed: Allowed) -> list[set[tuple[str, int]]]:
        """The linked cells that are not held, a few working days at a time."""
        free = {code: self.stage.steps[code] for code in self.stage.linked.items if code not in allowed}
        dates = sorted({index for own in free.values() for index, step in enumerate(own) if step.works})
        count = max(1, _STEPS_AT_ONCE // max(1, len(free)))
        return [set(product(free, dates[start : start + count])) for start in range(0, len(dates), count)]

    def _best_try(
        self, master: Master, tries: Sequence[Allowed], value: float, rounds: int, budget: Budget
    ) -> tuple[float, Allowed]:
        """The first that costs no more than a person or two, or else the cheapest."""
        costs = []
        for allowed in tries:
            master.allow(allowed)
            costs.append(master.settle(budget, rounds)[0])
            if costs[-1] <= value + 2:
                return costs[-1], allowed
        master.allow(allowed := tries[costs.index(min(costs))])
        return master.settle(budget, 0)[0], allowed

    def _bound_each_cell(self, found: HorizonScore) -> None:
        """Weaker bounds that take no time: each cell on its own, as if it had everyone in its reach."""
        cells = self.stage.steps.keys() - self.stage.linked.items
        people = max(0, ceil(self._alone(_A_UNIT, 1, cells) - _A_UNIT * found.weighted_shortfall - 1e-3))
        dates = max(1, sum(len(at_work) > 0 for at_work in self.stage.people))
        short = self._least_short or round(self._alone(1, 0, cells))
        own = HorizonScore(short, peak_operators=ceil(people / dates), operator_shifts=people)
        self.bounds = HorizonScore(*map(max, own, self.bounds if self._has_bounds_for(found) else own))

    def _has_bounds_for(self, found: HorizonScore) -> bool:
        """Those that were found for worse figures hold too, but a small plant gets closer ones."""
        if (was := self._bounded) is None:
            return False
        if len(self.stage.steps) <= _CELLS_AT_ONCE:
            return found.down_to_people == was.down_to_people
        return found.peak_operators <= was.peak_operators

    def _find_bounds(self, master: Master, found: HorizonScore, budget: Budget) -> None:
        """Each given the values before it. Published targets and safety stock are left free."""

        def least(weights: Weights, **most: Any) -> int:
            master.aim(weights, **most)
            return ceil(max(0, master.settle(budget.share(EFFORT.nearly_all))[1]) - 1e-3)

        master.allow({})
        short, self._bounded = found.weighted_shortfall, found
        self.bounds = HorizonScore(
            short if short <= self._least_short else max(self._least_short, least(Weights(shortfall=1)))
        )
        self.bounds = self.bounds._replace(peak_operators=least(Weights(peak=1), shortfall=short))
        if len(self.stage.steps) <= _CELLS_AT_ONCE or budget.left > EFFORT.patience_s:
            people = least(Weights(operator_shifts=1), shortfall=short, peak=(0, found.peak_operators))
            self.bounds = self.bounds._replace(operator_shifts=people)

    def _alone(self, a_unit: float, a_person: float, cells: Iterable[str]) -> float:
        total = 0.0
        for steps in map(self.stage.steps.__getitem__, cells):
            supplies = [[0.0] * len(step.supplies) for step in steps]
            total += cheapest(steps, Prices(a_unit, 0, 0, supplies, a_person), {})[0]
        return total


def _held(crews: Mapping[str, Sequence[int]]) -> Allowed:
    return {code: {index: {place} for index, place in enumerate(own)} for code, own in crews.items()}


def _surest(doubts: Sequence[tuple[float, str, int, int]], least: int) -> list[tuple[float, str, int, int]]:
    """At least so many, and more that are nearly sure. They are of different cells while there are any."""
    some: dict[tuple[str, int], tuple[float, str, int, int]] = {}
    for apart in (True, False):
        for doubt in doubts:
            wanted = len(some) < max(1, least) or (apart and doubt[0] >= _SURE and len(some) < _SURE_AT_ONCE)
            if wanted and not (apart and any(code == doubt[1] for code, _ in some)):
                some.setdefault(doubt[1:3], doubt)
    return list(some.values())
