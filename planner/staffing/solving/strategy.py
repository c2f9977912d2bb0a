"""The stages of a day's search. Each gives people more freedom, and starts from the best plan so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from planner.domain.progress import Progress, silent
from planner.domain.turns import tally
from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import Allocation, Day
from planner.staffing.problem.tours import Freedom
from planner.staffing.solving.fairness import Named, fair_turns
from planner.staffing.solving.objectives import CHIEF, OPERATORS, SHORTFALL, TRANSFERS, Objective, through
from planner.staffing.solving.part_shifts import fill_part_shifts
from planner.staffing.solving.score import Paces, broken_pins, cell_shortfall, crews_of
from planner.staffing.solving.search import Search
from planner.staffing.solving.settling import Settling, is_near_enough
from planner.wording import say

Stop = Literal["limit", "died", "near", "stalled"]


@dataclass(frozen=True)
class Solution:
    """`searches` follow the day's parts. `proven` is for the objectives that were asked for.

    Otherwise the search has `stopped` at its limit, for a solver that died, with the people near their
    bound, or with those proven too and the lesser objectives stalled.
    """

    searches: tuple[Search, ...]
    paces: Paces
    allocation: Allocation
    named: Named
    proven: bool
    whole_shift_operators: int
    operators_bound: int | None
    stopped: Stop | None


def optimise(
    day: Day, budget: Budget, goals: Sequence[Objective], progress: Progress = silent, *, rough: bool = False
) -> Solution:
    paces = {code: Pace(load, budget) for code, load in day.workloads.items()}
    stages = _Stages(day, [Search(part, paces) for part in day.parts], Settling(goals, progress, rough))
    for stage in (todo := stages.todo()):
        stage(
            budget
            if stage == todo[-1]
            else budget.share(EFFORT.nearly_all if stage == todo[-2] else EFFORT.step)
        )

    searches = stages.searches
    allocation: Allocation = {}
    named: Named = {}
    turns = tally(day.given.history, day.demand.date)
    has_temps = any(one.temp for one in day.plant.operators)
    for_turns = budget.anew(EFFORT.finishing_s)
    for search in searches:
        # Whatever the time: a plan that is cut short must not send half the plant next door.
        if TRANSFERS in goals and search.proven < len(goals):
            search.send_home()
        allocation |= (filled := fill_part_shifts(search.part, paces, search.best))
        if (turns.routes or has_temps) and TRANSFERS in goals and not for_turns.spent:
            named |= fair_turns(search.part, paces, search.tours, filled, turns, for_turns)
    exact = all(search.exact for search in searches)
    bounds = [search.bound(OPERATORS) for search in searches if search.score[OPERATORS]]
    proven = min((search.proven for search in searches), default=len(goals)) if exact else 0
    return Solution(
        tuple(searches),
        paces,
        allocation,
        named,
        proven >= len(goals),
        stages.whole_shift_operators,
        sum(bounds) if exact and all(bounds) else None,
        None if proven >= len(goals) else _why_stopped(stages, proven, budget),
    )


def _why_stopped(stages: "_Stages", proven: int, budget: Budget) -> Stop:
    if budget.deaths:
        return "died"
    if stages.settling.ran_out or proven < len(through(SHORTFALL)):
        return "limit"
    if proven >= len(CHIEF):
        return "stalled"
    near = (search.is_settled(OPERATORS) or is_near_enough(search, budget) for search in stages.searches)
    return "near" if all(near) else "limit"


class _Stages:
    """All but the last are about pins, shortfall and people alone."""

    def __init__(self, day: Day, searches: Sequence[Search], settling: Settling) -> None:
        self.searches, self.settling = searches, settling
        self._chief = [goal for goal in settling.goals if goal in CHIEF]
        cut_up = [s for s in searches if day.plant.operators and not s.part.plain]
        self._large = [s for s in cut_up if len(s.part.workloads) > EFFORT.few_cells]
        self._movers = [
            s
            for s in searches
            if day.plant.move_at_breaks and any(w.clock.breaks for w in s.part.workloads.values())
        ]
        self._sharers = [s for s in searches if any(group.shares for group in s.part.groups)]
        for search in (search for search in cut_up if search not in self._large):
            search.widen(Freedom(open=frozenset(search.part.workloads)))
        self._in_whole_shifts: dict[Search, Search] = {}
        self.whole_shift_operators = 0

    def todo(self) -> list[Callable[[Budget], None]]:
        stages = (
            (self.cover_gaps, self._large),
            (self.whole_shifts, True),
            (self.moves_at_breaks, self._movers),
            (self.shared_routes, self._sharers),
            (self.lesser_objectives, TRANSFERS in self.settling.goals),
        )
        return [stage for stage, needed in stages if needed]

    def cover_gaps(self, budget: Budget) -> None:
        """Opens the cells that lack people, and then keeps just the changes that the least shortfall used."""
        goals = through(SHORTFALL)
        self.settling.settle(
            self._large, goals, budget.share(EFFORT.step), say("Finding the gaps"), rough=True
        )
        gaps = {search: cells for search in self._large if (cells := _cells_with_gaps(search))}
        for search, cells in gaps.items():
            search.widen(Freedom(open=cells))
        self.settling.settle(list(gaps), goals, budget, say("Covering the gaps"))
        for search in gaps:
            brief = budget if budget.is_longer else budget.at_most(EFFORT.patience_s)
            search.doubted = self._with_new_gaps(search, brief).proven < len(goals)
            stays = (stay for _, tour in search.best for stay in tour.stays)
            used = frozenset((stay.cell, point) for stay in stays for point in stay[1:3])
            search.narrow(replace(search.tours.freedom, only_at=used))

    def _with_new_gaps(self, search: Search, budget: Budget) -> Search:
        """A search that opens the cells left short by covering others. What it gains goes to the first."""
        opened, goals = search.tours.freedom.open, through(SHORTFALL)
        if not (new := _cells_with_gaps(search) - opened):
            return search
        (wider := search.as_it_stands()).widen(freedom := Freedom(open=opened | new))
        self.settling.settle([wider], goals, budget, say("Covering the gaps"))
        if any(wider.score[goal] != search.score[goal] for goal in goals):
            search.widen(freedom)
            search.offer(wider.best)
        return wider

    def whole_shifts(self, budget: Budget) -> None:
        self.settling.settle(self.searches, self._chief, budget, say("Staffing whole shifts"))
        self.whole_shift_operators = sum(search.score[OPERATORS] for search in self.searches)
        # Beside a published plan few people can change, which leaves little to search for.
        freer = (
            s for s in self.searches if (s in self._movers or s in self._sharers) and not s.has_published_work
        )
        self._in_whole_shifts = {search: search.as_it_stands() for search in freer}

    def moves_at_breaks(self, budget: Budget) -> None:
        for search in self._movers:
            search.widen(replace(search.tours.freedom, breaks=True))
        self.settling.settle(self._movers, self._chief, budget, say("Sharing people at breaks"))

    def shared_routes(self, budget: Budget) -> None:
        for search in self._sharers:
            search.widen(replace(search.tours.freedom, shared=True))
        self.settling.settle(self._sharers, self._chief, budget, say("Sharing routes"))

    def lesser_objectives(self, budget: Budget) -> None:
        """Where more freedom has saved nothing, the best plan in whole shifts is the one to beat."""
        goals, task = self.settling.goals, say("Sending people home")
        as_good = {
            search: plain
            for search, plain in self._in_whole_shifts.items()
            if all(search.score[goal] == plain.score[goal] for goal in CHIEF)
        }
        self.settling.settle(list(as_good.values()), goals, budget.share(EFFORT.step), task)
        for search, plain in as_good.items():
            search.offer(plain.best)
        self.settling.settle(self.searches, goals, budget, task)


def _cells_with_gaps(search: Search) -> frozenset[str]:
    """Those that are short of people, or whose pins do not hold."""
    part, crews = search.part, crews_of(search.part, search.best)
    loads = part.workloads.items()
    short = {
        c for c, load in loads if cell_shortfall(load, search.paces[c], crews[c]) != load.least_shortfall
    }
    return frozenset(short).union(pin.cell for pin in part.pins if broken_pins(part, search.best, crews))


def short_by_pins(solution: Solution, budget: Budget) -> set[str]:
    """The cells that would be less short without the pins, found by planning without them."""
    cells = set()
    for pinned in solution.searches:
        part = pinned.part
        if not part.pins or pinned.score[SHORTFALL] == part.least_shortfall:
            continue
        free = pinned.within(replace(part, pins=()), pinned.best)
        free.prove(budget, through(SHORTFALL))
        if free.score[SHORTFALL] < pinned.score[SHORTFALL]:
            now, then = crews_of(part, pinned.best), crews_of(part, free.best)
            for cell, load in part.workloads.items():
                shorts = [
                    cell_shortfall(load, solution.paces[cell], crews[cell]) or 0 for crews in (now, then)
                ]
                if shorts[1] < shorts[0]:
                    cells.add(cell)
    return cells
