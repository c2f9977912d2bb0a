"""By when a cell's runs make its demand, and what one person fewer or some overtime would change.

`runs` are those to come. The past is in the workload.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor

from planner.domain.plan import Run
from planner.staffing.problem.past import span_of
from planner.staffing.problem.workload import Workload

_MINUTE_MS = 60_000


def with_crews(load: Workload, runs: Sequence[Run], heads: Sequence[int]) -> tuple[int, int]:
    """The capacity and the shortfall if the runs had so many people, at the ladder's pace if changed."""
    changed = [
        run
        if count == run.operators
        else replace(run, cycle_ms=load.standard_ms(span_of(load, run)[0], count))
        for run, count in zip(runs, heads, strict=True)
        if count
    ]
    made = load.made_in(load.with_setup(changed))
    return floor(sum(load.with_the_past(made).values())), load.shortfall(made)


def with_one_fewer(load: Workload, runs: Sequence[Run]) -> tuple[str, int, int] | None:
    """The shift whose largest crew best spares a person, with the capacity and shortfall that then result."""
    options = []
    for shift in dict.fromkeys(run.shift for run in runs):
        peak = max(run.operators for run in runs if run.shift == shift)
        heads = [run.operators - ((run.shift, run.operators) == (shift, peak)) for run in runs]
        options.append((shift, *with_crews(load, runs, heads)))
    return min(options, key=lambda option: (option[2], -option[1]), default=None)


def finishing_moment(load: Workload, runs: Sequence[Run]) -> int | None:
    """When the last unit is made, demand tied to a shift included. None if some are never made."""
    points = [_point_of_unit(load, runs, load.demand.units, None)]
    points += [_point_of_unit(load, runs, units, shift) for shift, units in load.demand.by_shift.items()]
    if None in points or not any(points) or (load.reach or load.demand.units) < load.demand.units:
        return None
    return -(-load.clock.end_of(max(filter(None, points))) // 1000) * 1000


def _point_of_unit(load: Workload, runs: Sequence[Run], units: int, shift: str | None) -> int | None:
    left = units - sum(
        (made for code, made in load.made_before.items() if shift in (None, code)), Fraction(0)
    )
    if in_the_past := left <= 0:
        left, runs = Fraction(units), load.past
    for run in (run for run in runs if shift in (None, run.shift)):
        making_ms = run.net_ms - run.setup_ms
        if (made := load.output(making_ms, run.cycle_ms)) and left <= made:
            return span_of(load, run)[0] + run.setup_ms + ceil(left / made * making_ms)
        left -= made
    # A count can be ahead of what the plan's runs would have made.
    return load.now if in_the_past else None


def overtime(load: Workload, runs: Sequence[Run], all_setups_ms: int) -> dict[str, int] | None:
    """By shift, the whole minutes that close the shortfall: its tied demand, and the rest in the day's last.

    None where that takes a shift which ends with no crew to keep on.
    """
    made, runs = load.made_all_day(runs), [*load.past, *runs]
    ends = {hold.shift: hold.end for hold in load.clock.holds}
    last_crews = {run.shift: run for run in runs if span_of(load, run)[1] == ends[run.shift]}
    minutes, total = dict[str, int](), sum(made.values(), Fraction(0))
    setup_ms = max(0, all_setups_ms - sum(run.setup_ms for run in runs))
    tied = [(shift, units - made.get(shift, 0)) for shift, units in load.demand.by_shift.items()]
    for shift, lacking in (*tied, (next(reversed(last_crews), ""), None)):
        if (units := load.demand.units - total if lacking is None else lacking) > 0:
            if shift not in last_crews:
                return None
            a_ms = load.output(1, last_crews[shift].cycle_ms)
            extra = ceil((units / a_ms + setup_ms) / _MINUTE_MS)
            minutes[shift] = minutes.get(shift, 0) + extra
            total, setup_ms = total + (extra * _MINUTE_MS - setup_ms) * a_ms, 0
    return minutes
