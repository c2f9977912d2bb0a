"""The published plan, laid on the periods of the day as it now stands."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from planner.domain.plan import Plan, Run
from planner.domain.roster import Operator
from planner.staffing.problem.parts import Period, Slot
from planner.staffing.problem.tours import Places

GONE: Places = ()
"""An assignment that cannot be kept, such as one in a shift that is no longer the operator's."""


def published_places(
    plan: Plan, present: Sequence[Operator], periods: Mapping[str, Sequence[Period]]
) -> dict[str, Places]:
    worked = defaultdict(list)
    for cell in plan.cells:
        for run in cell.runs:
            for one in run.assignments:
                worked[one.operator].append((cell.cell, run))
    return {one.code: _places(one.shift, worked[one.code], periods[one.shift]) for one in present}


def _places(shift: str, worked: Sequence[tuple[str, Run]], periods: Sequence[Period]) -> Places:
    places: list[str | None] = [None] * len(periods)
    for cell, run in worked:
        covered = list(_covered(run, periods)) if run.shift == shift else []
        if not covered or any(places[period] not in (None, cell) for period in covered):
            return GONE
        for period in covered:
            places[period] = cell
    return tuple(places)


def published_heads(plan: Plan, periods: Mapping[str, Sequence[Period]]) -> dict[Slot, int]:
    return {
        Slot(cell.cell, run.shift, period): run.operators
        for cell in plan.cells
        for run in cell.runs
        for period in _covered(run, periods.get(run.shift, ()))
    }


def published_routes(plan: Plan) -> dict[tuple[str, str], list[tuple[Run, tuple[str, ...]]]]:
    """By operator and cell, the stations that they have in each run."""
    routes = defaultdict(list)
    for cell in plan.cells:
        for run in cell.runs:
            for one in run.assignments:
                if one.operator is not None:
                    routes[one.operator, cell.cell].append((run, one.route.stations))
    return routes


def _covered(run: Run, periods: Sequence[Period]) -> Iterator[int]:
    return (index for index, one in enumerate(periods) if run.start < one.end and one.start < run.end)
