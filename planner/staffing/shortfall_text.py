"""A cell's shortfall in words: its cause, what would stay short all the same, and the overtime."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from planner.domain.plan import Run
from planner.domain.units import counted
from planner.staffing.output import made_in
from planner.staffing.phrases import listed
from planner.staffing.problem import Day
from planner.staffing.reasons import Cause
from planner.staffing.workload import Workload

_MOST_PEOPLE, _MOST_STATIONS = 5, 8


def cause_clause(day: Day, load: Workload, cause: Cause, bottleneck_time: str) -> str:
    if cause.reason == "closed":
        when = "the shift to which the demand is tied" if load.shifts else f"on {day.demand.date}"
        return f"the cell does not work {when}"
    if cause.reason == "bottleneck":
        station = load.line.bottleneck
        name = f" ({station.name})" if station.name else ""
        return f"station {station.code}{name} takes {bottleneck_time} a unit, whatever the crew"
    if cause.reason == "max_operators":
        return f"the cell takes at most {counted(len(load.ladder), 'operator')}"
    if cause.gaps:
        return f"it could make more, but {_gaps(day, load, cause)}"
    if cause.reason == "pinned":
        return "a pin fixes its crew" if cause.shifts else "without the pins it would make more"
    # People may well be spare in a shift where they would add nothing.
    when = f" in shift {' or '.join(cause.shifts)}" if 0 < len(cause.shifts) < len(day.shifts) else ""
    if cause.unknown:
        what = _stations(load, cause.unknown)
        return f"nobody in the cell or its neighbours{when} is qualified for {what}"
    return f"too few qualified people can be spared in the cell and its neighbours{when}"


def _stations(load: Workload, codes: Sequence[str]) -> str:
    whole = len(codes) == len(load.line.stations) > 1
    return "any of its stations" if whole else listed(codes, _MOST_STATIONS)


def _gaps(day: Day, load: Workload, cause: Cause) -> str:
    told = [
        f"{day.plant.operator_by_code[code].label} is not qualified for {_stations(load, stations)}"
        for code, stations in cause.gaps[:_MOST_PEOPLE]
    ]
    if others := len(cause.gaps) - len(told):
        told.append(f"stations are also missing for {counted(others, 'other operator')}")
    return "; ".join(told)


def remainder_sentences(load: Workload, cause: Cause) -> Iterator[str]:
    """Lest the reader take the cause for the only one."""
    if cause.short_if_qualified > load.least_shortfall:
        units = counted(cause.short_if_qualified, "unit")
        yield f"Were all who can be spared qualified, they would still leave {units} short."
    if cause.reason in ("staff", "skills", "pinned") and load.least_shortfall:
        yield f"Even the largest crew would leave {counted(load.least_shortfall, 'unit')} short."


def overtime_sentence(load: Workload, runs: Sequence[Run], minutes: int) -> str:
    """Names the crews that `overtime_minutes` counts on."""
    made, fastest = made_in(load, runs), f"a crew of {load.rates.index(load.rates[-1])}"
    behind = [shift for shift, units in load.demand.by_shift.items() if made.get(shift, 0) < units]
    crews = [f"the last crew of shift {shift}" if shift in made else fastest for shift in behind]
    tied_only = load.demand.units - sum(made.values()) <= sum(
        load.demand.by_shift[shift] - made.get(shift, 0) for shift in behind
    )
    if not tied_only:
        crews.append(fastest if not runs else f"the last crew of shift {runs[-1].shift}")
    if runs and set(crews) == {f"the last crew of shift {runs[-1].shift}"}:
        crews = ["the last crew"]
    overtime = f"{counted(minutes, 'minute')} of overtime by {' and '.join(dict.fromkeys(crews))}"
    worked = sum((run.end - run.start for run in runs), timedelta())
    if minutes > (timedelta(days=1) - worked) // timedelta(minutes=1):
        return f"It would take {overtime}, which is more than the day has left."
    return f"{overtime} would close it."
