"""The best allocation of one part: objective after objective, each answer verified exactly."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from planner.staffing.budget import Budget, OutOfTimeError, Share
from planner.staffing.problem.parts import Allocation, Part
from planner.staffing.problem.sharing import Sharing
from planner.staffing.problem.tours import Freedom, Tours
from planner.staffing.solving.greedy import greedy_allocation
from planner.staffing.solving.highs import warm_up
from planner.staffing.solving.milp.lessons import Lessons
from planner.staffing.solving.milp.model import Model, PatternCache
from planner.staffing.solving.milp.network import Network
from planner.staffing.solving.milp_stages import solve
from planner.staffing.solving.objectives import (
    OBJECTIVES,
    PINS,
    SHARED,
    SHORTFALL,
    Objective,
    Score,
    before,
    ranked,
    score,
    through,
)
from planner.staffing.solving.reassignment import send_home
from planner.staffing.solving.score import Paces, crews_of

_HOPE = 20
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
        self.tours = Tours(part.workloads, part.walks, Freedom())
        self.proven, self.doubted = 0, False
        self._bounds: Score = {}
        self._sent_home: Allocation | None = None

    @property
    def exact(self) -> bool:
        """False if a search for routes gave up, or the freedom was narrowed on an unproven shortfall."""
        return not self.doubted and all(self.paces[cell].exact for cell in self.part.workloads)

    def widen(self, freedom: Freedom) -> None:
        """With more choice, what was proven no longer holds."""
        self.tours, self.proven, self._bounds = Tours(self.part.workloads, self.part.walks, freedom), 0, {}

    def narrow(self, freedom: Freedom) -> None:
        """To a freedom that still has the best allocation. What was proven stands."""
        self.tours = Tours(self.part.workloads, self.part.walks, freedom)
        self.doubted |= self.proven < len(through(SHORTFALL))

    def offer(self, allocation: Allocation) -> bool:
        """Keeps the allocation if it can be worked and is better."""
        offered = score(self.part, self.paces, allocation)
        if offered is None or ranked(offered) >= ranked(self.score):
            return False
        # A bound holds only for the values of the objectives before it.
        first = next(one for one in OBJECTIVES if offered[one] != self.score[one])
        self._bounds = {one: bound for one, bound in self._bounds.items() if one in through(first)}
        self.best, self.score = allocation, offered
        return True

    def bound(self, goal: Objective) -> int:
        """No plan that is as good on the earlier objectives does better on this one."""
        if not self.part.groups:
            return self.score[goal]
        return max(self._bounds.get(goal, 0), goal.floor(self.part, self.score, self.tours.freedom))

    def improve(self, goal: Objective, budget: Budget, nodes: int | None = None) -> bool:
        """Whether the objective is now at its optimum, given the values of those before it."""
        going = True
        while going and self.score[goal] > self.bound(goal) and not budget.spent:
            slack = None if goal is PINS else self.score[SHORTFALL] - self.part.least_shortfall
            # Most days end near their least shortfall, and a model that allows no more is much smaller.
            hopeful = (
                goal is SHORTFALL
                and self.bound(goal) <= self.part.least_shortfall + _HOPE < self.score[goal] - _HOPE
            )
            slack = _HOPE if hopeful else slack
            warm_up()
            try:
                detail = max(one.detail for one in through(goal))
                network = Network(self.part, self.tours, detail, budget, self._sharing(goal, slack))
                model = Model(self.part, network, slack, self.lessons, self.cache, budget)
                answer = solve(model, goal, self.best, self.score, budget, nodes)
            except OutOfTimeError:
                break
            beyond = self.part.least_shortfall + _HOPE + 1
            bound = min(answer.bound, beyond) if hopeful else answer.bound
            if hopeful and answer.allocation is None and answer.finished:
                bound = beyond
            self._bounds[goal] = max(self._bounds.get(goal, 0), bound)
            going = hopeful and bound == beyond
            if answer.allocation is None:
                continue
            self.offer(answer.allocation)
            if self.score[goal] <= self.bound(goal):
                break
            mistaken = self.lessons.learn(self.part, self.paces, answer.allocation, answer.shortfalls)
            committed = any(group.committed for group in self.part.groups)
            if mistaken and not committed and self.tours.freedom == Freedom():
                self.offer(greedy_allocation(self.part, self.paces, answer.allocation))
            elif mistaken and not self.part.fixed_heads:
                self.reseat(answer.allocation, [goal], budget)
            going |= mistaken and answer.finished
        settled = self.score[goal] <= self.bound(goal)
        if settled and self.proven == len(before(goal)):
            self.proven += 1
        return settled

    def _sharing(self, goal: Objective, slack: int | None) -> Sharing | None:
        if not self.tours.freedom.shared or (SHARED in before(goal) and not self.score[SHARED]):
            return None
        return Sharing(self.part, self.paces, self.lessons.slow_beside, slack, self.tours.freedom)

    def prove(
        self,
        budget: Budget,
        goals: Sequence[Objective] = OBJECTIVES,
        report: Callable[[], None] | None = None,
    ) -> None:
        """Settles one objective after another, and stops at the first that it cannot."""
        while self.proven < len(goals) and self.improve(goals[self.proven], budget):
            if report:
                report()

    def send_home(self) -> None:
        """Gives the same work to those who need move least for it."""
        if self.best is not self._sent_home:
            self.offer(send_home(self.part, self.tours, self.best))
            self._sent_home = self.best

    def reseat(self, sizes: Allocation, goals: Iterable[Objective], budget: Budget) -> None:
        """Keeps the headcounts of `sizes` and chooses afresh who goes where, which is an easy problem."""
        if budget.spent:
            return
        heads = {
            cell: [(slot, len(crew)) for slot, crew in own]
            for cell, own in crews_of(self.part, sizes).items()
        }
        seated = self.within(replace(self.part, fixed_heads=heads), self.best)
        for goal in goals:
            seated.improve(goal, budget.share(Share.RESEATING), FEW_NODES)
        self.offer(seated.best)

    def within(self, part: Part, start: Allocation) -> "Search":
        """A search of a variant of the part, which keeps all that this one has learned."""
        other = Search(part, self.paces, start, self.lessons, self.cache)
        other.tours = self.tours
        return other
