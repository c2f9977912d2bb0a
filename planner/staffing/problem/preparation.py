"""From the plant and a date's input to the parts that are solved."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import pairwise

import networkx as nx

from planner.balancing.ladder import ladder, ladder_height
from planner.domain.balance import Ladder
from planner.domain.cell import Cell
from planner.domain.demand import CellDemand, mixed_line
from planner.domain.errors import InputError
from planner.domain.line import Line
from planner.domain.plan import Run
from planner.domain.plant import Plant
from planner.domain.presence import Presence, presence_on
from planner.domain.running import spells
from planner.domain.timesheet import Timesheet, overtime_dates_before
from planner.staffing.budget import Budget
from planner.staffing.effort import EFFORT
from planner.staffing.problem.clock import Clock, moment_of
from planner.staffing.problem.groups import Grouping
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import Day, DayInput, Group, Part, Slot
from planner.staffing.problem.past import past_runs, span_of
from planner.staffing.problem.pins import is_spent, why_void
from planner.staffing.problem.products import mix_left, setting_up
from planner.staffing.problem.walks import Walks
from planner.staffing.problem.workload import Workload
from planner.wording import say


def prepare_day(plant: Plant, given: DayInput) -> Day:
    day, published = given.demand.date, given.published
    if given.replan_from and (
        given.replan_from.utcoffset() is None or not published or published.date != day
    ):
        raise InputError.at(
            "from",
            say(
                "takes a time with its zone, and the published plan of {day:date} to keep until then", day=day
            ),
        )
    earlier = overtime_dates_before(plant, day)
    worked = {one.date: one.overtime for one in given.history if one.date in earlier} if earlier else {}
    stayers = (timesheet := Timesheet(plant, worked)).stayers(day)
    trained, plant = plant.operator_by_code, plant.as_on(day)
    presence, walks = presence_on(plant, day), Walks(plant)
    loads = _workloads(plant, given, presence, walks)
    for one in stayers:
        load = loads[one.cell]
        leaving = {code: load.clock.at(moment_of(at)) for code, (at, _) in one.leaving.items()}
        loads[one.cell] = replace(load, leaving={**load.leaving, **leaving})
    for code, load in loads.items():
        if load.clock.overtime:
            loads[code] = _ending_with_its_crew(plant, load, presence, walks)
    pins = [pin for pin in given.pins if pin.date == day and not is_spent(pin, given, loads, presence)]
    grouping = Grouping(plant, given, loads, walks)
    pinned = {pin.operator for pin in pins}
    groups = list(grouping.named(presence, pinned) if plant.operators else grouping.counted())
    causes = {pin: why_void(pin, plant, loads, presence, groups) for pin in pins}
    live = [pin for pin, cause in causes.items() if cause is None]
    heads = None
    if published and not plant.operators:
        runs = {one.cell: one.runs for one in published.cells}
        heads = {code: list(_heads(plant, load, runs.get(code, ()))) for code, load in loads.items()}
    parts = tuple(
        Part(own, members, walks, tuple(pin for pin in live if pin.cell in own), heads)
        for own, members in _independent(loads, groups)
    )
    void = {pin: cause for pin, cause in causes.items() if cause is not None}
    displaced = frozenset(grouping.displaced)
    return Day(
        plant, given, loads, presence, walks, parts, void, displaced, heads, trained, timesheet, stayers
    )


def _ending_with_its_crew(
    plant: Plant, load: Workload, presence: Mapping[str, Presence], walks: Walks
) -> Workload:
    """Overtime ends for all once those who can stay no longer know every station.

    Otherwise the rest would have to stay in a cell that cannot run, and so could not work its shift either.
    """
    near, leaving = walks.around(load.code), dict(load.leaving)
    people = [one for one in plant.operators if one.code in presence and one.home in near]
    for start, end in load.clock.overtime:
        stops = [
            (one, stop)
            for one in people
            for begin, stop in load.open_to(one.code, presence[one.code])
            if begin < start <= stop
        ]
        last = min(
            max((stop for one, stop in stops if one.qualified(load.code, station)), default=end)
            for station in load.line.order
        )
        leaving |= {one.code: last for one, stop in stops if stop > last and last < end}
    return replace(load, leaving=leaving)


def _workloads(
    plant: Plant, given: DayInput, presence: Mapping[str, Presence], walks: Walks
) -> dict[str, Workload]:
    by_home: dict[str, set[Presence]] = defaultdict(set)
    for code, there in presence.items():
        by_home[plant.operator_by_code[code].home].add(there)
    edges = {
        home: {moment_of(time) for there in own for span in there.spans for time in (span.start, span.end)}
        for home, own in by_home.items()
    }
    now = {moment_of(given.replan_from)} if given.replan_from else set()
    before = {one.cell: one for one in given.published.cells} if given.published and now else {}
    paces: dict[str, set[Decimal]] = defaultdict(lambda: {Decimal(1)})
    for code, pace in (pair for one in plant.operators for pair in one.pace.items()):
        paces[code].add(pace)
    loads, clock_of, budget = {}, cache(Clock), Budget.of(EFFORT.finishing_s)
    for cell in plant.cells:
        clock = clock_of(spells(plant, cell, given.demand.date))
        events = clock.edges.union(now, *(edges.get(home, ()) for home in walks.around(cell.code)))
        worked = cell.code in before and bool(before[cell.code].runs)
        load = _workload(plant, cell, given, clock, worked)
        load = replace(load, events=frozenset(events), paces=tuple(sorted(paces[cell.code])))
        if now:
            load = replace(load, now=clock.at(*now))
        if worked:
            past = past_runs(plant, load, before[cell.code], presence, Pace(load, budget))
            load = replace(load, past=tuple(past))
            if (line := mixed_line(plant, cell, mix_left(load))) != load.line:
                load = replace(load, line=line, ladder=_ladder(given, cell, line))
        options = list(setting_up(plant, load))
        loads[cell.code] = min(options, key=lambda one: one.least_shortfall) if options[1:] else options[0]
    return loads


def _workload(plant: Plant, cell: Cell, given: DayInput, clock: Clock, worked: bool) -> Workload:
    wanted = given.demand.cells.get(cell.code, CellDemand(0))
    if wanted.counted and not (given.replan_from and wanted.counted.at <= given.replan_from):
        wanted = replace(wanted, counted=None)
    line = mixed_line(plant, cell, wanted)
    steps = _ladder(given, cell, line) if wanted.units or wanted.books or worked else ()
    return Workload(cell, line, steps, wanted, clock)


def _ladder(given: DayInput, cell: Cell, line: Line) -> Ladder:
    if (stored := (given.ladders or {}).get(cell.code)) is not None and stored.line == line:
        return stored.own[: cell.max_operators]
    return ladder(line, cell.layout, ladder_height(line, cell.max_operators))


def _heads(plant: Plant, load: Workload, runs: Sequence[Run]) -> Iterator[tuple[Slot, int]]:
    """The published headcounts, laid on the day as it now stands."""
    spans = [(span_of(load, run), run.operators) for run in runs]
    for hold in load.holds:
        breaks = (p for p in load.break_points if hold.begin < p < hold.end and plant.move_at_breaks)
        for begin, end in pairwise(sorted({hold.begin, hold.end, *breaks})):
            heads = [count for (a, b), count in spans if a < end and begin < b]
            yield Slot(load.code, hold.shift, begin, end), heads[-1] if heads else 0


def _independent(
    loads: Mapping[str, Workload], groups: Sequence[Group]
) -> Iterator[tuple[dict[str, Workload], tuple[Group, ...]]]:
    linked = nx.utils.UnionFind()
    for group in groups:
        linked.union(*group.whole)
    cells: dict[str, dict[str, Workload]] = defaultdict(dict)
    members = defaultdict(list)
    for code, load in loads.items():
        if not load.stopped:
            cells[linked[code]][code] = load
    for group in groups:
        members[linked[next(iter(group.whole))]].append(group)
    return ((own, tuple(members[root])) for root, own in cells.items())
