"""The rule on the past of a replan."""

from collections.abc import Sequence
from itertools import pairwise

from planner.domain.demand import mixed_line
from planner.domain.plan import Run
from planner.staffing.checker.case import MINUTE_MS, Case, Faults
from planner.staffing.checker.routes import timed
from planner.staffing.checker.timeline import edges, members


def the_past_is_as_published(case: Case) -> Faults:
    """Less those who were away. What was left of a crew is balanced again, and may be unable to work."""
    if not case.now or case.published is None:
        return
    before = {one.cell: one for one in case.published.cells}
    for planned in case.plan.cells:
        cell, own = planned.cell, case.timeline.cells[planned.cell]
        was = before[cell].runs if cell in before else ()
        open_to = {
            one.operator: case.open_to(one.operator or "", cell) for run in was for one in run.assignments
        }
        times = {case.ms(time) for run in (*was, *planned.runs) for time in (run.start, run.end)}
        times |= {
            minute * MINUTE_MS
            for minutes in (own.running, *own.slowed.values(), *open_to.values())
            for minute in members(edges(minutes))
        }
        for time, _ in pairwise(sorted(time for time in (*times, case.now) if time <= case.now)):
            minute, old, new = time // MINUTE_MS, _run_at(case, was, time), _run_at(case, planned.runs, time)
            if time == case.now or not own.running >> minute & 1 or not (old or new):
                continue
            crew = (
                [
                    one
                    for one in old.assignments
                    if one.operator is None or open_to[one.operator] >> minute & 1
                ]
                if old
                else []
            )
            intact = old and len(crew) == old.operators and before[cell].line.order == planned.line.order
            if old and intact and own.held.get(old.shift, 0) >> minute & 1:
                if new is None or (new.assignments, new.cycle_ms) != (
                    old.assignments,
                    _cycle(case, cell, old, time),
                ):
                    yield cell, f"the crew or its routes at {old.start} are not those that were published"
            elif new and sorted(str(one.operator) for one in new.assignments) != sorted(
                str(one.operator) for one in crew
            ):
                yield cell, f"the crew at {new.start} is not the published one, less those who were away"


def _cycle(case: Case, code: str, run: Run, time: int) -> int:
    """The published one, with the machines that have turned out to be down."""
    usual_ms = run.usual_cycle_ms or run.cycle_ms
    if not case.timeline.cells[code].slowed:
        return usual_ms
    line = mixed_line(case.plant, case.plant.cell_by_code[code], case.demand.cells.get(code))
    working = case.with_machines(code, line, time)
    down = {left.code for left, built in zip(working.stations, line.stations, strict=True) if left != built}
    own = ((down.intersection(one.route.stations), one.route.pace) for one in run.assignments)
    return max([usual_ms, *(timed(working, codes, pace)[1] for codes, pace in own if codes)])


def _run_at(case: Case, runs: Sequence[Run], time: int) -> Run | None:
    return next((run for run in runs if case.ms(run.start) <= time < case.ms(run.end)), None)
