"""How one objective after another is searched for in a plant's parts, and when that stops."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from planner.domain.progress import Progress
from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.solving.milp_stages import FIRST_TRY, PROOF, ROUGH, Depth
from planner.staffing.solving.objectives import CHIEF, OBJECTIVES, OPERATORS, TRANSFERS, Objective, before
from planner.staffing.solving.search import Search
from planner.staffing.solving.windows import improve_in_windows

Step = Callable[[Search, Objective, Budget], object]


@dataclass
class Settling:
    """`goals` are all that are asked for. It `ran_out` if the clock ended the search for a lesser one.

    A `rough` search gives each objective its first try and no more.
    """

    goals: Sequence[Objective]
    progress: Progress
    rough: bool = False
    ran_out: bool = False

    def settle(
        self, searches: Sequence[Search], goals: Sequence[Objective], budget: Budget, task: str
    ) -> None:
        """Of the `goals`, the lesser ones if there are any. Small parts go first and leave their time."""
        searches = sorted(searches, key=lambda search: len(search.part.workloads))
        todo = [goal for goal in goals if goal not in CHIEF] or goals
        for done, goal in enumerate(todo):
            self.progress(task, done, len(todo))
            own = budget if goal is todo[-1] else budget.share(EFFORT.nearly_all)
            for step in (steps := [_roughly] if self.rough else _steps(goal, budget)):
                self._in_turn(
                    searches, goal, step, own if step is steps[-1] else own.share(EFFORT.nearly_all)
                )
        self.progress(task, len(todo), len(todo))

    def try_once(self, searches: Sequence[Search], goals: Sequence[Objective], budget: Budget) -> None:
        for goal in goals:
            self._in_turn(searches, goal, _roughly, budget)

    def _in_turn(self, searches: Sequence[Search], goal: Objective, step: Step, budget: Budget) -> None:
        waiting = [search for search in searches if not search.is_settled(goal)]
        cells = sum(len(search.part.workloads) for search in waiting)
        for search in waiting:
            step(search, goal, own := budget.split(len(search.part.workloads), cells, generous=True))
            cells -= len(search.part.workloads)
            if not search.is_settled(goal):
                self.ran_out |= goal not in CHIEF and own.spent


def _steps(goal: Objective, budget: Budget) -> list[Step]:
    """A first try, windows, and a proof. A lesser objective gets that only under a limit above the usual."""
    longer_s = (budget.limit_s - EFFORT.usual_limit_s) / 2
    persistent = goal in CHIEF or longer_s > 0
    if not persistent:
        return [partial(_while_it_improves)]
    depth = PROOF if goal in CHIEF else Depth(EFFORT.patience_s + longer_s, longer_s)
    return [
        partial(Search.improve, depth=FIRST_TRY._replace(patience_s=2 * EFFORT.patience_s)),
        partial(_in_windows),
        partial(_prove, depth=depth),
    ]


def _roughly(search: Search, goal: Objective, budget: Budget) -> None:
    """With moves at breaks, a shortfall that is not proven has been found with few people already."""
    if search.proven == OBJECTIVES.index(goal) or not search.tours.freedom.breaks:
        search.improve(goal, budget, ROUGH)


def _while_it_improves(search: Search, goal: Objective, budget: Budget) -> None:
    """Once an objective has stopped short of its proof, those after it only choose who does the work."""
    if TRANSFERS in before(goal) and not all(
        map(search.is_settled, before(goal)[OBJECTIVES.index(TRANSFERS) :])
    ):
        if goal.per_step:
            search.send_home()
            search.reseat(search.best, [goal], budget)
        return
    search.improve(goal, budget.share(EFFORT.nearly_all), FIRST_TRY)
    if (
        not search.keeps_its_routes(goal)
        and search.score[goal] > (1 + EFFORT.near_the_bound) * search.bound(goal) + 1
    ):
        improve_in_windows(search, goal, budget.within(budget.anew(EFFORT.finishing_s)), persistent=False)


def _prove(search: Search, goal: Objective, budget: Budget, depth: Depth) -> None:
    """There is nothing to prove while an earlier objective is open."""
    if search.proven == OBJECTIVES.index(goal) and not _near_enough(search, goal, budget):
        search.improve(goal, budget, depth)


def _in_windows(search: Search, goal: Objective, budget: Budget) -> None:
    if _near_enough(search, goal, budget):
        budget = budget.within(budget.anew(EFFORT.finishing_s))
    improve_in_windows(search, goal, budget)


def _near_enough(search: Search, goal: Objective, budget: Budget) -> bool:
    """The last person in a hundred or more is seldom saved, and nearly never proven to be needed."""
    gap, usual = search.score[goal] - search.bound(goal), budget.limit_s <= EFFORT.usual_limit_s
    return (
        goal is OPERATORS
        and usual
        and gap <= EFFORT.near_the_optimum * search.bound(goal)
        and (gap == 1 or search.keeps_its_routes(TRANSFERS))
    )
