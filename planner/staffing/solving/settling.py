"""How one objective after another is searched for in a plant's parts, and when that stops.

| For | The steps |
| --- | --- |
| Pins, shortfall and people | A first try, windows, and a proof. Only windows among too many shared routes. |
| The lesser objectives | A first try, and windows while they gain. A longer limit gives them all three. |
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from planner.domain.progress import Progress
from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.solving.milp_stages import FIRST_TRY, PROOF, ROUGH, Depth
from planner.staffing.solving.objectives import (
    CHIEF,
    OBJECTIVES,
    OPERATORS,
    SHORTFALL,
    TRANSFERS,
    Objective,
    before,
)
from planner.staffing.solving.search import Search
from planner.staffing.solving.windows import improve_in_windows

Step = Callable[[Search, Objective, Budget], None]


@dataclass
class Settling:
    """`goals` are all that are asked for. A `rough` search gives each one quick try.

    It `ran_out` if the clock ended the search for a lesser one.
    """

    goals: Sequence[Objective]
    progress: Progress
    rough: bool = False
    ran_out: bool = False

    def settle(
        self,
        searches: Sequence[Search],
        goals: Sequence[Objective],
        budget: Budget,
        task: str,
        *,
        rough: bool = False,
    ) -> None:
        """Of the `goals`, the lesser ones if there are any. Small parts go first and leave their time."""
        searches = sorted(searches, key=lambda search: len(search.part.workloads))
        todo = [goal for goal in goals if goal not in CHIEF] or goals
        for done, goal in enumerate(todo):
            self.progress(task, done, len(todo))
            own = budget if goal is todo[-1] else budget.share(EFFORT.nearly_all)
            steps: Sequence[Step] = (_first_try, _in_windows, _prove)
            if rough or self.rough:
                steps = (_roughly,)
            elif goal not in CHIEF and not budget.is_longer:
                steps = (_while_it_improves,)
            for step in steps:
                self._in_turn(
                    searches, goal, step, own if step is steps[-1] else own.share(EFFORT.nearly_all)
                )
        self.progress(task, len(todo), len(todo))

    def _in_turn(self, searches: Sequence[Search], goal: Objective, step: Step, budget: Budget) -> None:
        waiting = [search for search in searches if not search.is_settled(goal)]
        cells = sum(len(search.part.workloads) for search in waiting)
        for search in waiting:
            step(search, goal, own := budget.split(len(search.part.workloads), cells, generous=True))
            cells -= len(search.part.workloads)
            if not search.is_settled(goal):
                self.ran_out |= goal not in CHIEF and own.spent


def is_near_enough(search: Search, budget: Budget) -> bool:
    """Whether it has one person in a hundred more than its bound. That is seldom saved, and seldom proven.

    Among the many terms of shared routes it may be more than one person.
    """
    gap = search.score[OPERATORS] - (bound := search.bound(OPERATORS))
    return (
        not budget.is_longer and gap <= EFFORT.near_in_people * bound and (gap <= 1 or search.has_many_terms)
    )


def _is_left_to_windows(search: Search, goal: Objective, budget: Budget) -> bool:
    return goal in CHIEF and not budget.is_longer and search.has_too_many_terms(goal)


def _first_try(search: Search, goal: Objective, budget: Budget) -> None:
    """A proof that is stopped must start afresh, and that of the shortfall cannot be done without."""
    if not _is_left_to_windows(search, goal, budget):
        patience_s = (4 if goal is SHORTFALL else 2) * EFFORT.patience_s
        search.improve(goal, budget, FIRST_TRY._replace(patience_s=patience_s))


def _in_windows(search: Search, goal: Objective, budget: Budget) -> None:
    brief = goal is OPERATORS and is_near_enough(search, budget)
    improve_in_windows(search, goal, budget.at_most(EFFORT.finishing_s) if brief else budget)


def _prove(search: Search, goal: Objective, budget: Budget) -> None:
    """There is nothing to prove while an earlier objective is open."""
    if _is_left_to_windows(search, goal, budget):
        return
    if search.proven == OBJECTIVES.index(goal) and not (goal is OPERATORS and is_near_enough(search, budget)):
        patience_s = EFFORT.patience_s + max(0, budget.limit_s - EFFORT.usual_limit_s) / 2
        search.improve(goal, budget, PROOF if goal in CHIEF else Depth(patience_s, patience_s))


def _roughly(search: Search, goal: Objective, budget: Budget) -> None:
    """With moves at breaks, a shortfall that is not proven has been found with few people already."""
    if _is_left_to_windows(search, goal, budget):
        improve_in_windows(search, goal, budget.at_most(EFFORT.finishing_s))
    elif search.proven == OBJECTIVES.index(goal) or not search.tours.freedom.breaks:
        search.improve(goal, budget, ROUGH)


def _while_it_improves(search: Search, goal: Objective, budget: Budget) -> None:
    """Once the transfers have stalled, the objectives after them only choose who does the work."""
    if not all(map(search.is_settled, before(goal)[OBJECTIVES.index(TRANSFERS) :])):
        if goal.per_step:
            search.send_home()
            search.reseat(search.best, [goal], budget)
        return
    search.improve(goal, budget.share(EFFORT.nearly_all), FIRST_TRY)
    if len(search.part.workloads) <= EFFORT.few_cells and not search.is_settled(goal):
        _prove(search, goal, budget.at_most(EFFORT.finishing_s))
    far = search.score[goal] > (1 + EFFORT.near_the_bound) * search.bound(goal) + 1
    if far and not search.keeps_its_routes(goal):
        improve_in_windows(search, goal, budget.at_most(EFFORT.finishing_s), persistent=False)
