"""What a cell's runs make, by when, and what one person fewer or some overtime would change."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from math import ceil, floor

from planner.domain.plan import Run
from planner.staffing.problem.workload import Workload

_MINUTE_MS = 60_000


def made_in(load: Workload, runs: Sequence[Run]) -> dict[str, Fraction]:
    """By shift."""
    made: dict[str, Fraction] = defaultdict(Fraction)
    for run in runs:
        made[run.shift] += load.output(run.net_ms, run.cycle_ms)
    return dict(made)


def with_one_fewer(load: Workload, runs: Sequence[Run]) -> tuple[str, int, int] | None:
    """The shift whose largest crew best spares a person, with the capacity and shortfall that then result."""
    options = []
    for shift, made in (today := made_in(load, runs)).items():
        own = [run for run in runs if run.shift == shift]
        peak = max(run.operators for run in own)
        for run in (run for run in own if run.operators == peak):
            smaller = Fraction(run.net_ms * load.rates[peak - 1], load.scale)
            made += smaller - load.output(run.net_ms, run.cycle_ms)
        then = today | {shift: made}
        options.append((shift, floor(sum(then.values())), load.shortfall(then)))
    return min(options, key=lambda option: (option[2], -option[1]), default=None)


def finishing_time(load: Workload, runs: Sequence[Run]) -> datetime | None:
    """When the last unit is made, demand tied to a shift included. None if some are never made."""
    moments = [_time_of_unit(load, runs, load.demand.units)]
    for shift, units in load.demand.by_shift.items():
        moments.append(_time_of_unit(load, [run for run in runs if run.shift == shift], units))
    return None if None in moments else max(moment for moment in moments if moment)


def _time_of_unit(load: Workload, runs: Sequence[Run], units: int) -> datetime | None:
    left = Fraction(units)
    for run in runs:
        stretches = next(shift.stretches for shift in load.shifts if shift.code == run.shift)
        for stretch in (one for one in stretches if run.start <= one.start < run.end):
            if left <= (made := load.output(stretch.net_ms, run.cycle_ms)):
                return stretch.start + timedelta(seconds=ceil(left / made * stretch.net_ms / 1000))
            left -= made
    return None


def overtime_minutes(load: Workload, runs: Sequence[Run]) -> int:
    """The whole minutes that close the shortfall, each shift's tied demand by that shift's last crew.

    The rest falls to the day's last crew. Where there is no crew, the fastest one stands in.
    """
    made, fastest = made_in(load, runs), load.ladder[-1].cycle_ms
    last_cycle = {run.shift: run.cycle_ms for run in runs}
    minutes, total = 0, sum(made.values(), Fraction(0))
    for shift, units in load.demand.by_shift.items():
        a_minute = load.output(_MINUTE_MS, last_cycle.get(shift, fastest))
        extra = max(0, ceil((units - made.get(shift, 0)) / a_minute))
        minutes, total = minutes + extra, total + extra * a_minute
    a_minute = load.output(_MINUTE_MS, runs[-1].cycle_ms if runs else fastest)
    return minutes + max(0, ceil((load.demand.units - total) / a_minute))
