"""Why a cell has its crew, as sentences and as numbers."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import groupby
from math import floor

from planner.domain.demand import cell_use
from planner.domain.plan import Explanation, Run
from planner.domain.plant import Plant
from planner.domain.stock import units
from planner.domain.units import plain
from planner.staffing.problem.clock import time_of
from planner.staffing.problem.parts import Day
from planner.staffing.problem.workload import Workload
from planner.staffing.result.causes import Cause
from planner.staffing.result.crews import all_runs
from planner.staffing.result.output import finishing_moment, overtime_minutes, with_one_fewer
from planner.wording import Sentence, told_apart


def explain(day: Day, load: Workload, runs: Sequence[Run], cause: Cause | None) -> Explanation:
    """`runs` are those to come."""
    if load.code not in day.demand.cells:
        return Explanation((Sentence("not_staffed", date=str(day.demand.date)),))
    books = load.demand.books
    if not load.demand.units and cause is None:
        return Explanation((Sentence("from_stock" if books and books.due else "no_demand"),))
    capacity, fewer = floor(sum(load.made_all_day(runs).values())), with_one_fewer(load, runs)
    text = [*_target(load), *_crew_sentences(load, all_runs(load, runs), capacity), *_entered(load)]
    text += [_fewer(day, load, runs, *fewer)] if fewer else []
    one_fewer, headroom = fewer[1] if fewer else None, capacity - load.demand.units
    if cause is None:
        if (moment := finishing_moment(load, runs)) is None:
            return Explanation(
                (*text, *[Sentence("behind_target", count=-headroom)] * (headroom < 0)), one_fewer
            )
        finish = time_of(moment, day.plant.zone)
        text.append(
            Sentence("finishes" if headroom else "finishes_just", time=f"{finish:%H:%M}", count=headroom)
        )
        return Explanation(tuple(text), one_fewer, headroom, finish)

    # Overtime is for what is owed, and not for building ahead.
    load = load.as_owed
    minutes = overtime_minutes(load, runs)
    text += [Sentence("short", count=load.shortfall(load.made_in(runs)), cause=cause.told), *cause.besides]
    return Explanation(
        (*text, _overtime(load, runs, minutes)),
        one_fewer,
        overtime_minutes=minutes,
        bottleneck_station=load.line.bottleneck.code if cause.reason == "bottleneck" else None,
        missing_skills=tuple(code for code in load.line.order if code in cause.missing_skills),
        cause=cause.told,
    )


def _target(load: Workload) -> Iterator[str]:
    if (books := load.demand.books) and (books.due != load.demand.units or books.needed != books.due):
        yield Sentence("due", count=books.due or 0)
        for code, count in (
            ("owed", units(books.opening.backlog) - units(books.left.backlog)),
            ("stock_used", units(books.opening.stock) - units(books.left.stock)),
            ("built_ahead", max(0, load.demand.units - books.needed)),
        ):
            yield from [Sentence(code, count=count)] * bool(count)
    if counted := load.demand.counted:
        yield Sentence("counted", count=counted.made, time=f"{counted.at:%H:%M}")


def _crew_sentences(load: Workload, runs: Sequence[Run], capacity: int) -> Iterator[str]:
    what = "target_" if load.demand.books and load.demand.books.due != load.demand.units else ""
    times = load.times_told_apart(run.cycle_ms for run in runs)
    if (takt := load.takt_ms) is not None and load.efficiency < 1:
        pace = {"cycle": times[takt * load.efficiency], "percent": plain(load.cell.efficiency * 100)}
        yield Sentence(f"{what}takt_at_efficiency", demand=load.demand.units, takt=times[takt], **pace)
    elif takt is not None:
        yield Sentence(f"{what}takt", demand=load.demand.units, takt=times[takt])
    for shift, tied in load.demand.by_shift.items():
        yield Sentence("tied", shift=shift, units=tied)
    shifts = []
    for shift, own in groupby(runs, key=lambda run: run.shift):
        sizes = groupby((run.operators, times[run.cycle_ms]) for run in own)
        crews = [Sentence("crew", count=count, cycle=cycle) for (count, cycle), _ in sizes]
        shifts.append(
            Sentence("crews_in_shift" if _several_shifts(load) else "crews", crews=crews, shift=shift)
        )
    if shifts:
        yield Sentence("capacity", shifts=shifts, capacity=capacity)
    if not all(run.standard for run in runs):
        yield Sentence("other_routes")


def _several_shifts(load: Workload) -> bool:
    return len({hold.shift for hold in load.clock.holds}) > 1


def _entered(load: Workload) -> Iterator[str]:
    for spell in load.clock.spells:
        if spell.overtime_from:
            minutes = (spell.end - max(spell.start, spell.overtime_from)) // timedelta(minutes=1)
            yield Sentence("overtime_entered", count=minutes, shift=spell.code)


def _fewer(day: Day, load: Workload, runs: Sequence[Run], shift: str, capacity: int, short: int) -> str:
    people = {one.operator for run in runs for one in run.assignments if one.operator}
    partly = not all(
        day.plant.operator_by_code[one].qualified(load.code, s) for one in people for s in load.line.order
    )
    if short > load.shortfall(load.made_in(runs)):
        # The figure is the ladder's, which those who are left may not be qualified to reach.
        code = "fewer_is_short_at_best" if partly and capacity else "fewer_is_short"
    elif any(pin.cell == load.code and pin.kind != "forbid" for part in day.parts for pin in part.pins):
        code = "fewer_but_pinned"
    else:
        code = "fewer_but_skills" if partly else "fewer_would_do"
    fewer = Sentence("one_fewer_in_shift" if _several_shifts(load) else "one_fewer", shift=shift)
    return Sentence(code, fewer=fewer, capacity=capacity, short=short)


def _overtime(load: Workload, runs: Sequence[Run], minutes: int) -> str:
    """Names the crews that `overtime_minutes` counts on."""
    made, tied, runs = load.made_all_day(runs), load.demand.by_shift, [*load.past, *runs]
    behind: list[str | None] = [shift for shift, n in tied.items() if made.get(shift, 0) < n]
    if load.demand.units - sum(made.values()) > sum(max(0, n - made.get(s, 0)) for s, n in tied.items()):
        behind.append(runs[-1].shift if runs else None)
    staffed = list(dict.fromkeys(shift if shift in made else None for shift in behind))
    fastest = Sentence("crew_of", operators=load.rates.index(load.rates[-1]))
    crews = [Sentence("last_crew_of_shift", shift=shift) if shift else fastest for shift in staffed]
    if runs and staffed == [runs[-1].shift]:
        crews = [Sentence("last_crew")]
    room = timedelta(days=1) - sum((run.end - run.start for run in runs), timedelta())
    return Sentence(
        "overtime" if minutes <= room // timedelta(minutes=1) else "overtime_too_long",
        count=minutes,
        crews=crews,
    )


def mix_warnings(plant: Plant, load: Workload, runs: Sequence[Run]) -> Iterator[str]:
    """A cell is balanced for the day's average product, so one product alone can overload a route.

    Each gets one warning, about its worst route. A route that is slow for all is no mix problem.
    """
    if (takt := load.takt_ms) is None or load.line is load.cell.line:
        return
    routes = dict.fromkeys(one.route for run in runs for one in run.assignments)
    average = {station.code: station for station in load.line.stations}
    for product in load.demand.mix:
        use, over = cell_use(plant, load.cell, product), []
        for route in routes:
            stations = [use.at(load.cell.station_by_code[code]) for code in route.stations]
            own = max(route.walk_ms + sum(s.manual_ms for s in stations), *(s.total_ms for s in stations))
            usual = max(route.load_ms, *(average[code].total_ms for code in route.stations))
            if own > takt and own > usual:
                over.append((own, route.stations))
        if over:
            own, codes = max(over)
            item = Sentence("demand_by_cell") if product is None else Sentence("product", product=product)
            times = told_apart([own, takt])
            yield Sentence(
                "overload", item=item, load=times[own], stations=codes, takt=times[takt], count=len(over)
            )
