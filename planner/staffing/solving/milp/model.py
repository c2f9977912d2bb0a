"""The variables of the MILP. The rules that bind them are in `rules`."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from operator import itemgetter
from typing import Any, NamedTuple, TypeGuard

import numpy as np
import pulp

from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.problem.clock import Span
from planner.staffing.problem.parts import Allocation, Part, Slot, Stay
from planner.staffing.problem.workload import Workload
from planner.staffing.solving.choices import Choice
from planner.staffing.solving.milp.lessons import Lessons
from planner.staffing.solving.milp.network import Arc, Network, Node
from planner.staffing.solving.milp.patterns import (
    Level,
    Patterns,
    Piece,
    undominated_patterns,
)
from planner.staffing.solving.milp.stay_patterns import patterns_by_stay
from planner.staffing.solving.score import overlap, slots_of

Linear = Any
"""A PuLP variable, expression or constraint; PuLP ships no types."""

PatternCache = dict[Hashable, Patterns | None]


class Staffing(NamedTuple):
    """A cell's patterns, and for each of their shifts the headcounts that they set a floor to."""

    patterns: Patterns
    counted: Sequence[Sequence[Linear]]
    by_slot: bool = True


class Model:
    """A cell's time is cut into slots wherever some arc of the network starts or ends.

    `slack` is how far the weighted shortfall may lie above the least that the cells allow. It comes
    from the best plan so far, and rules out most patterns. None leaves the shortfall out of the model.
    """

    def __init__(
        self,
        part: Part,
        network: Network,
        slack: int | None,
        lessons: Lessons,
        cache: PatternCache,
        budget: Budget,
    ) -> None:
        self.part, self.network, self.lessons = part, network, lessons
        self.problem = pulp.LpProblem("staffing", pulp.LpMinimize)
        self._names = itertools.count()
        self.flow: dict[Arc, list[Linear]] = {}
        """The people on an arc are the sum of these. A node's only arc needs no variable of its own."""
        self.inflow: dict[Node, list[Linear]] = defaultdict(list)
        self.links: list[Linear] = []
        """For each link and shift, 1 if someone shares a route over it."""
        self._add_flows()

        self.joining: dict[tuple[str, int], list[Linear]] = defaultdict(list)
        self.leaving: dict[tuple[str, int], list[Linear]] = defaultdict(list)
        """By cell and point, the flows of those who start there and of those who stop."""
        self._staying: dict[str, dict[tuple[Span, ...], list[Linear]]] = defaultdict(
            lambda: defaultdict(list)
        )
        shared: dict[str, dict[Stay, list[Linear]]] = defaultdict(lambda: defaultdict(list))
        for arc, flow in self.flow.items():
            for stay in arc.step.stays:
                self.joining[stay.cell, stay.begin] += flow
                self.leaving[stay.cell, stay.end] += flow
                if stay.side:
                    shared[stay.cell][stay] += flow
            for cell in arc.step.cells:
                self._staying[cell][tuple(s[1:3] for s in arc.step.stays if s.cell == cell)] += flow
        self.terms = [v for arc, flow in self.flow.items() if arc.step.shared for v in flow]
        """The flows of the shared routes."""
        cuts = defaultdict(set)
        for cell, point in (*self.joining, *self.leaving):
            cuts[cell].add(point)
        for cell, fixed in part.fixed_heads.items():
            cuts[cell].update(slot.end for slot, _ in fixed)
        self.slots = {cell: slots_of(load, cuts[cell]) for cell, load in part.workloads.items()}
        self.sharers = {
            slot: {stay: pulp.lpSum(flow) for stay, flow in shared[cell].items() if overlap(slot, stay)}
            for cell, slots in self.slots.items()
            for slot in slots
        }
        """By slot, 1 for the stay, if any, of someone whose route goes through another cell too."""
        on_hand = {slot: part.skills_on_hand(slot) for slots in self.slots.values() for slot in slots}
        self.most = {
            s: min(sum(counts.values()), len(part.workloads[s.cell].ladder)) for s, counts in on_hand.items()
        }
        """By slot, the largest crew that can be had."""
        self.fixed = dict(self._fixed())
        self.skilled = {
            slot: {skill: self.integer(min(count, self.most[slot])) for skill, count in counts.items()}
            for slot, counts in on_hand.items()
        }
        """By slot and skill, the people at work."""
        self.heads = {slot: pulp.lpSum(by_skill.values()) for slot, by_skill in self.skilled.items()}
        self.set_aside = {pin: self.integer(1) for pin in part.pins}

        self.excess: dict[str, Linear] = {}
        """By cell, the units short beyond its least shortfall."""
        self.patterns: dict[str, Staffing] = {}
        self.shared_patterns: dict[str, Staffing] = {}
        """The same again with a cell's shared routes, where those are few enough."""
        self.choices: list[tuple[str, Staffing, Choice]] = []
        """The rules add these: by cell, the choice of a pattern."""
        self._settled: set[str] = set()
        if slack is not None:
            for load in part.workloads.values():
                self._add_shortfall(load, slack // load.cell.priority, cache, budget)

        # Patterns alone settle a cell whose people are all fully skilled and its own. The others need more.
        detailed = [
            slot
            for cell, slots in self.slots.items()
            if cell in part.partly_skilled
            or shared[cell]
            or (slack is not None and cell not in self._settled)
            for slot in slots
        ]
        self.size = {slot: [self.integer(1) for _ in range(self.most[slot] + 1)] for slot in detailed}
        """By slot, a binary for each headcount from 0."""
        self.made = {
            slot: self.real()
            for slot in detailed
            if slack is not None and not self._shares_by_pattern(slot.cell)
        }
        self.setting_up = {
            slot: [self.real() for _ in self.size[slot]]
            for slot in self.made
            if part.workloads[slot.cell].setup_left and slot != self.slots[slot.cell][0]
        }
        """By slot and headcount, the share of the slot that goes on set-up. A cell's first needs none."""

    def integer(self, most: int, least: int = 0) -> Linear:
        return self.problem.add_variable(f"v{next(self._names):07}", least, most, pulp.LpInteger)

    def real(self) -> Linear:
        return self.problem.add_variable(f"v{next(self._names):07}", 0)

    def by_shift(self, cell: str) -> list[list[Slot]]:
        return [
            [slot for slot in self.slots[cell] if slot.shift == s] for s in self.part.workloads[cell].shifts
        ]

    @property
    def listed(self) -> int:
        """The patterns of all its cells."""
        return sum(len(choice) for _, _, choice in self.choices)

    @property
    def has_many_ways(self) -> bool:
        """Whether its people have more ways through the day than whole shifts."""
        return self.network.has_breaks or not self.part.plain

    @property
    def is_large(self) -> bool:
        return len(self.slots) > EFFORT.many_cells and self.has_many_ways

    @property
    def is_easy(self) -> bool:
        """Whether HiGHS can be expected to prove it soon. Changes of crew in several shifts are too many."""
        several = any(len(load.shifts) > 1 for load in self.part.workloads.values())
        if not several or not (self.network.has_breaks or self.shared_patterns):
            return True
        few = EFFORT.few_patterns + EFFORT.few_patterns_a_cell * len(self.slots)
        return self.listed <= few and len(self.patterns) == len(self.excess)

    def levels(self, cell: str) -> dict[Level, list[Linear]]:
        """The flows of the shared routes that give the cell each level."""
        found = defaultdict(list)
        for first, *_ in self.by_shift(cell):
            for side, taken in (
                (stay.side, taken) for stay, taken in self.sharers[first].items() if stay.side
            ):
                found[Level(first.shift, side.others + 1, side.cycle_ms)].append(taken)
        return found

    def step(self, before: Slot, slot: Slot) -> tuple[int, int]:
        """The most by which the headcount can fall and rise from one slot of a shift to the next."""
        load = self.part.workloads[slot.cell]
        if before.end != slot.begin:
            return len(load.ladder), len(load.ladder)
        most = 1 if slot.begin in load.break_points else len(load.ladder)
        fall, rise = (
            min(most, sum(flow.upBound for flow in flows.get((slot.cell, slot.begin), ())))
            for flows in (self.leaving, self.joining)
        )
        return fall, rise

    def allocation(self) -> Allocation:
        return self.network.allocation(
            lambda arc: sum(round(v.varValue or 0) for v in self.flow.get(arc, ()))
        )

    def shortfalls(self) -> dict[str, int]:
        return {
            cell: self.part.workloads[cell].least_shortfall + round(excess.varValue or 0)
            for cell, excess in self.excess.items()
        }

    def _add_flows(self) -> None:
        def lay(arc: Arc, flow: list[Linear]) -> None:
            self.flow[arc] = flow
            if arc.head:
                self.inflow[arc.head] += flow

        for group, arcs in self.network.first_arcs.items():
            for arc in arcs:
                lay(arc, [self.integer(group.size, least=group.size if group.committed else 0)])
        for node in self.network.nodes:
            most = sum(variable.upBound for variable in self.inflow[node])
            if node.arcs and node.arcs[0].step.shared:
                self.links.append(used := self.integer(most := min(most, 1)))
                self.problem += pulp.lpSum(self.inflow[node]) == used
                self.inflow[node] = [used]
            for arc in node.arcs:
                lay(arc, self.inflow[node] if len(node.arcs) == 1 else [self.integer(most)])

    def _fixed(self) -> Iterator[tuple[Slot, int]]:
        """The headcounts that are given, or that are those of committed people whom nobody can join."""
        for cell, slots in self.slots.items():
            groups = self.part.reaching[cell]
            for slot in slots if cell in self.part.fixed_heads else ():
                yield (
                    slot,
                    next(heads for other, heads in self.part.fixed_heads[cell] if overlap(slot, other)),
                )
            for slot in (
                slots if cell not in self.part.fixed_heads and any(g.committed for g in groups) else ()
            ):
                there = [g for g in groups if any(overlap(slot, stay) for stay in g.whole[cell])]
                if all(group.committed for group in there):
                    yield slot, sum(group.size for group in there)

    def _add_shortfall(self, load: Workload, slack: int, cache: PatternCache, budget: Budget) -> None:
        worst = min(load.demand.units, load.least_shortfall + slack)
        self.excess[load.code] = self.integer(worst - load.least_shortfall)
        if (
            (levels := frozenset(self.levels(load.code)))
            and not budget.spent
            and self._fits(found := self._by_slot(load, worst, cache, levels))
        ):
            self.shared_patterns[load.code] = found
        for listing in (self._by_stay, self._by_slot) if not budget.spent else ():
            if self._fits(found := listing(load, worst, cache)):
                self.patterns[load.code] = found
                # By slot, they count only the set-up that falls in the first spell.
                if not (found.by_slot and load.setup_left and load.holds[1:]):
                    self._settled.add(load.code)
                return

    def _shares_by_pattern(self, cell: str) -> bool:
        """Whether its patterns give its exact shortfall with shared routes too."""
        load, taken = self.part.workloads[cell], cell in self.shared_patterns and cell in self._settled
        return taken and cell not in self.part.partly_skilled and not load.setup_left

    def _fits(self, found: Staffing | None) -> TypeGuard[Staffing]:
        return found is not None and len(found.patterns.shortfall) * len(self.slots) <= EFFORT.most_patterns

    def _by_stay(self, load: Workload, worst: int, cache: PatternCache) -> Staffing | None:
        slots, staying = self.slots[load.code], sorted(self._staying[load.code].items(), key=itemgetter(0))
        simple = all(spans in [(slot[2:4],) for slot in slots] for spans, _ in staying)
        if (
            (simple and not (load.setup_left and load.holds[1:]))
            or self.part.fixed_heads
            or any(s.begin in load.break_points for s in slots)
        ):
            return None
        kinds = tuple((spans, min(len(load.ladder), sum(v.upBound for v in flow))) for spans, flow in staying)
        if (load, kinds) not in cache:
            cache[load, kinds] = patterns_by_stay(load, slots, kinds, EFFORT.most_stays)
        if (patterns := cache[load, kinds]) is None:
            return None
        counted = [[pulp.lpSum(flow) for _, flow in staying]]
        return Staffing(patterns.only(patterns.shortfall <= worst), counted, by_slot=False)

    def _by_slot(
        self, load: Workload, worst: int, cache: PatternCache, levels: frozenset[Level] = frozenset()
    ) -> Staffing | None:
        shifts = self.by_shift(load.code)
        frames = tuple(tuple(self._pieces(load, same)) for same in shifts)
        if (load, frames, worst, levels) not in cache:
            cache[load, frames, worst, levels] = undominated_patterns(load, frames, worst, levels)
        if (patterns := cache[load, frames, worst, levels]) is None:
            return None
        on_hand: list[Any] = [
            (shapes <= [self.most[slot] for slot in same]).all(axis=1)
            for shapes, same in zip(patterns.shapes, shifts, strict=True)
        ]
        counted = [[self.heads[slot] for slot in same] for same in shifts]
        return Staffing(patterns.only(np.asarray(patterns.each(on_hand).all(axis=0))), counted)

    def _pieces(self, load: Workload, slots: list[Slot]) -> Iterator[Piece]:
        height, starts = len(load.ladder), {hold.begin for hold in load.holds}
        for before, slot in zip([None, *slots], slots, strict=False):
            fall, rise = self.step(before, slot) if before else (height, height)
            # A bound that is the same in every window lets them share their patterns.
            most = (
                self.most[slot] if len(load.break_points) + 1 < len(slots) or not self.part.plain else height
            )
            least, most = (self.fixed[slot],) * 2 if slot in self.fixed else (0, most)
            after_break, rates = slot.begin in load.break_points, load.rates_at(slot.begin)
            yield Piece(slot.net_ms, least, most, fall, rise, after_break, slot.begin in starts, rates)
