"""The rules on when a cell runs, and with how many."""

from itertools import accumulate, pairwise

from planner.domain import limits
from planner.staffing.checker.case import MINUTE_MS, Case, Faults
from planner.staffing.checker.working_time import leaving_times, stations_known


def runs_lie_in_worked_shifts(case: Case) -> Faults:
    """In the time for which the run's shift holds the cell, and the cell is not down."""
    for cell, run in case.runs:
        held = case.timeline.cells[cell.code].held.get(run.shift)
        if held is None:
            yield cell.code, f"does not work shift {run.shift} on {case.demand.date}"
        elif run.start >= run.end or case.minutes(run) & ~held:
            yield cell.code, f"is down, or not held by shift {run.shift}, between {run.start} and {run.end}"
        elif any(
            (down & case.minutes(run)) not in (0, case.minutes(run))
            for down in case.timeline.cells[cell.code].slowed.values()
        ):
            yield cell.code, f"has a machine down for only a part of the run at {run.start}"
    for cell_plan in case.plan.cells:
        for first, second in pairwise(cell_plan.runs):
            if first.end > second.start:
                yield cell_plan.cell, f"the run at {second.start} starts before the one before it ends"


def net_times_add_up(case: Case) -> Faults:
    for cell, run in case.runs:
        if run.net_ms != (net_ms := case.ran(cell.code, run.end) - case.ran(cell.code, run.start)):
            yield cell.code, f"the run at {run.start} lasts {net_ms} ms net, not {run.net_ms}"


def a_cell_without_demand_stops(case: Case) -> Faults:
    for cell, run in case.coming:
        if cell.code not in case.demand.cells or not case.demand.cells[cell.code].units:
            yield cell.code, f"has no demand, but runs at {run.start}"


def crews_fit_the_cell(case: Case) -> Faults:
    for cell, run in case.coming:
        most = cell.max_operators or limits.DEFAULT_OPERATORS_PER_CELL
        if run.operators > most:
            yield cell.code, f"has a crew of {run.operators}; the limit is {most}"


def crews_stay_near_takt(case: Case) -> Faults:
    """In a spell, the changes at breaks alone keep the headcount within one."""
    for cell, points in case.points.items():
        for shift, start, end in case.spells(cell):
            since, until = case.ran(cell, max(start, case.now)), case.ran(cell, end)
            breaks = sorted(point for point in points.breaks if since < point < until)
            drift = [
                0,
                *accumulate(case.heads(cell, point) - case.heads(cell, point - 1) for point in breaks),
            ]
            if max(drift) - min(drift) > 1:
                yield (
                    cell,
                    f"has crews that differ by {max(drift) - min(drift)} over the breaks of shift {shift}",
                )


def overtime_keeps_the_last_crew(case: Case) -> Faults:
    """Nobody joins in overtime, and nobody leaves but for an absence, a limit or a replan.

    All leave once there is a station that nobody in reach can stay for.
    """
    leaving = leaving_times(case)
    for cell, own in case.timeline.cells.items():
        for first, extra in own.overtime.values():
            point, end = case.ran(cell, first * MINUTE_MS), case.ran(cell, extra.bit_length() * MINUTE_MS)
            unbroken = case.spells(cell, by_machines=False)
            spell = next((s for s in unbroken if s[1] < first * MINUTE_MS < s[2]), None)
            if spell is None or case.ran(cell, spell[1]) == point:
                continue
            end, now = min(end, case.ran(cell, spell[2])), case.ran(cell, case.now)
            if (
                not case.plant.operators
                and now < point
                and case.heads(cell, point - 1) != case.heads(cell, end - 1)
            ):
                yield cell, "has another crew in overtime than before it"
            dues, staffed = {}, dict[str, int]()
            for code in case.timeline.people:
                due = min(end, point + (case.open_to(code, cell) & extra).bit_count() * MINUTE_MS)
                dues[code] = min(due, case.ran(cell, leaving[code, cell])) if (code, cell) in leaving else due
                for station in stations_known(case, code, cell):
                    staffed[station] = max(staffed.get(station, point), dues[code])
            for code, stays in case.stays.items():
                spans = [(case.ran(cell, s.start), case.ran(cell, s.end)) for s in stays if s.cell == cell]
                last = any(begin < point <= stop for begin, stop in spans)
                if not last and any(
                    max(begin, now) < min(end, stop) and stop > point for begin, stop in spans
                ):
                    yield code, f"works overtime in {cell}, but is not of its last crew"
                due = min([dues[code], *staffed.values()])
                if last and now < point and not any(begin < point and stop >= due for begin, stop in spans):
                    yield code, f"is of the last crew of {cell}, but does not stay for its overtime"
