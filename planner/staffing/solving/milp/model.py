"""The variables of the MILP. The rules that bind them are in `rules`."""

import itertools
from operator import le
from typing import Any

import pulp

from planner.staffing.budget import Budget
from planner.staffing.problem.parts import Allocation, Group, Part, Slot
from planner.staffing.problem.tours import Tour
from planner.staffing.problem.workload import Workload
from planner.staffing.solving.milp.lessons import Lessons
from planner.staffing.solving.milp.patterns import Frame, Pattern, undominated_patterns
from planner.staffing.solving.score import by_shift

Linear = Any
"""A PuLP variable, expression or constraint; PuLP ships no types."""

PatternCache = dict[tuple[Workload, tuple[Frame, ...], int], list[Pattern] | None]

# Patterns make the tightest model, until their number slows the solver more than that helps.
_PATTERNS_A_CELL, _PATTERNS_A_MODEL = 400, 10_000


class Model:
    """With `moves` off, each shift is a single slot, numbered 0.

    `slack` is how far the weighted shortfall may lie above the least that the cells allow. It comes
    from the best plan so far, and rules out most patterns. None leaves the shortfall out of the model.
    """

    def __init__(
        self,
        part: Part,
        moves: bool,
        slack: int | None,
        lessons: Lessons,
        cache: PatternCache,
        budget: Budget,
    ) -> None:
        self.part, self.moves, self.lessons = part, moves, lessons
        self.problem = pulp.LpProblem("staffing", pulp.LpMinimize)
        self._names = itertools.count()
        self.slots = {
            cell: [slot for slot in slots if moves or slot.period == 0] for cell, slots in part.slots.items()
        }
        self.take: dict[tuple[Group, Tour], Linear] = {
            (group, tour): self.integer(group.size, least=group.size if group.committed else 0)
            for group in part.groups
            for tour in group.tours
            if moves or tour.whole_shift
        }
        self.skilled = {
            slot: {
                skill: self.integer(min(count, self.most_heads(slot)))
                for skill, count in part.skills_on_hand(slot.cell, slot.shift).items()
            }
            for slots in self.slots.values()
            for slot in slots
        }
        """By slot and skill, the people at work."""
        self.heads = {slot: pulp.lpSum(by_skill.values()) for slot, by_skill in self.skilled.items()}
        self.peak = {
            (slot.cell, slot.shift): self.integer(self.most_heads(slot)) if later else self.heads[slot]
            for slots in self.slots.values()
            for slot, *later in by_shift(slots)
        }
        """By cell and shift, the largest crew."""
        self.set_aside = {pin: self.integer(1) for pin in part.pins}

        self.excess: dict[str, Linear] = {}
        """By cell, the units short beyond its least shortfall."""
        self.patterns: dict[str, list[Pattern]] = {}
        if slack is not None:
            for load in part.workloads.values():
                self._add_shortfall(load, slack // load.cell.priority, cache, budget)

        # Patterns alone settle a cell whose people all know every station. The others need more.
        detailed = [
            slot
            for cell, slots in self.slots.items()
            if cell in part.partly_skilled or (slack is not None and cell not in self.patterns)
            for slot in slots
        ]
        self.size = {slot: [self.integer(1) for _ in range(self.most_heads(slot) + 1)] for slot in detailed}
        """By slot, a binary for each headcount from 0."""
        self.made = {slot: self.real() for slot in detailed if slack is not None}

    def integer(self, most: int, least: int = 0) -> Linear:
        return self.problem.add_variable(f"v{next(self._names):07}", least, most, pulp.LpInteger)

    def real(self) -> Linear:
        return self.problem.add_variable(f"v{next(self._names):07}", 0)

    def net_ms(self, slot: Slot) -> int:
        periods = self.part.periods[slot.shift]
        return periods[slot.period].net_ms if self.moves else sum(period.net_ms for period in periods)

    def most_heads(self, slot: Slot) -> int:
        on_hand = sum(group.size for group in self.part.reaching[slot.cell, slot.shift])
        return min(on_hand, len(self.part.workloads[slot.cell].ladder))

    def allocation(self) -> Allocation:
        return {choice: n for choice, taken in self.take.items() if (n := round(taken.varValue or 0))}

    def shortfalls(self) -> dict[str, int]:
        return {
            cell: self.part.workloads[cell].least_shortfall + round(excess.varValue or 0)
            for cell, excess in self.excess.items()
        }

    def _add_shortfall(self, load: Workload, slack: int, cache: PatternCache, budget: Budget) -> None:
        worst = min(load.demand.units, load.least_shortfall + slack)
        self.excess[load.code] = self.integer(worst - load.least_shortfall)
        slots = self.slots[load.code]
        fixed = self.part.fixed_heads
        frames = tuple(
            Frame(tuple(map(self.net_ms, same)), tuple(fixed[slot] for slot in same if slot in fixed))
            for same in by_shift(slots)
        )
        if (load, frames, worst) not in cache and not budget.spent:
            cache[load, frames, worst] = undominated_patterns(load, frames, worst)
        if (patterns := cache.get((load, frames, worst))) is not None:
            most = [self.most_heads(slot) for slot in slots]
            useful = [pattern for pattern in patterns if all(map(le, pattern.heads, most))]
            if len(useful) <= max(_PATTERNS_A_CELL, _PATTERNS_A_MODEL // len(self.slots)):
                self.patterns[load.code] = useful
