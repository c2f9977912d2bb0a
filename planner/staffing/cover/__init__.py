"""Covering a shortfall: an optimiser chooses the measures, and planning with them gives the figures."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import partial
from threading import Event
from typing import NamedTuple

from planner.domain.cover import MeasureKind, Mix
from planner.domain.cover_entries import with_measures, with_openings
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.domain.turns import Turns
from planner.staffing.analyses.whole_horizon import WholeHorizon
from planner.staffing.budget import Budget, OutOfTimeError, pulsing
from planner.staffing.checker import BreachError
from planner.staffing.checker.stock import check_horizon
from planner.staffing.cover.candidates import Terms, saturdays, timesheet_for
from planner.staffing.cover.focus import near_shortfall
from planner.staffing.cover.people import Lessons, People
from planner.staffing.cover.solving import Solution, solve
from planner.staffing.cover.stage import CoverStage
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.horizon import Horizon
from planner.staffing.levelling.rolled import Aim, Key
from planner.staffing.targets import staff_targets
from planner.wording import say

_LAYING_OUT_S, _PULSE_S = 60, 0.2

Kinds = tuple[MeasureKind, ...]


class Choice(NamedTuple):
    """A mix, with the targets that it counts on."""

    mix: Mix
    aims: Mapping[Key, Aim]

    @property
    def rank(self) -> tuple[int, Decimal]:
        return self.mix.weighted_shortfall, self.mix.cost


@dataclass(frozen=True)
class CoverSearch:
    """`before` are the plans of the dates as they stand. Each date is planned again within `each_s`."""

    whole: WholeHorizon
    terms: Terms
    before: Sequence[Plan]
    each_s: float
    progress: Progress

    def choices(self, kinds: Kinds, budget: Budget) -> dict[Kinds, Choice]:
        """For all the kinds together, and for each alone. What is not found in time has no measures."""
        alone = [(kind,) for kind in kinds if kinds[1:]]
        if not any(plan.weighted_shortfall for plan in self.before):
            return {own: self._nothing(own) for own in (kinds, *alone)}
        report, budget = pulsing(self.progress, budget)
        report(say("Listing the crews"), 0, 1)
        stages, stop = self._stages(Budget(budget.deadline + _LAYING_OUT_S, budget.pulse)), Event()

        def unless_stopped(*_: object) -> None:
            if stop.is_set():
                raise CancelledError

        def each_alone() -> dict[Kinds, Choice]:
            search, own = replace(self, progress=unless_stopped), Budget(budget.deadline, unless_stopped)
            return {
                one: search._choice(one, stages, own.split(1, len(alone) - done))
                for done, one in enumerate(alone)
            }

        # HiGHS and the compiled loop leave Python free, so a second thread has a second core.
        with ThreadPoolExecutor(1) as pool:
            try:
                others = pool.submit(each_alone)
                report(say("Choosing the cheapest mix"), 0, 2)
                mix = self._choice(kinds, stages, budget)
                while not wait([others], _PULSE_S).done:
                    report(say("Trying each kind of measure alone"), 1, 2)
            finally:
                stop.set()
        best = min([mix, *others.result().values()], key=lambda one: one.rank)
        least_short, least_cost = mix.mix.shortfall_bound, min(mix.mix.cost_bound, best.mix.cost)
        bounded = replace(best.mix, kinds=kinds, shortfall_bound=least_short, cost_bound=least_cost)
        return {**others.result(), kinds: best._replace(mix=bounded)}

    def _nothing(self, kinds: Kinds) -> Choice:
        return Choice(Mix.of(kinds, self.whole.plant, (), self.before), {})

    def _choice(self, kinds: Kinds, stages: Sequence[CoverStage], budget: Budget) -> Choice:
        found, solutions, stages = [self._nothing(kinds)], [], _stages_for(kinds, stages)
        for done, stage in enumerate(stages):
            own = budget.split(1, len(stages) - done)
            solutions.append(self._solved(kinds, stage, Lessons({}, set()), own.share(EFFORT.nearly_all)))
            found += self._confirmed(kinds, stage, solutions[-1], own)
        best = min(found, key=lambda one: one.rank)
        return best._replace(mix=replace(_bounded(best.mix, solutions), narrowed=stages[0].narrowed))

    def _stages(self, budget: Budget) -> list[CoverStage]:
        """With the Saturdays closed, and then with them open if there are any."""
        plant, turns = self.whole.plant, (*self.whole.days[0].history, *map(Turns.of, self.before))
        sheet = timesheet_for(plant, {one.date: one.overtime for one in turns})
        stages = [CoverStage(self._horizon(plant), sheet, self.terms, budget)]
        if openings := saturdays(plant, self.terms):
            opened = self._horizon(with_openings(plant, openings))
            stages.append(CoverStage(opened, sheet, self.terms, budget, stages[0], openings))
        near = near_shortfall(plant, self.before, [day.demand.date for day in self.whole.days])
        for stage in stages:
            stage.list_crews(near)
        return stages

    def _horizon(self, plant: Plant) -> Horizon:
        def quiet(*_: object) -> None:
            self.progress(say("Planning with the measures"), 0, 1)

        # Who takes which route bears on no figure, unless it says who stays on for overtime.
        plan = partial(
            staff_targets, plant, time_limit_s=self.each_s, progress=quiet, people_only=not plant.overtime
        )
        return Horizon(plant, self.whole.days, plan=plan, progress=quiet, **self.whole.books)

    def _solved(self, kinds: Kinds, stage: CoverStage, lessons: Lessons, budget: Budget) -> Solution | None:
        with suppress(OutOfTimeError):
            return solve(People(stage, kinds, self.before, lessons), budget) if stage.days else None
        return None

    def _confirmed(
        self, kinds: Kinds, stage: CoverStage, solution: Solution | None, budget: Budget
    ) -> Iterator[Choice]:
        """Where the plans make less than the model supposed, or break a limit, it chooses again."""
        lessons, allowed = Lessons({}, set()), {one[:3] for plan in self.before for one in plan.breaches}
        short_before = sum(plan.weighted_shortfall for plan in self.before)
        for repairs_left in reversed(range(1 + EFFORT.retries)):
            # Even with no measure, it may have found better targets than levelling had.
            if solution is None or not (solution.measures or solution.shortfall < short_before):
                return
            horizon = self._horizon(with_measures(self.whole.plant, solution.measures))
            rolled = horizon.roll(solution.aims, "")
            dues = [day.demand for day in self.whole.days]
            if breaches := check_horizon(horizon.plant, dues, rolled.plans, horizon.allowances):
                raise BreachError(breaches)
            plans = [plan for plan in rolled.plans if plan.date in self.terms.dates]
            breaking = {plan.date for plan in plans if any(one[:3] not in allowed for one in plan.breaches)}
            if not breaking:
                yield Choice(Mix.of(kinds, horizon.plant, solution.measures, plans), solution.aims)
                if rolled.figures.weighted_shortfall <= solution.shortfall or budget.spent:
                    return
            if not (repairs_left and _learn(lessons, solution, rolled.plans, breaking)):
                return
            solution = self._solved(kinds, stage, lessons, budget.share(EFFORT.step))


def _stages_for(kinds: Kinds, stages: Sequence[CoverStage]) -> Sequence[CoverStage]:
    """An open Saturday moves the lead times of components, so there no one model can weigh it."""
    if "extra_shift" not in kinds:
        return stages[:1]
    return stages if stages[0].linked.items else stages[-1:]


def _learn(lessons: Lessons, solution: Solution, plans: Sequence[Plan], breaking: set[date]) -> bool:
    """Whether there is anything new to go by."""
    if too_long := [one for one in solution.measures if one.kind == "overtime" and one.date in breaking]:
        lessons.no_overtime.update((one.cell, one.date) for one in too_long if one.date == min(breaking))
        return True
    news = False
    for key, one in (((one.cell, plan.date), one) for plan in plans for one in plan.cells):
        aim, supposed = solution.aims.get(key), solution.capacities.get(key)
        if aim and supposed and one.capacity < min(aim.made, one.target):
            lessons.yields[key], news = lessons.yields.get(key, 1) * one.capacity / supposed, True
    return news


def _bounded(mix: Mix, solutions: Sequence[Solution | None]) -> Mix:
    """There is a solution for each way of treating the Saturdays."""
    found = [one for one in solutions if one]
    if len(found) < len(solutions):
        return mix
    able = [one for one in found if one.shortfall_bound <= mix.weighted_shortfall] or found
    return replace(
        mix,
        shortfall_bound=min(mix.weighted_shortfall, *(one.shortfall_bound for one in found)),
        cost_bound=min(mix.cost, *(one.cost_bound for one in able)),
    )
