"""What the checker looks at, and what it reports."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property, reduce
from heapq import heappop, heappush
from itertools import pairwise
from operator import or_
from typing import NamedTuple

from planner.domain.calendar import WorkedShift
from planner.domain.cell import Cell
from planner.domain.demand import Demand
from planner.domain.line import Line
from planner.domain.pins import Pin
from planner.domain.plan import Assignment, Plan, Run
from planner.domain.plant import Plant
from planner.domain.turns import Turns
from planner.staffing.checker.timeline import Timeline, edges, members, span

Faults = Iterator[tuple[str, str]]
MINUTE_MS = 60_000


@dataclass(frozen=True)
class Breach:
    """`subject` is the operator or cell at fault, or "plan"."""

    rule: str
    subject: str
    detail: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.subject}: {self.detail}"


class BreachError(Exception):
    """The optimiser made a plan that breaks a rule. That is a fault of the program, not of its input."""

    def __init__(self, breaches: Sequence[Breach]) -> None:
        super().__init__("the plan failed its check: " + "; ".join(map(str, breaches[:10])))
        self.breaches = tuple(breaches)


class Stay(NamedTuple):
    """Someone's time in one cell, over runs between which it did not run."""

    cell: str
    start: datetime
    end: datetime


def is_guest(one: Assignment) -> bool:
    return one.sharing is not None and not one.sharing.at_home


class Points(NamedTuple):
    """A cell's change points, as its running time until them. `breaks` are those that are nothing else."""

    events: set[int]
    breaks: set[int]
    moments: list[int]
    """The events again, as times."""


@dataclass(frozen=True)
class Case:
    """A time given as a number is in milliseconds from the timeline's origin."""

    plant: Plant
    demand: Demand
    plan: Plan
    pins: tuple[Pin, ...]
    published: Plan | None = None
    history: Sequence[Turns] = ()

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.plant, self.demand.date)

    @property
    def shifts(self) -> dict[str, WorkedShift]:
        return self.timeline.shifts_on(self.demand.date)

    def ms(self, moment: datetime) -> int:
        return (moment - self.timeline.origin) // timedelta(milliseconds=1)

    @cached_property
    def now(self) -> int:
        """What lies before this is the past, which only has to be as it was published."""
        return self.ms(self.plan.replanned_from) if self.plan.replanned_from else 0

    def ran(self, cell: str, until: datetime | int) -> int:
        """For how long the cell has run by then."""
        minute, rest = divmod(max(0, until if isinstance(until, int) else self.ms(until)), MINUTE_MS)
        running = self.timeline.cells[cell].running
        return (running & span(0, minute)).bit_count() * MINUTE_MS + rest * (running >> minute & 1)

    def minutes(self, timed: Run | Stay) -> int:
        """Those that it touches."""
        return span(self.ms(timed.start) // MINUTE_MS, -(-self.ms(timed.end) // MINUTE_MS))

    @cached_property
    def runs(self) -> list[tuple[Cell, Run]]:
        cells = self.plant.cell_by_code
        return [(cells[one.cell], run) for one in self.plan.cells if one.cell in cells for run in one.runs]

    def is_coming(self, timed: Run | Stay) -> bool:
        return self.ms(timed.end) > self.now

    @cached_property
    def coming(self) -> list[tuple[Cell, Run]]:
        return [(cell, run) for cell, run in self.runs if self.is_coming(run)]

    @cached_property
    def _heads(self) -> dict[str, list[tuple[int, int, Run]]]:
        heads = defaultdict(list)
        for cell, run in self.runs:
            heads[cell.code].append((self.ran(cell.code, run.start), self.ran(cell.code, run.end), run))
        return heads

    def heads(self, cell: str, point: int, *, guests: bool = True) -> int:
        """The crew just after the cell has run for so long. A guest counts in their own cell."""
        runs = (run for begin, end, run in self._heads[cell] if begin <= point < end)
        return sum(guests or not is_guest(one) for run in runs for one in run.assignments)

    def pace(self, operator: str | None, cell: str) -> Decimal:
        person = self.plant.operator_by_code.get(operator or "")
        return (person.pace if person else {}).get(cell, Decimal(1))

    def with_machines(self, cell: str, line: Line, time: int) -> Line:
        """With the copies that work at that time."""
        slowed = self.timeline.cells[cell].slowed.items()
        down = Counter(code for (code, _), minutes in slowed if minutes >> time // MINUTE_MS & 1)
        stations = (replace(s, copies=max(1, s.copies - down[s.code])) for s in line.stations)
        return replace(line, stations=tuple(stations)) if down else line

    def spells(self, cell: str, *, by_machines: bool = True) -> list[tuple[str, int, int]]:
        """Each unbroken hold of a shift on the cell with the same machines, with its start and its end."""
        own = self.timeline.cells[cell]
        machines = reduce(or_, map(edges, own.slowed.values()), 0) if by_machines else 0
        found = [
            (code, first * MINUTE_MS, end * MINUTE_MS)
            for code, held in own.held.items()
            for first, end in pairwise(members(edges(held) | machines))
            if held >> first & 1
        ]
        return sorted((s for s in found if self.ran(cell, s[1]) < self.ran(cell, s[2])), key=lambda s: s[1])

    @cached_property
    def points(self) -> dict[str, Points]:
        comings_and_goings: dict[str, int] = defaultdict(int)
        for code, there in self.timeline.people.items():
            comings_and_goings[self.plant.operator_by_code[code].home] |= edges(there.minutes)
        found = {}
        for cell, own in self.timeline.cells.items():
            near = 0
            for home in (cell, *self.plant.walks[cell]):
                near |= comings_and_goings[home]
            moments = [
                self.now,
                *(m * MINUTE_MS for m in members(near)),
                *(t for s in self.spells(cell) for t in s[1:]),
            ]
            events = {self.ran(cell, moment) for moment in moments}
            pauses = {self.ran(cell, minute * MINUTE_MS) for minute in members(edges(own.running))}
            found[cell] = Points(events, pauses - events, moments)
        return found

    @cached_property
    def stays(self) -> dict[str, list[Stay]]:
        """By operator, earliest first. Someone on a route through two cells is in their own."""
        stays: dict[str, list[Stay]] = defaultdict(list)
        hosts = [
            (one.operator, run)
            for _, run in self.runs
            for one in run.assignments
            if one.sharing and not is_guest(one)
        ]
        for cell, run in sorted(self.runs, key=lambda pair: pair[1].start):
            for code, one in ((one.operator, one) for one in run.assignments if one.operator is not None):
                if is_guest(one) and any(
                    c == code and r.start < run.end and run.start < r.end for c, r in hosts
                ):
                    continue
                last = stays[code][-1] if stays[code] else None
                if (
                    last
                    and last.cell == cell.code
                    and self.ran(last.cell, last.end) == self.ran(last.cell, run.start)
                ):
                    stays[code][-1] = last._replace(end=run.end)
                else:
                    stays[code].append(Stay(cell.code, run.start, run.end))
        return dict(stays)

    @cached_property
    def visits(self) -> dict[str, list[Stay]]:
        """By operator, their time in the other cell of a route through two."""
        visits = defaultdict(list)
        for cell, run in self.runs:
            for one in filter(is_guest, run.assignments):
                visits[one.operator or ""].append(Stay(cell.code, run.start, run.end))
        return dict(visits)

    def open_to(self, code: str, cell: str) -> int:
        """The minutes in which someone could work in a cell. Overtime is for those there until it starts."""
        there, own = self.timeline.people.get(code), self.timeline.cells[cell]
        if there is None:
            return 0
        minutes = there.minutes
        for first, extra in own.overtime.values():
            gone = there.away >> first
            until = first + (gone & -gone).bit_length() - 1 if gone else extra.bit_length()
            minutes = minutes & ~extra | (extra & span(first, until) if there.minutes >> first - 1 & 1 else 0)
        return minutes & own.running

    def walk_minutes(self, start: str, goal: str) -> Decimal | None:
        """The shortest path over neighbours."""
        queue, reached = [(Decimal(0), start)], set()
        while queue:
            minutes, cell = heappop(queue)
            if cell == goal:
                return minutes
            if cell not in reached:
                reached.add(cell)
                for other, leg in self.plant.walks[cell].items():
                    heappush(queue, (minutes + leg, other))
        return None
