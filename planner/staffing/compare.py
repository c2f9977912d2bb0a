"""Two plans side by side: who moves, and which cells change."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from planner.domain.comparison import (
    CellChange,
    CellFigures,
    Comparison,
    CrewSize,
    PersonChange,
    Stint,
    Totals,
)
from planner.domain.plan import CellPlan, Plan
from planner.wording import Sentence, told_apart


def compare_plans(before: Plan, after: Plan) -> Comparison:
    old, new = _stints(before), _stints(after)
    names = {
        one.operator: one.name
        for plan in (before, after)
        for cell in plan.cells
        for run in cell.runs
        for one in run.assignments
    }
    idle_before, idle_after = _idle(before), _idle(after)
    people, rerouted = [], []
    for code in sorted(old.keys() | new.keys()):
        was, now = old.get(code, ()), new.get(code, ())
        if _places(was) != _places(now):
            ends = _where(was, idle_before.get(code)), _where(now, idle_after.get(code))
            text = Sentence("becomes", before=ends[0], after=ends[1])
            people.append(PersonChange(code, names[code], was, now, idle_after.get(code) == "absent", text))
        elif was != now:
            text = Sentence("becomes", before=_routes(was), after=_routes(now))
            rerouted.append(PersonChange(code, names[code], was, now, False, text))
    return Comparison(_totals(before), _totals(after), tuple(people), tuple(rerouted), _cells(before, after))


def _idle(plan: Plan) -> dict[str, str]:
    """By operator, the sentence for why they have no route."""
    return {one.operator: "spare" for one in plan.spare} | {one.operator: "absent" for one in plan.absent}


def _stints(plan: Plan) -> dict[str, tuple[Stint, ...]]:
    found = defaultdict(list)
    for cell in plan.cells:
        for run in cell.runs:
            for one in run.assignments:
                if one.operator is not None:
                    parts = one.sharing.parts if one.sharing else 1
                    stint = Stint(cell.cell, run.shift, run.start, run.end, one.route.stations, parts)
                    found[one.operator].append(stint)
    return {code: _joined(sorted(stints, key=lambda s: s.start)) for code, stints in found.items()}


def _joined(stints: Sequence[Stint]) -> tuple[Stint, ...]:
    """A run also ends when someone else comes or goes, which is no change for those who stay.

    Someone who works two cells at once stays in each.
    """
    joined: list[Stint] = []
    for stint in stints:
        last = max((index for index, one in enumerate(joined) if one.cell == stint.cell), default=None)
        if last is not None and _goes_on(joined[last], stint, joined[last + 1 :]):
            joined[last] = replace(joined[last], end=stint.end)
        else:
            joined.append(stint)
    return tuple(joined)


def _goes_on(first: Stint, then: Stint, between: Sequence[Stint]) -> bool:
    return (first.stations, first.parts) == (then.stations, then.parts) and all(
        other.start < first.end for other in between
    )


def _places(stints: Sequence[Stint]) -> tuple[Stint, ...]:
    return _joined([replace(stint, stations=(), parts=1) for stint in stints])


def _where(stints: Sequence[Stint], idle: str | None) -> str:
    def told(s: Stint) -> Sentence:
        return Sentence("place", cell=s.cell, start=f"{s.start:%H:%M}", end=f"{s.end:%H:%M}")

    return _in_turn(_places(stints), told) if stints else Sentence(idle or "not_at_work")


def _routes(stints: Sequence[Stint]) -> str:
    def told(s: Stint) -> Sentence:
        if s.parts > 1:
            return Sentence("route_parts", cell=s.cell, stations=s.stations, count=s.parts)
        return Sentence("route", cell=s.cell, stations=s.stations)

    return _in_turn(stints, told)


def _in_turn(stints: Sequence[Stint], told: Callable[[Stint], Sentence]) -> Sentence:
    together = (list(map(told, own)) for _, own in groupby(stints, key=lambda stint: stint.start))
    return Sentence("in_turn", stints=[Sentence("at_once", stints=own) for own in together])


def _cells(before: Plan, after: Plan) -> tuple[CellChange, ...]:
    old, new = ({cell.cell: _figures(cell) for cell in plan.cells} for plan in (before, after))
    names = {cell.cell: cell.name for cell in (*before.cells, *after.cells)}
    return tuple(
        CellChange(code, name, old.get(code), new.get(code), _cell_text(old.get(code), new.get(code)))
        for code, name in names.items()
        if old.get(code) != new.get(code)
    )


def _figures(cell: CellPlan) -> CellFigures:
    crews: list[CrewSize] = []
    for run in cell.runs:
        crew = CrewSize(run.shift, run.start, run.end, run.operators, run.cycle_ms)
        if crews and replace(crews[-1], start=run.start, end=run.end) == crew:
            crews[-1] = replace(crews[-1], end=run.end)
        else:
            crews.append(crew)
    books = cell.target, cell.stock, cell.backlog
    return CellFigures(cell.demand, cell.capacity, cell.shortfall, cell.reason, tuple(crews), *books)


def _cell_text(old: CellFigures | None, new: CellFigures | None) -> str:
    if old is None or new is None:
        return Sentence("new_cell" if old is None else "cell_removed")
    times = told_apart(crew.cycle_ms for crew in (*old.crews, *new.crews))
    was, now = _described(old, times), _described(new, times)
    if (old.target, new.target) == (old.demand, new.demand):
        del was["target_changes"]
    changes = [Sentence(code, before=was[code], after=now[code]) for code in was if was[code] != now[code]]
    return Sentence("changes", changes=changes) if changes else Sentence("other_times")


def _described(figures: CellFigures, times: Mapping[int | Fraction, str]) -> dict[str, object]:
    none, short = [Sentence("none")], "units_for_reason" if figures.reason else "units"
    return {
        "demand_changes": figures.demand,
        "target_changes": figures.target,
        "stock_changes": figures.stock,
        "backlog_changes": figures.backlog,
        "crew_changes": [f"{crew.operators} {crew.shift}" for crew in figures.crews] or none,
        "cycle_changes": [Sentence("seconds", time=times[crew.cycle_ms]) for crew in figures.crews] or none,
        "capacity_changes": figures.capacity,
        "short_changes": Sentence(short, units=figures.shortfall, reason=figures.reason),
    }


def _totals(plan: Plan) -> Totals:
    return Totals(
        plan.date,
        sum(cell.demand for cell in plan.cells),
        plan.operators,
        plan.shortfall,
        plan.weighted_shortfall,
        len(plan.transfers),
        len(plan.spare),
    )
