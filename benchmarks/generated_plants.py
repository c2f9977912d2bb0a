"""Seeded plants of any size for the planning benchmarks: cells on a grid, each lending to those beside it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import combinations
from math import isqrt
from random import Random

from planner.balancing.ladder import ladders
from planner.domain.balance import Ladders
from planner.domain.cell import Cell
from planner.domain.demand import CellDemand, Demand
from planner.domain.line import Station
from planner.domain.plant import Plant
from planner.domain.roster import Absence, Neighbours, Operator, Skill
from planner.domain.shifts import Break, Shift

MONDAY = date(2027, 1, 4)
_BREAKS = ((120, 130), (240, 270), (375, 385))
_NET_MS = 430 * 60_000


@dataclass(frozen=True)
class Generated:
    """`usual` is each cell's demand on an average day, for which the roster is sized."""

    plant: Plant
    ladders: dict[str, Ladders]
    usual: dict[str, int]

    def demand(self, day: date = MONDAY, spread: float = 0.25) -> Demand:
        """Within `spread` of the usual, and the same for the same date."""
        random = Random(day.toordinal())
        units = {
            cell: round(usual * random.uniform(1 - spread, 1 + spread)) for cell, usual in self.usual.items()
        }
        return Demand(day, {cell: CellDemand(count) for cell, count in units.items()})


def generate(
    cells: int,
    seed: int = 1,
    *,
    shifts: int = 1,
    move_at_breaks: bool = False,
    partly_skilled: float = 0,
    roster: bool = True,
) -> Generated:
    """`partly_skilled` is the share of skills that cover only some of a cell's stations."""
    random = Random(seed)
    made = [_cell(random, f"C{number + 1:03}") for number in range(cells)]
    steps = {cell.code: ladders(cell.line) for cell in made}
    links = list(_grid([cell.code for cell in made]))
    usual = {cell.code: shifts * random.randint(120, 380) for cell in made}
    worked = tuple(map(_shift, range(shifts)))
    people: list[Operator] = []
    for cell in made if roster else ():
        takt_ms = shifts * _NET_MS * cell.efficiency / usual[cell.code]
        crew = next(step.operators for step in steps[cell.code].own if step.cycle_ms <= takt_ms)
        near = [
            other for link in links if cell.code in link.cells for other in link.cells if other != cell.code
        ]
        for shift in worked:
            for _ in range(crew + (random.random() < 0.4)):
                known = [cell.code, *(other for other in near if random.random() < 0.5)]
                skills = {code: _skill(random, partly_skilled) for code in known}
                people.append(Operator(f"op{len(people) + 1}", cell.code, shift.code, skills=skills))
    plant = Plant("Europe/Paris", worked, tuple(made), (), move_at_breaks, (), tuple(links), tuple(people))
    return Generated(plant, steps, usual)


def cut_up(plant: Plant, seed: int, held: bool) -> Plant:
    """A tenth of the people go to a day shift, which the cells work too if `held`. 5 % are away for hours."""
    random, day = Random(seed), Shift(450, 960, code="days", breaks=(Break(720, 750),))
    people = tuple(replace(one, shift=day.code) if random.random() < 0.1 else one for one in plant.operators)
    absences = list(plant.absences)
    for one in (one for one in people if random.random() < 0.05):
        time = random.choice(range(450, 810, 30))
        absences.append(
            Absence(
                one.code, MONDAY, MONDAY, *random.choice([(time, None), (None, time), (time, time + 120)])
            )
        )
    cells = (
        plant.cells
        if held
        else tuple(replace(cell, shifts=tuple(plant.shift_by_code)) for cell in plant.cells)
    )
    return replace(
        plant, shifts=(*plant.shifts, day), cells=cells, operators=people, absences=tuple(absences)
    )


def everyone_everywhere(made: Generated) -> Generated:
    codes = list(made.plant.cell_by_code)
    links = tuple(Neighbours(pair, Decimal(3)) for pair in combinations(codes, 2))
    people = tuple(replace(one, skills=dict.fromkeys(codes, "all")) for one in made.plant.operators)
    return replace(made, plant=replace(made.plant, neighbours=links, operators=people))


def _cell(random: Random, code: str) -> Cell:
    """Seventeen stations, as in the paper's cases."""
    stations = tuple(Station(f"P{place + 1}", 1000 * random.randint(5, 45)) for place in range(17))
    efficiency = Decimal(random.choice(("0.85", "0.9", "0.95")))
    return Cell(code, stations, efficiency=efficiency, priority=random.choice((1, 1, 2)))


def _skill(random: Random, partly_skilled: float) -> Skill:
    if random.random() >= partly_skilled:
        return "all"
    length = random.randint(6, 14)
    first = random.randint(0, 17 - length)
    return tuple(f"P{place + 1}" for place in range(first, first + length))


def _grid(codes: list[str]) -> Iterator[Neighbours]:
    width = isqrt(len(codes))
    for index, code in enumerate(codes):
        if (index + 1) % width and index + 1 < len(codes):
            yield Neighbours((code, codes[index + 1]), Decimal(3))
        if index + width < len(codes):
            yield Neighbours((code, codes[index + width]), Decimal(3))


def _shift(index: int) -> Shift:
    start = 360 + 480 * index
    breaks = tuple(Break((start + a) % 1440, (start + b) % 1440) for a, b in _BREAKS)
    return Shift(start % 1440, (start + 480) % 1440, code=("early", "late", "night")[index], breaks=breaks)
