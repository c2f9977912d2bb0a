"""The best allocation of one part: objective after objective, each answer verified exactly."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from planner.staffing.budget import Budget, Share
from planner.staffing.problem.parts import Allocation, Part
from planner.staffing.solving.greedy import greedy_allocation
from planner.staffing.solving.milp.lessons import Lessons
from planner.staffing.solving.milp.model import Model, PatternCache
from planner.staffing.solving.milp.solving import solve
from planner.staffing.solving.objectives import (
    OBJECTIVES,
    PINS,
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
        self._bounds: Score = {}
        self._sent_home: Allocation | None = None

    @property
    def exact(self) -> bool:
        """False if a search for routes gave up, so that a crew may have been thought slower than it is."""
        return all(self.paces[cell].exact for cell in self.part.workloads)

    def allow_moves(self) -> None:
        """Moves at breaks widen the choice, so what was proven for whole shifts no longer holds."""
        self.moves, self.proven, self._bounds = True, 0, {}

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
        return max(self._bounds.get(goal, 0), goal.floor(self.part, self.score, self.moves))

    def improve(self, goal: Objective, budget: Budget, nodes: int | None = None) -> bool:
        """Whether the objective is now at its optimum, given the values of those before it."""
        going = True
        while going and self.score[goal] > self.bound(goal) and not budget.spent:
            slack = None if goal is PINS else self.score[SHORTFALL] - self.part.least_shortfall
            model = Model(self.part, self.moves, slack, self.lessons, self.cache, budget)
            answer = solve(model, goal, self.best, self.score, budget, nodes)
            if answer.allocation is None:
                break
            self._bounds[goal] = max(self._bounds.get(goal, 0), answer.bound)
            self.offer(answer.allocation)
            if self.score[goal] <= self.bound(goal):
                break
            mistaken = self.lessons.learn(self.part, self.paces, answer.allocation, answer.shortfalls)
            if mistaken and not self.moves:
                self.offer(greedy_allocation(self.part, self.paces, answer.allocation))
            elif mistaken and len(self.part.fixed_heads) < sum(map(len, self.part.slots.values())):
                self.reseat(answer.allocation, [goal], budget)
            going = mistaken and answer.finished
        settled = self.score[goal] <= self.bound(goal)
        if settled and self.proven == len(before(goal)):
            self.proven += 1
        return settled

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
            self.offer(send_home(self.part, self.best))
            self._sent_home = self.best

    def reseat(self, sizes: Allocation, goals: Iterable[Objective], budget: Budget) -> None:
        """Keeps the headcounts of `sizes` and chooses afresh who goes where, which is an easy problem."""
        if budget.spent:
            return
        heads = {slot: len(crew) for slot, crew in crews_of(self.part, sizes).items()}
        seated = self.within(replace(self.part, fixed_heads=heads), self.best)
        for goal in goals:
            seated.improve(goal, budget.share(Share.RESEATING), FEW_NODES)
        self.offer(seated.best)

    def within(self, part: Part, start: Allocation) -> "Search":
        """A search of a variant of the part, which keeps all that this one has learned."""
        other = Search(part, self.paces, start, self.lessons, self.cache)
        other.moves = self.moves
        return other
