"""A plain CP-SAT model of a day, to set beside the planner's. It shares no code with the optimiser.

It is for plain shifts with no absences, in which people know all of a cell or none of it.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from time import monotonic
from typing import Any

from planner import Demand, Plant
from planner.domain.balance import Ladders

_PARTS = 10**6
"""Of a unit."""


@dataclass(frozen=True)
class Found:
    weighted_shortfall: int
    operators: int
    transfers: int
    proven: bool


def plan_with_cp_sat(plant: Plant, demand: Demand, ladders: Mapping[str, Ladders], limit_s: float) -> Found:
    """Shortfall, people and transfers in turn, on two cores. Each gets half of the time that is left."""
    from ortools.sat.python import cp_model

    deadline, model = monotonic() + limit_s, cp_model.CpModel()
    stretches = {
        shift.code: [one.net_ms for one in shift.stretches] if plant.move_at_breaks else [shift.net_ms]
        for shift in plant.shifts_on(demand.date)
    }
    heads, people, transfers = _people(model, plant, stretches)
    aims = [_shortfall(model, plant, demand, ladders, stretches, heads), people, transfers]
    solver, proven = cp_model.CpSolver(), True
    solver.parameters.num_workers = 2
    values = [0] * len(aims)
    for aim in aims:
        model.minimize(aim)
        solver.parameters.max_time_in_seconds = max(0.1, deadline - monotonic()) / (
            1 if aim is transfers else 2
        )
        status = solver.solve(model)
        proven &= status == cp_model.OPTIMAL
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            values = [solver.value(one) for one in aims]
            model.add(aim <= solver.value(aim))
            model.clear_hints()
            for index, value in enumerate(solver.response_proto.solution):
                model.add_hint(model.get_int_var_from_proto_index(index), value)
    return Found(values[0], values[1], values[2], proven)


def _people(
    model: Any, plant: Plant, stretches: Mapping[str, list[int]]
) -> tuple[Mapping[Any, Any], Any, Any]:
    """By cell, shift and stretch, those at work. Each stays, or starts, stops or moves at one break."""
    alike = Counter(
        (one.home, one.shift, tuple(c for c in (one.home, *plant.walks[one.home]) if one.skill(c) == "all"))
        for one in plant.operators
    )
    heads: dict[Any, Any] = defaultdict(int)
    people: Any = 0
    transfers: Any = 0
    for (home, shift, cells), size in alike.items():
        count, taken = len(stretches[str(shift)]), []
        days: list[tuple[str | None, ...]] = [(cell,) * count for cell in cells]
        for one, other, cut in product((*cells, None), (*cells, None), range(1, count)):
            days += [(one,) * cut + (other,) * (count - cut)] * (one != other)
        for day in days:
            taken.append(takers := model.new_int_var(0, size, ""))
            for stretch, cell in enumerate(day):
                heads[cell, shift, stretch] += takers
            worked = list(dict.fromkeys(filter(None, day)))
            transfers += takers * (len(worked) - (worked[0] == home))
        model.add(sum(taken) <= size)
        people += sum(taken)
    return heads, people, transfers


def _shortfall(
    model: Any,
    plant: Plant,
    demand: Demand,
    ladders: Mapping[str, Ladders],
    stretches: Mapping[str, list[int]],
    heads: Mapping[Any, Any],
) -> Any:
    weighted = 0
    for cell in plant.cells:
        ladder, due, made = ladders[cell.code].own[: cell.max_operators], demand.cells[cell.code].units, 0
        for shift, lengths in stretches.items():
            least = model.new_int_var(0, len(ladder), "")
            for stretch, net_ms in enumerate(lengths):
                sizes = [model.new_bool_var("") for _ in range(len(ladder) + 1)]
                model.add_exactly_one(sizes)
                model.add(sum(n * size for n, size in enumerate(sizes)) == heads[cell.code, shift, stretch])
                model.add_linear_constraint(heads[cell.code, shift, stretch] - least, 0, 1)
                for step, size in zip(ladder, sizes[1:], strict=True):
                    made += int(_PARTS * net_ms * Fraction(cell.efficiency) / step.cycle_ms) * size
        short = model.new_int_var(0, due, "")
        model.add(made + _PARTS * short >= _PARTS * due)
        weighted += cell.priority * short
    return weighted
