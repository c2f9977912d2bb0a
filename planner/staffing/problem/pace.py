"""The best balance that a crew can work, given who in it is qualified for what, and how fast they are."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import networkx as nx

from planner.balancing.fitting import Span
from planner.balancing.ladder import balance_of
from planner.balancing.teams import Team
from planner.domain.balance import Balance
from planner.staffing.budget import Budget, OutOfTimeError
from planner.staffing.effort import EFFORT
from planner.staffing.problem.parts import Stay
from planner.staffing.problem.skilled_routes import Paced, SearchTooLongError, SkilledRoutes
from planner.staffing.problem.workload import Workload

CrewSkills = tuple[int, ...]
"""Each member's skill, sorted."""

ANY_CYCLE_MS = 1 << 40


class End(NamedTuple):
    """A route at the cell's end, for someone who also works next door. The others have the places `left`.

    Its cycles can follow each other every `period_ms`, and the cell as a whole can keep `rest_ms`.
    """

    left: Span
    load_ms: int
    period_ms: int
    rest_ms: int

    def stint_ms(self, parts: int) -> int:
        return (parts - 1) * self.period_ms + self.load_ms


def without(crew: CrewSkills, skill: int) -> CrewSkills:
    place = crew.index(skill)
    return crew[:place] + crew[place + 1 :]


class Pace:
    """Answers for one cell, and remembers. `exact` turns false once a search has had to give up."""

    def __init__(self, load: Workload, budget: Budget) -> None:
        self.exact = True
        self._load, self._budget, self._whole = load, budget, (0, len(load.line.stations))
        self._known: dict[tuple[CrewSkills, Span | None, int], Balance | None] = {}
        self._ends: dict[tuple[int, CrewSkills, int], list[End]] = {}

    @cached_property
    def _routes(self) -> SkilledRoutes:
        return SkilledRoutes(self._load, self._budget)

    def balance(self, crew: CrewSkills, sharer: Stay | None = None) -> Balance | None:
        """The ladder's balance if the crew can work it, else their fastest, else None.

        A `sharer` among them has their own route, and the cycle is then no shorter than their trip allows.
        """
        left, skill = (sharer.side.left, sharer.skill) if sharer and sharer.side else (None, 0)
        if (key := (crew, left, skill)) not in self._known:
            if len(crew) > len(self._load.ladder):
                return None
            self._known[key] = self._beside(skill, left, without(crew, skill)) if left else self._best(crew)
        found = self._known[key]
        if found and sharer and sharer.side and found.cycle_ms < sharer.side.cycle_ms:
            return replace(found, cycle_ms=sharer.side.cycle_ms)
        return found

    def cycle_at(self, point: int, balance: Balance) -> int:
        """With the machines that are down then. The routes were not chosen to keep slow people off those."""
        floor_ms = self._load.floor_ms(point, balance.routes)
        if floor_ms > balance.cycle_ms and floor_ms > self._load.floor_ms(point):
            self.exact = False
        return max(balance.cycle_ms, floor_ms)

    def widen(self, crew: CrewSkills, on_hand: Mapping[int, int]) -> dict[int, int]:
        """A pool around the crew, as large as can be shown, from which no crew of that size does better."""
        balance = self.balance(crew)
        faster = ANY_CYCLE_MS if balance is None else balance.cycle_ms - 1
        pool = dict(Counter(crew))
        for skill in sorted(on_hand, key=lambda skill: (skill.bit_count(), skill)):
            for count in range(min(on_hand[skill], len(crew)), pool.get(skill, 0), -1):
                if self._cannot(pool | {skill: count}, len(crew), faster):
                    pool[skill] = count
                    break
        return pool

    def ends(self, skill: int, others: CrewSkills, slowest_ms: int) -> list[End]:
        """The end routes for someone of this skill that no other beats, of those that keep `slowest_ms`."""
        if (key := (skill, others, slowest_ms)) not in self._ends:
            found: list[End] = []
            for load_ms, period_ms, left in sorted(self._end_routes(skill, len(others))):
                if period_ms > slowest_ms:
                    continue
                if self._budget.spent:
                    raise OutOfTimeError
                below = min([slowest_ms + 1, *(end.rest_ms for end in found if end.period_ms <= period_ms)])
                if (routes := self._fastest(others, left, below)) is not None:
                    found.append(End(left, load_ms, period_ms, self._cycle_ms(routes)))
            self._ends[key] = found
        return self._ends[key]

    def _end_routes(self, skill: int, others: int) -> list[tuple[int, int, Span]]:
        count, pace, routes = self._whole[1], self._load.pace_of(skill), self._routes
        spans = (
            [(b, c) for b in range(count) for c in range(b + 1, count + 1)] if others else [(count, count)]
        )
        found = []
        for b, c in spans:
            team, needs = Team(0, b, c, count), (1 << b) - 1 | (1 << count) - (1 << c)
            one_block = self._load.line.layout == "U" or not b or c == count
            if needs and one_block and not needs & ~skill and routes.teams.room((b, c)) >= others:
                found.append((routes.load_ms(team, pace), routes.cycle_ms(team, pace), (b, c)))
        return found

    def _cannot(self, pool: Mapping[int, int], heads: int, limit_ms: int) -> bool:
        try:
            return (
                self._routes.find(pool, heads, self._whole, limit_ms, EFFORT.steps_for_routes // 40) is None
            )
        except SearchTooLongError:
            return False

    def _best(self, crew: CrewSkills) -> Balance | None:
        standard = self._load.ladder[len(crew) - 1]
        if crew[0] == self._load.full_skill or self._can_work(crew, standard):
            return standard
        routes = self._search(crew, self._whole, standard.cycle_ms, ANY_CYCLE_MS)
        return None if routes is None else self._balance_of(routes)

    def _beside(self, skill: int, left: Span, others: CrewSkills) -> Balance | None:
        teams, own = self._routes.teams, (Team(0, *left, self._whole[1]), self._load.pace_of(skill))
        if teams.room(left) < len(others) or (rest := self._fastest(others, left, ANY_CYCLE_MS)) is None:
            return None
        if others and others[0] == self._load.full_skill:
            even = teams.balanced(left, len(others), self._cycle_ms(rest))
            rest = [(team, self._load.paces[-1]) for team in even]
        # On a straight line the routes stand in the order of their stations.
        return self._balance_of(
            [*rest, own] if self._load.line.layout == "L" and not left[0] else [own, *rest]
        )

    def _fastest(self, crew: CrewSkills, span: Span, below_ms: int) -> list[Paced] | None:
        """Routes over the span at the least cycle, if below the one given. Some people may be left out."""
        if not crew:
            return [] if span[0] == span[1] and self._routes.teams.floor_ms < below_ms else None
        if (teams := self._routes.teams.fastest(span, len(crew), below_ms)) is None:
            return None
        if crew[0] == self._load.full_skill:
            return [(team, self._load.paces[-1]) for team in teams]
        return self._search(crew, span, self._routes.teams.cycle_of(*teams), below_ms)

    def _search(self, crew: CrewSkills, span: Span, standard_ms: int, below_ms: int) -> list[Paced] | None:
        pool, best, cycle = Counter(crew), None, below_ms
        too_fast, limit = standard_ms - 1, standard_ms
        try:
            while too_fast < cycle - 1:
                if (
                    routes := self._routes.find(pool, len(crew), span, limit, EFFORT.steps_for_routes)
                ) is None:
                    # The best so far is often the optimum, so a miss is followed by a try just under it.
                    too_fast, limit = limit, cycle - 1
                else:
                    best, cycle = routes, self._cycle_ms(routes)
                    limit = (too_fast + cycle) // 2
        except SearchTooLongError:
            self.exact = False
        return best

    def _cycle_ms(self, routes: Sequence[Paced]) -> int:
        return max([self._routes.teams.floor_ms, *(self._routes.cycle_ms(*route) for route in routes)])

    def _can_work(self, crew: CrewSkills, balance: Balance) -> bool:
        needs, size = list(map(self._load.skill_for, balance.routes)), len(crew)
        graph = nx.empty_graph(2 * size)
        graph.add_edges_from(
            (member, size + route)
            for member, skill in enumerate(crew)
            for route, need in enumerate(needs)
            if not need & ~skill
        )
        return len(nx.bipartite.hopcroft_karp_matching(graph, range(size))) == 2 * size

    def _balance_of(self, routes: Sequence[Paced]) -> Balance:
        people = [(team.places, pace) for team, pace in routes for _ in range(team.size)]
        return balance_of(self._load.line, self._load.line.layout, *zip(*people, strict=True))
