"""A blend of schedules for each cell, against the people. Its prices say which schedules are worth adding."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import count
from math import inf
from typing import NamedTuple

from pulp import lpSum

from planner.domain.levelling import HorizonScore
from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.component_flows import ComponentFlows
from planner.staffing.levelling.schedules import Prices, Schedule, cheapest, schedule_of
from planner.staffing.levelling.steps import Linear, Stage, one_crew
from planner.staffing.solving.highs import LinearProgram

Allowed = Mapping[str, Mapping[int, Collection[int]]]
"""By cell and step, the crews that are still open. A step that is not named has all of its own."""
Places = Mapping[tuple[str, int], Collection[int]]

# A person whom the plant does not have keeps the program solvable, at a price that nothing else reaches.
_PHANTOM = 1e7
_SMALL = 1e-6
_WHOLE = 1 - 10 * _SMALL
# HiGHS finds its best crews early and proves them slowly, so it stops within these shares of the blend's.
_GAP_IN_SHORTFALL, _GAP_IN_PEOPLE, _NODES, _NEAR = 0.15, 0.02, 1, 0.99


class Weights(NamedTuple):
    shortfall: float = 0
    off_published: float = 0
    peak: float = 0
    operator_shifts: float = 0
    changes: float = 0
    below_safety: float = 0
    above_peak: float = 0
    """For each person and date. If it is 0, the peak is never exceeded."""
    short_early: float = 0
    stock: float = 0
    """These two are of the linked cells. Any other cell's schedule makes all as late as it can."""


class Doubt(NamedTuple):
    """The blend's `share` of some `crews`, which are places in the list of one step of a cell."""

    share: float
    cell: str
    step: int
    crews: set[int]


class Master:
    """A cell that is linked by components has no schedules. Each of its crews is a column of its own."""

    def __init__(self, stage: Stage, budget: Budget) -> None:
        self.stage, self._budget, problem = stage, budget, stage.problem.copy()
        self._phantom, nothing = stage.variable(), stage.variable(0)
        apart = {code: steps for code, steps in stage.steps.items() if code not in stage.linked.items}
        # One for them all would be worth its price, since it would feed every cell on every date.
        self._phantoms = [self._phantom]
        self._flows = flows = ComponentFlows(stage, whole_crews=False, whole=False)
        self._supplies = {
            code: [[supply + self._phantom >= 0 for supply in step.supplies] for step in steps]
            for code, steps in apart.items()
        }
        self._one = {code: lpSum(nothing) == 1 for code in apart}
        self._linked_short = lpSum(
            step.priority * flows.short[code, step.date] for code in flows.picks for step in stage.steps[code]
        )
        self._short = lpSum(nothing) + self._linked_short >= 0
        for row in (
            *(r for own in self._supplies.values() for rows in own for r in rows),
            *self._one.values(),
            self._short,
            *flows.rows,
            *self._linked_crews(),
        ):
            problem += row
        self._people = lpSum(stage.people)
        problem.setObjective(self._people + stage.peak + lpSum(self._phantoms))
        self.program, self.weights = LinearProgram(problem), Weights()
        self.columns: dict[str, dict[tuple[int, ...], tuple[int, Schedule]]] = {code: {} for code in apart}
        self._picks = list(self._linked_picks())
        self._allowed: Allowed = {}
        self._priced: dict[
            tuple[str, Prices], list[tuple[Mapping[int, Collection[int]], float, tuple[int, ...]]]
        ] = {}
        self._held: set[str] = set()
        """The cells whose every crew is fixed."""
        for code, steps in apart.items():
            self.add(code, (0,) * len(steps))
            self.add(code, tuple(step.plain for step in steps))

    def _linked_crews(self) -> Iterator[Linear]:
        for code, own in self._flows.picks.items():
            for step, picks in zip(self.stage.steps[code], own, strict=True):
                self._phantoms.append(phantom := self.stage.variable())
                yield from one_crew(step, picks, phantom)

    def _linked_picks(self) -> Iterator[tuple[str, int, int, int]]:
        """Each with its cell, step and place, and its column."""
        for code, own in self._flows.picks.items():
            for index, picks in enumerate(own):
                yield from (
                    (code, index, place, self.program.column(pick)) for place, pick in enumerate(picks)
                )

    def add(self, code: str, crews: tuple[int, ...]) -> bool:
        if crews in self.columns[code]:
            return False
        steps = self.stage.steps[code]
        schedule = schedule_of(steps, crews)
        entries = [(self._one[code], 1), (self._short, schedule.shortfall)]
        for step, place, rows in zip(steps, crews, self._supplies[code], strict=True):
            entries += [(row, -people) for row, people in zip(rows, step.crews[place].uses, strict=True)]
        self.columns[code][crews] = self.program.add_column(self._cost(schedule), entries), schedule
        return True

    def aim(self, weights: Weights, *, peak: tuple[float, float] = (0, inf), shortfall: float = inf) -> None:
        program, self.weights, self._priced = self.program, weights, {}
        costs = {column: self._cost(one) for own in self.columns.values() for column, one in own.values()}
        costs |= {program.column(variable): weights.operator_shifts for variable in self._people}
        flows = self._flows
        for weight, terms in (
            (weights.shortfall, self._linked_short),
            (weights.short_early, flows.short_early),
            (weights.off_published, lpSum(flows.off_published.values())),
            (weights.below_safety, lpSum(flows.below_safety.values())),
            (weights.stock, flows.stock),
        ):
            for variable, times in terms.items():
                column = program.column(variable)
                costs[column] = costs.get(column, 0) + weight * times
        costs |= {program.column(phantom): _PHANTOM for phantom in self._phantoms}
        above = [program.column(one) for one in self.stage.above_peak]
        costs |= dict.fromkeys(above, weights.above_peak) | {program.column(self.stage.peak): weights.peak}
        program.set_costs(costs)
        most = inf if weights.above_peak else 0
        program.set_bounds(dict.fromkeys(above, (0, most)) | {program.column(self.stage.peak): peak})
        program.set_row_bounds(self._short, -inf, shortfall)

    def allow(self, allowed: Allowed) -> None:
        for code in (code for code in self.columns if allowed.get(code) != self._allowed.get(code)):
            own, steps = allowed.get(code, {}), self.stage.steps[code]
            # The fewest people that are allowed, so that the cell has a schedule whatever is ruled out.
            self.add(code, tuple(min(own.get(index, (0,))) for index in range(len(steps))))
            self.program.set_bounds(
                {
                    column: (0, inf if all(crews[index] in places for index, places in own.items()) else 0)
                    for crews, (column, _) in self.columns[code].items()
                }
            )
        for code in (code for code in self._flows.picks if allowed.get(code) != self._allowed.get(code)):
            own = allowed.get(code, {})
            self.program.set_bounds(
                {
                    self.program.column(pick): (0, int(index not in own or place in own[index]))
                    for index, picks in enumerate(self._flows.picks[code])
                    for place, pick in enumerate(picks)
                }
            )
        self._allowed = allowed
        fixed = ((code, sum(len(places) == 1 for places in own.values())) for code, own in allowed.items())
        self._held = {code for code, steps in fixed if steps == len(self.stage.steps[code])}

    def settle(self, budget: Budget, rounds: int | None = None) -> tuple[float, float]:
        """Adds schedules while they pay. Gives the program's value, and a bound that no schedules beat."""
        bound, constant = -inf, self.weights.operator_shifts * self._people.constant
        for _ in count() if rounds is None else range(rounds):
            value = self.program.solve(self._budget) + constant
            if budget.spent:
                return value, bound
            dual, gain, added = self.program.dual, 0.0, False
            short = max(0, self.weights.shortfall - dual(self._short))
            for code, rows in (pair for pair in self._supplies.items() if pair[0] not in self._held):
                supplies = tuple(tuple(round(max(0, dual(row)), 9) for row in own) for own in rows)
                prices = Prices(
                    short,
                    self.weights.off_published,
                    self.weights.changes,
                    supplies,
                    below_safety=self.weights.below_safety,
                )
                cost, crews = self._cheapest(code, prices)
                if (saving := dual(self._one[code]) - cost) > 100 * _SMALL:
                    gain, added = gain + saving, self.add(code, crews) or added
            bound = max(bound, value - gain)
            if not added:
                return value, bound
        return self.program.solve(self._budget) + constant, bound

    def _cheapest(self, code: str, prices: Prices) -> tuple[float, tuple[int, ...]]:
        """Most steps leave most prices as they were. What was cheapest among more crews still is."""
        allowed = self._allowed.get(code, {})
        for before, cost, crews in (known := self._priced.setdefault((code, prices), [])):
            narrower = all(index in allowed and {*allowed[index]} <= {*own} for index, own in before.items())
            if narrower and all(crews[index] in own for index, own in allowed.items()):
                return cost, crews
        known.append((allowed, *cheapest(self.stage.steps[code], prices, allowed)))
        return known[-1][1:]

    @property
    def peak(self) -> float:
        return self.program.value(self.program.column(self.stage.peak))

    def allowed(self, code: str, index: int) -> set[int]:
        return set(self._allowed.get(code, {}).get(index, range(len(self.stage.steps[code][index].crews))))

    def in_doubt(self) -> list[Doubt]:
        """What the blend has only in part, the surest first: numbers of people, or else their split."""
        shares: dict[tuple[str, int, int], float] = defaultdict(float)
        for code, share, schedule in self._blend():
            for index, place in enumerate(schedule.crews):
                shares[code, index, place] += share
        for code, index, place, column in self._picks:
            if (share := self.program.value(column)) > _SMALL:
                shares[code, index, place] = share
        sizes: dict[tuple[str, int, int], float] = defaultdict(float)
        for (code, index, place), share in shares.items():
            sizes[code, index, self.stage.steps[code][index].crews[place].people] += share
        doubts = [
            Doubt(share, code, index, self._of_size(code, index, people))
            for (code, index, people), share in sizes.items()
            if share < _WHOLE
        ] or [
            Doubt(share, code, index, {place})
            for (code, index, place), share in shares.items()
            if share < _WHOLE
        ]
        return sorted(doubts, key=lambda doubt: doubt[:3], reverse=True)

    def _of_size(self, code: str, index: int, people: int) -> set[int]:
        crews = self.stage.steps[code][index].crews
        return {place for place in self.allowed(code, index) if crews[place].people == people}

    def surest_schedules(self) -> tuple[str, list[tuple[int, ...]]] | None:
        """The cell that is nearest to having one schedule, and those that it has, the surest first.

        The last is sure to fit: on each date it has the best crew that takes no more people than the blend.
        """
        partly = sorted(((s, code, one.crews) for code, s, one in self._blend() if s < _WHOLE), reverse=True)
        if not partly:
            return None
        code = partly[0][1]
        shares, own = zip(*((share, crews) for share, cell, crews in partly if cell == code), strict=True)
        fitting = []
        for step, places in zip(self.stage.steps[code], zip(*own, strict=True), strict=True):
            fits = (step.table.uses <= shares @ step.table.uses[list(places)] + 100 * _SMALL).all(axis=1)
            fitting.append(int((fits * (step.table.capacity + 1)).argmax()))
        return code, [*own[: EFFORT.retries - 1], tuple(fitting)]

    def whole_linked_crews(self, steps: Collection[tuple[str, int]], budget: Budget) -> Places:
        """A crew for each date of the linked cells, from a MILP over the sizes next to the blend's.

        They cannot be rounded one at a time, since one person too few in a feeder idles several cells.
        """
        shares = {pick: self.program.value(pick[3]) for pick in self._picks if pick[:2] in steps}
        people = {pick: self.stage.steps[pick[0]][pick[1]].crews[pick[2]].people for pick in shares}
        sizes: dict[tuple[str, int], float] = defaultdict(float)
        for pick, share in shares.items():
            sizes[pick[:2]] += share * people[pick]
        near = [
            pick for pick in shares if shares[pick] > _SMALL or abs(people[pick] - sizes[pick[:2]]) < _NEAR
        ]
        short = sum(
            (step := self.stage.steps[code][index]).priority
            * self.program.value(self.program.column(self._flows.short[code, step.date]))
            for code, index in steps
        )
        before = self._allowed
        self.allow(narrowed(before, _places(near)))
        gap = _GAP_IN_SHORTFALL * self.weights.shortfall * short + _GAP_IN_PEOPLE * sum(sizes.values())
        ones = self.program.ones([pick[3] for pick in near], budget, mip_abs_gap=gap, mip_max_nodes=_NODES)
        self.allow(before)
        return _places(pick for pick in near if pick[3] in ones)

    def chosen(self) -> tuple[dict[str, Schedule], HorizonScore] | None:
        """Once no crew is in doubt. None if the plant does not have the people."""
        if any(self.program.value(self.program.column(one)) > _SMALL for one in self._phantoms):
            return None
        chosen = {code: schedule for code, share, schedule in self._blend() if share > 0.5}
        for code in self._flows.picks:
            chosen[code] = self._flows.schedule(
                code, lambda one: self.program.value(self.program.column(one))
            )
        at_work = Counter[int]()
        for index, people in enumerate(self.stage.people):
            taken = sum(self.program.value(self.program.column(variable)) for variable in people)
            at_work[index] = round(taken + people.constant + 0.4)
        return chosen, score_of(self.stage, chosen, list(at_work.values()))

    def _blend(self) -> Iterator[tuple[str, float, Schedule]]:
        for code, own in self.columns.items():
            yield from (
                (code, share, one)
                for column, one in own.values()
                if (share := self.program.value(column)) > _SMALL
            )

    def _cost(self, schedule: Schedule) -> float:
        w = self.weights
        return (
            w.shortfall * schedule.shortfall
            + w.off_published * schedule.off_published
            + w.changes * schedule.changes
            + w.below_safety * schedule.below_safety
        )


def narrowed(allowed: Allowed, more: Places) -> Allowed:
    found = {code: dict(own) for code, own in allowed.items()}
    for (code, index), places in more.items():
        found.setdefault(code, {})[index] = places
    return found


def _places(picks: Iterable[tuple[str, int, int, int]]) -> Places:
    places: dict[tuple[str, int], set[int]] = defaultdict(set)
    for code, index, place, _ in picks:
        places[code, index].add(place)
    return places


def score_of(stage: Stage, chosen: Mapping[str, Schedule], people: list[int]) -> HorizonScore:
    own = chosen.values()
    return HorizonScore(
        sum(one.shortfall for one in own),
        sum(one.off_published for one in own),
        sum(one.below_safety for one in own),
        max(people),
        sum(people),
        sum(one.changes for one in own),
        sum(sum(one.ahead) for one in own)
        + sum(step.old_stock for steps in stage.steps.values() for step in steps),
    )
