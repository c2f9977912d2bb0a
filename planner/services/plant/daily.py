"""The other changes of who works when that a planner makes: shift changes, downtime and overtime."""

from dataclasses import replace
from datetime import date
from functools import partial

from planner.domain.cell import Downtime, Overtime
from planner.domain.checks import check_known
from planner.domain.errors import refuse
from planner.domain.plant import Plant
from planner.domain.roster import ShiftChange
from planner.domain.running import working_day
from planner.domain.update import PlantUpdate, apply_updates
from planner.services.changes.storing import Outcome, edit_dates
from planner.services.plant.cutting import cut
from planner.services.plant.edits import remove_item
from planner.store.database import Database


def set_shift_change(db: Database, actor: str, change: ShiftChange) -> Outcome:
    return _add(db, actor, "change shift", PlantUpdate(shift_changes=(change,)), change.date)


def remove_shift_change(db: Database, actor: str, operator: str, day: date) -> Outcome:
    return remove_item(db, actor, "shift_changes", (operator, day), [day])


def set_overtime(db: Database, actor: str, extra: Overtime) -> Outcome:
    return _add(db, actor, "set overtime", PlantUpdate(overtime=(extra,)), extra.date)


def remove_overtime(db: Database, actor: str, cell: str, day: date, shift: str) -> Outcome:
    return remove_item(db, actor, "overtime", (cell, day, shift), [day])


def add_downtime(db: Database, actor: str, stop: Downtime) -> Outcome:
    return _add(db, actor, "add downtime", PlantUpdate(downtime=(stop,)), stop.first, stop.last)


def remove_downtime(db: Database, actor: str, back: Downtime) -> Outcome:
    """The cell is up at these dates and times. Downtime that reaches beyond keeps the rest."""

    def edit(plant: Plant) -> Plant:
        refuse(check_known("cell", "cell", [back.cell], plant.cell_by_code))
        work = partial(working_day, plant, plant.cell_by_code[back.cell])
        rests = (cut(s, back, work, plant.zone) if s.cell == back.cell else [s] for s in plant.downtime)
        return replace(plant, downtime=tuple(dict.fromkeys(rest for own in rests for rest in own)))

    return edit_dates(db, actor, "remove downtime", (back.first, back.last), edit)


def _add(db: Database, actor: str, action: str, update: PlantUpdate, *near: date) -> Outcome:
    return edit_dates(db, actor, action, near, lambda plant: apply_updates(plant, update))
