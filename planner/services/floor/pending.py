"""Whose day would change, now that a published plan is stale. Nobody else need be warned."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from planner.domain.calendar import Stretch, without
from planner.domain.plan import CellPlan, Plan, Run
from planner.domain.plant import Plant
from planner.domain.presence import Presence, presence_on
from planner.domain.running import spells
from planner.domain.workday import Workday, workdays
from planner.staffing.compare import compare_plans
from planner.store.database import Database
from planner.store.plans import find_plan
from planner.store.plants import require_plant_on


@dataclass(frozen=True)
class Pending:
    """The people whose shift, cell, times or stations change, and the cells whose crew or target does."""

    operators: frozenset[str] = frozenset()
    cells: frozenset[str] = frozenset()


def pending_changes(db: Database, day: date) -> Pending:
    """By the draft that answers the change. Until there is one, only what cannot be worked any more."""
    with db.read() as connection:
        published = find_plan(connection, day, "published")
        if published is None or not published.revision.stale:
            return Pending()
        plant, latest = require_plant_on(connection, day), find_plan(connection, day)
    if latest and not latest.revision.stale:
        return changes_between(published.plan, latest.plan)
    return _unworkable(plant, published.plan)


def changes_between(before: Plan, after: Plan) -> Pending:
    compared = compare_plans(before, after)
    moved = (*compared.people, *compared.rerouted)
    old, new = ({code: _due(own) for code, own in workdays(plan).items()} for plan in (before, after))
    cells = {stint.cell for one in moved for stint in set(one.before) ^ set(one.after)}
    for cell in compared.cells:
        was, now = ((side.crews, side.target) if side else ((), 0) for side in (cell.before, cell.after))
        cells.update([cell.cell] * (was != now))
    others = {code for code in old.keys() | new.keys() if old.get(code) != new.get(code)}
    return Pending(frozenset(others | {one.operator for one in moved}), frozenset(cells))


def _due(workday: Workday | None) -> str | None:
    """The shift that someone comes in for."""
    return workday.shift if workday and workday.status != "absent" else None


def _unworkable(plant: Plant, plan: Plan) -> Pending:
    there, planned = presence_on(plant, plan.date), workdays(plan)
    due = {code: one.shift.code for code, one in there.items() if one.spans}
    people = {code for code in planned.keys() | due.keys() if _due(planned.get(code)) != due.get(code)}
    lost = defaultdict(list)
    for cell in plan.cells:
        for operator in _cut_short(plant, plan.date, cell, there):
            lost[cell.cell].append(operator)
    people.update(code for crew in lost.values() for code in crew if code)
    return Pending(frozenset(people), frozenset(lost))


def _cut_short(plant: Plant, day: date, cell: CellPlan, there: dict[str, Presence]) -> Iterator[str | None]:
    """Those with a route at a time when the cell does not run, or when they are not there."""
    known = plant.cell_by_code.get(cell.cell)
    running = spells(plant, known, day) if known else ()
    overtime = [Stretch(spell.overtime_from, spell.end) for spell in running if spell.overtime_from]
    for run in cell.runs:
        stopped = without([Stretch(run.start, run.end)], [Stretch(s.start, s.end) for s in running])
        for one in run.assignments:
            if stopped or (one.operator and _is_away(there.get(one.operator), run, overtime)):
                yield one.operator


def _is_away(there: Presence | None, run: Run, overtime: list[Stretch]) -> bool:
    if there is None:
        return True
    return bool(without([Stretch(run.start, run.end)], [*there.spans, *without(overtime, there.away)]))
