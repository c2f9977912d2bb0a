"""The horizon as levelling sees it: on each date, what each cell needs and the crews that it could have.

Everyone stays in one cell, and a crew keeps its ladder's pace. The people are the part that is in PuLP.
"""

import itertools
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from fractions import Fraction
from math import ceil, floor, inf
from operator import le
from typing import Any, NamedTuple

import numpy as np
import pulp
from pulp import lpSum

from planner.domain.cell_units import cycles_of, in_products
from planner.domain.demand import CellDemand
from planner.domain.ledger import Ledger
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.safety_stock import safety_held
from planner.domain.stock import Position, total, units
from planner.staffing.budget import Budget, OutOfTimeError
from planner.staffing.effort import EFFORT
from planner.staffing.levelling.horizon import Horizon
from planner.staffing.levelling.linked import Linked
from planner.staffing.levelling.rolled import Rolled
from planner.staffing.problem.parts import Day, Group
from planner.staffing.problem.pins import concerns, fixes
from planner.staffing.problem.preparation import prepare_day
from planner.staffing.problem.workload import Workload
from planner.staffing.solving.choices import Numbers
from planner.staffing.solving.milp.stay_patterns import Kind, Output, patterns_by_stay, slots_covered
from planner.staffing.solving.score import slots_of

Linear = Any


class Crew(NamedTuple):
    """`uses` is how many people it takes from each of its step's `supplies`."""

    people: int
    uses: tuple[int, ...]
    capacity: int
    tied_short: int


@dataclass
class Step:
    """A cell's date. Opening stock is netted off, so that a balance is only what is built ahead, or owed."""

    date: date
    works: bool
    need: int
    tied: int
    room: int
    """The most stock that may be built ahead by the end of the date."""
    old_stock: int
    published: int | None
    priority: int
    carry_over: bool
    """Whether what is short on this date is owed on the next."""
    scale: Fraction
    """Its figures for one of the cell's units. It is 1 unless `per_unit` changes within the horizon."""
    safety: int = 0
    """What must be built ahead by the end of the date for the safety stock to be as it should."""
    full_safety: int = 0
    """The same for all of the safety stock."""
    fills: bool = False
    """Whether a crew makes all that there is room for, as it does where demand is unsure.
    """
    crews: Sequence[Crew] = (Crew(0, (), 0, 0),)
    plain: int = 0
    """The place of the crew that planning day by day gives it."""
    supplies: Sequence[Linear] = ()
    """Sums of people: those who stay for the same time, and those who know a station that others do not."""
    _tabled: "tuple[Sequence[Crew], CrewTable] | None" = field(default=None, repr=False, compare=False)

    @property
    def table(self) -> "CrewTable":
        if self._tabled is None or self._tabled[0] is not self.crews:
            self._tabled = (
                self.crews,
                CrewTable(*(np.array(own, int) for own in zip(*self.crews, strict=True))),
            )
        return self._tabled[1]


class CrewTable(NamedTuple):
    """A step's crews, with an array for each of their fields."""

    people: Numbers
    uses: Numbers
    capacity: Numbers
    tied_short: Numbers


class Stage:
    """If it is `exact`, the day planner can do just what it says."""

    def __init__(
        self,
        horizon: Horizon,
        plain: Rolled,
        budget: Budget,
        more: Mapping[str, int] = {},
        ordered: str | None = None,
    ) -> None:
        """`plain` need only have the dates that are settled.

        A cell gets crews for so many `more` units too, of the product that is `ordered`.
        """
        self.problem, self._names = pulp.LpProblem("levelling", pulp.LpMinimize), itertools.count()
        self.walks = {
            code: near for day in horizon.dates for code, near in horizon.plant.on(day).walks.items()
        }
        self.exact, self._trying = True, bool(more)
        self.steps: dict[str, list[Step]] = {code: [] for code in horizon.ledgers}
        self.people: list[Linear] = []
        """At work on each date."""
        first = horizon.settled
        self.positions = plain.positions[first]
        self.linked = Linked(horizon, plain, {(code, ordered): count for code, count in more.items()})
        self.ordered = ordered
        probes = {
            c: [
                replace(one, units=one.units + more.get(c, 0))
                for one in self._lay_out(horizon, own, self.positions[c])
            ]
            for c, own in horizon.ledgers.items()
            if c not in self.linked.items
        }
        probes |= {code: list(self._lay_out_linked(horizon, code)) for code in self.linked.items}
        plans = {plan.date: plan for plan in plain.plans}
        for index, given in enumerate(horizon.days[first:]):
            if budget.spent:
                raise OutOfTimeError
            plant, plan = horizon.plant.on(given.demand.date), plans.get(given.demand.date)
            cells = {code: own[index] for code, own in probes.items() if code in plant.cell_by_code}
            pins = [pin for pin in given.pins if not (plan and pin in plan.pins_set_aside)]
            self._staff(
                prepare_day(plant, replace(horizon.with_demand(given, cells), pins=pins)), plan, index
            )
        self.peak = self.variable()
        self.above_peak = [self.variable(0) for _ in self.people]
        """A search may allow these, and so see on which dates it misses the peak that it aims for."""
        for people, above in zip(self.people, self.above_peak, strict=True):
            self.problem += self.peak + above >= people

    @property
    def crew_count(self) -> int:
        return sum(len(step.crews) for steps in self.steps.values() for step in steps)

    @property
    def weighted_need(self) -> int:
        return sum(step.priority * step.need for steps in self.steps.values() for step in steps)

    def lay_out_again(self, horizon: Horizon, plain: Rolled, cells: Iterable[str]) -> None:
        """For the same dates with other demand in these cells, which keep the crews that they could have."""
        self.positions = plain.positions[horizon.settled]
        for code in cells:
            old, self.steps[code] = self.steps[code], []
            deque(self._lay_out(horizon, horizon.ledgers[code], self.positions[code]), maxlen=0)
            for step, was in zip(self.steps[code], old, strict=True):
                step.crews, step.plain, step.supplies = was.crews, was.plain, was.supplies

    def variable(self, most: int | None = None, *, whole: bool = False) -> Linear:
        kind = pulp.LpInteger if whole else pulp.LpContinuous
        return self.problem.add_variable(f"v{next(self._names):07}", 0, most, kind)

    def _lay_out(self, horizon: Horizon, ledger: Ledger, position: Position) -> Iterator[CellDemand]:
        """Adds the cell's steps, and yields all that each could be asked to make. That has its mix."""
        code, owed, kept = ledger.cell.code, 0, 0
        scales = _scales(horizon, code)
        for given in horizon.days[horizon.settled :]:
            day, due = given.demand.date, given.demand.cells.get(code, CellDemand(0))
            books, published = ledger.open(day, position), horizon.published.get((code, day))
            need, old, following = books.needed, units(books.left.stock), day + timedelta(days=1)
            start = position
            cell, position = ledger.cell_on(day), ledger.carried_into(following, books.left)
            owes = cell.carry_over and ledger.cell_on(following).carry_over
            # What is published or has been counted may leave more stock than the window would.
            made = horizon.kept(code, day, max(0, need - kept), old + max(0, kept - need))
            if published and (code, day) in horizon.lapsed:
                published = min(published, max(0, need + ledger.room(day, books) - kept))
            kept = max(0, kept + max(made, due.counted.made if due.counted else 0) - need)
            room = max(ledger.room(day, books), kept)
            scale = scales[day]
            scaled, tied, most, kept_old = (ceil(n * scale) for n in (need, units(books.tied), room, old))
            target = published and ceil(published * scale)
            held, aim = safety_held(books.safety, books.left.stock), horizon.safety_aims.get((code, day), 0)
            safety, full = (ceil(min(room, max(0, n - held)) * scale) for n in (aim, units(books.safety)))
            self.steps[code].append(
                Step(
                    day,
                    ledger.works(day),
                    scaled,
                    tied,
                    most,
                    kept_old,
                    target,
                    cell.priority,
                    owes,
                    scale,
                    safety,
                    full,
                    bool(books.safety),
                )
            )
            mix = (
                ledger.demand(day, start, need + room).mix
                if books.safety
                else total(books.tied, *books.needs, *books.ahead)
            )
            yield CellDemand(need + room + owed, due.by_shift, mix, counted=due.counted)
            owed += need * owes

    def _lay_out_linked(self, horizon: Horizon, code: str) -> Iterator[CellDemand]:
        """The same for a cell that is linked by components. Its needs are kept by product."""
        ledger = horizon.ledgers[code]
        for index, given in enumerate(horizon.days[horizon.settled :]):
            day, due = given.demand.date, given.demand.cells.get(code, CellDemand(0))
            cell, own = (
                ledger.cell_on(day),
                [self.linked.limits[item][index] for item in self.linked.items[code]],
            )
            self.steps[code].append(
                Step(
                    day,
                    ledger.works(day),
                    need=sum(one.due for one in own),
                    tied=sum(due.by_shift.values()),
                    room=sum(one.most for one in own),
                    old_stock=0,
                    published=horizon.published.get((code, day)),
                    priority=cell.priority,
                    carry_over=cell.carry_over and ledger.cell_on(day + timedelta(days=1)).carry_over,
                    scale=Fraction(1),
                    safety=horizon.safety_aims.get((code, day), 0),
                )
            )
            mix = self.linked.mix(code, index)
            yield CellDemand(self.steps[code][-1].room, due.by_shift, mix, counted=due.counted)

    def _staff(self, day: Day, plain: Plan | None, index: int) -> None:
        """take[group, cell] people go to each cell, and no more than the group has in all."""
        takes: dict[str, dict[Group, Linear]] = defaultdict(dict)
        pins = [pin for part in day.parts for pin in part.pins]
        at_work: list[Linear] = []
        for group in (group for part in day.parts for group in part.groups):
            own = {}
            for cell in group.firsts:
                kinds = {
                    pin.kind
                    for pin in pins
                    if concerns(pin, group, group.staying(cell)) and not pin.part_shift
                }
                if "forbid" not in kinds:
                    own[cell] = takes[cell][group] = self.variable(group.size)
                    own[cell].lowBound = int("assign" in kinds)
            if len(own) > 1:
                self.problem += lpSum(own.values()) <= group.size
            at_work += [] if group.started else own.values()
        starting = _starting(day, plain) if plain else Counter()
        for code, load in day.workloads.items():
            step = self.steps[code][index]
            sources, step.crews = _crews(load, list(takes[code]), pins)
            if step.scale != 1:
                self.exact = False
                step.crews = [
                    c._replace(
                        capacity=floor(c.capacity * step.scale), tied_short=ceil(c.tied_short * step.scale)
                    )
                    for c in step.crews
                ]
            is_first = not any(one.works for one in self.steps[code][:index])
            if is_first and step.safety < step.full_safety and not day.plant.operators and not self._trying:
                step.crews = _without_refilling(step)
            step.supplies = [lpSum(takes[code][group] for group in groups) for groups in sources]
            had = [sum(starting[code, group] for group in groups) for groups in sources]
            fitting = [(c.capacity, -n) for n, c in enumerate(step.crews) if all(map(le, c.uses, had))]
            step.plain = -max(fitting)[1]
            self.exact &= load.line is load.cell.line and not load.setup_ms
        self.exact &= not pins and not any(part.partly_skilled for part in day.parts)
        named = {
            one.operator for load in day.workloads.values() for run in load.past for one in run.assignments
        }
        counted = sum(group.size for part in day.parts for group in part.groups if group.started)
        self.people.append(lpSum(at_work) + (len(named) if day.plant.operators else counted))


def one_crew(step: Step, picks: Sequence[Linear], more_people: Linear = 0) -> Iterator[Linear]:
    """One crew is picked, and Σ what it uses ≤ each supply."""
    yield lpSum(picks) == 1
    for index, supply in enumerate(step.supplies):
        used = lpSum(crew.uses[index] * pick for crew, pick in zip(step.crews, picks, strict=True))
        yield used <= supply + more_people


def _without_refilling(step: Step) -> list[Crew]:
    """Where there is no roster, the first working day gets nobody to refill the safety stock."""
    wanted = max(step.need + step.room - step.full_safety + step.safety, step.published or 0)
    enough = (crew.people for crew in step.crews if crew.capacity >= wanted and not crew.tied_short)
    most = min(enough, default=inf)
    return [crew for crew in step.crews if crew.people <= most]


def _scales(horizon: Horizon, cell: str) -> dict[date, Fraction]:
    """By date, what makes its units count alike. With several products it goes by the horizon's mix."""
    plants = {day: horizon.plant.on(day) for day in horizon.dates}
    if len(set(map(id, plants.values()))) == 1:
        return dict.fromkeys(plants, Fraction(1))
    dues = (
        (plants[day], given.demand.cells.get(cell)) for day, given in zip(plants, horizon.days, strict=True)
    )
    products = total(*(in_products(plant, cell, Position(due.mix)).stock for plant, due in dues if due))
    # A product that the cell makes only on some dates has no other `per_unit` to go by.
    for plant in plants.values():
        products = {code: n for code, n in products.items() if cycles_of(plant, cell, {code: n})}
    cycles = {day: cycles_of(plant, cell, products) for day, plant in plants.items()}
    return {day: max(cycles.values()) / own if own else Fraction(1) for day, own in cycles.items()}


def _starting(day: Day, plan: Plan) -> Counter[tuple[str, Group]]:
    """How many of each group a plan has in each cell, counting everyone in only one."""
    groups = [group for part in day.parts for group in part.groups]
    runs = [(cell.cell, run) for cell in plan.cells for run in cell.runs]
    if not day.plant.operators:
        last = {(cell, run.shift): run.own_operators for cell, run in runs}
        return Counter({(g.home, g): last.get((g.home, g.shift), 0) for g in groups if not g.started})
    cells = {
        one.operator: cell
        for cell, run in sorted(runs, key=lambda pair: pair[1].start)
        for one in run.assignments
    }
    return Counter((cells[one.code], group) for group in groups for one in group.people if one.code in cells)


def _crews(
    load: Workload, takes: Sequence[Group], pins: Sequence[Pin]
) -> tuple[list[Sequence[Group]], list[Crew]]:
    """The groups behind each supply, and the crews. The first crew is nobody."""
    staying: dict[tuple[tuple[int, int], ...], list[Group]] = defaultdict(list)
    for group in takes:
        staying[tuple(stay[1:3] for stay in group.whole[load.code])].append(group)
    kinds: list[Kind] = [
        (spans, min(len(load.ladder), sum(g.size for g in own))) for spans, own in staying.items()
    ]
    kinds.sort(key=lambda kind: -kind[1] * sum(end - begin for begin, end in kind[0]))
    slots = slots_of(load, (point for spans in staying for span in spans for point in span))
    # Where there are too many crews to list, those who could give least are left out.
    patterns = None
    while kinds and (patterns := patterns_by_stay(load, slots, kinds, EFFORT.most_shapes)) is None:
        kinds.pop()
    knowing = dict.fromkeys(tuple(g for g in takes if g.skill(load.code) & bit) for bit in load.bit.values())
    scarce = [groups for groups in knowing if len(groups) < len(takes)]
    counts = patterns.shapes[0] if patterns else np.zeros((1, 0), int)
    heads = counts @ slots_covered(slots, kinds)
    most = [min((pin.operators or 0 for pin in pins if fixes(pin, slot)), default=inf) for slot in slots]
    allowed = (heads <= most).all(axis=1)
    each = zip(
        *(own.tolist() for own in (counts[allowed], *Output(load, slots).of(heads[allowed]))), strict=True
    )
    crews = [Crew(sum(own), (*own, *[int(any(own))] * len(scarce)), *output) for own, *output in each]
    return [*(staying[spans] for spans, _ in kinds), *scarce], crews
