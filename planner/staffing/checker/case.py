"""What the checker looks at, and what it reports."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

from planner.domain.calendar import WorkedShift
from planner.domain.cell import Cell
from planner.domain.demand import Demand
from planner.domain.pins import Pin
from planner.domain.plan import Plan, Run
from planner.domain.plant import Plant

Faults = Iterator[tuple[str, str]]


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
    """Someone's time in one cell, over consecutive runs."""

    cell: str
    shift: str
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Case:
    plant: Plant
    demand: Demand
    plan: Plan
    pins: tuple[Pin, ...]

    @cached_property
    def shifts(self) -> dict[str, WorkedShift]:
        return {shift.code: shift for shift in self.plant.shifts_on(self.demand.date)}

    @cached_property
    def runs(self) -> list[tuple[Cell, Run]]:
        cells = self.plant.cell_by_code
        return [(cells[one.cell], run) for one in self.plan.cells if one.cell in cells for run in one.runs]

    @cached_property
    def heads(self) -> dict[tuple[str, str], list[int]]:
        """By cell and worked shift, the headcount in each stretch."""
        heads = {
            (cell.code, code): [0] * len(shift.stretches)
            for cell in self.plant.cells
            for code, shift in self.shifts.items()
            if cell.works(code)
        }
        for cell, run in self.runs:
            for index, stretch in enumerate(self.shifts[run.shift].stretches):
                if run.start <= stretch.start < run.end:
                    heads[cell.code, run.shift][index] += run.operators
        return heads

    @cached_property
    def stays(self) -> dict[str, list[Stay]]:
        """By operator, earliest first."""
        stays: dict[str, list[Stay]] = defaultdict(list)
        for cell, run in sorted(self.runs, key=lambda pair: pair[1].start):
            for code in (one.operator for one in run.assignments if one.operator is not None):
                last = stays[code][-1] if stays[code] else None
                if last and last[:2] == (cell.code, run.shift) and self.resumes(last) == run.start:
                    stays[code][-1] = last._replace(end=run.end)
                else:
                    stays[code].append(Stay(cell.code, run.shift, run.start, run.end))
        return dict(stays)

    def resumes(self, stay: Stay) -> datetime | None:
        """The end of the break with which the stay ends."""
        return next((one.start for one in self.shifts[stay.shift].stretches if one.start >= stay.end), None)

    def is_whole(self, stay: Stay | Run) -> bool:
        stretches = self.shifts[stay.shift].stretches
        return stay.start <= stretches[0].start and stay.end >= stretches[-1].end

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
