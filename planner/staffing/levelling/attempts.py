"""The sets of targets that levelling tries, each planned date by date. The best of them is its result."""

from collections.abc import Mapping
from contextlib import suppress

from planner.domain.levelling import Figures, HorizonScore
from planner.domain.progress import Progress
from planner.staffing.budget import Budget, OutOfTimeError, pulsing
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.horizon import Horizon, Planner, Teller
from planner.staffing.levelling.rolled import Aim, Key, Rolled
from planner.staffing.levelling.search import Search
from planner.staffing.levelling.steps import Stage
from planner.wording import say


class Attempts:
    """The first is `plain`: day by day. `bounds` are None where there is nothing to choose."""

    def __init__(
        self,
        horizon: Horizon,
        time_limit_s: float,
        progress: Progress,
        rough: Planner | None,
        tell: Teller | None,
    ) -> None:
        self._horizon, self._time_limit_s, self._progress = horizon, time_limit_s, progress
        self._rough, self._tell = rough, tell
        self._best = self.plain = horizon.roll({}, say("Planning day by day"), rough=rough)
        self.bounds: Figures | None = None
        self.solver_died = False

    def best(self, known: Mapping[Key, Aim]) -> Rolled:
        horizon = self._horizon
        if not horizon.can_better(self.plain):
            return self._in_full()
        targets = self._search()
        if self._is_short and any(any(horizon.plant.on(day).shared_links.values()) for day in horizon.dates):
            # The search supposes that nobody shares a route, and so misses what they could build ahead.
            self._try(horizon.evenly())
        linked_and_plain = horizon.requirements.ledgers and self._best is self.plain
        if self._is_short and targets and (horizon.plant.products_with_safety_stock or linked_and_plain):
            # One product's safety stock serves no other, as the search supposes, and a linked cell's output
            # depends on its mix. So make what is due first.
            self._try({key: aim.only_stock for key, aim in targets.items()})
        if known and self._may_be_bettered:
            self._try(known, first=True)
        if aims := (best := self._in_full()).if_unmet:
            self._best = best
            self._try(aims, first=True)
        return self._in_full()

    @property
    def _is_short(self) -> bool:
        return bool(self._best.figures.weighted_shortfall)

    @property
    def _may_be_bettered(self) -> bool:
        """Known targets say nothing of products, so with components they serve only against a shortfall."""
        found, bounds = self._best.figures, self.bounds
        if bounds is None or found.may_be_less_short(bounds):
            return True
        near = (1 + EFFORT.near_in_operator_shifts) * bounds.operator_shifts
        more_people = found.peak_operators > bounds.peak_operators or found.operator_shifts > near
        unbounded = found.off_published or self._best.below_safety or self._horizon.splits_people
        return bool(more_people or unbounded) and not self._horizon.requirements.ledgers

    def _try(self, aims: Mapping[Key, Aim], *, first: bool = False) -> None:
        """Of two that are as good, the earlier stays unless this one is to come `first`."""
        rolled = self._horizon.roll(aims, say("Planning the targets"))
        if rolled.score < self._best.score or (first and rolled.score == self._best.score):
            self._best = rolled

    def _in_full(self) -> Rolled:
        if self._rough and self._best is self.plain:
            self._best = self.plain = self._horizon.roll({}, say("Planning day by day"))
            self._rough = None
        return self._best

    @property
    def _search_s(self) -> float:
        """Where each date uses up a short limit, that should not starve the search which serves them all."""
        horizon, limit_s = self._horizon, self._time_limit_s
        if len(horizon.ledgers) > EFFORT.cells_for_one_limit and not horizon.requirements.ledgers:
            limit_s *= 2
        if horizon.is_slow:
            return max(limit_s, min(EFFORT.least_search_s, limit_s * len(horizon.dates)))
        return limit_s

    def _search(self) -> dict[Key, Aim]:
        """Where the plans show that the search was wrong, it runs again. Gives its last targets."""
        horizon, targets, as_given = self._horizon, dict[Key, Aim](), True
        self.bounds = HorizonScore().figures
        report, budget = pulsing(self._progress, Budget.of(self._time_limit_s))
        budget = budget.anew(self._search_s)
        with suppress(OutOfTimeError):
            search = Search(Stage(horizon, self.plain, budget))
            # Across a change of `per_unit` it weighs units unevenly, so its bounds do not hold.
            even = all(step.scale == 1 for steps in search.stage.steps.values() for step in steps)
            for attempt in range(1 + EFFORT.retries):
                last = (search.stage.exact and not search.stage.linked.items) or attempt == EFFORT.retries
                targets = search.targets(budget if last else budget.share(EFFORT.step), report)
                # Once due dates and priorities have overruled it, they hold for the components as shared out.
                as_given = as_given and (not attempt or search.overruled)
                self.bounds, left = search.bounds.figures if even and as_given else self.bounds, budget.left
                tell = None if attempt or budget.deaths else self._tell
                rolled = (
                    horizon.roll(targets, say("Planning the targets"), tell=tell) if targets else self.plain
                )
                if self._best is self.plain and search.is_proven_for(rolled):
                    self._best = self.plain = _within_limits(horizon, self.plain, rolled)
                self._best = min(self._best, rolled, key=lambda one: one.score)
                if not (left and search.learn(rolled)):
                    break
                # Planning the days has limits of its own, and takes none of the search's time.
                budget = budget.anew(left)
        self.solver_died = bool(budget.deaths)
        return targets


def _within_limits(horizon: Horizon, plain: Rolled, optimum: Rolled) -> Rolled:
    """Day by day, components are made that no parent then takes. What that stock gains does not count."""
    for _ in range(EFFORT.retries):
        if plain.score < optimum.score and plain.made_in_vain:
            plain = horizon.roll(plain.as_aims(keeping=False), say("Planning day by day"))
    return plain
