"""Two plans side by side: who moves, and which cells change."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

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
from planner.staffing.phrases import told_apart


def compare_plans(before: Plan, after: Plan) -> Comparison:
    old, new = _stints(before), _stints(after)
    names = {
        one.operator: one.name
        for plan in (before, after)
        for cell in plan.cells
        for run in cell.runs
        for one in run.assignments
    }
    absent = {idle.operator for idle in after.absent}
    people, rerouted = [], []
    for code in sorted(old.keys() | new.keys()):
        was, now = old.get(code, ()), new.get(code, ())
        if _places(was) != _places(now):
            ends = _where(now) or ("absent" if code in absent else "not at work")
            text = f"{_where(was) or 'not at work'} → {ends}"
            people.append(PersonChange(code, names[code], was, now, code in absent, text))
        elif was != now:
            text = f"{_routes(was)} → {_routes(now)}"
            rerouted.append(PersonChange(code, names[code], was, now, False, text))
    return Comparison(_totals(before), _totals(after), tuple(people), tuple(rerouted), _cells(before, after))


def _stints(plan: Plan) -> dict[str, tuple[Stint, ...]]:
    found = defaultdict(list)
    for cell in plan.cells:
        for run in cell.runs:
            for one in run.assignments:
                if one.operator is not None:
                    stint = Stint(cell.cell, run.shift, run.start, run.end, one.route.stations)
                    found[one.operator].append(stint)
    return {code: _joined(sorted(stints, key=lambda s: s.start)) for code, stints in found.items()}


def _joined(stints: Sequence[Stint]) -> tuple[Stint, ...]:
    """A run also ends when someone else comes or goes, which is no change for those who stay."""
    joined: list[Stint] = []
    for stint in stints:
        if joined and (joined[-1].cell, joined[-1].stations) == (stint.cell, stint.stations):
            joined[-1] = replace(joined[-1], end=stint.end)
        else:
            joined.append(stint)
    return tuple(joined)


def _places(stints: Sequence[Stint]) -> tuple[Stint, ...]:
    return _joined([replace(stint, stations=()) for stint in stints])


def _where(stints: Sequence[Stint]) -> str:
    return ", then ".join(f"{s.cell} {s.start:%H:%M}–{s.end:%H:%M}" for s in _places(stints))


def _routes(stints: Sequence[Stint]) -> str:
    return ", then ".join(f"{stint.cell} ({' '.join(stint.stations)})" for stint in stints)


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
    return CellFigures(cell.demand, cell.capacity, cell.shortfall, cell.reason, tuple(crews))


def _cell_text(old: CellFigures | None, new: CellFigures | None) -> str:
    if old is None or new is None:
        return "new cell" if old is None else "cell removed"
    times = told_apart(crew.cycle_ms for crew in (*old.crews, *new.crews))
    was, now = _described(old, times), _described(new, times)
    changes = [f"{label} {was[label]} → {now[label]}" for label in was if was[label] != now[label]]
    return "; ".join(changes) or "the same crews at other times"


def _described(figures: CellFigures, times: Mapping[int | Fraction, str]) -> dict[str, str]:
    return {
        "demand": f"{figures.demand:,}",
        "crew": ", ".join(f"{crew.operators} {crew.shift}" for crew in figures.crews) or "none",
        "cycle": ", ".join(times[crew.cycle_ms] for crew in figures.crews) or "none",
        "capacity": f"{figures.capacity:,}",
        "short": f"{figures.shortfall:,}" + (f" ({figures.reason})" if figures.reason else ""),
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
