"""The best allocation of one part: objective after objective, each answer verified exactly."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from time import monotonic

from planner.staffing.greedy import greedy_allocation
from planner.staffing.homing import send_home
from planner.staffing.milp.lessons import Lessons
from planner.staffing.milp.model import Model, PatternCache
from planner.staffing.milp.solving import solve
from planner.staffing.problem import Allocation, Part
from planner.staffing.score import Paces, Score, crews_of, score

STAGES = len(Score._fields)
PINS, SHORTFALL, OPERATORS, CHANGES, TRANSFERS = range(5)
FEW_NODES = 100
"""The effort for a solve that should improve a plan and need not prove anything."""


class Search:
    """Always holds a workable allocation, `best`. The first `proven` objectives are at their optimum."""

    def __init__(
        self,
        part: Part,
        paces: Paces,
        start: Allocation | None = None,
        lessons: Lessons | None = None,
        cache: PatternCache | None = None,
    ) -> None:
        self.part, self.paces = part, paces
        self.lessons = Lessons() if lessons is None else lessons
        self.cache: PatternCache = {} if cache is None else cache
        self.best = greedy_allocation(part, paces) if start is None else start
        first = score(part, paces, self.best)
        if first is None:
            raise ValueError("the search must start from an allocation that can be worked")
        self.score = first
        self.moves = False
        self.proven = 0
        self._bounds = [0] * STAGES
        self._sent_home: Allocation | None = None

    @property
    def exact(self) -> bool:
        """False if a search for routes gave up, so that a crew may have been thought slower than it is."""
        return all(self.paces[cell].exact for cell in self.part.workloads)

    def allow_moves(self) -> None:
        """Moves at breaks widen the choice, so what was proven for whole shifts no longer holds."""
        self.moves, self.proven, self._bounds = True, 0, [0] * STAGES

    def offer(self, allocation: Allocation) -> bool:
        """Keeps the allocation if it can be worked and is better."""
        offered = score(self.part, self.paces, allocation)
        if offered is None or offered >= self.score:
            return False
        # A bound holds only for the values of the objectives before it.
        first = next(stage for stage in range(STAGES) if offered[stage] != self.score[stage])
        self._bounds[first + 1 :] = [0] * (STAGES - first - 1)
        self.best, self.score = allocation, offered
        return True

    def bound(self, stage: int) -> int:
        """No plan that is as good on the earlier objectives does better on this one."""
        return max(self._bounds[stage], self._plain_bound(Score._fields[stage]))

    def improve(self, stage: int, deadline: float, nodes: int | None = None) -> bool:
        """Whether the objective is now at its optimum, given the values of those before it."""
        going = True
        while going and self.score[stage] > self.bound(stage) and monotonic() < deadline:
            slack = None if stage == PINS else self.score.shortfall - self.part.least_shortfall
            model = Model(self.part, self.moves, slack, self.lessons, self.cache, deadline)
            answer = solve(model, stage, self.best, self.score, deadline, nodes)
            if answer.allocation is None:
                break
            self._bounds[stage] = max(self._bounds[stage], answer.bound)
            self.offer(answer.allocation)
            if self.score[stage] <= self.bound(stage):
                break
            mistaken = self.lessons.learn(self.part, self.paces, answer.allocation, answer.shortfalls)
            if mistaken and not self.moves:
                self.offer(greedy_allocation(self.part, self.paces, answer.allocation))
            elif mistaken and len(self.part.fixed_heads) < sum(map(len, self.part.slots.values())):
                self.reseat(answer.allocation, [stage], deadline)
            going = mistaken and answer.finished
        settled = self.score[stage] <= self.bound(stage)
        if settled and self.proven == stage:
            self.proven += 1
        return settled

    def prove(self, deadline: float, stages: int = STAGES, report: Callable[[], None] | None = None) -> None:
        """Settles one objective after another, and stops at the first that it cannot."""
        while self.proven < stages and self.improve(self.proven, deadline):
            if report:
                report()

    def send_home(self) -> None:
        """Gives the same work to those who need move least for it."""
        if self.best is not self._sent_home:
            self.offer(send_home(self.part, self.best))
            self._sent_home = self.best

    def reseat(self, sizes: Allocation, stages: Iterable[int], deadline: float) -> None:
        """Keeps the headcounts of `sizes` and chooses afresh who goes where, which is an easy problem."""
        if monotonic() >= deadline:
            return
        heads = {slot: len(crew) for slot, crew in crews_of(self.part, sizes).items()}
        seated = self.within(replace(self.part, fixed_heads=heads), self.best)
        for stage in stages:
            seated.improve(stage, (monotonic() + deadline) / 2, FEW_NODES)
        self.offer(seated.best)

    def within(self, part: Part, start: Allocation) -> "Search":
        """A search of a variant of the part, which keeps all that this one has learned."""
        other = Search(part, self.paces, start, self.lessons, self.cache)
        other.moves = self.moves
        return other

    def _plain_bound(self, name: str) -> int:
        """What is clear without a solver."""
        part = self.part
        if name == "shortfall":
            return part.least_shortfall if part.groups else self.score.shortfall
        if name == "operators" and self.score.shortfall == part.least_shortfall:
            loads = part.workloads.values()
            if not self.moves:
                return sum(load.shortfall_by_total.index(load.least_shortfall) for load in loads)
            longest = max(shift.net_ms for load in loads for shift in load.shifts)
            return ceil(Fraction(sum(floor(load.least_person_ms) for load in loads), longest))
        if name == "walk_ms" and self.score.transfers:
            legs = {leg.minutes for group in part.groups for tour in group.tours for leg in tour.legs}
            return self.score.transfers * round(min(legs) * 60_000)
        return 0 if part.groups else int(getattr(self.score, name))
