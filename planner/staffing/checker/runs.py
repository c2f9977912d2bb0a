"""The rules on when a cell runs, and with how many."""

from itertools import pairwise

from planner.domain import limits
from planner.staffing.checker.case import Case, Faults


def runs_lie_in_worked_shifts(case: Case) -> Faults:
    for cell, run in case.runs:
        shift = case.shifts.get(run.shift)
        if shift is None or not cell.works(run.shift):
            yield cell.code, f"does not work shift {run.shift} on {case.demand.date}"
        elif not shift.start <= run.start < run.end <= shift.end:
            yield cell.code, f"the run from {run.start} to {run.end} lies outside shift {run.shift}"
    for cell_plan in case.plan.cells:
        for first, second in pairwise(cell_plan.runs):
            if first.end > second.start:
                yield cell_plan.cell, f"the run at {second.start} starts before the one before it ends"


def runs_change_only_at_breaks(case: Case) -> Faults:
    for cell, run in case.runs:
        shift = case.shifts[run.shift]
        starts = (shift.start, *(stretch.start for stretch in shift.stretches))
        ends = (shift.end, *(stretch.end for stretch in shift.stretches))
        if not case.plant.move_at_breaks and not case.is_whole(run):
            yield cell.code, f"the run at {run.start} is not a whole shift, and move_at_breaks is off"
        elif run.start not in starts or run.end not in ends:
            yield cell.code, f"the run from {run.start} to {run.end} starts or ends outside a break"
        net_ms = sum(one.net_ms for one in shift.stretches if run.start <= one.start < run.end)
        if run.net_ms != net_ms:
            yield cell.code, f"the run at {run.start} lasts {net_ms} ms net, not {run.net_ms}"


def a_cell_without_demand_stops(case: Case) -> Faults:
    for cell, run in case.runs:
        if cell.code not in case.demand.cells or not case.demand.cells[cell.code].units:
            yield cell.code, f"has no demand, but runs at {run.start}"


def crews_fit_the_cell(case: Case) -> Faults:
    for cell, run in case.runs:
        most = cell.max_operators or limits.DEFAULT_OPERATORS_PER_CELL
        if run.operators > most:
            yield cell.code, f"has a crew of {run.operators}; the limit is {most}"


def crews_stay_near_takt(case: Case) -> Faults:
    for (cell, shift), heads in case.heads.items():
        if max(heads) - min(heads) > 1:
            yield cell, f"has crews from {min(heads)} to {max(heads)} in shift {shift}"
