"""The search for targets: the best blend of schedules, rounded a few crews at a time."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, suppress
from math import ceil, inf
from random import Random
from typing import Any

from planner.domain.levelling import HorizonScore
from planner.domain.progress import Progress
from planner.staffing.budget import Budget, OutOfTimeError
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.master import Master, Weights
from planner.staffing.levelling.proof import Proof
from planner.staffing.levelling.rolled import Aim, Key, Rolled
from planner.staffing.levelling.rounding import Dive, by_cell, held
from planner.staffing.levelling.schedules import Prices, Schedule, aims_of, cheapest, learn
from planner.staffing.levelling.short_cells import ShortCells
from planner.staffing.levelling.steps import Stage
from planner.staffing.levelling.whole_units import in_whole_units
from planner.wording import say

# They only guide the search: whole solutions are compared objective by objective.
_WEIGHTS = Weights(shortfall=3_000, off_published=300, peak=100, operator_shifts=1)
_WITH_SAFETY = Weights(shortfall=30_000, off_published=3_000, below_safety=30, peak=20, operator_shifts=1)
_A_CHANGE, _A_UNIT_IN_STOCK, _BY_DUE_DATE = 0.01, 1e-5, 0.01
# Any price of a unit short gives a bound on the people, and a low one suffers least where some are short.
_A_UNIT = 0.1
_NOISE = 0.0025

Crews = Mapping[str, Sequence[int]]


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
        own = budget.share(EFFORT.nearly_all) if self.stage.linked.items else budget
        with suppress(OutOfTimeError), closing((master := Master(self.stage, own)).program):
            self._search(master, own, progress)
        if self._best is None:
            return {}
        if not self._is_whole:
            self._bound_each_cell(self._best[1])
        chosen = self._best[0]
        if self.stage.crew_count <= EFFORT.few_crews:
            progress(say("Levelling: proving"), EFFORT.sweeps + 1, EFFORT.sweeps + 2)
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
        noise = _NOISE * self.stage.weighted_need * (self.stage.crew_count > EFFORT.few_crews)
        if self._best and rolled.figures.weighted_shortfall > self._best[1].weighted_shortfall + noise:
            self.overruled = self.stage.linked.learn({c: one.products for c, one in chosen.items()}, rolled)
        return self.overruled

    def _search(self, master: Master, budget: Budget, progress: Progress) -> None:
        steps, linked, whole = self.stage.steps, self.stage.linked.items, self._is_whole
        plain = {code: tuple(step.plain for step in own) for code, own in steps.items()}
        self._dive(Dive(master, self._weights, held(plain), budget), master, inf)
        if whole and not linked:
            # So that even a short limit ends with targets that build ahead.
            by_cell(master, self._weights, budget)
            self._offer(master.chosen())
        self._sweep_for_people(master, plain, budget, progress)
        # Changes of crew slow the search, so they count only once the people are as few as can be.
        progress(say("Levelling"), EFFORT.sweeps, EFFORT.sweeps + 2)
        own = budget if budget.is_longer or not whole else budget.at_most(EFFORT.patience_s)
        weights, before = self._weights._replace(changes=_A_CHANGE), self._best
        self._sweep(master, weights, self._blocks(first=False), plain, own)
        if whole and self._best is before:
            # Rounding them all has cost a person, or taken too long. One cell on its own seldom does.
            alone = [{code} for code in steps if code not in linked]
            self._sweep(master, weights, alone, plain, budget.at_most(EFFORT.patience_s))

    def _sweep_for_people(self, master: Master, plain: Crews, budget: Budget, progress: Progress) -> None:
        """Until the figures are near their bounds, or have stalled."""
        sweeps = budget
        for sweep in range(EFFORT.sweeps):
            if sweep and sweeps.spent:
                return
            before, shaken = self._best[1] if self._best and sweep else None, self._is_whole and sweep > 0
            progress(say("Levelling"), sweep, EFFORT.sweeps + 2)
            self._sweep(master, self._weights, self._blocks(first=not sweep), plain, sweeps, shaken=shaken)
            if self._best is None or (self.stage.linked.items and not self._is_whole):
                continue
            found = self._close_the_gaps(master, budget, first=not sweep)
            if (found == before and not budget.is_longer) or self._is_near_the_bounds(found):
                return
            if self._is_whole and not budget.is_longer and self._only_shifts_are_left(found):
                sweeps = sweeps.at_most(EFFORT.patience_s)

    def _close_the_gaps(self, master: Master, budget: Budget, *, first: bool) -> HorizonScore:
        """From both sides: by finding bounds, and by improving what is furthest from them."""
        assert self._best
        if first and not self._is_whole:
            self._look_at_short_cells(budget.share(EFFORT.step))
        if not self._has_bounds_for(self._best[1]):
            own = budget.share(EFFORT.step if self._is_whole else EFFORT.nearly_all)
            self._find_bounds(master, self._best[1], own)
        if self._is_whole and not self.stage.linked.items:
            self._lower_the_peak(master, budget.share(EFFORT.step))
        return self._best[1]

    def _only_shifts_are_left(self, found: HorizonScore) -> bool:
        least = self.bounds.weighted_shortfall, self.bounds.peak_operators
        return (found.weighted_shortfall, found.peak_operators) <= least

    @property
    def _is_whole(self) -> bool:
        """A larger plant is levelled a few neighbours at a time, while the others keep their crews."""
        return len(self.stage.steps) <= EFFORT.cells_levelled_at_once

    def _sweep(
        self,
        master: Master,
        weights: Weights,
        blocks: Sequence[set[str]],
        plain: Crews,
        budget: Budget,
        *,
        shaken: bool = False,
    ) -> None:
        for done, block in enumerate(blocks):
            crews = {code: one.crews for code, one in self._best[0].items()} if self._best else plain
            others = held({code: own for code, own in crews.items() if code not in block})
            own = budget.split(1, len(blocks) - done, generous=not block.isdisjoint(self.stage.linked.items))
            peak = self._best[1].peak_operators if self._best and weights.changes and not others else None
            if not (weights.changes and budget.spent):
                self._dive(
                    Dive(master, weights, others, own, peak), master, self._worst(weights), shaken=shaken
                )

    def _lower_the_peak(self, master: Master, budget: Budget) -> None:
        """A few cells at a time take people off the dates that lie above the bound."""
        if self._best is None or self._best[1].off_published or self._best[1].below_safety:
            return
        value, chosen, failed = inf, self._best[0], 0
        while (peak := self._best[1].peak_operators) > self.bounds.peak_operators and not budget.spent:
            free = self._random.sample(list(chosen), min(len(chosen), EFFORT.cells_at_a_step + failed // 2))
            others = held({code: one.crews for code, one in chosen.items() if code not in free})
            dive = Dive(master, self._weights, others, budget, peak - 1)
            found = self._dive(dive, master, value + 1, shaken=True)
            failed = 0 if found and dive.value < value - 2 else failed + 1
            value, chosen = (dive.value, found) if found else (value, chosen)
            if failed >= EFFORT.tries_to_lower_the_peak or len(free) == len(chosen):
                return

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

    def _blocks(self, *, first: bool) -> list[set[str]]:
        blocks, linked = (
            [set(self.stage.steps)] if self._is_whole else self._neighbours(),
            self.stage.linked.items,
        )
        if not first:
            # The linked cells' crews come from a MILP, and another would find the same.
            return [rest for block in blocks if (rest := block.difference(linked))]
        if self._best and linked:
            short = {code: one.shortfall for code, one in self._best[0].items()}
            blocks.sort(key=lambda block: -sum(map(short.__getitem__, block)))
        return blocks

    def _neighbours(self) -> list[set[str]]:
        left = list(self.stage.steps)
        blocks, left = [], self._random.sample(left, len(left))
        while left:
            block = left[:1]
            for cell in block:
                block += [other for other in self.stage.walks[cell] if other in left and other not in block]
                if len(block) >= EFFORT.block_cells:
                    break
            block = self.stage.linked.with_their_chains(
                list(dict.fromkeys([*block, *left])), EFFORT.block_cells
            )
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
        self, dive: Dive, master: Master, worst: float, *, shaken: bool = False
    ) -> dict[str, Schedule] | None:
        found = master.chosen() if dive.run(worst, self._random if shaken else None) else None
        self._offer(found)
        return found[0] if found else None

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
        if self._is_whole:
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
        if self._is_whole or budget.left > EFFORT.patience_s:
            people = least(Weights(operator_shifts=1), shortfall=short, peak=(0, found.peak_operators))
            self.bounds = self.bounds._replace(operator_shifts=people)

    def _alone(self, a_unit: float, a_person: float, cells: Iterable[str]) -> float:
        total = 0.0
        for steps in map(self.stage.steps.__getitem__, cells):
            supplies = [[0.0] * len(step.supplies) for step in steps]
            total += cheapest(steps, Prices(a_unit, 0, 0, supplies, a_person), {})[0]
        return total
