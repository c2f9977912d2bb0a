"""The best allocation of one part: objective after objective, each answer verified exactly."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from planner.staffing.budget import Budget, OutOfTimeError
from planner.staffing.effort import EFFORT
from planner.staffing.problem.parts import Allocation, Part
from planner.staffing.problem.sharing import Sharing
from planner.staffing.problem.tours import Freedom, Tours
from planner.staffing.solving.greedy import as_published, greedy_allocation
from planner.staffing.solving.highs import warm_up
from planner.staffing.solving.milp.lessons import Lessons
from planner.staffing.solving.milp.model import Model, PatternCache
from planner.staffing.solving.milp.network import Network
from planner.staffing.solving.milp_stages import BRIEF, PROOF, Answer, Depth, solve
from planner.staffing.solving.objectives import (
    CHANGES,
    CHIEF,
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
        self.has_many_terms = False
        self._far_off = not part.plain or any(len(load.shifts) > 1 for load in part.workloads.values())
        """Whether the model is much smaller if it allows only a little more than the least shortfall."""
        self._sent_home: Allocation | None = None
        self.has_published_work = all(group.people and group.published is not None for group in part.groups)
        if start is None and self.has_published_work:
            self.offer(as_published(part, self.tours))

    @property
    def exact(self) -> bool:
        """False if a search for routes gave up, or the freedom was narrowed on an unproven shortfall."""
        return not self.doubted and all(self.paces[cell].exact for cell in self.part.workloads)

    def widen(self, freedom: Freedom) -> None:
        """With more choice, what was proven no longer holds."""
        self._far_off = self.proven < len(through(SHORTFALL)) or not self.part.plain
        self.tours, self.proven, self._bounds = Tours(self.part.workloads, self.part.walks, freedom), 0, {}
        self.has_many_terms = freedom.shared and _has_many_terms(self.part)

    def narrow(self, freedom: Freedom) -> None:
        """To a freedom that still has the best allocation. What was proven stands."""
        self.tours = Tours(self.part.workloads, self.part.walks, freedom)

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
        nobody_changes = CHANGES in before(goal) and self.has_published_work and not self.score[CHANGES]
        if nobody_changes or not self.part.groups:
            return self.score[goal]
        return max(self._bounds.get(goal, 0), goal.floor(self.part, self.score, self.tours.freedom))

    def improve(self, goal: Objective, budget: Budget, depth: Depth = PROOF) -> bool:
        """Whether the objective is now at its optimum, given the values of those before it."""
        narrowly = not depth.if_hard_s and self.keeps_its_routes(goal)
        going, hope, retries = True, EFFORT.hoped_shortfall, EFFORT.retries
        while going and self.score[goal] > self.bound(goal) and not budget.spent:
            slack = None if goal is PINS else self.score[SHORTFALL] - self.part.least_shortfall
            hopeful = (
                goal is SHORTFALL
                and self._far_off
                and hope <= 4 * EFFORT.hoped_shortfall
                and self.bound(goal) <= self.part.least_shortfall + hope < self.score[goal] - hope
            )
            try:
                answer = self._solve(goal, hope if hopeful else slack, budget, depth, narrowly)
            except OutOfTimeError:
                break
            beyond = self.part.least_shortfall + hope + 1
            bound = min(answer.bound, beyond) if hopeful else answer.bound
            if not narrowly:
                self._bounds[goal] = max(self._bounds.get(goal, 0), bound)
            going = bool(hopeful) and (bound == beyond or (answer.allocation is None and depth is not PROOF))
            hope *= 4 if going else 1
            if answer.allocation is None:
                continue
            self.offer(answer.allocation)
            if self.score[goal] > self.bound(goal) and self._learn(answer, goal, budget):
                going |= answer.finished or (retries := retries - 1) > 0
        return self.is_settled(goal)

    def _solve(
        self, goal: Objective, slack: int | None, budget: Budget, depth: Depth, narrowly: bool
    ) -> Answer:
        warm_up()
        sharing = (
            Sharing(self.part, self.paces, self.lessons.slow_beside, slack, self.best if narrowly else None)
            if self._shares(goal)
            else None
        )
        network = Network(self.part, self.tours, max(one.detail for one in through(goal)), budget, sharing)
        model = Model(self.part, network, slack, self.lessons, self.cache, budget)
        return solve(model, goal, self.best, self.score, budget, depth)

    def _learn(self, answer: Answer, goal: Objective, budget: Budget) -> bool:
        """Whether the answer held a new mistake. It is then mended as far as it can be."""
        assert answer.allocation is not None
        if not self.lessons.learn(self.part, self.paces, answer.allocation, answer.shortfalls):
            return False
        if self.tours.freedom == Freedom() and not any(group.committed for group in self.part.groups):
            self.offer(greedy_allocation(self.part, self.paces, answer.allocation))
        elif not self.part.fixed_heads:
            self.reseat(answer.allocation, [goal], budget)
        return True

    def is_settled(self, goal: Objective) -> bool:
        """Whether it is at its bound. It counts as proven if those before it are."""
        settled = self.score[goal] <= self.bound(goal)
        if settled and self.proven == len(before(goal)):
            self.proven += 1
        return settled

    def keeps_its_routes(self, goal: Objective) -> bool:
        """Whether a first try keeps to the shared routes that it has, as others take long to list."""
        return goal not in CHIEF and self.has_many_terms and self._shares(goal)

    def has_too_many_terms(self, goal: Objective) -> bool:
        """Whether even the relaxation would take all of the usual limit."""
        large = len(self.part.workloads) > EFFORT.most_cells_that_share
        return large and self.has_many_terms and self._shares(goal)

    def _shares(self, goal: Objective) -> bool:
        return self.tours.freedom.shared and not (SHARED in before(goal) and not self.score[SHARED])

    def prove(self, budget: Budget, goals: Sequence[Objective] = OBJECTIVES) -> None:
        """Settles one objective after another, and stops at the first that it cannot."""
        while self.proven < len(goals) and self.improve(goals[self.proven], budget):
            pass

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
            seated.improve(goal, budget.share(EFFORT.step), BRIEF)
        self.offer(seated.best)

    def as_it_stands(self) -> "Search":
        """A search that goes on with the present freedom, whatever this one is given."""
        other = self.within(self.part, self.best)
        other.proven = self.proven
        return other

    def within(self, part: Part, start: Allocation) -> "Search":
        """A search of a variant of the part, which keeps all that this one has learned."""
        other = Search(part, self.paces, start, self.lessons, self.cache)
        other.tours, other.has_many_terms = self.tours, self.has_many_terms
        return other


def _has_many_terms(part: Part) -> bool:
    """With several shifts nearly any crew could share a route, and each pair of crews has its own terms."""
    links = {(link, group.shift) for group in part.groups for link in group.shares}
    return len({shift for _, shift in links}) > 1 and len(links) > EFFORT.few_links
