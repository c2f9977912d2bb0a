"""The horizon as one MILP. Everyone stays in one cell on each date, and a crew keeps its ladder's pace."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from math import floor
from typing import Any

import pulp
from pulp import LpAffineExpression, lpSum

from planner.domain.demand import CellDemand
from planner.domain.ledger import Ledger
from planner.domain.stock import Position, total, units
from planner.staffing.levelling.horizon import Horizon, Key, Rolled
from planner.staffing.problem.parts import Day, Group, Slot
from planner.staffing.problem.pins import concerns, fixes, names
from planner.staffing.problem.preparation import prepare_day
from planner.staffing.problem.workload import Workload
from planner.staffing.solving.score import overlap, slots_of

Linear = Any
# Floats must not lose a unit that a crew makes exactly.
_MARGIN = 1e-6


class Model:
    """`objectives` follow the fields of `Figures`. If it is `exact`, the day planner will do as it says."""

    def __init__(self, horizon: Horizon, plain: Rolled) -> None:
        self.horizon, self.problem = horizon, pulp.LpProblem("levelling", pulp.LpMinimize)
        self._names, self._first = itertools.count(), horizon.settled
        self.dates, self.exact = horizon.dates[self._first :], True
        self.size: dict[Key, dict[Slot, list[Linear]]] = defaultdict(dict)
        """A binary for each headcount from 0."""
        self.loads: dict[Key, Workload] = {}
        self.made: dict[Key, Linear] = {}
        self.people: list[Linear] = []
        """For each date."""
        self.need: dict[Key, int] = {}
        self.old_stock: dict[Key, int] = {}
        """What each date needs, and what is left of the opening stock, if nothing is built ahead or short."""
        self._terms: dict[str, list[Linear]] = defaultdict(list)
        self._opening = plain.positions[self._first]
        probes = {code: self._lay_out(ledger) for code, ledger in horizon.ledgers.items()}
        for index, day in enumerate(self.dates):
            cells = {code: own[index] for code, own in probes.items() if own[index].units}
            given, plan = horizon.days[self._first + index], plain.plans[self._first + index]
            pins = [pin for pin in given.pins if pin not in plan.pins_set_aside]
            self._staff(
                prepare_day(horizon.plant, replace(horizon.with_demand(given, cells), pins=pins)), day
            )
        for ledger in horizon.ledgers.values():
            self._keep_books(ledger)
            self._count_crew_changes(ledger.cell.code)
        self.peak = self._variable(whole=True)
        self._add(self.peak >= people for people in self.people)
        self._level, self._over = self._variable(0), [self._variable() for _ in self.people]
        self._add(over >= people - self._level for over, people in zip(self._over, self.people, strict=True))
        terms = self._terms
        self.objectives = [
            lpSum(own)
            for own in (
                terms["short"],
                terms["off"],
                [self.peak],
                self.people,
                terms["changes"],
                terms["stock"],
            )
        ]

    def crowding(self, peak: int) -> Linear:
        """Above all the people by which dates reach the peak, and then all people."""
        self._level.upBound = self._level.lowBound = max(0, peak - 1)
        return 20 * lpSum(self._over) + lpSum(self.people)

    def _variable(self, most: int | None = None, *, whole: bool = False) -> Linear:
        kind = pulp.LpInteger if whole else pulp.LpContinuous
        return self.problem.add_variable(f"v{next(self._names):07}", 0, most, kind)

    def _add(self, constraints: Iterator[Linear] | list[Linear]) -> None:
        for constraint in constraints:
            self.problem += constraint

    def _lay_out(self, ledger: Ledger) -> list[CellDemand]:
        """For each date, all that the cell could be asked to make. Its mix gives the date's ladder."""
        code, probes, owed = ledger.cell.code, [], 0
        position = self._opening[code]
        for index, day in enumerate(self.dates):
            books = ledger.open(day, position)
            self.need[code, day], self.old_stock[code, day] = books.needed, units(books.left.stock)
            most = max(
                books.needed + ledger.room(day, books) + owed, self.horizon.published.get((code, day), 0)
            )
            due = self.horizon.days[self._first + index].demand.cells.get(code, CellDemand(0))
            mix = total(books.tied, *books.needs, *books.ahead)
            probes.append(CellDemand(most, due.by_shift, mix, counted=due.counted))
            position = Position(books.left.stock, books.left.backlog)
            owed += books.needed * ledger.cell.carry_over
        return probes

    def _staff(self, prepared: Day, day: date) -> None:
        """take[group, cell] people make up each slot's headcount, and that bounds what is made."""
        at_work: list[Linear] = []
        for part in prepared.parts:
            self.exact &= not part.partly_skilled and not part.pins
            take: dict[str, dict[Group, Linear]] = defaultdict(dict)
            for group in part.groups:
                barred = [pin for pin in part.pins if pin.kind == "forbid"]
                own = {
                    c: self._variable(group.size)
                    for c in group.firsts
                    if not any(concerns(p, group, group.staying(c)) for p in barred)
                }
                self._add([lpSum(own.values()) <= group.size] * (len(own) > 1))
                for cell, variable in own.items():
                    take[cell][group] = variable
                    if any(
                        p.kind == "assign" and not p.part_shift and p.cell == cell and names(p, group)
                        for p in part.pins
                    ):
                        variable.lowBound = 1
                at_work += [] if group.started else own.values()
            for code, load in part.workloads.items():
                for slot in slots_of(
                    load, (point for group in take[code] for stay in group.whole[code] for point in stay[1:3])
                ):
                    there = {
                        g: v
                        for g, v in take[code].items()
                        if any(overlap(slot, stay) for stay in g.whole[code])
                    }
                    self._size_crew(
                        load, day, slot, there, [pin.operators or 0 for pin in part.pins if fixes(pin, slot)]
                    )
        for code, load in prepared.workloads.items():
            self.loads[code, day] = load
            self.exact &= load.line is load.cell.line
        started = {
            one.operator
            for load in prepared.workloads.values()
            for run in load.past
            for one in run.assignments
        }
        counted = sum(g.size for part in prepared.parts for g in part.groups if g.started)
        self.people.append(lpSum(at_work) + (len(started) if prepared.plant.operators else counted))

    def _size_crew(
        self, load: Workload, day: date, slot: Slot, there: dict[Group, Linear], pinned: list[int]
    ) -> None:
        most = min(len(load.ladder), sum(group.size for group in there))
        sizes = self.size[load.code, day][slot] = [self._variable(1, whole=True) for _ in range(most + 1)]
        heads = LpAffineExpression((size, count) for count, size in enumerate(sizes))
        self._add([lpSum(sizes) == 1, heads == lpSum(there.values()), *(heads <= count for count in pinned)])
        knowing = {tuple(g for g in there if g.skill(load.code) & bit) for bit in load.bit.values()}
        for groups in (groups for groups in knowing if len(groups) < len(there)):
            self.problem += lpSum(there[group] for group in groups) + sizes[0] >= 1

    def _output(self, key: Key, shift: str | None = None) -> Linear:
        """A lone crew's output is rounded down here, which keeps the model tight."""
        load, sizes = self.loads[key], self.size[key]
        before = sum(made for code, made in load.made_before.items() if shift in (None, code))
        terms: list[tuple[Linear, float]] = []
        for slot in (slot for slot in sizes if shift in (None, slot.shift)):
            made = [min(slot.net_ms * rate / load.scale, load.demand.units) for rate in load.rates]
            if len(sizes) == 1 and not before:
                made = [min(slot.net_ms * rate // load.scale, load.demand.units) for rate in load.rates]
            terms += zip(sizes[slot], made, strict=False)
        return LpAffineExpression(terms) + float(before) + _MARGIN * (len(sizes) != 1 or bool(before))

    def _keep_books(self, ledger: Ledger) -> None:
        """stock − backlog = the day before's + made − needed, where what is short and not carried is lost."""
        cell, stock, backlog, kept = ledger.cell, 0, 0, 0
        position = self._opening[cell.code]
        for day in self.dates:
            key, books = (cell.code, day), ledger.open(day, position)
            load, need, position = self.loads[key], self.need[key], books.left
            counted = load.demand.counted.made if load.demand.counted else 0
            target = self.horizon.kept(*key, max(0, need - kept), self.old_stock[key] + max(0, kept - need))
            kept = max(0, kept + max(target, counted) - need)
            made = self.made[key] = self._variable(
                max(load.demand.units, counted), whole=len(self.size[key]) > 1
            )
            closing, short = self._variable(max(ledger.room(day, books), kept)), self._variable()
            self.problem += made <= self._output(key)
            waits = cell.carry_over and not ledger.works(day)
            self.problem += closing - short == stock + made - need - (0 if waits else backlog)
            lacks = {shift: self._variable(whole=True) for shift in load.demand.by_shift}
            self._add(lacks[s] + self._output(key, s) >= tied for s, tied in load.demand.by_shift.items())
            # Neither stock nor another shift makes up for what a shift lacks of its own demand.
            self._add(
                [short >= lpSum(lacks.values()), made + lpSum(lacks.values()) >= units(books.tied)]
                * bool(lacks)
            )
            stock, backlog = closing, (short + (backlog if waits else 0)) if cell.carry_over else 0
            self._terms["short"].append(cell.priority * short)
            self._terms["stock"].append(closing + self.old_stock[key])
            if key in self.horizon.published:
                self._terms["off"].append(off := self._variable())
                self._add([off >= sign * (made + short - self.horizon.published[key]) for sign in (1, -1)])

    def _count_crew_changes(self, code: str) -> None:
        """changed ≥ size[m] − size[m] of the working day before, in each shift's longest slot."""
        before: dict[str, list[Linear]] = {}
        for day in (day for day in self.dates if self.horizon.ledgers[code].works(day)):
            sizes = self.size[code, day]
            for shift in self.loads[code, day].shifts:
                longest = max(
                    (slot for slot in sizes if slot.shift == shift), key=lambda s: s.net_ms, default=None
                )
                now = sizes[longest] if longest else [1]
                if shift in before:
                    self._terms["changes"].append(changed := self._variable(1))
                    pairs = itertools.zip_longest(now, before[shift], fillvalue=0)
                    self._add(changed >= one - other for one, other in pairs)
                before[shift] = now

    def stock_ahead(self) -> dict[Key, int]:
        """The stock with which each date ends, if what the solution makes is delivered when it is due."""
        found = {}
        for code, ledger in self.horizon.ledgers.items():
            balance = 0
            for day in self.dates:
                balance += floor((self.made[code, day].varValue or 0) + 1e-4) - self.need[code, day]
                balance = balance if ledger.cell.carry_over else max(0, balance)
                found[code, day] = max(0, balance) + self.old_stock[code, day]
        return found
