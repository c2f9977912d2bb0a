"""From a solution to the plan that people read."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import floor

from planner.domain.pins import Pin
from planner.domain.plan import CellPlan, Idle, PartShift, Plan, Run, ShiftStaffing, Transfer
from planner.domain.roster import Operator
from planner.staffing.problem.parts import Day
from planner.staffing.problem.published import published_heads, published_places, published_routes
from planner.staffing.problem.workload import Workload
from planner.staffing.result.causes import Diagnosis
from planner.staffing.result.explanation import explain, mix_warnings
from planner.staffing.result.output import made_in
from planner.staffing.result.seating import Worker, members_by_slot, runs_of, workers_of
from planner.staffing.solving.objectives import PINS
from planner.staffing.solving.score import broken_pins, crews_of
from planner.staffing.solving.strategy import Solution
from planner.wording import Sentence, some_of


def assemble(day: Day, solution: Solution, published: Plan | None, short_by_pins: Collection[str]) -> Plan:
    workers = workers_of(day, solution.allocation)
    members, routes = members_by_slot(workers), published_routes(published) if published else {}
    diagnosis = Diagnosis(day, workers, short_by_pins)
    cells = tuple(
        _cell_plan(day, load, tuple(runs_of(day, load, solution.paces[code], members, routes)), diagnosis)
        for code, load in day.workloads.items()
    )
    aside = _pins_set_aside(day, solution)
    absent = day.plant.absent_on(day.demand.date)
    return Plan(
        date=day.demand.date,
        operators=len(workers),
        weighted_shortfall=sum(day.workloads[one.cell].cell.priority * one.shortfall for one in cells),
        optimal=solution.proven,
        cells=cells,
        shifts=tuple(_shifts(day, workers, cells)),
        transfers=tuple(sorted(_transfers(day, workers), key=lambda transfer: transfer.at)),
        spare=tuple(map(_idle, diagnosis.spare)),
        absent=tuple(
            _idle(one) for one in day.plant.operators if one.code in absent and one.shift in day.periods
        ),
        forecast_missing=day.demand.missing,
        people_saved=max(0, solution.whole_shift_operators - len(workers)),
        people_changed=_people_changed(day, workers, published) if published else None,
        operators_bound=solution.operators_bound,
        warnings=tuple(_warnings(day, solution, aside)),
        pins_set_aside=tuple(aside),
        part_shifts=tuple(_part_shifts(day, workers)),
    )


def _cell_plan(day: Day, load: Workload, runs: tuple[Run, ...], diagnosis: Diagnosis) -> CellPlan:
    made = made_in(load, runs)
    shortfall = load.shortfall(made)
    cause = diagnosis.cause(load, runs) if shortfall else None
    return CellPlan(
        cell=load.code,
        name=load.cell.name,
        line=load.line,
        demand=load.demand.units,
        takt_ms=load.takt_ms,
        capacity=floor(sum(made.values())),
        shortfall=shortfall,
        reason=cause.reason if cause else None,
        runs=runs,
        forecast_missing=load.code not in day.demand.cells,
        explanation=explain(day, load, runs, cause),
        warnings=tuple(mix_warnings(day.plant, load, runs)),
    )


def _idle(operator: Operator) -> Idle:
    return Idle(operator.code, operator.shift, operator.home, operator.name)


def _shifts(day: Day, workers: Sequence[Worker], cells: Sequence[CellPlan]) -> Iterator[ShiftStaffing]:
    working, lacking = Counter(worker.group.shift for worker in workers), Counter[str]()
    for cell in cells:
        load = day.workloads[cell.cell]
        if not load.stopped and cell.shortfall > load.least_shortfall:
            peaks = {run.shift: run.operators for run in sorted(cell.runs, key=lambda run: run.operators)}
            lacking += Counter(load.least_crews(peaks)) - Counter(peaks)
    available = Counter(one.shift for one in day.present)
    for shift in day.shifts:
        at_work, roster = working[shift.code], available[shift.code] if day.plant.operators else None
        yield ShiftStaffing(
            shift.code, shift.start, shift.end, at_work, at_work + lacking[shift.code], roster
        )


def _transfers(day: Day, workers: Sequence[Worker]) -> Iterator[Transfer]:
    for worker in workers:
        periods = day.periods[worker.group.shift]
        for leg in worker.tour.legs:
            at = periods[leg.period - 1].end if leg.period else periods[0].start
            yield Transfer(worker.code, leg.from_cell, leg.to_cell, worker.group.shift, at, leg.minutes)


def _part_shifts(day: Day, workers: Sequence[Worker]) -> Iterator[PartShift]:
    for worker in (worker for worker in workers if None in worker.tour.places):
        places = zip(worker.tour.places, day.periods[worker.group.shift], strict=True)
        worked = [(cell, period) for cell, period in places if cell]
        yield PartShift(worker.code, worked[0][0], worker.group.shift, worked[0][1].start, worked[-1][1].end)


def _people_changed(day: Day, workers: Sequence[Worker], published: Plan) -> int:
    """Unlike the objective, this also counts those whose cell has stopped and who have nowhere else to go."""
    if day.plant.operators:
        now = {worker.code: worker.tour.places for worker in workers}
        before = published_places(published, day.present, day.periods)
        return sum(was != now.get(code, (None,) * max(1, len(was))) for code, was in before.items())
    heads, members = published_heads(published, day.periods), members_by_slot(workers)
    changes: dict[tuple[str, str], int] = {}
    for slot in (*heads, *members):
        change = abs(heads.get(slot, 0) - len(members.get(slot, ())))
        changes[slot.cell, slot.shift] = max(change, changes.get((slot.cell, slot.shift), 0))
    return sum(changes.values())


def _pins_set_aside(day: Day, solution: Solution) -> dict[Pin, str]:
    aside = dict(day.void_pins)
    for search in (search for search in solution.searches if search.score[PINS]):
        cause = Sentence("pin_outweighed" if search.proven else "pin_out_of_time")
        aside |= dict.fromkeys(
            broken_pins(search.part, search.best, crews_of(search.part, search.best)), cause
        )
    return aside


def _warnings(day: Day, solution: Solution, aside: Mapping[Pin, str]) -> Iterator[str]:
    missing = [code for code in day.workloads if code not in day.demand.cells]
    if day.demand.missing and day.shifts:
        yield Sentence("no_forecast", date=str(day.demand.date))
    elif missing and day.shifts:
        yield Sentence("no_forecast_for_cells", cells=some_of(missing, 10))
    for pin, cause in aside.items():
        yield Sentence("pin_set_aside", pin=pin.told(), cause=cause)
    if not solution.proven:
        yield Sentence("unproven")
