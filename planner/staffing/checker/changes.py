"""The rules on when people start, stop and change cell. They bind the time to come."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import ceil

from planner.staffing.checker.case import MINUTE_MS, Case, Faults, Stay
from planner.staffing.checker.timeline import edges, members
from planner.staffing.checker.working_time import leaving_times


def crews_change_at_change_points(case: Case) -> Faults:
    for cell, run in case.runs if not case.plant.operators else ():
        points = case.points[cell.code]
        allowed = points.events | (points.breaks if case.plant.move_at_breaks else set())
        arrivals = {
            case.ran(cell.code, case.now + _walk_ms(case, o, cell.code)) for o in case.plant.walks[cell.code]
        }
        for time in (time for time in (run.start, run.end) if case.ms(time) > case.now):
            if case.ran(cell.code, time) not in allowed | (arrivals if case.now else set()):
                yield cell.code, f"changes its crew at {time}, which is no change point"
    leaving = leaving_times(case)
    for code in case.stays:
        for where, point, when in _unexplained(case, code, leaving):
            if not (case.plant.move_at_breaks and point in case.points[where].breaks):
                yield code, f"starts or stops in {where} at {when}, which is no change point"


def one_change_a_shift(case: Case) -> Faults:
    """One change of cell in all, and one start, stop or change of cell at a break that is nothing else."""
    leaving = leaving_times(case)
    for code, stays in case.stays.items():
        moves = [second for first, second in pairwise(stays) if first.cell != second.cell]
        if len(moves) > 1 and case.ms(moves[-1].start) >= case.now:
            yield code, f"changes cell {len(moves)} times"
        at_breaks = {
            time
            for cell, point, time in _unexplained(case, code, leaving)
            if point in case.points[cell].breaks
        }
        across = [
            1 for a, b in pairwise(stays) if a.cell != b.cell and {str(a.end), str(b.start)} <= at_breaks
        ]
        if (changes := len(at_breaks) - len(across)) > 1:
            yield code, f"changes {changes} times at breaks"


def there_is_time_for_the_walk(case: Case) -> Faults:
    for code, stays in case.stays.items():
        for first, second in pairwise(stays):
            pause = case.ms(second.start) - case.ms(first.end)
            # When a route through both ends, they are there already.
            if any(v.cell == second.cell and v.end == first.end for v in case.visits.get(code, ())):
                continue
            if first.cell != second.cell and pause >= 0 and case.ms(second.start) >= case.now:
                walk = case.walk_minutes(first.cell, second.cell)
                if walk is None or walk * MINUTE_MS > pause:
                    yield (
                        code,
                        f"cannot walk from {first.cell} at {first.end} to {second.cell} by {second.start}",
                    )


def _unexplained(
    case: Case, code: str, leaving: Mapping[tuple[str, str], int]
) -> Iterator[tuple[str, int, str]]:
    """The starts and stops that no event accounts for, each with its cell, point and time."""
    stays, excused = case.stays[code], set()
    for first, second in pairwise(stays):
        if first.cell != second.cell and _at_an_event(case, first, second):
            excused |= {(first.cell, first.end), (second.cell, second.start)}
    for stay in stays:
        own = {
            case.ran(stay.cell, minute * MINUTE_MS)
            for minute in members(edges(case.timeline.people[code].away))
        }
        own |= {case.ran(stay.cell, leaving[code, stay.cell])} if (code, stay.cell) in leaving else set()
        for time in (stay.start, stay.end):
            point = case.ran(stay.cell, time)
            expected = point in case.points[stay.cell].events or point in own or (stay.cell, time) in excused
            if case.ms(time) > case.now and not expected:
                yield stay.cell, point, str(time)


def _at_an_event(case: Case, first: Stay, second: Stay) -> bool:
    """Whether they leave at a change point of either cell, and join as soon as the walk allows."""
    walk, left = _walk_ms(case, first.cell, second.cell), case.ms(first.end)
    leaves, joins = case.ran(first.cell, first.end), case.ran(second.cell, second.start)
    for moment in (*case.points[first.cell].moments, *case.points[second.cell].moments):
        goes = (
            case.ran(first.cell, moment) == leaves
            or left <= case.now
            or leaves in case.points[first.cell].events
        )
        arrivals = max(moment, left + walk), moment + walk
        comes = joins in case.points[second.cell].events or any(
            case.ran(second.cell, t) == joins for t in arrivals
        )
        if goes and comes:
            return True
    return False


def _walk_ms(case: Case, start: str, end: str) -> int:
    return ceil((case.walk_minutes(start, end) or 0) * MINUTE_MS)
