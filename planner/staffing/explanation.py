"""A cell's plan in plain sentences, and the same as numbers."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from math import floor

from planner.domain.calendar import local
from planner.domain.plan import Explanation, Run
from planner.domain.units import counted
from planner.staffing.output import finishing_time, made_in, overtime_minutes, with_one_fewer
from planner.staffing.phrases import told_apart
from planner.staffing.problem import Day
from planner.staffing.reasons import Cause
from planner.staffing.shortfall_text import cause_clause, overtime_sentence, remainder_sentences
from planner.staffing.workload import Workload

Times = Mapping[int | Fraction, str]


def takt_ms(load: Workload) -> Fraction | None:
    return None if load.stopped else Fraction(sum(shift.net_ms for shift in load.shifts), load.demand.units)


def explain(day: Day, load: Workload, runs: Sequence[Run], cause: Cause | None) -> Explanation:
    if load.code not in day.demand.cells:
        return Explanation((f"There is no forecast for {day.demand.date}, so the cell is not staffed.",))
    if not load.demand.units:
        return Explanation(("There is no demand, so the cell stops.",))
    made = made_in(load, runs)
    capacity, fewer = floor(sum(made.values())), with_one_fewer(load, runs)
    times = _times(load, runs)
    text = [*_crew_sentences(load, runs, capacity, times), *_fewer_sentence(day, load, runs, fewer)]
    one_fewer = fewer[1] if fewer else None
    if cause is None:
        finish = finishing_time(load, runs)
        finish = finish and local(finish, day.plant.zone)
        headroom = capacity - load.demand.units
        more = counted(headroom, "more unit") if headroom else "no more"
        text.append(f"The crew finishes at {finish:%H:%M} and could make {more}.")
        return Explanation(tuple(text), one_fewer, headroom, finish)

    minutes = overtime_minutes(load, runs)
    # A cell that is short for its bottleneck may make too little for a crew to be worth it, and have no run.
    slowest = load.line.bottleneck.total_ms
    why = cause_clause(day, load, cause, times.get(slowest) or told_apart([slowest])[slowest])
    text.append(f"Short by {counted(load.shortfall(made), 'unit')}: {why}.")
    text += [*remainder_sentences(load, cause), overtime_sentence(load, runs, minutes)]
    lacking = {code for _, codes in cause.gaps for code in codes} | {*cause.unknown}
    return Explanation(
        tuple(text),
        one_fewer,
        overtime_minutes=minutes,
        bottleneck_station=load.line.bottleneck.code if cause.reason == "bottleneck" else None,
        missing_skills=tuple(code for code in load.line.order if code in lacking),
        cause=f"{why[0].upper()}{why[1:]}.",
    )


def _times(load: Workload, runs: Sequence[Run]) -> Times:
    takt = takt_ms(load)
    paces = [] if takt is None else [takt, takt * load.efficiency]
    return told_apart([*paces, *(run.cycle_ms for run in runs)])


def _crew_sentences(load: Workload, runs: Sequence[Run], capacity: int, times: Times) -> Iterator[str]:
    if (takt := takt_ms(load)) is not None:
        pace = f"Demand of {load.demand.units:,} gives a takt of {times[takt]}"
        if load.efficiency < 1:
            percent = f"{float(load.efficiency) * 100:g} %"
            pace += f", or a cycle of {times[takt * load.efficiency]} at {percent} efficiency"
        yield f"{pace}."
    for shift, units in load.demand.by_shift.items():
        yield f"Shift {shift} must make {units:,} of them."
    if runs:
        shifts = [
            ", then ".join(crew for crew, _ in groupby(_crew(run, times) for run in own))
            + (f" in shift {shift}" if len(load.shifts) > 1 else "")
            for shift, own in groupby(runs, key=lambda run: run.shift)
        ]
        yield f"With {' and '.join(shifts)}, the capacity is {capacity:,}."
    if not all(run.standard for run in runs):
        yield "The routes differ from the standard work, to fit what the crew is qualified for."


def _crew(run: Run, times: Times) -> str:
    return f"{counted(run.operators, 'operator')} at a cycle of {times[run.cycle_ms]}"


def _fewer_sentence(
    day: Day, load: Workload, runs: Sequence[Run], fewer: tuple[str, int, int] | None
) -> Iterator[str]:
    if fewer is None:
        return
    shift, capacity, shortfall = fewer
    where = f" in shift {shift}" if len(load.shifts) > 1 else ""
    sentence = f"With one fewer{where} it would be {capacity:,}"
    partly = any(_partly_qualified(day, load, run) for run in runs)
    if shortfall > load.shortfall(made_in(load, runs)):
        # The figure is the ladder's, which those who are left may not be qualified to reach.
        yield f"{sentence}{' at best' if partly and capacity else ''}, {shortfall:,} short."
    elif any(pin.cell == load.code and pin.kind != "forbid" for part in day.parts for pin in part.pins):
        yield f"{sentence}, which would do as well, but a pin holds the crew."
    elif partly:
        yield f"{sentence}, but that takes people who are qualified for longer routes."
    else:
        yield f"{sentence}, which would do as well."


def _partly_qualified(day: Day, load: Workload, run: Run) -> bool:
    people = (day.plant.operator_by_code[one.operator] for one in run.assignments if one.operator)
    return not all(one.qualified(load.code, code) for one in people for code in load.line.order)
