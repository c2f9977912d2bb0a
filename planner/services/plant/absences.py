"""Marking people absent, and present again."""

from dataclasses import replace
from datetime import date

from planner.domain.calendar import Stretch
from planner.domain.checks import check_known
from planner.domain.errors import refuse
from planner.domain.plant import Plant
from planner.domain.presence import roster_on
from planner.domain.roster import Absence
from planner.domain.update import PlantUpdate, apply_updates
from planner.services.changes.storing import Outcome, edit_dates
from planner.services.plant.cutting import cut
from planner.services.plant.reads import get_plant
from planner.services.plant.working_days import date_at_work_of
from planner.store.database import Database
from planner.store.tables.columns import now


def absence_of(
    db: Database,
    operator: str,
    first: date | None = None,
    last: date | None = None,
    start: int | None = None,
    end: int | None = None,
) -> Absence:
    """With no date it is for the person's shift at work, which may be last night's, or else for today."""
    first = first or date_at_work_of(get_plant(db, [now().date()]), operator, now())
    return Absence(operator, first, last or first, start, end)


def add_absence(db: Database, actor: str, absence: Absence) -> Outcome:
    def edit(plant: Plant) -> Plant:
        refuse(check_known("operator", "operator", [absence.operator], plant.operator_by_code))
        return apply_updates(plant, PlantUpdate(absences=(absence,)))

    return edit_dates(db, actor, "add absence", (absence.first, absence.last), edit)


def remove_absence(db: Database, actor: str, back: Absence) -> Outcome:
    """The operator is present at these dates and times. An absence that reaches beyond keeps the rest."""
    near = back.first, back.last
    return edit_dates(db, actor, "remove absence", near, lambda plant: without_absence(plant, back))


def without_absence(plant: Plant, back: Absence) -> Plant:
    def work(day: date) -> Stretch | None:
        shift = roster_on(plant, day).get(back.operator)
        return Stretch(shift.start, shift.end) if shift else None

    refuse(check_known("operator", "operator", [back.operator], plant.operator_by_code))
    rests = (cut(a, back, work, plant.zone) if a.operator == back.operator else [a] for a in plant.absences)
    return replace(plant, absences=tuple(dict.fromkeys(rest for own in rests for rest in own)))
