"""Whether a set of pins can hold together, and if not, which ones clash."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import combinations, islice

from planner.domain.balance import Ladders
from planner.domain.demand import CellDemand, Demand
from planner.domain.errors import Problem
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import DayInput, Part
from planner.staffing.problem.preparation import prepare_day
from planner.staffing.problem.tours import Freedom
from planner.staffing.solving.milp.lessons import Lessons
from planner.staffing.solving.objectives import PINS
from planner.staffing.solving.score import Paces
from planner.staffing.solving.search import Search
from planner.wording import Sentence

_MOST_SUBSETS = 100


def pin_conflicts(
    plant: Plant,
    demand: Demand,
    pins: Sequence[Pin],
    *,
    ladders: Mapping[str, Ladders] | None = None,
    time_limit_s: float = 10,
    published: Plan | None = None,
    replan_from: datetime | None = None,
) -> list[Problem]:
    """Empty if the pins can all hold. A pin may cause a shortfall: that is a result, not a conflict.

    Only what is proven is reported. A cell with no forecast yet is taken to run.
    """
    budget = Budget.of(time_limit_s)
    plant = plant.on(demand.date)
    awaited = {pin.cell: CellDemand(1) for pin in pins if pin.cell in plant.cell_by_code}
    running = replace(demand, cells=awaited | dict(demand.cells))
    day = prepare_day(plant, DayInput(running, ladders, pins, published, replan_from))
    problems = [_conflict([pin], cause) for pin, cause in day.void_pins.items()]
    paces = {code: Pace(load, budget) for code, load in day.workloads.items()}
    for part in (part for part in day.parts if part.pins):
        if clash := _clash(
            part, paces, Freedom(plant.move_at_breaks, True, frozenset(pin.cell for pin in part.pins)), budget
        ):
            problems.append(_conflict(clash, _why(plant, part, clash)))
    return problems


def _conflict(pins: Sequence[Pin], cause: str) -> Problem:
    named = [Sentence("quoted", text=pin.told()) for pin in pins]
    return Problem("pins", Sentence("pins_clash", pins=named, count=len(pins), cause=cause))


def _clash(part: Part, paces: Paces, freedom: Freedom, budget: Budget) -> tuple[Pin, ...]:
    """Pins that cannot all hold, though they could with any one of them left out."""
    lessons = Lessons()

    def impossible(pins: tuple[Pin, ...]) -> bool:
        search = Search(replace(part, pins=pins), paces, lessons=lessons)
        search.widen(
            freedom
            if len(part.workloads) > EFFORT.few_cells
            else replace(freedom, open=frozenset(part.workloads))
        )
        search.improve(PINS, budget)
        return search.exact and search.bound(PINS) > 0

    clash = part.pins
    if not impossible(clash):
        return ()
    for pin in part.pins:
        if impossible(rest := tuple(other for other in clash if other != pin)):
            clash = rest
    # Dropping pins one by one can pass over a clash of fewer.
    smaller = (some for size in range(1, len(clash)) for some in combinations(part.pins, size))
    return next(filter(impossible, islice(smaller, _MOST_SUBSETS)), clash)


def _why(plant: Plant, part: Part, clash: Sequence[Pin]) -> str:
    kinds, cells = {pin.kind for pin in clash}, list(dict.fromkeys(pin.cell for pin in clash))
    assigned = [pin for pin in clash if pin.kind == "assign"]
    sizes = [pin.operators for pin in clash if pin.operators is not None]
    if kinds == {"assign"} and len(clash) > 1 and len({pin.operator for pin in clash}) == 1:
        who = plant.operator_by_code[str(clash[0].operator)].label
        moving = plant.move_at_breaks and all(pin.part_shift for pin in clash)
        return Sentence("pins_one_move" if moving else "pins_at_once", operator=who, cells=cells)
    if len(cells) == 1:
        cell, most = cells[0], min(sizes, default=len(part.workloads[cells[0]].ladder))
        if len(clash) == 2 and (kinds == {"assign", "forbid"} or len(sizes) == 2) and _opposed(part, clash):
            return Sentence("pins_opposed")
        if len(assigned) > most:
            return Sentence("pins_overfill", cell=cell, operators=most, pinned=len(assigned))
    return Sentence(
        "pins_lack_people" if part.partly_skilled.isdisjoint(cells) else "pins_lack_skills", cells=cells
    )


def _opposed(part: Part, clash: Sequence[Pin]) -> bool:
    """Two pins on one cell that contradict each other, as against together asking too much."""
    first, second = sorted(clash, key=lambda pin: pin.kind)
    if first.kind == "headcount":
        return first.operators != second.operators
    homes = [group.home for group in part.groups if group.people and group.people[0].code == first.operator]
    return first.operator == second.operator or second.from_cell in homes
