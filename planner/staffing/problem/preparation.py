"""From the plant and its demand to the parts that are solved."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import networkx as nx

from planner.balancing.ladder import ladder, ladder_height
from planner.domain.balance import Ladders
from planner.domain.calendar import WorkedShift
from planner.domain.cell import Cell
from planner.domain.demand import CellDemand, Demand, mixed_line
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.roster import Operator
from planner.staffing.problem.parts import Day, Group, Part, Period
from planner.staffing.problem.pins import why_void
from planner.staffing.problem.published import published_heads, published_places
from planner.staffing.problem.tours import Places, Tours
from planner.staffing.problem.workload import Workload


def prepare_day(
    plant: Plant,
    demand: Demand,
    ladders: Mapping[str, Ladders] | None = None,
    pins: Sequence[Pin] = (),
    published: Plan | None = None,
) -> Day:
    shifts = plant.shifts_on(demand.date)
    periods = {shift.code: _periods(plant, shift) for shift in shifts}
    loads = {c.code: _workload(plant, c, demand, (ladders or {}).get(c.code), shifts) for c in plant.cells}
    absent = plant.absent_on(demand.date)
    present = tuple(one for one in plant.operators if one.shift in periods and one.code not in absent)

    causes = {pin: why_void(pin, plant, loads) for pin in pins if pin.date == demand.date}
    live = [pin for pin, cause in causes.items() if cause is None]
    if plant.operators:
        places = published_places(published, present, periods) if published else {}
        groups = list(_roster_groups(plant, shifts, loads, present, live, places))
    else:
        groups = list(_headcount_groups(plant, loads))
    heads = published_heads(published, periods) if published and not plant.operators else None
    parts = tuple(
        Part(own, members, periods, tuple(pin for pin in live if pin.cell in own), heads)
        for own, members in _independent(loads, groups)
    )
    void = {pin: cause for pin, cause in causes.items() if cause is not None}
    return Day(plant, demand, shifts, periods, loads, present, parts, void)


def _periods(plant: Plant, shift: WorkedShift) -> tuple[Period, ...]:
    if not plant.move_at_breaks:
        return (Period(shift.start, shift.end, shift.net_ms),)
    last = len(shift.stretches) - 1
    return tuple(
        Period(shift.start if index == 0 else one.start, shift.end if index == last else one.end, one.net_ms)
        for index, one in enumerate(shift.stretches)
    )


def _workload(
    plant: Plant, cell: Cell, demand: Demand, stored: Ladders | None, shifts: Sequence[WorkedShift]
) -> Workload:
    wanted = demand.cells.get(cell.code, CellDemand(0))
    line = mixed_line(plant, cell, wanted)
    if stored is not None and stored.line == line:
        steps = stored.own[: cell.max_operators]
    else:
        steps = ladder(line, cell.layout, ladder_height(line, cell.max_operators)) if wanted.units else ()
    return Workload(cell, line, steps, wanted, tuple(shift for shift in shifts if cell.works(shift.code)))


def _running_near(plant: Plant, loads: Mapping[str, Workload], home: str, shift: str) -> list[Workload]:
    near = (loads[code] for code in (home, *plant.walks[home]))
    return [load for load in near if not load.stopped and load.cell.works(shift)]


def skill_mask(operator: Operator, load: Workload) -> int:
    skill = operator.skill(load.code)
    return load.every_station if skill == "all" else sum(load.bit[station] for station in set(skill))


def _roster_groups(
    plant: Plant,
    shifts: Sequence[WorkedShift],
    loads: Mapping[str, Workload],
    present: Sequence[Operator],
    pins: Sequence[Pin],
    published: Mapping[str, Places],
) -> Iterator[Group]:
    pinned = {pin.operator for pin in pins}
    alike = defaultdict(list)
    for one in present:
        near = _running_near(plant, loads, one.home, one.shift)
        if skills := tuple((load.code, mask) for load in near if (mask := skill_mask(one, load))):
            alone = one.code if one.code in pinned else None
            alike[one.home, one.shift, skills, published.get(one.code), alone].append(one)
    tours, shift_by_code = Tours(plant), {shift.code: shift for shift in shifts}
    for (home, shift, skills, places, _), people in alike.items():
        choice = tours.of(shift_by_code[shift], home, [cell for cell, _ in skills])
        yield Group(home, shift, len(people), tuple(people), dict(skills), choice, places)


def _headcount_groups(plant: Plant, loads: Mapping[str, Workload]) -> Iterator[Group]:
    tours = Tours(plant)
    for home in (load for load in loads.values() if not load.stopped):
        for shift in home.shifts:
            near = _running_near(plant, loads, home.code, shift.code)
            choice = tours.of(shift, home.code, [load.code for load in near])
            skills = {cell: loads[cell].every_station for tour in choice for cell in tour.places if cell}
            # At most one crew starts the shift here, and one more joins it at a break.
            yield Group(home.code, shift.code, 2 * len(home.ladder), (), skills, choice)


def _independent(
    loads: Mapping[str, Workload], groups: Sequence[Group]
) -> Iterator[tuple[dict[str, Workload], tuple[Group, ...]]]:
    linked = nx.utils.UnionFind()
    for group in groups:
        linked.union(*group.skills)
    cells: dict[str, dict[str, Workload]] = defaultdict(dict)
    members = defaultdict(list)
    for code, load in loads.items():
        if not load.stopped:
            cells[linked[code]][code] = load
    for group in groups:
        members[linked[next(iter(group.skills))]].append(group)
    return ((own, tuple(members[root])) for root, own in cells.items())
