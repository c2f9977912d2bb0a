"""The rules on a route through two cells. They bind the time to come."""

from collections.abc import Iterator

from planner.domain.cell import Cell
from planner.domain.plan import Assignment, Run, Sharing
from planner.staffing.checker.case import Case, Faults
from planner.staffing.checker.routes import timed


def _sharers(case: Case) -> Iterator[tuple[Cell, Run, Assignment, Sharing]]:
    for cell, run in case.coming:
        yield from ((cell, run, one, one.sharing) for one in run.assignments if one.sharing)


def shared_routes_are_end_routes_of_linked_cells(case: Case) -> Faults:
    for cell, run, one, sharing in _sharers(case):
        link = next((n for n in case.plant.neighbours if set(n.cells) == {cell.code, sharing.cell}), None)
        if link is None or link.walk_ms != sharing.walk_ms:
            yield cell.code, f"has no link to {sharing.cell} with a walk of {sharing.walk_ms} ms"
        elif not 1 <= sharing.parts <= link.batch:
            yield cell.code, f"may have {link.batch} parts waiting, not {sharing.parts}"
        ends = (run.assignments[0], run.assignments[-1]) if cell.layout == "L" else run.assignments[:1]
        if one not in ends or one.route.shared_by > 1:
            yield cell.code, f"its shared route at {run.start} is not one person's, at its end"
        if sum(bool(other.sharing) for other in run.assignments) > 1:
            yield cell.code, f"has several shared routes at {run.start}"
        person = case.plant.operator_by_code.get(one.operator or "")
        if person and person.home != (cell.code if sharing.at_home else sharing.cell):
            yield person.code, f"has a route through {cell.code} and {sharing.cell}, but another home"


def shared_routes_last_the_shift_in_both_cells(case: Case) -> Faults:
    for cell, run, one, sharing in _sharers(case):
        own, other = case.timeline.cells[cell.code], case.timeline.cells.get(sharing.cell)
        held = own.held[run.shift] & own.running
        if other is None or other.held.get(run.shift, 0) & other.running != held:
            yield cell.code, f"does not run at the same times as {sharing.cell} in shift {run.shift}"
            continue
        for code in (cell.code, sharing.cell):
            theirs = [
                (r, a)
                for c, r, a, s in _sharers(case)
                if (c.code, r.shift, a.operator, s.trip_ms)
                == (code, run.shift, one.operator, sharing.trip_ms)
                and {c.code, s.cell} == {cell.code, sharing.cell}
                and s.at_home == (sharing.at_home == (code == cell.code))
            ]
            staffed = sum(
                case.ran(code, r.end) - case.ran(code, max(case.ms(r.start), case.now)) for r, _ in theirs
            )
            spells = (spell for spell in case.spells(code) if spell[0] == run.shift and spell[2] > case.now)
            left = sum(case.ran(code, end) - case.ran(code, max(start, case.now)) for _, start, end in spells)
            if staffed != left or len({(a.route, a.sharing) for _, a in theirs}) > 1:
                yield code, f"does not have the same shared route for all of shift {run.shift}"


def a_trip_has_time_for_both_cells(case: Case) -> Faults:
    """Cycles done back to back also wait for the route's machines."""
    lines = {one.cell: one.line for one in case.plan.cells}
    stints, trips = {}, {}
    for cell, run, one, sharing in _sharers(case):
        load_ms, (_, machines_ms) = (
            one.route.load_ms,
            timed(lines[cell.code], one.route.stations, one.route.pace),
        )
        stints[cell.code, run.shift] = (
            load_ms + (sharing.parts - 1) * max(load_ms, machines_ms) + sharing.walk_ms
        )
        trips[cell.code, run.shift] = sharing
    for (code, shift), sharing in trips.items():
        if (needed := stints[code, shift] + stints.get((sharing.cell, shift), 0)) > sharing.trip_ms:
            yield code, f"the trip through {sharing.cell} takes {needed} ms, not {sharing.trip_ms}"
