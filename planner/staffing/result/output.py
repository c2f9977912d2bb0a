"""By when a cell's runs make its demand, and what one person fewer or some overtime would change.

`runs` are those to come. The past is in the workload.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from planner.domain.plan import Run
from planner.staffing.problem.past import span_of
from planner.staffing.problem.workload import Workload

_MINUTE_MS = 60_000


def with_one_fewer(load: Workload, runs: Sequence[Run]) -> tuple[str, int, int] | None:
    """The shift whose largest crew best spares a person, with the capacity and shortfall that then result."""
    options, before = [], sum(load.made_before.values())
    for shift, made in (today := load.made_in(runs)).items():
        own = [run for run in runs if run.shift == shift]
        peak = max(run.operators for run in own)
        for run in (run for run in own if run.operators == peak):
            smaller = Fraction(run.net_ms * load.rates[peak - 1], load.scale)
            made += smaller - load.output(run.net_ms, run.cycle_ms)
        then = today | {shift: made}
        options.append((shift, floor(before + sum(then.values())), load.shortfall(then)))
    return min(options, key=lambda option: (option[2], -option[1]), default=None)


def finishing_moment(load: Workload, runs: Sequence[Run]) -> int | None:
    """When the last unit is made, demand tied to a shift included. None if some are never made."""
    points = [_point_of_unit(load, runs, load.demand.units, None)]
    points += [_point_of_unit(load, runs, units, shift) for shift, units in load.demand.by_shift.items()]
    if None in points or not any(points):
        return None
    return -(-load.clock.end_of(max(filter(None, points))) // 1000) * 1000


def _point_of_unit(load: Workload, runs: Sequence[Run], units: int, shift: str | None) -> int | None:
    left = units - sum(
        (made for code, made in load.made_before.items() if shift in (None, code)), Fraction(0)
    )
    if in_the_past := left <= 0:
        left, runs = Fraction(units), load.past
    for run in (run for run in runs if shift in (None, run.shift)):
        if left <= (made := load.output(run.net_ms, run.cycle_ms)):
            return span_of(load, run)[0] + ceil(left / made * run.net_ms)
        left -= made
    # A count can be ahead of what the plan's runs would have made.
    return load.now if in_the_past else None


def overtime_minutes(load: Workload, runs: Sequence[Run]) -> int:
    """The whole minutes that close the shortfall, each shift's tied demand by that shift's last crew.

    The rest falls to the day's last crew. Where there is no crew, the fastest one stands in.
    """
    made, fastest, runs = load.made_all_day(runs), load.ladder[-1].cycle_ms, [*load.past, *runs]
    last_cycle = {run.shift: run.cycle_ms for run in runs}
    minutes, total = 0, sum(made.values(), Fraction(0))
    for shift, units in load.demand.by_shift.items():
        a_minute = load.output(_MINUTE_MS, last_cycle.get(shift, fastest))
        extra = max(0, ceil((units - made.get(shift, 0)) / a_minute))
        minutes, total = minutes + extra, total + extra * a_minute
    a_minute = load.output(_MINUTE_MS, runs[-1].cycle_ms if runs else fastest)
    return minutes + max(0, ceil((load.demand.units - total) / a_minute))
