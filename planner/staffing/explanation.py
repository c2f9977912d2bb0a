"""A cell's plan in plain sentences, and the same as numbers."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from math import floor

from planner.domain.calendar import local
from planner.domain.plan import Explanation, Run
from planner.domain.units import seconds
from planner.staffing.output import finishing_time, made_in, overtime_minutes, with_one_fewer
from planner.staffing.problem import Day
from planner.staffing.reasons import Cause
from planner.staffing.workload import Workload


def takt_ms(load: Workload) -> Fraction | None:
    return None if load.stopped else Fraction(sum(shift.net_ms for shift in load.shifts), load.demand.units)


def explain(day: Day, load: Workload, runs: Sequence[Run], cause: Cause | None) -> Explanation:
    if load.code not in day.demand.cells:
        return Explanation((f"There is no forecast for {day.demand.date}, so the cell is not staffed.",))
    if not load.demand.units:
        return Explanation(("There is no demand, so the cell stops.",))
    made = made_in(load, runs)
    capacity, fewer = floor(sum(made.values())), with_one_fewer(load, runs)
    text = [*_crew_sentences(load, runs, capacity), *_fewer_sentence(day, load, runs, fewer)]
    one_fewer = fewer[1] if fewer else None
    if cause is None:
        finish = finishing_time(load, runs)
        finish = finish and local(finish, day.plant.zone)
        headroom = capacity - load.demand.units
        more = _count(headroom, "more unit") if headroom else "no more"
        text.append(f"The crew finishes at {finish:%H:%M} and could make {more}.")
        return Explanation(tuple(text), one_fewer, headroom, finish)

    minutes = overtime_minutes(load, runs)
    text.append(f"Short by {_count(load.shortfall(made), 'unit')}: {_why(day, load, cause)}.")
    if cause.reason not in ("closed", "bottleneck", "max_operators") and load.least_shortfall:
        text.append(f"Even the largest crew would leave {_count(load.least_shortfall, 'unit')} short.")
    crew = "the last crew" if runs else f"a crew of {_fastest_crew(load)}"
    text.append(f"{_count(minutes, 'minute')} of overtime by {crew} would close it.")
    lacking = {code for _, codes in cause.gaps for code in codes}
    return Explanation(
        tuple(text),
        one_fewer,
        overtime_minutes=minutes,
        bottleneck_station=load.line.bottleneck.code if cause.reason == "bottleneck" else None,
        missing_skills=tuple(code for code in load.line.order if code in lacking),
    )


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _fastest_crew(load: Workload) -> int:
    return load.rates.index(load.rates[-1])


def _crew_sentences(load: Workload, runs: Sequence[Run], capacity: int) -> Iterator[str]:
    if (takt := takt_ms(load)) is not None:
        pace = f"Demand of {load.demand.units:,} gives a takt of {seconds(takt)} s"
        if load.efficiency < 1:
            percent = f"{float(load.efficiency) * 100:g} %"
            pace += f", or a cycle of {seconds(floor(takt * load.efficiency))} s at {percent} efficiency"
        yield f"{pace}."
    for shift, units in load.demand.by_shift.items():
        yield f"Shift {shift} must make {units:,} of them."
    if runs:
        shifts = [
            ", then ".join(_crew(*size) for size, _ in groupby(own, key=lambda r: (r.operators, r.cycle_ms)))
            + (f" in shift {shift}" if len(load.shifts) > 1 else "")
            for shift, own in groupby(runs, key=lambda run: run.shift)
        ]
        yield f"With {' and '.join(shifts)}, the capacity is {capacity:,}."
    if not all(run.standard for run in runs):
        yield "The routes differ from the standard work, to fit what the crew is qualified for."


def _crew(operators: int, cycle_ms: int) -> str:
    return f"{_count(operators, 'operator')} at a cycle of {seconds(cycle_ms)} s"


def _fewer_sentence(
    day: Day, load: Workload, runs: Sequence[Run], fewer: tuple[str, int, int] | None
) -> Iterator[str]:
    if fewer is None:
        return
    shift, capacity, shortfall = fewer
    where = f" in shift {shift}" if len(load.shifts) > 1 else ""
    sentence = f"With one fewer{where} it would be {capacity:,}"
    if shortfall > load.shortfall(made_in(load, runs)):
        yield f"{sentence}, {shortfall:,} short."
    elif any(pin.cell == load.code and pin.kind != "forbid" for part in day.parts for pin in part.pins):
        yield f"{sentence}, which would do as well, but a pin holds the crew."
    elif not all(run.standard for run in runs) or any(_partly_qualified(day, load, run) for run in runs):
        yield f"{sentence}, but that takes people who are qualified for longer routes."
    else:
        yield f"{sentence}, which would do as well."


def _partly_qualified(day: Day, load: Workload, run: Run) -> bool:
    people = (day.plant.operator_by_code[one.operator] for one in run.assignments if one.operator)
    return not all(one.qualified(load.code, code) for one in people for code in load.line.order)


def _why(day: Day, load: Workload, cause: Cause) -> str:
    if cause.reason == "closed":
        when = "the shift to which the demand is tied" if load.shifts else f"on {day.demand.date}"
        return f"the cell does not work {when}"
    if cause.reason == "bottleneck":
        station = load.line.bottleneck
        name = f" ({station.name})" if station.name else ""
        return f"station {station.code}{name} takes {seconds(station.total_ms)} s a unit, whatever the crew"
    if cause.reason == "max_operators":
        return f"the cell takes at most {_count(len(load.ladder), 'operator')}"
    if cause.reason == "skills":
        gaps = "; ".join(
            f"{operator} is not qualified for {', '.join(codes)}" for operator, codes in cause.gaps
        )
        return f"there are people who could help, but {gaps}"
    if cause.reason == "pinned":
        return "without the pins it would make more"
    return "too few people can be spared in the cell and its neighbours"
