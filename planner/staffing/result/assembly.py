"""From a solution to the plan that people read."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from math import floor
from typing import Any

from planner.domain.components.feeding import FedBooks
from planner.domain.pins import Pin
from planner.domain.plan import CellPlan, Plan, Run
from planner.domain.presence import unnamed_shifts
from planner.domain.running import check_overtime
from planner.domain.stock import units
from planner.domain.turns import tally
from planner.staffing.problem.groups import duties_in
from planner.staffing.problem.parts import Day
from planner.staffing.problem.products import setting_up
from planner.staffing.problem.workload import Workload
from planner.staffing.result.causes import Diagnosis
from planner.staffing.result.crews import all_runs, route_pins, runs_to_come, workers_of
from planner.staffing.result.explanation import explain, safety_sentences
from planner.staffing.result.feeding import (
    Starvation,
    holdup_told,
    starved_by,
)
from planner.staffing.result.feeding_warnings import with_component_warnings, with_partner_warnings
from planner.staffing.result.mix import mix_warnings
from planner.staffing.result.people import People
from planner.staffing.result.working_time import with_working_time
from planner.staffing.solving.objectives import PINS
from planner.staffing.solving.score import broken_pins, crews_of
from planner.staffing.solving.strategy import Solution
from planner.wording import Sentence, some_of

_STOPS = {"limit": "unproven", "died": "solver_died", "near": "near_the_bound", "stalled": "stalled"}


def assemble(day: Day, solution: Solution, short_by_pins: Collection[str]) -> Plan:
    workers, published = workers_of(day, solution.allocation, solution.named), day.given.published
    stays = defaultdict(list)
    before = duties_in({c.cell: c.runs for c in published.cells} if published else {})
    for worker in workers:
        for stay in worker.tour.stays:
            stays[stay.cell].append((worker, stay))
    last_routes = tally(day.given.history, day.demand.date).routes
    coming = {
        code: runs_to_come(day, load, solution.paces[code], stays[code], before, last_routes)
        for code, load in day.workloads.items()
    }
    diagnosis = Diagnosis(day, workers, short_by_pins)
    starvation = Starvation(day, coming, diagnosis)
    cells = with_partner_warnings(
        day,
        [_cell_plan(day, load, coming[code], diagnosis, starvation) for code, load in day.workloads.items()],
    )
    people = People(day, workers, {cell.cell: cell.runs for cell in cells}, coming)
    aside = dict(_off_their_routes(day, coming)) | _pins_set_aside(day, solution)
    started, bound = people.started.total(), solution.operators_bound
    plan = Plan(
        date=day.demand.date,
        operators=people.working.total(),
        weighted_shortfall=sum(day.workloads[one.cell].cell.priority * one.shortfall for one in cells),
        optimal=solution.proven,
        cells=cells,
        shifts=tuple(people.shifts(cells)),
        transfers=tuple(people.transfers()),
        spare=tuple(people.idle(absent=False)),
        absent=tuple(people.idle(absent=True)),
        forecast_missing=day.demand.missing,
        people_saved=max(0, started + solution.whole_shift_operators - people.working.total()),
        people_changed=people.changed() if published else None,
        operators_bound=None if bound is None else started + bound,
        warnings=(
            *_forecast_warnings(day),
            *_calendar_warnings(day),
            *_machine_warnings(day),
            *_search_warnings(solution, aside),
        ),
        pins_set_aside=tuple(aside),
        part_shifts=tuple(people.part_shifts()),
        replanned_from=day.given.replan_from,
    )
    return with_working_time(day, with_component_warnings(day, plan))


def _cell_plan(
    day: Day, load: Workload, coming: Sequence[Run], diagnosis: Diagnosis, starvation: Starvation
) -> CellPlan:
    load, coming = _set_up_for(day, load, coming)
    runs, wanted, output = all_runs(load, coming), load.demand, load.made_all_day(coming)
    fed = wanted.books if isinstance(wanted.books, FedBooks) else None
    # A cell that is held back makes what its crew can, but a linked one has components only for its target.
    most = load if fed else max(load, load.as_owed, key=lambda one: one.demand.units)
    shortfall, books = most.shortfall(load.made_in(coming)), wanted.books
    made = max(most.demand.units - shortfall, wanted.counted.made if wanted.counted else 0)
    tied_short = sum(max(0, tied - floor(output.get(shift, 0))) for shift, tied in wanted.by_shift.items())
    stock: dict[str, Any] = {"stock": made - wanted.units + shortfall}
    if books:
        closing = books.close(made, load.cell.carry_over, tied_short)
        shortfall, stock = closing.shortfall, {"products": closing.flows}
        for prefix, position in (("opening_", books.opening), ("", closing.position)):
            stock |= {f"{prefix}stock": units(position.stock), f"{prefix}backlog": units(position.backlog)}
    lacks = starvation.lacks(load.code)
    cause = starved_by(lacks) if lacks else None
    if shortfall and not (fed and lacks and fed.feeding.starved):
        cause, lacks = diagnosis.cause(load.as_owed if fed else load, coming), ()
    # From here on, and so in the takt, the set-up is what the runs really spend.
    if load.setup_ms != (spent_ms := sum(run.setup_ms for run in runs)):
        load = replace(load, setup_ms=spent_ms)
    told = explain(day, load, coming, cause)
    more = [*safety_sentences(books, closing.position.stock)] if books and books.safety else []
    if holdup := starvation.root(load.code):
        told = replace(told, holdup=holdup)
        if fed and holdup.cell == load.code and not lacks:
            more.insert(0, Sentence("holds_up", count=fed.feeding.wanted, cause=holdup_told(holdup)))
    return CellPlan(
        cell=load.code,
        name=load.cell.name,
        line=load.line,
        demand=(books.due or 0) if books else wanted.units,
        takt_ms=load.takt_ms,
        capacity=floor(sum(output.values())),
        shortfall=shortfall,
        reason=cause.reason if cause else None,
        runs=runs,
        forecast_missing=(books.due is None if books else load.code not in day.demand.cells)
        and not load.cell.retired_on(day.demand.date),
        explanation=replace(told, text=(*told.text, *more), missing_components=lacks),
        warnings=tuple(mix_warnings(day.plant, load, coming)),
        target=wanted.units,
        made=made,
        tied_short=tied_short,
        **stock,
    )


def _set_up_for(day: Day, load: Workload, coming: Sequence[Run]) -> tuple[Workload, Sequence[Run]]:
    """The search allowed for the set-ups that the largest crew would reach. A smaller one may reach fewer."""
    if not (load.setup_ms and load.demand.books):
        return load, coming
    options = ((one, one.with_setup(coming)) for one in setting_up(day.plant, load))
    return min(options, key=lambda both: both[0].shortfall(both[0].made_in(both[1])))


def _pins_set_aside(day: Day, solution: Solution) -> dict[Pin, str]:
    aside = dict(day.void_pins)
    for search in (search for search in solution.searches if search.score[PINS]):
        cause = Sentence("pin_outweighed" if search.proven else "pin_out_of_time")
        aside |= dict.fromkeys(
            broken_pins(search.part, search.best, crews_of(search.part, search.best)), cause
        )
    return aside


def _off_their_routes(day: Day, coming: Mapping[str, Sequence[Run]]) -> Iterator[tuple[Pin, str]]:
    for cell, runs in coming.items():
        for pin in route_pins(day, cell):
            routes = (one.route for run in runs for one in run.assignments if one.operator == pin.operator)
            if any(pin.station not in route.stations for route in routes):
                yield pin, Sentence("pin_off_route")


def _forecast_warnings(day: Day) -> Iterator[str]:
    missing = [
        c.code
        for c in day.plant.cells
        if c.code not in day.demand.cells and not c.retired_on(day.demand.date)
    ]
    if missing and day.plant.shifts_on(day.demand.date):
        if day.demand.missing:
            yield Sentence("no_forecast", date=str(day.demand.date))
        else:
            yield Sentence("no_forecast_for_cells", cells=some_of(missing, 10))


def _calendar_warnings(day: Day) -> Iterator[str]:
    plant, date = day.plant, day.demand.date
    for shift in sorted(unnamed_shifts(plant, date)):
        yield Sentence("nobody_named", shift=shift, date=str(date))
    changes = plant.changes_by_date.get(date, {}).values()
    if lost := [one.operator for one in changes if one.shift and one.operator not in day.presence]:
        yield Sentence("changes_without_effect", operators=some_of(lost, 10), date=str(date))
    for extra in (extra for extra in plant.overtime if extra.date == date and extra.minutes):
        if any(check_overtime(plant, [extra])):
            yield Sentence("overtime_cut", cell=extra.cell, shift=extra.shift)


def _machine_warnings(day: Day) -> Iterator[str]:
    for code, load in day.workloads.items():
        slowed = (
            spell.code for spell in load.clock.spells if spell.copies_down and spell.code in load.shifts
        )
        for shift in dict.fromkeys(slowed) if day.plant.shared_links[code] and not load.stopped else ():
            yield Sentence("no_sharing_while_down", cell=code, shift=shift)


def _search_warnings(solution: Solution, aside: Mapping[Pin, str]) -> Iterator[str]:
    for pin, cause in aside.items():
        yield Sentence("pin_set_aside", pin=pin.told(), cause=cause)
    if solution.stopped:
        yield Sentence(_STOPS[solution.stopped])
