"""The best balance that a crew can work, given who in it is qualified for what."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

import networkx as nx

from planner.balancing.ladder import balance_of
from planner.domain.balance import Balance
from planner.staffing.budget import Budget
from planner.staffing.problem.skilled_routes import Cut, SearchTooLongError, SkilledRoutes
from planner.staffing.problem.workload import Workload

CrewSkills = tuple[int, ...]
"""Each member's skill, sorted."""

_STEPS = 2_000_000
_STEPS_TO_WIDEN = 50_000
_ANY_CYCLE_MS = 1 << 62


class Pace:
    """Answers for one cell, and remembers. `exact` turns false once a search has had to give up."""

    def __init__(self, load: Workload, budget: Budget) -> None:
        self.exact = True
        self._load = load
        self._budget = budget
        self._known: dict[CrewSkills, Balance | None] = {}

    @cached_property
    def _routes(self) -> SkilledRoutes:
        return SkilledRoutes(self._load.line, self._budget)

    def balance(self, crew: CrewSkills) -> Balance | None:
        """The ladder's balance if the crew can work it, else their fastest, else None."""
        if crew not in self._known:
            self._known[crew] = self._best(crew) if len(crew) <= len(self._load.ladder) else None
        return self._known[crew]

    def widen(self, crew: CrewSkills, on_hand: Mapping[int, int]) -> dict[int, int]:
        """A pool around the crew, as large as can be shown, from which no crew of that size does better."""
        balance = self.balance(crew)
        faster = _ANY_CYCLE_MS if balance is None else balance.cycle_ms - 1
        pool = dict(Counter(crew))
        for skill in sorted(on_hand, key=lambda skill: (skill.bit_count(), skill)):
            for count in range(min(on_hand[skill], len(crew)), pool.get(skill, 0), -1):
                if self._cannot(pool | {skill: count}, len(crew), faster):
                    pool[skill] = count
                    break
        return pool

    def _cannot(self, pool: Mapping[int, int], heads: int, limit_ms: int) -> bool:
        try:
            return self._routes.find(pool, heads, limit_ms, _STEPS_TO_WIDEN) is None
        except SearchTooLongError:
            return False

    def _best(self, crew: CrewSkills) -> Balance | None:
        standard = self._load.ladder[len(crew) - 1]
        if crew[0] == self._load.every_station or self._can_work(crew, standard):
            return standard
        pool, best, cycle = Counter(crew), None, _ANY_CYCLE_MS + 1
        too_fast, limit = standard.cycle_ms - 1, standard.cycle_ms
        try:
            while too_fast < cycle - 1:
                if (cuts := self._routes.find(pool, len(crew), limit, _STEPS)) is None:
                    # The best so far is often the optimum, so a miss is followed by a try just under it.
                    too_fast, limit = limit, cycle - 1
                else:
                    best, cycle = cuts, max(self._routes.load(*cut) for cut in cuts)
                    limit = (too_fast + cycle) // 2
        except SearchTooLongError:
            self.exact = False
        return None if best is None else self._balance_of(best)

    def _can_work(self, crew: CrewSkills, balance: Balance) -> bool:
        needs = [sum(self._load.bit[code] for code in route.stations) for route in balance.routes]
        size = len(crew)
        graph = nx.empty_graph(2 * size)
        graph.add_edges_from(
            (member, size + route)
            for member, skill in enumerate(crew)
            for route, need in enumerate(needs)
            if not need & ~skill
        )
        return len(nx.bipartite.hopcroft_karp_matching(graph, range(size))) == 2 * size

    def _balance_of(self, cuts: Sequence[Cut]) -> Balance:
        line = self._load.line
        return balance_of(line, line.layout, [[*range(a, b), *range(c, d)] for a, b, c, d in cuts])
