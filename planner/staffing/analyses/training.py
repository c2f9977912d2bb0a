"""The cross-trainings that remove the most shortfall, one after another, each tried by replanning."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from planner.domain.outlook import Training
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.presence import presence_on
from planner.domain.progress import Progress
from planner.staffing.analyses.learners import curable, learners, taught, to_learn
from planner.staffing.analyses.whole_horizon import WholeHorizon
from planner.staffing.budget import Budget
from planner.staffing.day import plan_input
from planner.staffing.effort import EFFORT
from planner.staffing.problem.parts import DayInput
from planner.wording import say


@dataclass(frozen=True)
class _Candidate:
    """With no `stations`, the whole cell is tried."""

    operator: str
    cell: str
    days: tuple[int, ...]
    stations: tuple[str, ...] = ()


class TrainingSearch:
    """`complete` turns false when the time limit leaves a candidate untried or a trial unproven."""

    def __init__(
        self,
        plant: Plant,
        days: Sequence[DayInput],
        plans: Sequence[Plan],
        budget: Budget,
        progress: Progress,
        whole: WholeHorizon | None = None,
    ) -> None:
        self.complete, self._whole = True, whole
        self._days = days
        self._plants = [plant.on(given.demand.date) for given in days]
        self._plans = list(plans)
        """Under the trainings chosen so far."""
        # Planned again, a day may get an equal plan that names other people than the one on its page.
        shown = [day.published for day in days if day.published and not day.replan_from]
        self._advised = [*_advice(shown), *_advice(plans)]
        self._budget, self._progress = budget, progress

    def best(self, count: int) -> tuple[Training, ...]:
        found: list[Training] = []
        while len(found) < count:
            own = self._budget.share(1 if len(found) == count - 1 else EFFORT.step)
            if (training := self._next(len(found) + 1, own)) is None:
                break
            found.append(training)
        return tuple(found)

    def _next(self, number: int, own: Budget) -> Training | None:
        candidates, winner, most = self._with_advice(self._candidates()), None, 0
        for done, candidate in enumerate(candidates):
            self._progress(say("Trying training {number}", number=number), done, len(candidates))
            if self._at_stake(candidate.days) <= most:
                continue
            if (own if winner else self._budget).spent:
                self.complete = False
                break
            better = self._replan(candidate, most)
            if (gain := self._gain(better)) > most:
                winner, most = (candidate, better), gain
        self._progress(say("Trying training {number}", number=number), len(candidates), len(candidates))
        return self._adopt(*self._pared(*winner, own)) if winner else None

    def _gain(self, better: Mapping[int, Plan]) -> int:
        return sum(self._plans[day].weighted_shortfall - p.weighted_shortfall for day, p in better.items())

    def _with_advice(self, candidates: Sequence[_Candidate]) -> list[_Candidate]:
        """What the plans themselves advise is tried first, and so wins a tie: one gain, one advice."""
        short = [day for day in range(len(self._plans)) if self._at_stake([day])]
        advised = [
            _Candidate(code, cell, days, stations)
            for code, cell, stations in dict.fromkeys([*self._advised, *_advice(self._plans)])
            if (days := tuple(day for day in short if _has(self._plants[day], code, cell)))
            and to_learn(
                self._plants[days[-1]].operator_by_code[code], cell, stations, self._plans[days[-1]].date
            )
        ]
        return [*advised, *candidates]

    def _pared(
        self, candidate: _Candidate, better: dict[int, Plan], own: Budget
    ) -> tuple[_Candidate, dict[int, Plan]]:
        """Someone who knows the whole cell is given any route. Drop each station that the gain can spare."""
        if candidate.stations:
            return candidate, better
        most, needed = self._gain(better), self._new_stations(candidate, better)
        for station in needed:
            fewer = tuple(code for code in needed if code != station)
            if own.spent or not fewer:
                break
            if station in needed:
                trial = self._replan(replace(candidate, days=tuple(better), stations=fewer), most - 1)
                if self._gain(trial) >= most:
                    better, needed = trial, self._new_stations(candidate, trial)
        return candidate, better

    def _candidates(self) -> list[_Candidate]:
        """The likeliest first, and one of each set of operators who are alike on all the days."""
        days, promise = defaultdict(list), defaultdict[tuple[str, str], float](float)
        for day, plan in enumerate(self._plans):
            at_stake = self._at_stake([day])
            for learner in learners(self._plants[day], plan):
                pair = learner.operator, learner.cell
                days[pair].append(day)
                promise[pair] += at_stake * (4 if learner.spare else 1) / (1 + learner.steps)
        pinned = {pin.operator for given in self._days for pin in given.pins}
        there = [presence_on(plant, plan.date) for plant, plan in zip(self._plants, self._plans, strict=True)]
        unlike: dict[Hashable, _Candidate] = {}
        for code, cell in sorted(days, key=lambda pair: -promise[pair]):
            when = tuple(days[code, cell])
            each = [self._plants[day].operator_by_code[code] for day in when]
            kind = (
                tuple(one.home for one in each),
                tuple(there[day].get(code) for day in when),
                *(
                    frozenset(own.items())
                    for one in each
                    for own in (one.skills, one.pace, one.restrictions, one.skills_until)
                ),
                code if code in pinned else None,
            )
            unlike.setdefault((kind, cell, when), _Candidate(code, cell, when))
        return list(unlike.values())

    def _at_stake(self, days: Sequence[int]) -> int:
        """No training removes more weighted shortfall than this."""
        cells = [(self._plants[day], cell) for day in days for cell in curable(self._plans[day])]
        if self._whole and cells:
            return sum(plan.weighted_shortfall for plan in self._plans)
        return sum(plant.cell_by_code[cell.cell].priority * cell.shortfall for plant, cell in cells)

    def _replan(self, candidate: _Candidate, to_beat: int) -> dict[int, Plan]:
        """The plans that the training improves, by day. It stops once the training cannot be the best."""
        plants, better, gain = self._taught(candidate, candidate.stations, candidate.days[-1]), {}, 0
        if self._whole:
            return self._relevel(self._whole, candidate, plants)
        for index, day in enumerate(candidate.days):
            given, before = self._days[day], self._plans[day]
            if gain + self._at_stake(candidate.days[index:]) <= to_beat:
                break
            if self._budget.spent:
                self.complete = False
                break
            plan = plan_input(
                plants[day],
                given,
                time_limit_s=self._budget.share(EFFORT.trial).left,
                shortfall_only=True,
            )
            self.complete &= plan.optimal
            # Against a plan that was cut short, a gain could be luck; it counts only if the skill is used.
            if plan.weighted_shortfall < before.weighted_shortfall and self._new_stations(
                candidate, {day: plan}
            ):
                better[day] = plan
                gain += before.weighted_shortfall - plan.weighted_shortfall
        return better

    def _relevel(
        self, whole: WholeHorizon, candidate: _Candidate, plants: Sequence[Plant]
    ) -> dict[int, Plan]:
        """The plans that differ in shortfall or use the skill. Some may be worse, if others gain more."""
        dates = (plan.date for plan in self._plans)
        changed = dict(zip(dates, plants, strict=True))
        plans = whole.plans(changed, self._budget.share(EFFORT.trial), shortfall_only=True)
        self.complete &= all(plan.optimal for plan in plans)
        there = (day for day, plant in enumerate(plants) if _has(plant, candidate.operator, candidate.cell))
        used = {day for day in there if self._new_stations(candidate, {day: plans[day]})}
        return {
            day: plan
            for day, (plan, before) in enumerate(zip(plans, self._plans, strict=True))
            if day in used or (used and plan.weighted_shortfall != before.weighted_shortfall)
        }

    def _new_stations(self, candidate: _Candidate, plans: Mapping[int, Plan]) -> tuple[str, ...]:
        cell, new, order = candidate.cell, set[str](), list[str]()
        for day, plan in plans.items():
            if not _has(self._plants[day], candidate.operator, cell):
                continue
            operator = self._plants[day].operator_by_code[candidate.operator]
            order += self._plants[day].cell_by_code[cell].line.order
            runs = (run for planned in plan.cells if planned.cell == cell for run in planned.runs)
            routes = (one.route for run in runs for one in run.assignments if one.operator == operator.code)
            new.update(to_learn(operator, cell, (s for route in routes for s in route.stations), plan.date))
        return tuple(code for code in dict.fromkeys(order) if code in new)

    def _taught(self, candidate: _Candidate, stations: Sequence[str], last_day: int) -> list[Plant]:
        """Each date's plant after the training. With no `stations`, it is of the whole cell."""
        dates = self._plans[0].date, self._plans[last_day].date

        def teach(plant: Plant) -> Plant:
            if not _has(plant, candidate.operator, candidate.cell):
                return plant
            pupil, cell = plant.operator_by_code[candidate.operator], plant.cell_by_code[candidate.cell]
            trained = taught(
                pupil, cell, to_learn(pupil, cell.code, stations or cell.line.order, dates[1]), *dates
            )
            people = tuple(trained if one is pupil else one for one in plant.operators)
            return replace(plant.with_scheduled(()), operators=people)

        after = {own: teach(plant) for own, plant in {id(plant): plant for plant in self._plants}.items()}
        return [after[id(plant)] for plant in self._plants]

    def _adopt(self, candidate: _Candidate, better: Mapping[int, Plan]) -> Training:
        """Only the stations that the better plans have the operator work need to be taught."""
        before = [self._plans[day] for day in better]
        first = min(day for day in better if _has(self._plants[day], candidate.operator, candidate.cell))
        training = Training(
            candidate.operator,
            self._plants[first].operator_by_code[candidate.operator].name,
            candidate.cell,
            self._new_stations(candidate, better),
            sum(plan.shortfall for plan in before) - sum(plan.shortfall for plan in better.values()),
            sum(p.weighted_shortfall for p in before) - sum(p.weighted_shortfall for p in better.values()),
            tuple(plan.date for plan in before),
        )
        self._plants = self._taught(candidate, training.stations, max(better))
        for day, plan in better.items():
            self._plans[day] = plan
        return training


def _has(plant: Plant, operator: str, cell: str) -> bool:
    return operator in plant.operator_by_code and cell in plant.cell_by_code


def _advice(plans: Sequence[Plan]) -> list[tuple[str, str, tuple[str, ...]]]:
    """The operator, cell and stations that explanations name, the least to learn first."""
    cells = (cell for plan in plans for cell in plan.cells)
    named = ((gap.operator, c.cell, gap.stations) for c in cells for gap in c.explanation.skill_gaps)
    return sorted(named, key=lambda lesson: len(lesson[2]))
